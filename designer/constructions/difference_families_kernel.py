"""A random walk over base blocks, toward covering every orbit of pairs exactly twice.

A step moves one point of one block, and is kept by the Metropolis rule at the fixed inverse
temperature `beta`. The cost is the number of pairs covered too often. The blocks hold just as many
pairs as are needed, so at cost 0 none is missing either.

difference_families.py describes the arrays. The first `doubled` blocks start with their repeated
point, and `random` is the state of the generator.
"""

import numpy as np

from ..jit import inlined, kernel, random_below, random_unit
from ..models.arrays import Array


@inlined
def _tally(blocks: Array, block: int, slot: int, sign: int, pair_orbit: Array, short: Array) -> int:
    """Count one point's pairs in or out; returns the change in pairs covered too often."""
    change = 0
    for other in range(blocks.shape[1]):
        if other != slot:
            orbit = pair_orbit[blocks[block, slot], blocks[block, other]]
            change += max(0, sign - short[orbit]) - max(0, -short[orbit])
            short[orbit] -= sign
    return change


@kernel
def improve_blocks(
    blocks: Array,
    doubled: int,
    pair_orbit: Array,
    short: Array,
    beta: float,
    steps: int,
    random: Array,
) -> bool:
    """`short` holds how many more pairs each orbit needs. The repeated points never move."""
    excess = np.maximum(-short, 0).sum()
    for _ in range(steps):
        if excess == 0:
            return True
        block = random_below(random, len(blocks))
        fixed = 2 if block < doubled else 0
        slot = fixed + random_below(random, blocks.shape[1] - fixed)
        old, change = blocks[block, slot], _tally(blocks, block, slot, -1, pair_orbit, short)
        blocks[block, slot] = random_below(random, len(pair_orbit))
        change += _tally(blocks, block, slot, 1, pair_orbit, short)
        if change <= 0 or random_unit(random) < np.exp(-beta * change):
            excess += change
        else:
            _tally(blocks, block, slot, -1, pair_orbit, short)
            blocks[block, slot] = old
            _tally(blocks, block, slot, 1, pair_orbit, short)
    return False

"""Balanced ternary designs from difference families, found by a small search.

This is the method of differences: choose a few base blocks, and let a group carry them to the rest.
The group acts freely on the points, in one orbit or a few. Each orbit has one base block that
repeats a point and the same number of plain ones, so L is a multiple of J. The whole design covers
every pair twice exactly when the base blocks cover each orbit of pairs often enough.

    action[g, p]        where group element g sends point p
    pair_orbit[p, q]    the number of the orbit of the pair {p, q}; p = q is a repeated point
    blocks[b]           the points of base block b
    short[o]            how many more pairs of the base blocks orbit o needs
"""

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import comb

import numpy as np

from ..models.arrays import Array
from .design import Design, require
from .ternary import is_balanced_ternary

# Beyond these the search found nothing at 30 points, and would only delay the answer.
MAX_BLOCK_SIZE, MAX_POINTS = 5, 20
_MOST_POINT_ORBITS = 6
_STEPS = (100_000, 1_000_000)
_BETA = 3.2


def _groups(order: int) -> Iterator[Array]:
    """Multiplication tables of the semidirect products of two cyclic groups."""
    for top in (d for d in range(1, order) if order % d == 0):
        base = order // top
        a, b = np.divmod(np.arange(order), top)
        for twist in range(1, base):
            if pow(twist, top, base) == 1 and (twist > 1 or base % top == 0):
                turns = np.array([pow(twist, int(power), base) for power in b])
                yield (a[:, None] + turns[:, None] * a) % base * top + (b[:, None] + b) % top


@cache
def ternary_difference_family(points: int, block_size: int) -> Design | None:
    """`points` must be a multiple of k(k - 1)/2."""
    rng = np.random.default_rng(0)
    for steps, orbits in product(_STEPS, range(1, _MOST_POINT_ORBITS + 1)):
        for table in _groups(points // orbits) if points % orbits == 0 else []:
            action = np.hstack([table + orbit * len(table) for orbit in range(orbits)])
            if (bases := _search(action, block_size, steps, rng)) is not None:
                design = Design.of(points, action[:, bases].reshape(-1, block_size).tolist())
                require(is_balanced_ternary(design), f"a difference family of order {points}")
                return design
    return None


def _search(action: Array, block_size: int, steps: int, rng: np.random.Generator) -> Array | None:
    from ..jit import random_state
    from .difference_families_kernel import improve_blocks

    order, points = action.shape
    orbits = points // order
    codes = (action[:, :, None] * points + action[:, None, :]).min(axis=0)
    pair_orbit = np.unique(np.minimum(codes, codes.T), return_inverse=True)[1].reshape(codes.shape)
    # A base pair makes `order` pairs, so an orbit needs 2·size/order of them, and a loop one.
    short = np.bincount(pair_orbit.ravel()) // order
    blocks = rng.integers(points, size=(orbits * points // comb(block_size, 2), block_size))
    blocks[:orbits, :2] = order * np.arange(orbits)[:, None]
    first, second = np.triu_indices(block_size, 1)
    np.subtract.at(short, pair_orbit[blocks[:, first], blocks[:, second]], 1)
    found = improve_blocks(blocks, orbits, pair_orbit, short, _BETA, steps, random_state(rng))
    return blocks if found else None

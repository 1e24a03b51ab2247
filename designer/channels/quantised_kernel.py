"""Draw a quantised channel's values straight from their distribution.

Row t of `cells` gives each value as many of its equal cells as its probability fills whole. The
few cells left over hold ESCAPE, which draws again from the remainders, so that nothing is rounded.
"""

from typing import Any, NamedTuple

import numpy as np

from ..codes.matrix.sliced_kernel import GROUP
from ..compiling.jit import hot, random_unit, random_word
from ..models.arrays import Array

CELL_BITS = 14  # a table then stays in the processor's first cache
ESCAPE = -128


class Distributions(NamedTuple):
    """`remainders[t, i]` is the chance of a value up to i - 127 after an escape.

    Bit b draws from row `rows[b]`, or if that is negative, always has `constants[b]`.
    """

    cells: Array
    remainders: Array
    rows: Array
    constants: Array


@hot
def _after_escape(remainders: Array, row: int, random: Array) -> int:
    chance, rank = random_unit(random), 0
    for step in (128, 64, 32, 16, 8, 4, 2, 1):
        rank += step * (remainders[row, rank + step - 1] <= chance)
    return rank - 127


@hot
def draw_steps(distributions: Any, random: Array, steps: Array) -> None:
    """`steps[g, b]` gets the values of bit b in the 64 frames of group g."""
    cells, remainders, rows, constants = distributions
    mask = np.uint64(2**CELL_BITS - 1)
    for group in range(len(steps)):
        for bit, row in enumerate(rows):
            lanes = steps[group, bit]
            if row < 0:
                for lane in range(GROUP):
                    lanes[lane] = constants[bit]
                continue
            table = cells[row]
            for lane in range(0, GROUP, 4):
                word = random_word(random)
                for quarter in range(4):
                    value = table[word >> np.uint64(16 * quarter) & mask]
                    if value == ESCAPE:
                        value = np.int8(_after_escape(remainders, row, random))
                    lanes[np.uint64(lane + quarter)] = value

"""The iterations of protograph EXIT analysis.

Row j has the cells `starts[j]` to `starts[j + 1]`, each with its column and its count of edges.
`incoming[cell]` is the variance of the check's message along one such edge. `duals` is the table
of `dual`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import hot, inlined, kernel
from ..models.arrays import Array

DECODED, STUCK, UNFINISHED = range(3)
# A float's exponent and top mantissa bits index the table: 128 points an octave, and no logarithm.
DROPPED_BITS = 45
LEAST_VARIANCE, GREATEST_VARIANCE = 2.0**-130, 2.0**9
FIRST_INDEX = int(np.float64(LEAST_VARIANCE).view(np.int64)) >> DROPPED_BITS
_DECODED_VARIANCE = 150.0  # mutual information within 1e-8 of 1
_LEAST_GAIN = 1e-7


class Cells(NamedTuple):
    starts: Array
    rows: Array
    columns: Array
    counts: Array


class Coarseness(NamedTuple):
    """A channel of the variance c adds more than c to a bit that has heard little from its checks.

    It adds c·(1 + `excess`) at first, and half of that excess once the bit has heard c·`half`.
    See coarse_channels.py.
    """

    excess: float
    half: float


SOFT = Coarseness(0.0, 1.0)


class Setting(NamedTuple):
    """`channel` has each column's variance. No message's variance exceeds `cap`."""

    channel: Array
    coarseness: Coarseness
    duals: Array
    cap: float


@inlined
def dual(variance: float, duals: Array) -> float:
    """The variance whose information is 1 minus that of this one."""
    bits = np.float64(min(max(variance, LEAST_VARIANCE), GREATEST_VARIANCE)).view(np.int64)
    index = np.uint64((bits >> DROPPED_BITS) - FIRST_INDEX)
    fraction = (bits & ((1 << DROPPED_BITS) - 1)) * 2.0**-DROPPED_BITS
    return duals[index] + fraction * (duals[index + np.uint64(1)] - duals[index])


@kernel
def cells_of(matrix: Array) -> Cells:
    J, L = matrix.shape
    starts, fields, filled = np.zeros(J + 1, np.int64), np.empty((3, J * L), np.int64), 0
    rows, columns, counts = fields[0], fields[1], fields[2]
    for row in range(J):
        for column in range(L):
            rows[filled], columns[filled], counts[filled] = row, column, matrix[row, column]
            filled += matrix[row, column] > 0
        starts[row + 1] = filled
    return Cells(starts, rows[:filled], columns[:filled], counts[:filled])


@hot
def add_up(cells: Any, incoming: Array, extrinsic: Array) -> None:
    """What each column hears from all its checks."""
    for column in range(len(extrinsic)):
        extrinsic[column] = 0
    for cell in range(len(incoming)):
        extrinsic[cells.columns[cell]] += cells.counts[cell] * incoming[cell]


@hot
def update_row(
    cells: Any, row: int, beliefs: Array, updated: Array, room: Any, setting: Any
) -> float:
    """The row hears from `beliefs`, and adds its news to `updated`. Returns the largest gain."""
    (starts, _, columns, counts), (incoming, outgoing, before) = cells, room
    channel, (excess, half), duals, cap = setting
    # Sums from both ends, as taking a large term off a total would lose the tiny ones.
    total = after = gain = 0.0
    first, last = np.uint64(starts[row]), np.uint64(starts[row + 1])
    for cell in range(first, last):
        told = beliefs[np.uint64(columns[cell])] - incoming[cell]
        if excess:
            own_channel = channel[np.uint64(columns[cell])]
            heard, midway = max(told - own_channel, 1e-30), half * own_channel
            told += excess * own_channel * midway / (midway + heard)
        outgoing[cell] = dual(told, duals)
        before[cell] = total
        total += counts[cell] * outgoing[cell]
    for back in range(last - first):
        own = last - np.uint64(1) - back
        fresh = min(dual(before[own] + after + (counts[own] - 1) * outgoing[own], duals), cap)
        after += counts[own] * outgoing[own]
        gain = max(gain, fresh - incoming[own])
        updated[np.uint64(columns[own])] += counts[own] * (fresh - incoming[own])
        incoming[own] = fresh
    return gain


@kernel
def evolve(
    cells: Any, channel: Array, coarseness: Any, duals: Array, iterations: int, incoming: Array
) -> int:
    """Run flooding iterations from the state in `incoming`. `channel` is each column's variance."""
    beliefs, unused = np.empty(len(channel)), np.zeros(len(channel))
    room = incoming, np.empty(len(incoming)), np.empty(len(incoming))
    setting = Setting(channel, coarseness, duals, np.inf)
    for _ in range(iterations):
        add_up(cells, incoming, beliefs)
        if beliefs.min() > _DECODED_VARIANCE:
            return DECODED
        for column in range(len(channel)):
            beliefs[column] += channel[column]
        gain = 0.0
        for row in range(len(cells.starts) - 1):
            gain = max(gain, update_row(cells, row, beliefs, unused, room, setting))
        if gain < _LEAST_GAIN:
            return STUCK
    return UNFINISHED

"""How fast a protograph's harmful cycles multiply with their length.

PEXIT is for a graph with no cycles. A real code needs more Eb/N0 than it says, and among
protographs of one size that gap rises nearly in proportion to the log of this growth. It is the
largest eigenvalue of the non-reversing walks, where a column counts for less the more its other
checks can help it.
"""

from typing import Any

import numpy as np

from ....compiling.jit import hot
from ....models.arrays import Array

# A check with a column of degree 1 helps about this much, where any other helps 1.
_WEAK_HELP = 0.35
_ROUNDS = 4  # of the power method: a protograph is so small that it has settled by then


@hot
def _weigh(cells: Any, rows: int, room: Any, weights: Array) -> None:
    """What a walk is multiplied by as it enters or leaves a column by each cell."""
    (starts, _, columns, counts), degrees, helps = cells, room.channel, room.beliefs
    for column in range(len(degrees)):
        degrees[column] = helps[column] = 0
    for cell in range(starts[rows]):
        degrees[columns[cell]] += counts[cell]
    for row in range(rows):
        own_help = 1.0
        for cell in range(starts[row], starts[row + 1]):
            if degrees[columns[cell]] == 1:
                own_help = _WEAK_HELP
        for cell in range(starts[row], starts[row + 1]):
            weights[cell] = own_help
            helps[columns[cell]] += counts[cell] * own_help
    for cell in range(starts[rows]):
        further = max(helps[columns[cell]] - 2 * weights[cell], 0.0)
        weights[cell] = 1 / np.sqrt(np.sqrt(1 + 2 * further))


@hot
def log_growth(cells: Any, rows: int, room: Any) -> float:
    """In the first `rows`, by a few rounds of the power method. `room` is a `Room`, for scratch."""
    starts, _, columns, counts = cells
    at_column, walks, weights = room.updated, room.outgoing, room.incoming
    _weigh(cells, rows, room, weights)
    for cell in range(starts[rows]):
        walks[cell] = 1
    before = total = 1.0
    for _ in range(_ROUNDS):
        for column in range(len(at_column)):
            at_column[column] = 0
        for cell in range(np.uint64(starts[rows])):
            walks[cell] *= weights[cell]
            at_column[np.uint64(columns[cell])] += counts[cell] * walks[cell]
        before, total = total, 1e-100
        for row in range(rows):
            at_row, first, last = 0.0, np.uint64(starts[row]), np.uint64(starts[row + 1])
            for cell in range(first, last):
                walks[cell] = (at_column[np.uint64(columns[cell])] - walks[cell]) * weights[cell]
                at_row += counts[cell] * walks[cell]
            for cell in range(first, last):
                walks[cell] = at_row - walks[cell]
                total += counts[cell] * walks[cell]
    return float(np.log(max(total / before, 0.1)))

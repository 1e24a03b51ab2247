"""Follow a protograph's distance bound while it is being annealed.

The bound is a minimum over far too many sets of columns to take at each move. So a few `walkers`,
each one such set, keep searching for a light one as the protograph changes under them. The first
`core` rows of `matrix` are the core, `sent` is 1 for a column that is transmitted, and `tables` is
scratch for the permanents.
"""

from typing import Any

import numpy as np

from ....analysis.permanent_kernel import new_tables, permanent_sum
from ....compiling.jit import kernel, random_below, random_unit
from ....models.arrays import Array

# Rows are bits of one integer, and a permanent with more states than this is not waited for.
MOST_MASKED_ROWS, _MOST_STATES = 61, 512
# Every walker is moved at each accepted move, so there are few, and they seldom give up a set.
_WALKERS, _RESTART_CHANCE = 6, 0.02


@kernel
def new_walkers(matrix: Array, core: int, random: Array) -> tuple[Array, Any]:
    """Random walkers, and their `tables`."""
    columns = matrix.shape[1] - (len(matrix) - core)
    walkers = np.empty((_WALKERS if core <= MOST_MASKED_ROWS else 0, columns), np.int64)
    for walker in walkers:
        for place in range(columns):
            other = random_below(random, place + 1)
            walker[place] = walker[other]
            walker[other] = place
    return walkers, new_tables(_MOST_STATES)


@kernel
def _word_weight(
    walker: Array, starts: Array, rows: Array, weights: Array, tables: Any, scratch: Array
) -> tuple[float, int]:
    """The bound from the fewest first columns that outnumber their rows, and how many they are."""
    names, renamed = scratch[0], scratch[1]
    names[:MOST_MASKED_ROWS] = -1
    touched, taken = 0, 0
    while taken <= touched:
        for edge in range(starts[walker[taken]], starts[walker[taken] + 1]):
            if names[rows[edge]] < 0:
                names[rows[edge]] = touched
                touched += 1
            renamed[edge] = names[rows[edge]]
        taken += 1
    value, _ = permanent_sum(walker[:taken], starts, renamed, weights, touched, tables)
    return (value if value > 0 else np.inf), taken


@kernel
def lightest_word(
    matrix: Array, sent: Array, core: int, walkers: Array, steps: int, tables: Any, random: Array
) -> float:
    """Move each walker by `steps` swaps, and return the least weight that any of them gives.

    A walker is an order of the core's columns. An edge to an extension row sets that row's parity
    bit, so it counts as weight.
    """
    J, columns = len(matrix), walkers.shape[1]
    starts, rows = np.zeros(columns + 1, np.int64), np.empty(matrix.sum(), np.int64)
    weights, filled = np.zeros(columns, np.int64), 0
    for column in range(columns):
        weights[column] = sent[column]
        for row in range(J):
            for _ in range(matrix[row, column]):
                if row < core:
                    rows[filled] = row
                    filled += 1
                else:
                    weights[column] += 1
        starts[column + 1] = filled
    scratch, lightest = np.empty((2, max(filled, MOST_MASKED_ROWS)), np.int64), np.inf
    for walker in walkers:
        weight, size = _word_weight(walker, starts, rows, weights, tables, scratch)
        for _ in range(steps):
            # A swap with the set's last column lets a smaller set inside it come to light.
            one, other = random_below(random, size), size - 1
            if random_unit(random) < 0.6:
                other = size - 1 + random_below(random, columns - size + 1)
            walker[one], walker[other] = walker[other], walker[one]
            value, taken = _word_weight(walker, starts, rows, weights, tables, scratch)
            # Now and then one leaves a light set, unless that is the lightest, to look elsewhere.
            if value <= weight or (weight >= lightest and random_unit(random) < _RESTART_CHANCE):
                weight, size = value, taken
            else:
                walker[one], walker[other] = walker[other], walker[one]
        lightest = min(lightest, weight)
    return lightest

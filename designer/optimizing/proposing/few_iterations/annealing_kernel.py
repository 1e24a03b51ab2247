"""Anneal a family's entries and layer order together, within its limits.

Each length costs the Eb/N0 that a few views of the decoder ask for, and a price for the growth of
its cycles. The whole cost is their weighted mean, plus a price for each edge. Between bisections,
an Eb/N0 is read off its margin at the last one.
"""

from typing import Any, NamedTuple

import numpy as np

from ....analysis.few_iterations_kernel import Length, margin, move_layer, needed_db, new_room
from ....analysis.pexit_kernel import cells_of
from ....analysis.pipeline.clocks_kernel import clocks_of
from ....compiling.jit import hot, kernel, random_below, random_unit
from ....models.arrays import Array
from .growth_kernel import log_growth

# The fewest edges of an information column in the core, and of a row. With fewer, a column would
# make a light word of the shortest member, and a row would fix a bit.
IN_CORE, IN_ROW = 2, 2
# The Eb/N0 drifts quickly while the first protograph is still poor, and slowly after that.
_STEPS_BETWEEN_BISECTIONS, _STEPS_AT_THE_START = 500, 50
# A length that is 1% late then costs a few times what 1% more edges could gain it.
_DB_PER_LATENESS = 8.0


class Goal(NamedTuple):
    """`rows`, `variances` and `counted` are those of each `Length`, stacked.

    `views` are `Decoding`s, and `weights[v, m]` is for the Eb/N0 of length m in view v.
    """

    rows: Array
    variances: Array
    counted: Array
    views: Any
    weights: Array
    length_weights: Array
    db_per_edge: float
    db_per_growth: float
    layer_move_share: float


class Timing(NamedTuple):
    """`most_clocks[i]` is for the first `rows[i]` rows."""

    rows: Array
    most_clocks: Array
    iterations: int
    latency: int


class Draft(NamedTuple):
    """`free` lists the cells that may change, and `is_free` marks them."""

    matrix: Array
    order: Array
    free: Array
    is_free: Array


@hot
def _propose(draft: Any, changes: Array, random: Array) -> int:
    """Fill rows of `changes` with a row, a column and +1 or -1. Returns how many.

    Of twelve kinds, one adds an edge, one removes one, seven move one and three cross two. Most
    keep the number of edges, since that soon stands at its limit. Forty draws find an edge even
    where one cell in ten has one.
    """
    matrix, free = draft.matrix, draft.free
    one, other, kind = (
        random_below(random, len(free)),
        random_below(random, len(free)),
        random_below(random, 12),
    )
    for _ in range(0 if kind == 0 else 40):
        if matrix[free[one, 0], free[one, 1]] == 0:
            one = random_below(random, len(free))
        if kind >= 9 and matrix[free[other, 0], free[other, 1]] == 0:
            other = random_below(random, len(free))
    row, column, other_row, other_column = (
        free[one, 0],
        free[one, 1],
        free[other, 0],
        free[other, 1],
    )
    changes[0, 0], changes[0, 1], changes[0, 2] = row, column, 1 if kind == 0 else -1
    if kind <= 1:
        return 1
    # Move the edge anywhere, along its column or along its row; or cross it with another.
    changes[1, 0], changes[1, 1], changes[1, 2] = (
        other_row if kind <= 5 else row,
        column if kind in (4, 5) else other_column,
        1,
    )
    if kind < 9:
        return 2
    changes[2, 0], changes[2, 1], changes[2, 2] = other_row, other_column, -1
    changes[3, 0], changes[3, 1], changes[3, 2] = other_row, column, 1
    return 4


@hot
def _sum(matrix: Array, rows: int, column: int) -> int:
    total = 0
    for row in range(rows):
        total += matrix[row, column]
    return total


@hot
def _is_allowed(draft: Any, limits: Any, changes: Array, edges: Array) -> bool:
    """After the changes, which left `edges` at each length."""
    matrix = draft.matrix
    for member in range(len(edges)):
        if edges[member] > limits.edges[member]:
            return False
    for row, column, change in changes:
        if not draft.is_free[row, column] or matrix[row, column] < 0:
            return False
        degree = 0
        for entry in matrix[row]:
            degree += entry
        if change > 0:
            too_heavy = _sum(matrix, len(matrix), column) > limits.column_degree
            if too_heavy or matrix[row, column] > limits.entry or degree > limits.row_degree:
                return False
        elif degree < IN_ROW:
            return False
        elif column < limits.information:
            too_light = _sum(matrix, limits.rows[0], column) < limits.in_shortest
            if too_light or _sum(matrix, limits.core, column) < IN_CORE:
                return False
    return True


@hot
def _apply(matrix: Array, rows: Array, changes: Array, edges: Array, sign: int) -> None:
    for row, column, change in changes:
        matrix[row, column] += sign * change
        for member in range(len(rows)):
            edges[member] += sign * change * (row < rows[member])


@kernel
def lateness(matrix: Array, order: Array, timing: Any) -> float:
    """The mean share by which the lengths pass their limits on clocks."""
    total = 0.0
    for i, rows in enumerate(timing.rows):
        clocks = clocks_of(matrix, order[order < rows], timing.iterations, timing.latency)
        total += max(0.0, clocks / timing.most_clocks[i] - 1)
    return total / len(timing.rows)


@kernel
def anneal(
    draft: Any, limits: Any, goal: Any, timing: Any, temperatures: Array, random: Array
) -> Array:
    """One move at each temperature, in place. Returns the Eb/N0 in each view at each length."""
    (matrix, order, _, _), rows, (views, members) = draft, goal.rows, goal.weights.shape
    room, cells, trial_order = new_room(*matrix.shape), cells_of(matrix), order.copy()
    lengths = [Length(rows[m], goal.variances[m], goal.counted[m]) for m in range(members)]
    edges = np.array([matrix[:own].sum() for own in limits.rows])
    dbs: Any = np.zeros((views, members))
    slopes = np.ones((views, members))
    margins, trial_margins = np.zeros((views, members)), np.zeros((views, members))
    growths = np.array([log_growth(cells, own, room) for own in rows])
    trial_growths, changes, bisect_at = growths.copy(), np.empty((4, 3), np.int64), 0
    late = trial_late = 0.0
    if timing is not None:
        late = lateness(matrix, order, timing)
    for step in range(len(temperatures) + 1):
        if step in (bisect_at, len(temperatures)):
            for v, m in np.ndindex(views, members):
                if goal.weights[v, m] == 0:
                    continue
                dbs[v, m], slopes[v, m] = needed_db(cells, order, lengths[m], goal.views[v], room)
                margins[v, m] = margin(cells, order, lengths[m], goal.views[v], dbs[v, m], room)
            bisect_at = step + min(_STEPS_AT_THE_START + step // 4, _STEPS_BETWEEN_BISECTIONS)
        if step == len(temperatures):
            break
        trial_order[:], trial_margins[:], trial_growths[:] = order, margins, growths
        # No length changes unless it has the row `top`.
        trial_cells, count, top, loss = cells, 0, 0, 0.0
        if random_unit(random) < goal.layer_move_share:
            source = random_below(random, len(order))
            move_layer(trial_order, source, random_below(random, len(order)))
            top = order[source]
        else:
            count = _propose(draft, changes, random)
            _apply(matrix, limits.rows, changes[:count], edges, 1)
            if not _is_allowed(draft, limits, changes[:count], edges):
                _apply(matrix, limits.rows, changes[:count], edges, -1)
                continue
            trial_cells, top = cells_of(matrix), changes[:count, 0].min()
            loss = goal.db_per_edge * changes[:count, 2].sum()
            for m in range(members):
                if rows[m] > top:
                    trial_growths[m] = log_growth(trial_cells, rows[m], room)
                    rise = trial_growths[m] - growths[m]
                    loss += goal.length_weights[m] * goal.db_per_growth * rise
        # Clocks are counted last, as most moves fail even if they end all lateness.
        allowed = _DB_PER_LATENESS * late - temperatures[step] * np.log(1 - random_unit(random))
        for v, m in np.ndindex(views, members):
            # Shorter lengths are quicker, and a large loss so far is seldom made up.
            if rows[m] > top and goal.weights[v, m] > 0 and loss < allowed + 4 * temperatures[step]:
                found = margin(trial_cells, trial_order, lengths[m], goal.views[v], dbs[v, m], room)
                loss += goal.weights[v, m] * (margins[v, m] - found) / slopes[v, m]
                trial_margins[v, m] = found
        if timing is not None:  # noqa: SIM102, since Numba drops only a test that stands alone
            if loss < allowed:
                trial_late = lateness(matrix, trial_order, timing)
                loss += _DB_PER_LATENESS * trial_late
        if loss < allowed:
            order[:], margins[:], growths[:] = trial_order, trial_margins, trial_growths
            cells, late = trial_cells, trial_late
        else:
            _apply(matrix, limits.rows, changes[:count], edges, -1)
    return dbs

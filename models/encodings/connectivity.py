"""Constraints that leave only connected protographs.

Every column has an edge, so it is enough that row 0 reaches every other row, where one step joins
two rows that share a column. A Boolean says "this row is reached within t steps", and may hold
only for a reason. A shortest path has fewer steps than there are rows, so no connected protograph
is lost, whatever the order of its rows.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations

from designer.solvers.budget import Budget
from designer.solvers.problem import Problem


def connectivity_size(rows: int) -> int:
    return rows**3


def require_connected_rows(
    problem: Problem, rows: int, witnesses: Mapping[tuple[int, int], Sequence[int]], budget: Budget
) -> None:
    """`witnesses[j, k]`, for j < k, lists variables that are positive only if j and k meet."""
    meet = {}
    for pair in combinations(range(rows), 2):
        meet[pair] = meet[pair[::-1]] = problem.boolean()
        terms = dict.fromkeys(witnesses.get(pair, ()), -1)
        problem.at_most("rows meet", {**terms, meet[pair]: 1}, 0)
    reached = [problem.integer(int(row == 0), int(row == 0)) for row in range(rows)]
    for _ in range(rows - 1):
        earlier, reached = reached, [problem.boolean() for _ in range(rows)]
        for row in range(rows):
            budget.check()
            reasons = [earlier[row]]
            for other in range(rows):
                if other != row:
                    through = problem.boolean()
                    problem.clause("step from a reached row", [-through, earlier[other]])
                    problem.clause("step along a column", [-through, meet[row, other]])
                    reasons.append(through)
            problem.clause("reached for a reason", [-reached[row], *reasons])
    for variable in reached:
        problem.clause("connected", [variable])

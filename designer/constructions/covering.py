"""Choose rows of a matrix of 0, 1 and 2, with repeats, that add up to 2 in every column."""

import numpy as np

from ..models.arrays import Array
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.problem import Problem, Settings, Status

# CP-SAT decides short lists at once. From a few thousand rows it seldom ends, where a plain search
# often does, as only a few rows are to be chosen.
_MOST_FOR_THE_SOLVER = 1_000
_SOLVER_SHARE, _STEPS_PER_EFFORT = 0.1, 600_000_000


def double_cover(covers: Array, effort: float, budget: Budget) -> tuple[Status, list[int]]:
    if not covers.any(axis=0).all():
        return Status.INFEASIBLE, []
    if len(covers) <= _MOST_FOR_THE_SOLVER:
        status, chosen = by_solver(covers, _SOLVER_SHARE * effort, budget)
        if status is not Status.UNKNOWN:
            return status, chosen
    return depth_first(covers, effort)


def by_solver(covers: Array, effort: float, budget: Budget) -> tuple[Status, list[int]]:
    problem = Problem()
    variables = np.array([problem.integer(0, 2 // int(row.max())) for row in covers])
    for column in covers.T:
        terms = zip(variables[column > 0].tolist(), column[column > 0].tolist(), strict=True)
        problem.exactly("covered twice", dict(terms), 2)
    outcome = solve_problem(problem, "cpsat", budget, Settings(0, effort, relaxation=False))
    return outcome.status, [
        row for row, times in enumerate(outcome.values[1:]) for _ in range(times)
    ]


def depth_first(covers: Array, effort: float) -> tuple[Status, list[int]]:
    from . import covering_kernel as compiled

    items = covers.shape[1]
    padded = np.pad(covers, ((0, 0), (0, -items % 64)))
    once, twice = (
        np.packbits(padded >= times, axis=1, bitorder="little").view("<i8") for times in (1, 2)
    )
    chosen = np.zeros(2 + 2 * items // int(covers.sum(axis=1).min()), np.int64)
    count = compiled.cover_twice(once, twice, items, int(effort * _STEPS_PER_EFFORT), chosen)
    if count == compiled.OUT_OF_STEPS:
        return Status.UNKNOWN, []
    if count == compiled.NONE_EXISTS:
        return Status.INFEASIBLE, []
    return Status.FEASIBLE, chosen[:count].tolist()

"""Refutations of small linear integer systems that can be checked in exact arithmetic.

This is branch and bound with Farkas' lemma at the leaves. A refutation is a tree. An inner node
{"variable", "at_most", "below", "above"} splits one variable's range. A leaf {"multipliers"} holds
one integer for each constraint, and weighs them so that their sum is out of reach for every point
of the ranges that are left.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from .backends import solve_problem
from .budget import Budget
from .problem import Problem, Settings, Status

_LARGEST_MULTIPLIER = 10**6
_MOST_NODES = 2000


def refutes(problem: Problem, tree: Any) -> bool:
    """Whether the tree proves that the linear constraints have no integer solution."""
    pending = [(tree, problem.bounds)]
    while pending:
        node, bounds = pending.pop()
        match node:
            case {"multipliers": list(multipliers)}:
                if not _contradicts(replace(problem, bounds=bounds), multipliers):
                    return False
            case {"variable": variable, "at_most": split, "below": below, "above": above}:
                if type(variable) is not int or type(split) is not int:
                    return False
                if not 0 < variable < len(bounds):
                    return False
                low, high = bounds[variable]
                if not low <= split < high:
                    return False
                # Every integer of the range is in one of these two halves.
                pending.append((below, _narrowed(bounds, variable, low, split)))
                pending.append((above, _narrowed(bounds, variable, split + 1, high)))
            case _:
                return False
    return True


def _contradicts(problem: Problem, multipliers: list[Any]) -> bool:
    """Every solution has sum(combined[v] * x[v]) <= ceiling. Is even the least such sum above?"""
    if len(multipliers) != len(problem.linears) or any(type(m) is not int for m in multipliers):
        return False
    combined: dict[int, int] = defaultdict(int)
    ceiling = 0
    for multiplier, linear in zip(multipliers, problem.linears, strict=True):
        if multiplier == 0:
            continue
        # A negative multiplier turns "at least low" into an upper bound.
        side = linear.high if multiplier > 0 else linear.low
        if side is None:
            return False
        ceiling += multiplier * side
        for variable, coefficient in linear.terms.items():
            combined[variable] += multiplier * coefficient
    least, _ = problem.span(combined)
    return least > ceiling


def _narrowed(
    bounds: list[tuple[int, int]], variable: int, low: int, high: int
) -> list[tuple[int, int]]:
    return [*bounds[:variable], (low, high), *bounds[variable + 1 :]]


def find_refutation(problem: Problem, budget: Budget) -> dict[str, Any] | None:
    """A tree that `refutes` accepts, or None if there is no small one.

    Each constraint must be an equation or an upper bound. Variables are split in their order.
    """
    root: dict[str, Any] = {}
    pending = [(root, problem.bounds)]
    for _ in range(_MOST_NODES):
        if not pending:
            return root
        node, bounds = pending.pop()
        if multipliers := _find_multipliers(replace(problem, bounds=bounds), budget):
            node["multipliers"] = multipliers
            continue
        variable = next((v for v, (low, high) in enumerate(bounds) if low < high), None)
        if variable is None:
            return None
        low, high = bounds[variable]
        split = (low + high) // 2
        node.update(variable=variable, at_most=split, below={}, above={})
        pending.append((node["below"], _narrowed(bounds, variable, low, split)))
        pending.append((node["above"], _narrowed(bounds, variable, split + 1, high)))
    return None


def _find_multipliers(problem: Problem, budget: Budget) -> list[int] | None:
    """Farkas' lemma as an integer program, so that the multipliers need no rounding."""
    dual = Problem()
    columns: dict[int, dict[int, int]] = defaultdict(dict)
    surplus = {}
    # Every sum in the program must fit CP-SAT's 64 bits.
    scale = sum(abs(c.high or 0) + sum(map(abs, c.terms.values())) for c in problem.linears)
    scale *= 4 * max(max(map(abs, bounds)) + 1 for bounds in problem.bounds)
    largest = min(_LARGEST_MULTIPLIER, 2**61 // (scale + 1))
    for linear in problem.linears:
        weight = dual.integer(0 if linear.low is None else -largest, largest)
        surplus[weight] = -(linear.high or 0)
        for variable, coefficient in linear.terms.items():
            columns[variable][weight] = coefficient
    for variable, column in columns.items():
        reach = max(map(abs, dual.span(column)))
        positive, negative = dual.integer(0, reach), dual.integer(0, reach)
        dual.exactly("combined coefficient", {**column, positive: -1, negative: 1}, 0)
        low, high = problem.bounds[variable]
        surplus |= {positive: low, negative: -high}
    dual.between("contradiction", surplus, 1, None)
    outcome = solve_problem(dual, "cpsat", budget, Settings(work=1.0))
    if outcome.status is not Status.FEASIBLE:
        return None
    return list(outcome.values[1 : len(problem.linears) + 1])

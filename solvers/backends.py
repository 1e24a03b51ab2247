"""One entry point for every back end."""

from . import child
from .budget import Budget
from .problem import Outcome, Problem, Settings, SolverError, Status

BACKENDS = ("cpsat", "sat", "ilp")
_DEFAULTS = Settings()


def solve_problem(
    problem: Problem, backend: str, budget: Budget, settings: Settings = _DEFAULTS
) -> Outcome:
    """Solve, and recheck any values against the problem. Raises OutOfTime if the budget ends."""
    budget.check()
    if backend == "cpsat":
        from . import cpsat

        outcome = cpsat.solve(problem, settings, budget)
    else:
        outcome = child.solve(backend, problem, settings, budget)
    if outcome.status is Status.UNKNOWN:
        budget.check()
    if outcome.status is Status.FEASIBLE and (
        rule := next(problem.broken_rules(outcome.values), "")
    ):
        raise SolverError(f"{backend} returned values that break the rule '{rule}'")
    return outcome

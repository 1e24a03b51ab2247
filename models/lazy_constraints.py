"""Solve an encoding, adding the constraints that it leaves out as solutions show the need."""

from designer.solvers.backends import solve_problem
from designer.solvers.cnf import estimated_clauses
from designer.solvers.problem import Outcome, Settings, Status

from .encodings.base import Encoding
from .encodings.catalogue import MAX_CLAUSES
from .null_walks import offending_cells
from .rules import LARGEST_EXACT_GIRTH

_LAZY_ROUNDS_PER_WORK = 60


def solve_encoding(encoding: Encoding, backend: str, settings: Settings) -> Outcome:
    """Solve, excluding each pattern of length 16 and more as solutions show it."""
    girth, budget = encoding.parameters.girth, encoding.budget
    if backend == "sat" and estimated_clauses(encoding.problem) > MAX_CLAUSES:
        return Outcome(Status.UNKNOWN)
    rounds = 0
    while settings.work is None or rounds <= settings.work * _LAZY_ROUNDS_PER_WORK:
        outcome = solve_problem(encoding.problem, backend, budget, settings)
        if outcome.status is not Status.FEASIBLE or girth <= LARGEST_EXACT_GIRTH:
            return outcome
        matrix = encoding.decode(outcome.values)
        offending = offending_cells(matrix, girth, budget)
        if not offending:
            return outcome
        for cells in sorted(map(sorted, offending)):
            encoding.exclude(matrix, cells)
        rounds += 1 + len(encoding.problem.bounds) // 1000
    return Outcome(Status.UNKNOWN)

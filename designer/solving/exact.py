"""Attempts that hand an encoding to CP-SAT, SAT or ILP."""

from dataclasses import replace

from ..models.encodings.base import Encoding
from ..models.encodings.cells import CellEncoding, cell_model_size
from ..models.encodings.columns import ColumnEncoding, candidate_count
from ..models.null_walks import offending_cells
from ..models.parameters import Parameters
from ..models.symmetry import Symmetry
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.cnf import estimated_clauses
from ..solvers.problem import Outcome, Settings, Status
from .finding import Finding

# Sizes that keep a model, and two of them at once, under 2 GB.
MAX_CANDIDATE_ENTRIES = 1_500_000
MAX_CELL_PRODUCTS = 400_000
MAX_CLAUSES = 8_000_000
_LAZY_ROUNDS_PER_WORK = 60
_SOLVER_NAMES = {"cpsat": "CP-SAT", "sat": "CaDiCaL", "ilp": "SCIP"}


def column_model_size(parameters: Parameters) -> int:
    return candidate_count(parameters) * parameters.dv**2


def fits(parameters: Parameters, encoding: str) -> bool:
    if encoding == "columns":
        return parameters.girth >= 10 and column_model_size(parameters) <= MAX_CANDIDATE_ENTRIES
    return cell_model_size(parameters) <= MAX_CELL_PRODUCTS


def encode(parameters: Parameters, name: str, budget: Budget) -> Encoding:
    if name == "columns":
        return ColumnEncoding(parameters, budget)
    return CellEncoding(parameters, budget, ordered=name == "cells")


def solve_encoding(encoding: Encoding, backend: str, settings: Settings) -> Outcome:
    """Solve, excluding each pattern of length 14 and more as solutions show it."""
    girth, budget = encoding.parameters.girth, encoding.budget
    if backend == "sat" and estimated_clauses(encoding.problem) > MAX_CLAUSES:
        return Outcome(Status.UNKNOWN)
    rounds = 0
    while settings.work is None or rounds <= settings.work * _LAZY_ROUNDS_PER_WORK:
        outcome = solve_problem(encoding.problem, backend, budget, settings)
        if outcome.status is not Status.FEASIBLE or girth <= 14:
            return outcome
        matrix = encoding.decode(outcome.values)
        offending = offending_cells(matrix, girth, budget)
        if not offending:
            return outcome
        for cells in sorted(map(sorted, offending)):
            encoding.exclude(matrix, cells)
        rounds += 1 + len(encoding.problem.bounds) // 1000
    return Outcome(Status.UNKNOWN)


def exact_attempt(
    parameters: Parameters, backend: str, encoding_name: str, settings: Settings, budget: Budget
) -> Finding | None:
    encoding = encode(parameters, encoding_name, budget)
    outcome = solve_encoding(encoding, backend, settings)
    how = f"{_SOLVER_NAMES[backend]} on the {encoding.name} model"
    if outcome.status is Status.INFEASIBLE:
        reason = f"An exhaustive search by {how} shows that none exists."
        return Finding(Status.INFEASIBLE, backend, reason, encoding=encoding.name)
    if outcome.status is Status.FEASIBLE:
        matrix = encoding.decode(outcome.values)
        return Finding(Status.FEASIBLE, backend, f"Found by {how}.", matrix, encoding.name)
    return None


def symmetric_attempt(
    parameters: Parameters, backend: str, symmetry: Symmetry, settings: Settings, budget: Budget
) -> Finding | None:
    """INFEASIBLE here speaks of this symmetry alone; callers must not pass it on."""
    encoding = ColumnEncoding(
        replace(parameters, girth=max(10, parameters.girth)), budget, symmetry
    )
    outcome = solve_encoding(encoding, backend, settings)
    if outcome.status is Status.UNKNOWN:
        return None
    matrix = encoding.decode(outcome.values) if outcome.status is Status.FEASIBLE else None
    reason = f"Found by {_SOLVER_NAMES[backend]} under a cyclic symmetry of order {symmetry.order}."
    return Finding(outcome.status, backend, reason, matrix, encoding.name)

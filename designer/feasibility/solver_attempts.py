"""Attempts that hand an encoding to CP-SAT, SAT or ILP."""

from dataclasses import replace

from ..lazy_constraints import solve_encoding
from ..models.encodings.catalogue import encode
from ..models.encodings.columns import ColumnEncoding
from ..models.parameters import Parameters
from ..models.symmetry import Symmetry
from ..solvers.budget import Budget
from ..solvers.problem import Settings, Status
from .finding import Finding

_SOLVER_NAMES = {"cpsat": "CP-SAT", "sat": "CaDiCaL", "ilp": "SCIP"}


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

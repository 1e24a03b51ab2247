"""Compare a solver's verdict with the paper's constructions and theorems."""

from dataclasses import replace
from typing import Any

from ..constructions.construct import checked_construction
from ..constructions.theorems import theorem_against
from ..models.encodings.base import Encoding
from ..models.encodings.catalogue import fits
from ..models.encodings.cells import CellEncoding
from ..models.encodings.columns import ColumnEncoding, columns_of
from ..models.errors import CheckFailed
from ..models.isomorphism import are_isomorphic
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.problem import Settings, Status
from .counting import refute_by_counting
from .finding import Finding

_ISOMORPHISM_WORK = 1.5e6
_LARGEST_ORDERED_PIN = 3_000


def cross_check(
    parameters: Parameters, finding: Finding | None, report: dict[str, Any], budget: Budget
) -> None:
    """Fill in a result's "cross_check" step by step, and raise CheckFailed on a disagreement."""
    status = finding.status if finding else Status.UNKNOWN
    if theorem := theorem_against(parameters):
        if status is Status.FEASIBLE:
            raise CheckFailed(f"a protograph was found for {parameters}, against {theorem}")
        report["construction"] = theorem
    elif built := checked_construction(parameters):
        name, protograph = built
        if status is Status.INFEASIBLE:
            raise CheckFailed(f"{parameters} was refuted, but {name} builds it")
        report.update(construction=name, satisfies_encoding=None, isomorphic=None)
        if not _encoding_accepts(
            parameters, protograph, finding.encoding if finding else None, budget
        ):
            raise CheckFailed(f"the constraints for {parameters} forbid the matrix of {name}")
        report["satisfies_encoding"] = True
        if finding and finding.matrix is not None:
            report["isomorphic"] = are_isomorphic(
                finding.matrix, protograph.matrix, _ISOMORPHISM_WORK
            )


def _encoding_accepts(
    parameters: Parameters, protograph: Protograph, used: str | None, budget: Budget
) -> bool:
    """An encoding that forbids too much would give false "infeasible" answers; this catches it."""
    encoding: Encoding
    if used == "cells" or (parameters.girth < 10 and fits(parameters, "cells")):
        ordered = parameters.J * parameters.L <= _LARGEST_ORDERED_PIN
        encoding = CellEncoding(parameters, budget, ordered=ordered)
    else:
        stricter = replace(parameters, girth=max(10, parameters.girth))
        encoding = ColumnEncoding(stricter, budget, only=columns_of(protograph.matrix))
    encoding.pin(protograph.matrix)
    outcome = solve_problem(encoding.problem, "cpsat", budget, Settings(relaxation=False))
    return outcome.status is Status.FEASIBLE and refute_by_counting(parameters, budget) is None

"""What solve, construct, lift, search and optimize return."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..codes.code import Code
from ..codes.family import Family
from ..codes.table import Table
from ..models.protograph import Protograph
from ..solvers.problem import Status
from .base import Finding, Verdict, merged_json
from .cases import CaseFigures, Cases, MemberFigures
from .checks import NotCompared
from .distance import MinimumDistance
from .lifts import LiftReport
from .performance import Performance
from .structure import Components
from .tables import Grid, WholeTable
from .variety import DistinctProtographs

FORMAT = 1

F = TypeVar("F", bound=Finding)


@dataclass(frozen=True)
class Result:
    """`details` holds the further keys of the JSON form, and each of them is an attribute too.

    The package makes each result with `of`, which derives every sentence and key from `findings`.
    """

    parameters: Mapping[str, Any]
    status: Status
    method: str
    reason: str
    protograph: Protograph | None = None
    code: Code | None = None
    cross_check: Mapping[str, Any] = field(default_factory=NotCompared().report)
    details: Mapping[str, Any] = field(default_factory=dict)
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    made_by: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(
        cls, parameters: Mapping[str, Any], verdict: Verdict, *more: Finding,
        protograph: Protograph | None = None, code: Code | None = None,
    ) -> "Result":  # fmt: skip
        findings = (verdict, *more)
        if protograph is not None:
            findings = (verdict, Components(len(protograph.components())), *more)
        details = merged_json(findings)
        if isinstance(code, Family):
            details = code.design_json() | details
        cross_check = details.pop("cross_check", NotCompared().report())
        reason = " ".join(filter(None, (finding.sentence() for finding in findings)))
        return cls(
            parameters, verdict.status, verdict.method, reason, protograph, code, cross_check,
            details, findings,
        )  # fmt: skip

    def with_finding(self, finding: Finding) -> "Result":
        return replace(
            self, reason=f"{self.reason} {finding.sentence()}",
            details={**self.details, **finding.to_json()}, findings=(*self.findings, finding),
        )  # fmt: skip

    def __bool__(self) -> bool:
        if self.status is Status.UNKNOWN:
            raise TypeError("an unknown result is neither true nor false; look at .status")
        return self.status is Status.FEASIBLE

    def __getattr__(self, name: str) -> Any:
        if name not in self.__dict__.get("details", {}):
            raise AttributeError(f"this result has no {name!r}")
        return self.details[name]

    def finding(self, kind: type[F]) -> F | None:
        return next((found for found in self.findings if isinstance(found, kind)), None)

    @property
    def performance(self) -> Performance | None:
        """Of a family, the longest member's."""
        return self.members[-1].performance if self.members else None

    @property
    def min_distance(self) -> MinimumDistance | None:
        return self.finding(MinimumDistance)

    @property
    def lift(self) -> LiftReport | None:
        return self.finding(LiftReport)

    @property
    def members(self) -> tuple[MemberFigures, ...]:
        if measured := self.finding(Cases):
            return measured.members
        return tuple(map(MemberFigures.of, self.family.members)) if self.family else ()

    @property
    def cases(self) -> tuple[CaseFigures, ...]:
        if grid := self.finding(Grid):
            return tuple(cell.case for cell in grid.cells)
        measured = self.finding(Cases)
        return measured.cases if measured else ()

    @property
    def table(self) -> Table | None:
        whole = self.finding(WholeTable)
        return whole.table if whole else None

    @property
    def family(self) -> Family | None:
        return self.code if isinstance(self.code, Family) else None

    @property
    def mother(self) -> Code | None:
        return self.family.mother if self.family else self.code

    @property
    def protographs(self) -> tuple[Protograph, ...]:
        if several := self.finding(DistinctProtographs):
            return several.protographs
        return () if self.protograph is None else (self.protograph,)

    def _code_json(self) -> dict[str, Any] | None:
        if self.code is None:
            return None
        if isinstance(self.code, Family):
            return self.code.to_json() | {"girth": self.code.girth}
        return {"z": self.code.z, "girth": self.code.girth, "shifts": self.code.shifts}

    def to_json(self) -> dict[str, Any]:
        matrix = self.code or self.protograph
        return {
            "format": FORMAT,
            "parameters": dict(self.parameters),
            "status": self.status.value,
            "method": self.method,
            "reason": self.reason,
            "protograph": self.protograph.tolist() if self.protograph else None,
            **({"punctured": list(matrix.punctured)} if matrix and matrix.punctured else {}),
            "cross_check": dict(self.cross_check),
            "code": self._code_json(),
            **self.details,
            **({"made_by": dict(self.made_by)} if self.made_by else {}),
        }


def parameters_of(protograph: Protograph, girth: int | None) -> dict[str, Any]:
    """The JSON parameters of any protograph; a weight that varies is null."""
    dv, dc = (set(protograph.matrix.sum(axis).tolist()) for axis in (0, 1))
    return {
        "J": protograph.J,
        "L": protograph.L,
        "dv": dv.pop() if len(dv) == 1 else None,
        "dc": dc.pop() if len(dc) == 1 else None,
        "n2": protograph.n2,
        "girth": girth,
    }

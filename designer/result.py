"""What solve, construct, lift and search return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .code import Code
from .findings.base import Finding, Verdict, merged_json
from .findings.checks import NotCompared
from .findings.structure import Components
from .models.protograph import Protograph
from .solvers.problem import Status

FORMAT = 1
MOST_BLOCKS_SPELT_OUT = 120_000


@dataclass(frozen=True)
class Result:
    """`details` holds the further keys of the JSON form, such as "lift" and "witness".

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

    @classmethod
    def of(
        cls,
        parameters: Mapping[str, Any],
        verdict: Verdict,
        *more: Finding,
        protograph: Protograph | None = None,
        code: Code | None = None,
    ) -> "Result":
        findings = (verdict, *more)
        if protograph is not None:
            findings = (verdict, Components(len(protograph.components())), *more)
        details = merged_json(findings)
        cross_check = details.pop("cross_check", NotCompared().report())
        reason = " ".join(filter(None, (finding.sentence() for finding in findings)))
        return cls(
            parameters, verdict.status, verdict.method, reason, protograph, code, cross_check,
            details, findings,
        )  # fmt: skip

    def __bool__(self) -> bool:
        if self.status is Status.UNKNOWN:
            raise TypeError("an unknown result is neither true nor false; look at .status")
        return self.status is Status.FEASIBLE

    def _code_json(self) -> dict[str, Any] | None:
        if self.code is None:
            return None
        if "shortened" in self.details and self.code.J * self.code.L > MOST_BLOCKS_SPELT_OUT:
            return self.code.to_json(as_list=True) | {"girth": self.code.girth}
        return self.code.to_json()

    def to_json(self) -> dict[str, Any]:
        punctured = list(self.protograph.punctured) if self.protograph else []
        return {
            "format": FORMAT,
            "parameters": dict(self.parameters),
            "status": self.status.value,
            "method": self.method,
            "reason": self.reason,
            "protograph": self.protograph.tolist() if self.protograph else None,
            **({"punctured": punctured} if punctured else {}),
            "cross_check": dict(self.cross_check),
            "code": self._code_json(),
            **self.details,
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

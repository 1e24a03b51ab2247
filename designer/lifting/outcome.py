"""What goes into one lift besides its protograph, and what comes out."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..codes.code import Code
from ..findings.avoiding import Forbidden
from ..findings.base import Finding, Verdict
from .members import GivenDesign
from .parity import KeptParity


class Keep(NamedTuple):
    """What a lift takes over from the code that it was given, besides the protograph."""

    parity: KeptParity | None = None
    design: GivenDesign | None = None


NOTHING = Keep()


class Goal(NamedTuple):
    """No `girth` stands for the protograph's bound, and no `z` for the smallest."""

    girth: int | Literal["max"] | None
    z: int | None
    method: str
    keep: Keep
    forbidden: Forbidden | None


@dataclass(frozen=True)
class LiftOutcome:
    """`girth` is the target. Of a family, `code` is the mother."""

    girth: int | None
    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    code: Code | None = None

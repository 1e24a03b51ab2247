"""The outcome of `verify`."""

from dataclasses import asdict, dataclass, field
from typing import Any

from ..findings.result import FORMAT

HEADINGS = ["case", "paper", "solver", "construction", "verdict"]
VERDICTS = {True: "agrees", False: "DISAGREES", None: "undecided"}


@dataclass(frozen=True)
class Row:
    """`agrees` is None if undecided. An erratum agrees when its counterexample holds.

    `unchecked` names a part of the claim that nothing here could confirm or refute.
    """

    case: str
    paper: str
    solver: str
    construction: str
    agrees: bool | None
    erratum: bool = False
    unchecked: str | None = None

    def cells(self) -> list[str]:
        """Under HEADINGS."""
        verdict = "erratum" if self.erratum else VERDICTS[self.agrees]
        verdict += " in part" if self.unchecked else ""
        return [self.case, self.paper, self.solver, self.construction, verdict]


def all_agree(verdicts: list[bool | None]) -> bool | None:
    """Undecided if any verdict is, and also if there are none: nothing was checked then."""
    if False in verdicts:
        return False
    if None in verdicts or not verdicts:
        return None
    return True


@dataclass(frozen=True)
class Claim:
    name: str
    title: str
    rows: tuple[Row, ...]

    @property
    def agrees(self) -> bool | None:
        return all_agree([row.agrees for row in self.rows])

    @property
    def unchecked(self) -> list[str]:
        return [row.unchecked for row in self.rows if row.unchecked]


@dataclass(frozen=True)
class Verification:
    claims: tuple[Claim, ...]
    made_by: dict[str, Any] | None = field(default=None, compare=False)

    @property
    def agrees(self) -> bool | None:
        return all_agree([claim.agrees for claim in self.claims])

    def to_json(self) -> dict[str, Any]:
        claims = [
            {
                "name": c.name,
                "title": c.title,
                "agrees": c.agrees,
                "unchecked": len(c.unchecked),
                "rows": list(map(asdict, c.rows)),
            }
            for c in self.claims
        ]
        summary = {"agrees": self.agrees, "unchecked": sum(len(c.unchecked) for c in self.claims)}
        return {"format": FORMAT, **summary, "claims": claims, "made_by": self.made_by}

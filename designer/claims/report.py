"""The outcome of `verify`."""

from dataclasses import asdict, dataclass
from typing import Any

from ..result import FORMAT


@dataclass(frozen=True)
class Row:
    """`agrees` is None if undecided. An erratum agrees when its counterexample holds."""

    case: str
    paper: str
    solver: str
    construction: str
    agrees: bool | None
    erratum: bool = False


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


@dataclass(frozen=True)
class Verification:
    claims: tuple[Claim, ...]

    @property
    def agrees(self) -> bool | None:
        return all_agree([claim.agrees for claim in self.claims])

    def to_json(self) -> dict[str, Any]:
        claims = [
            {
                "name": c.name,
                "title": c.title,
                "agrees": c.agrees,
                "rows": list(map(asdict, c.rows)),
            }
            for c in self.claims
        ]
        return {"format": FORMAT, "agrees": self.agrees, "claims": claims}

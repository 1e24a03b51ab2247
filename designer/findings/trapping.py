"""Counts of leafless elementary trapping sets."""

from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from .base import Fact, Figure


@dataclass(frozen=True)
class TrappingClass:
    """`absorbing` of the `count` sets are so, and `fully_absorbing` of those."""

    a: int
    b: int
    count: int
    absorbing: int
    fully_absorbing: int
    example: tuple[int, ...]


@dataclass(frozen=True)
class TrappingSets(Figure):
    """The sets of up to `a` bits and `b` unsatisfied checks that were asked for."""

    a: int
    b: int
    classes: tuple[TrappingClass, ...]
    exhaustive_up_to: int

    key, label = "trapping_sets", "trapping sets"
    blank: ClassVar = {"trapping_sets": None, "trapping_sets_exhaustive": False}

    def text(self) -> str:
        scope = f"leafless elementary, up to ({self.a}, {self.b})"
        if self.exhaustive_up_to < self.a:
            return f"{scope}; a partial search, exhaustive only for a ≤ {self.exhaustive_up_to}"
        return f"{scope}; exhaustive" + ("" if self.classes else ": there are none")

    def facts(self) -> list[Fact]:
        facts = super().facts()
        for found in self.classes:
            count = f"{found.count:,}"
            if found.a > self.exhaustive_up_to:
                count = f"at least {count}"
            kinds = f"{found.absorbing:,} absorbing, {found.fully_absorbing:,} fully"
            example = " ".join(map(str, found.example))
            facts.append(Fact(f"  ({found.a}, {found.b})", f"{count} ({kinds}), such as {example}"))
        return facts

    def to_json(self) -> dict[str, Any]:
        return {
            "trapping_sets": [asdict(c) | {"example": list(c.example)} for c in self.classes],
            "trapping_sets_exhaustive": self.exhaustive_up_to == self.a,
            "trapping_sets_exhaustive_up_to": self.exhaustive_up_to,
        }

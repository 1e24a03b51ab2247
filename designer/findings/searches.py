"""What a search for the shortest code found."""

from dataclasses import dataclass
from typing import Any

from ..codes.code import Code
from .base import Fact, Finding, Found, NotComputed, Open, Stop
from .distance import DistanceBound
from .lifts import Origin


@dataclass(frozen=True)
class ShortCode:
    """`distance` is None until a bound has been computed."""

    code: Code
    origin: Origin
    symmetry: int
    distance: DistanceBound | None = None

    def bound_finding(self) -> Finding:
        return self.distance or NotComputed(
            DistanceBound, "no codeword was found within the budget"
        )

    def summary(self) -> dict[str, Any]:
        code, distance = self.code, self.distance
        return {
            "n": code.n,
            "J": code.J,
            "L": code.L,
            "n2": code.protograph.n2,
            "z": code.z,
            "symmetry": self.symmetry,
            "group": self.origin.group,
            "distance_bound": distance.value if distance else None,
            "distance_bound_exhaustive": distance.exhaustive if distance else False,
        }


@dataclass(frozen=True)
class ShortestFound(Found):
    best: ShortCode
    method = "search"

    def sentence(self) -> str:
        return f"The shortest code found has n = {self.best.code.n}, by {self.best.origin}."

    def to_json(self) -> dict[str, Any]:
        best = self.best
        return {"n": best.code.n, "symmetry": best.symmetry, "group": best.origin.group}


@dataclass(frozen=True)
class NoCodeFound(Open):
    stop: Stop
    method = "search"

    def sentence(self) -> str:
        return f"No code was found before {self.stop}."


@dataclass(frozen=True)
class RunnersUp(Finding):
    codes: tuple[ShortCode, ...]

    def facts(self) -> list[Fact]:
        facts = []
        for entry in self.codes:
            text = "n = {n}, {J}×{L}, n2 = {n2}, z = {z}, ".format(**entry.summary())
            text += entry.origin.group or f"symmetry {entry.symmetry}"
            if entry.distance and entry.distance.value:
                text += f", distance at most {entry.distance.value}"
            facts.append(Fact("runner-up", text))
        return facts

    def to_json(self) -> dict[str, Any]:
        return {"runners_up": [e.summary() | {"code": e.code.to_json()} for e in self.codes]}

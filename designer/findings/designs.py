"""What `optimize` found, or why it found nothing."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from ..code import Code
from ..family import Family
from .base import Fact, Finding, Found, Open, Refuted, Stop


@dataclass(frozen=True)
class BestDesign(Found):
    """Its code has passed the checker. `is_the_start` says that it is the user's own."""

    family: Family
    code: Code
    tried: int
    is_the_start: bool = False
    method = "optimize"

    @property
    def edges_per_bit(self) -> float:
        return self.family.mother.ones / self.family.lengths[-1]

    def sentence(self) -> str:
        if self.is_the_start:
            return f"This is the start: none of {self.tried} codes was clearly better throughout."
        if not self.tried:
            return "This is only a first valid code, as the search ended before it had one."
        return f"Chosen by simulation from {self.tried} codes."

    def facts(self) -> list[Fact]:
        family, member = self.family, self.family.member()
        sizes = f"{member.k} information bits in {' or '.join(map(str, family.lengths))} sent"
        if punctured := len(family.mother.punctured) * family.mother.z:
            sizes += f", and {punctured} punctured"
        if member.information_is_first:
            sizes += "; the information comes first, and the rest of H is invertible"
        return [
            Fact("code", sizes),
            Fact("girth", str(family.mother.girth or "infinite")),
            Fact("edges per sent bit", f"{self.edges_per_bit:.2f}"),
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "n": self.family.lengths[-1],
            "k": self.family.member().k,
            "punctured": list(self.code.punctured),
            "edges_per_bit": round(self.edges_per_bit, 3),
            "tried": self.tried,
        }


@dataclass(frozen=True)
class Shortened(Finding):
    mother: Code
    code: Code

    def _removed(self) -> tuple[int, int]:
        parity = self.mother.m - self.code.m
        return self.mother.n - self.code.n - parity, parity

    def sentence(self) -> str:
        mother, (information, parity) = self.mother, self._removed()
        return (
            f"No suitable circulant size divides n and k, so it is shortened from a "
            f"({mother.sent}, {mother.n - mother.m}) code with z = {mother.z}, by {information} "
            f"information and {parity} parity bits. That mother code is the one that is shown and "
            "measured, with its fillers; the protograph and threshold are its own."
        )

    def to_json(self) -> dict[str, Any]:
        information, parity = self._removed()
        mother = self.mother.to_json() | {"punctured": list(self.mother.punctured)}
        return {
            "shortened": {"information_bits": information, "parity_bits": parity, "from": mother}
        }


@dataclass(frozen=True)
class NoDesignFound(Open):
    stop: Stop
    method = "optimize"

    def sentence(self) -> str:
        return f"No code was found before {self.stop}."


@dataclass(frozen=True)
class Compiled(Finding):
    seconds: float

    def sentence(self) -> str:
        return (
            f"Compiling took {self.seconds:.0f} s of the time limit; a second run is spared that."
        )


@dataclass(frozen=True)
class TooFewChecks(Refuted):
    """Of the sizes that a design may have, the one that comes closest to the girth."""

    girth: int
    bits: int
    checks: int
    edges: int
    needed: float
    method = "counting"

    def sentence(self) -> str:
        return (
            "In a design, fewer than k bits are punctured, k bits have degree 3 or more, each "
            "check has three bits or more, and each bit of a degree above 1 lies in two checks "
            "that hold none of degree 1. Without the bits of degree 1, that leaves at best "
            f"{self.bits} bits and {self.checks} checks with {self.edges} edges. For girth "
            f"{self.girth}, Moore's bound asks for {ceil(self.needed):,} checks."
        )


@dataclass(frozen=True)
class DualDiagonalTooHeavy(Refuted):
    max_column_degree: int
    method = "counting"

    def sentence(self) -> str:
        return (
            f"A dual diagonal has a column of degree 3, and at most {self.max_column_degree} is "
            "allowed."
        )


@dataclass(frozen=True)
class DualDiagonalTooShort(Refuted):
    """Its weight-3 column closes the staircase into a cycle through every row, at equal shifts."""

    rows: int
    z: int
    girth: int | None
    method = "counting"

    def sentence(self) -> str:
        start = (
            f"With z = {self.z} and no puncturing there are {self.rows} block rows, and a dual "
            "diagonal"
        )
        if self.girth is None:
            return f"{start} needs 3."
        return (
            f"{start} of that size has a cycle of length {2 * self.rows}, below girth {self.girth}."
        )


@dataclass(frozen=True)
class TooFewEdges(Refuted):
    needed: int
    allowed: int
    method = "counting"

    def sentence(self) -> str:
        return (
            f"In a design k bits have degree 3 or more and no bit has degree 0, which makes "
            f"{self.needed:,} edges, and --max-edges allows {self.allowed:,}."
        )


@dataclass(frozen=True)
class ConflictingLimits(Refuted):
    """Without any one of these options, the proof would fail."""

    options: tuple[tuple[str, Any], ...]
    by_solver: bool = False

    @property
    def method(self) -> str:
        return "cpsat" if self.by_solver else "counting"

    def sentence(self) -> str:
        words = []
        for name, value in self.options:
            shown = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
            words.append("--" + name.replace("_", "-") + ("" if value is True else f" {shown}"))
        proof = "counting edges or CP-SAT" if self.by_solver else "counting edges"
        return (
            "A family has a dual-diagonal core, and each information bit lies in two of its checks "
            "and in three of the shortest member's. At every z, puncturing and core, "
            f"{proof} rules that out for {' with '.join(words) or 'these sizes'}."
        )

    def to_json(self) -> dict[str, Any]:
        return {"conflict": [name for name, _ in self.options]}

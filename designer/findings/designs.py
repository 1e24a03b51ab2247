"""What `optimize` found, or why it found nothing."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ..code import Code
from .base import Fact, Figure, Finding, Found, Open, Refuted, Stop
from .performance import Crossing
from .simulations import FloorEstimate


@dataclass(frozen=True)
class BestDesign(Found):
    """Its code has passed the check that the last n - k columns are invertible."""

    code: Code
    tried: int
    method = "optimize"

    @property
    def edges_per_bit(self) -> float:
        return self.code.ones / self.code.sent

    def sentence(self) -> str:
        return f"Chosen by simulation from {self.tried} codes."

    def facts(self) -> list[Fact]:
        code = self.code
        sizes = f"{code.n - code.m} information bits in {code.sent} sent"
        if code.punctured:
            sizes += f", and {code.n - code.sent} punctured"
        return [
            Fact("code", f"{sizes}; the information comes first, and the rest of H is invertible"),
            Fact("girth", str(code.girth or "infinite")),
            Fact("edges per sent bit", f"{self.edges_per_bit:.2f}"),
        ]

    def to_json(self) -> dict[str, Any]:
        code = self.code
        return {
            "n": code.sent,
            "k": code.n - code.m,
            "punctured": list(code.punctured),
            "edges_per_bit": round(self.edges_per_bit, 3),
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
            f"information and {parity} parity bits. The protograph and threshold are that code's."
        )

    def to_json(self) -> dict[str, Any]:
        information, parity = self._removed()
        mother = self.mother.to_json() | {"punctured": list(self.mother.punctured)}
        return {
            "shortened": {"information_bits": information, "parity_bits": parity, "from": mother}
        }


@dataclass(frozen=True)
class Performance(Figure):
    """`points` are the counts, as `simulate` writes them. Too few of them give no `crossing`."""

    target_fer: float
    crossing: Crossing | None
    decoder: str
    limit_db: float
    floor: FloorEstimate | None
    points: tuple[dict[str, Any], ...]

    key = label = "performance"
    blank: ClassVar = {"performance": None}

    def facts(self) -> list[Fact]:
        decoder = self.decoder
        if self.crossing is None:
            facts = [Fact("Eb/N0", "not computed: there was no time to count errors at two levels")]
        else:
            facts = self.crossing.facts()
            decoder += f"; {self.crossing.mean_iterations:.1f} on average"
        limit = f"{self.limit_db:.2f} dB at {self.target_fer:g}, by the normal approximation"
        facts += [Fact("finite-length limit", limit), Fact("decoder", decoder)]
        if self.crossing is None or self.crossing.interval is None:
            counted = "{frame_errors} of {frames} frames lost at {ebn0:g} dB"
            facts.append(Fact("counted", counted.format(**self.points[-1])))
        if self.floor is not None:
            facts.append(Fact("floor estimate at that Eb/N0", self.floor.text()))
        return facts

    def to_json(self) -> dict[str, Any]:
        document = {"target_fer": self.target_fer, "ebn0": None, "ebn0_interval": None}
        if self.crossing is not None:
            document |= self.crossing.to_json()
        own = {"decoder": self.decoder, "limit_ebn0": round(self.limit_db, 3)}
        floor = self.floor.to_json() if self.floor else {"floor_estimate": None}
        return {"performance": document | own | floor | {"points": list(self.points)}}


@dataclass(frozen=True)
class NoDesignFound(Open):
    stop: Stop
    method = "optimize"

    def sentence(self) -> str:
        return f"No code that meets the constraints was found before {self.stop}."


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

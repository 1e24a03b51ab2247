"""What `optimize` found, or why it found nothing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..codes.family import Family
from .base import Fact, Finding, Found, Open, Refuted, Stop


@dataclass(frozen=True)
class BestDesign(Found):
    """`is_the_start` says that it is the user's own."""

    tried: int
    is_the_start: bool = False
    method = "optimize"

    def sentence(self) -> str:
        if self.is_the_start:
            return f"This is the start: none of {self.tried} codes was clearly better throughout."
        return f"Chosen by simulation from {self.tried} codes."

    def to_json(self) -> dict[str, Any]:
        return {"tried": self.tried}


@dataclass(frozen=True)
class NothingDesigned(Open):
    """The search had no code of its own. The result may still hold a first one, or the start."""

    stop: Stop
    stand_in: str | None = None
    method = "optimize"

    def sentence(self) -> str:
        start = f"This run had found no code when {self.stop}"
        if self.stand_in is not None:
            start += f", so this is only {self.stand_in}"
        return (
            f"{start}. Give it more time, or looser limits. After an install, `design compile` "
            "saves later runs the time of compiling."
        )

    def to_json(self) -> dict[str, Any]:
        return {"tried": 0}


@dataclass(frozen=True)
class DesignSizes(Finding):
    """Of a family that has passed the checker."""

    family: Family

    @property
    def edges_per_bit(self) -> float:
        return self.family.ones / self.family.sent

    def facts(self) -> list[Fact]:
        family, member = self.family, self.family.member()
        sizes = f"{member.k} information bits in {' or '.join(map(str, family.lengths))} sent"
        if punctured := len(family.punctured) * family.z:
            sizes += f", and {punctured} punctured"
        if member.information_is_first:
            sizes += "; the information comes first, and the rest of H is invertible"
        return [
            Fact("code", sizes),
            Fact("girth", str(family.girth or "infinite")),
            Fact("edges per sent bit", f"{self.edges_per_bit:.2f}"),
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "n": self.family.sent,
            "k": self.family.k,
            "punctured": list(self.family.punctured),
            "edges_per_bit": round(self.edges_per_bit, 3),
        }


@dataclass(frozen=True)
class Shortened(Finding):
    """A single length that does not fill its blocks."""

    family: Family

    @property
    def has_spare_bits(self) -> bool:
        return len(self.family.lengths) == 1 and any(self._spare().values())

    def _spare(self) -> dict[str, int]:
        member = self.family.member()
        unsent = len(member.unfilled) - np.count_nonzero(member.copies)
        punctured = np.isin(member.unfilled // self.family.z, self.family.punctured).sum()
        return {"information_bits": len(member.fillers), "parity_bits": int(unsent - punctured)}

    def sentence(self) -> str:
        mother, spare = self.family.member().code, self._spare()
        return (
            f"The circulant size {mother.z} does not divide n and k, so it is shortened from a "
            f"({mother.sent}, {mother.n - mother.m}) code: {spare['information_bits']} information "
            f"bits are fillers, and {spare['parity_bits']} parity bits are not sent. The "
            "protograph and its threshold are those of the longer code."
        )

    def to_json(self) -> dict[str, Any]:
        return {"shortened": self._spare()}


@dataclass(frozen=True)
class SavedBeside(Finding):
    kept: str
    spare: str

    def sentence(self) -> str:
        return (
            f"This run has no measured code of its own, so {self.kept} stays as it was, and this "
            f"result is saved as {self.spare}."
        )

    def to_json(self) -> dict[str, Any]:
        return {"saved_as": self.spare}


@dataclass(frozen=True)
class Compiled(Finding):
    seconds: float

    def sentence(self) -> str:
        return (
            f"Compiling took {self.seconds:.0f} s of the time limit; a second run is spared that."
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
class FewerEdgesThanChecks(Refuted):
    n: int
    k: int
    allowed: int
    method = "counting"

    def sentence(self) -> str:
        return (
            f"A matrix with a column for each of {self.n:,} sent bits, of which {self.k:,} are "
            f"information, has {self.n - self.k:,} independent rows. Each needs a one, and "
            f"--max-edges allows {self.allowed:,}."
        )


@dataclass(frozen=True)
class DegreeRuledOut(Refuted):
    """The `k` information columns have `degree` ones each, and the `parity` columns one at least.

    With the other `options`, there is room for only `most` ones `in_a_column`, or else in H.
    """

    degree: int
    k: int
    parity: int
    options: tuple[tuple[str, Any], ...]
    most: int
    in_a_column: bool
    method = "counting"

    def sentence(self) -> str:
        start = f"--min-column-degree {self.degree} conflicts with {_as_typed(self.options)}"
        if self.in_a_column:
            return f"{start}, under which a column has at most {self.most:,} ones."
        return (
            f"{start}, under which H has at most {self.most:,} ones. Its {self.k:,} information "
            f"columns need {self.degree * self.k:,}, and its {self.parity:,} parity columns at "
            "least one each."
        )

    def to_json(self) -> dict[str, Any]:
        return {"conflict": ["min_column_degree", *(name for name, _ in self.options)]}


@dataclass(frozen=True)
class DistanceRuledOut(Refuted):
    """`bound` names the one that fails."""

    distance: int
    n: int
    k: int
    bound: str
    method = "counting"

    def sentence(self) -> str:
        return (
            f"By {self.bound}, no binary linear code with {self.k:,} information bits in "
            f"{self.n:,} has distance {self.distance}."
        )


def _as_typed(options: tuple[tuple[str, Any], ...]) -> str:
    words = []
    for name, value in options:
        shown = ",".join(map(str, value)) if isinstance(value, tuple) else str(value)
        words.append("--" + name.replace("_", "-") + ("" if value is True else f" {shown}"))
    return " with ".join(words)


@dataclass(frozen=True)
class OutsideOurForm(Open):
    """`optimize` can't meet these options with the forms of code that it builds.

    Without any one of them, the proof of that would fail.
    """

    options: tuple[tuple[str, Any], ...]
    method = "optimize"

    def sentence(self) -> str:
        limits = _as_typed(self.options) or "these sizes"
        return (
            f"None of the codes that optimize builds can meet {limits}, though a code of another "
            "form may. Its codes have a systematic parity part, and three edges or more for each "
            "information bit."
        )

    def to_json(self) -> dict[str, Any]:
        return {"conflict": [name for name, _ in self.options]}


@dataclass(frozen=True)
class NoTableOfOurForm(OutsideOurForm):
    """A table's girth is at least 6 unasked, and its `least_k` has the lifting size `z`."""

    least_k: int
    z: int

    def sentence(self) -> str:
        if dict(self.options).get("girth"):
            advice = (
                f"A table has no 4-cycles at any size, and k = {self.least_k} has only z = "
                f"{self.z}. Start the range higher, or give fewer information columns."
            )
        else:
            advice = (
                "A table needs three block rows at its highest rate, and no more edges than a "
                "rival. More information columns give more rows."
            )
        return f"{super().sentence()} {advice}"

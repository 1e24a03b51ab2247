"""What came of asking for several protographs, or for the best of many."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..models.protograph import Protograph
from ..solvers.problem import Status
from .base import Fact, Finding


class Tally(NamedTuple):
    """The classes with one value of n2. `complete` means that a search showed there are no more."""

    n2: int
    classes: int
    connected: int
    complete: bool

    @property
    def status(self) -> Status:
        if self.classes:
            return Status.FEASIBLE
        return Status.INFEASIBLE if self.complete else Status.UNKNOWN

    def text(self) -> str:
        if not self.classes:
            return "none" if self.complete else "unknown: none was found"
        if self.complete:
            return f"{self.classes:,}, of which {self.connected:,} connected"
        return f"at least {self.classes:,}, of which {self.connected:,} connected"


@dataclass(frozen=True)
class DistinctProtographs(Finding):
    """There is a tally for each value of n2 that was asked about."""

    protographs: tuple[Protograph, ...]
    automorphisms: tuple[int | None, ...]
    tallies: tuple[Tally, ...]

    @property
    def complete(self) -> bool:
        return all(tally.complete for tally in self.tallies)

    def sentence(self) -> str:
        if not self.protographs:
            return ""
        ending = "there are no others" if self.complete else "there may be others"
        n2 = " or ".join(str(tally.n2) for tally in self.tallies if tally.classes)
        scope = "of any n2" if len(self.tallies) > 1 else "with that n2"
        return f"{len(self.protographs)} found with n2 = {n2}, no two isomorphic; {ending} {scope}."

    def facts(self) -> list[Fact]:
        if not self.protographs:
            return []
        return [Fact(f"classes with n2 = {tally.n2}", tally.text()) for tally in self.tallies]

    def to_json(self) -> dict[str, Any]:
        return {
            "protographs": [protograph.tolist() for protograph in self.protographs],
            "components_of_each": [len(p.components()) for p in self.protographs],
            "automorphisms_of_each": list(self.automorphisms),
            "counts": [tally._asdict() for tally in self.tallies],
            "complete": self.complete,
        }


@dataclass(frozen=True)
class BestOfSamples(Finding):
    """`ranked` counts the samples that were given a distance bound."""

    ranked: int

    def sentence(self) -> str:
        if self.ranked == 0:
            return "No distance bound was computed, so this is only the first one found."
        return f"Of {self.ranked} sampled, this has the largest distance bound found."

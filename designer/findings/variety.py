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
class BestDistance(Finding):
    """What the protograph with the largest distance bound was chosen from.

    `ranked` counts those that got a bound, repeats included, and `unbounded` those that got none.
    Each value of n2 that was asked about is `complete` (every class was met, or it has none),
    `sampled` or `unseen`. `is_bound_exact` says that the winner's bound is over all its columns.
    """

    ranked: int
    unbounded: int
    complete: tuple[int, ...]
    sampled: tuple[int, ...]
    unseen: tuple[int, ...]
    is_bound_exact: bool

    @property
    def saw_every_class(self) -> bool:
        return not self.sampled and not self.unseen

    def sentence(self) -> str:
        if self.ranked == 0:
            return "No distance bound was computed, so this is only the first one found."
        if not self.saw_every_class:
            return (
                f"This has the largest distance bound found in a sample of {self.ranked:,}; "
                "a class that was not seen may have a larger one."
            )
        scope = "of any n2" if len(self.complete) > 1 else "with that n2"
        start = f"Every class {scope} was seen"
        if self.unbounded:
            start += ", though some gave no bound"
        if self.is_bound_exact:
            return f"{start}, and none has a larger distance bound."
        return f"{start}, and this has the largest distance bound that partial searches found."

    def facts(self) -> list[Fact]:
        if self.ranked == 0 or self.saw_every_class:
            return []
        groups = {
            "n2 with no class left to see": self.complete,
            "n2 that were sampled": self.sampled,
            "n2 with no protograph ranked": self.unseen,
        }
        return [Fact(label, ", ".join(map(str, n2))) for label, n2 in groups.items() if n2]

    def to_json(self) -> dict[str, Any]:
        best = {
            "every_class": self.saw_every_class,
            "ranked": self.ranked,
            "n2_complete": list(self.complete),
            "n2_sampled": list(self.sampled),
            "n2_unseen": list(self.unseen),
        }
        return {"best": best}


class BestOfOneN2(NamedTuple):
    """`place` is that of the first protograph of the list that has the `best` bound.

    `is_proved` says that no class has a larger one, and that it is over every set of columns.
    """

    n2: int
    best: int
    least: int
    place: int
    is_proved: bool


@dataclass(frozen=True)
class BoundsOfEach(Finding):
    """For each listed protograph, in order. A bound is None if it has none or the time ran out.

    Every class with a value of n2 in `complete` is listed, and its bound was sought.
    """

    n2: tuple[int, ...]
    bounds: tuple[int | None, ...]
    exhaustive: tuple[bool, ...]
    complete: frozenset[int] = frozenset()

    def best_of_each_n2(self) -> dict[int, BestOfOneN2]:
        best = {}
        for n2 in dict.fromkeys(self.n2):
            listed = [index for index, own in enumerate(self.n2) if own == n2]
            known = {index: bound for index in listed if (bound := self.bounds[index]) is not None}
            if known:
                index = max(known, key=known.__getitem__)
                has_all = n2 in self.complete and len(known) == len(listed)
                is_proved = has_all and self.exhaustive[index]
                best[n2] = BestOfOneN2(n2, known[index], min(known.values()), index, is_proved)
        return best

    def facts(self) -> list[Fact]:
        facts = []
        for own in self.best_of_each_n2().values():
            label = f"largest distance bound{'' if own.is_proved else ' found'} with n2 = {own.n2}"
            facts.append(Fact(label, f"{own.best}, of protograph {own.place} (from 0)"))
        return facts

    def to_json(self) -> dict[str, Any]:
        best = [
            {"n2": own.n2, "bound": own.best, "index": own.place, "proved": own.is_proved}
            for own in self.best_of_each_n2().values()
        ]
        return {
            "distance_bounds_of_each": list(self.bounds),
            "distance_bound_exhaustive_of_each": list(self.exhaustive),
            "best_bounds": best,
        }

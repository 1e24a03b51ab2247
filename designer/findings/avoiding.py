"""What came of forbidding light codewords or trapping sets, and of a proof of distance."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..solvers.problem import Status
from .base import Fact, Finding, Open, Refuted, Stop


class Forbidden(NamedTuple):
    """Codewords lighter than `distance`, and the `trapping_sets` of up to (A, B)."""

    distance: int | None = None
    trapping_sets: tuple[int, int] | None = None

    def __str__(self) -> str:
        parts = []
        if self.distance is not None:
            parts.append(f"no codeword lighter than {self.distance}")
        if self.trapping_sets is not None:
            a, b = self.trapping_sets
            parts.append(f"no trapping set of up to {a} bits and {b} unsatisfied checks")
        return " and ".join(parts)


class Strength(NamedTuple):
    """Of the last search for a lighter word. A long code gets no information sets.

    `times_met` is how often, on average, it met each of the lightest words that it did find.
    """

    information_sets: int = 0
    effort: float = 0.0
    times_met: float = 0.0

    def __str__(self) -> str:
        search = f"{self.information_sets:,} information sets"
        if not self.information_sets:
            search = "clusters of bits"
        text = f"a search of {search}, with an effort of {self.effort:.2g}, found nothing lighter"
        if self.times_met < 2:
            return f"{text}. It rarely met a word twice, so it may well have missed one"
        return f"{text}. It met each of its lightest words {self.times_met:.0f} times on average"


@dataclass(frozen=True)
class Avoided(Finding):
    """The trapping sets were searched in full. `lower` is proved of the distance of every member.

    It is None if the only codeword is zero.
    """

    forbidden: Forbidden
    lower: int | None
    strength: Strength

    @property
    def is_proved(self) -> bool:
        return self.lower is None or self.lower >= (self.forbidden.distance or 0)

    @property
    def is_unsearched(self) -> bool:
        return not self.is_proved and self.strength.effort == 0

    def sentence(self) -> str:
        distance, sentences = self.forbidden.distance, []
        if distance is not None and self.is_proved:
            sentences.append(f"It is proved to have no codeword lighter than {distance}.")
        elif distance is not None:
            sentences.append(
                f"Distance {distance} is not proved, but only {self.lower}: {self.strength}. "
                f"`design analyze --prove-distance {distance}` goes on with the proof."
            )
        if self.forbidden.trapping_sets is not None:
            sets = Forbidden(trapping_sets=self.forbidden.trapping_sets)
            sentences.append(f"A complete search shows that it has {sets}.")
        return " ".join(sentences)

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {}
        if (distance := self.forbidden.distance) is not None:
            own = {"distance": distance, "proved": self.is_proved}
            document["required_distance"] = own | self.strength._asdict()
        if self.forbidden.trapping_sets is not None:
            document["no_trapping_sets"] = list(self.forbidden.trapping_sets)
        return document


@dataclass(frozen=True)
class BoundBelowDistance(Refuted):
    """Equation (3) on these `columns`."""

    distance: int
    bound: int
    columns: tuple[int, ...]
    exhaustive: bool
    method = "distance bound"

    def sentence(self) -> str:
        return (
            f"Every quasi-cyclic lift has a codeword of weight {self.bound} or less, so none has "
            f"distance {self.distance}. The word lies in the block columns "
            f"{', '.join(map(str, self.columns))} (from 0). Leave out each sent one in turn, and "
            f"the permanents of the others add up to {self.bound}; this is Smarandache and "
            "Vontobel's bound."
        )

    def to_json(self) -> dict[str, Any]:
        bound = {"upper": self.bound, "exhaustive": self.exhaustive, "columns": list(self.columns)}
        return {"protograph_distance_bound": bound}


@dataclass(frozen=True)
class TooShortForDistance(Refuted):
    """`bound` names the one that fails."""

    distance: int
    z: int
    n: int
    k: int
    bound: str
    method = "counting"

    def sentence(self) -> str:
        return (
            f"At z = {self.z} a lift sends {self.n} bits and has k of at least {self.k}. By "
            f"{self.bound}, no such binary linear code has distance {self.distance}."
        )


@dataclass(frozen=True)
class NothingAvoids(Open):
    """With no `stop`, a search found no protograph to lift."""

    forbidden: Forbidden
    girth: int
    z: int | None
    stop: Stop | None
    method = "anneal"

    def sentence(self) -> str:
        if self.stop is None:
            return (
                f"No protograph was found that could have a lift of girth {self.girth} with "
                f"{self.forbidden}; one with more rows might."
            )
        where = f" at z = {self.z}" if self.z else ""
        return (
            f"No code of girth {self.girth} with {self.forbidden} was found{where} before "
            f"{self.stop}."
        )


@dataclass(frozen=True)
class DistanceProof(Finding):
    """Whether no member has a word lighter than `distance`: FEASIBLE means that this is proved.

    `lower` is proved of them all, and `upper` is the weight of the lightest word found in any.
    `cause` says why it is undecided.
    """

    distance: int
    lower: int | None
    upper: int | None
    method: str
    was_resumed: bool
    cause: str

    @property
    def status(self) -> Status:
        if self.upper is not None and self.upper < self.distance:
            return Status.INFEASIBLE
        if self.lower is None or self.lower >= self.distance:
            return Status.FEASIBLE
        return Status.UNKNOWN

    def facts(self) -> list[Fact]:
        if self.status is Status.INFEASIBLE:
            text = f"refuted: a codeword has weight {self.upper}"
        elif self.status is Status.UNKNOWN:
            text = f"undecided, with {self.lower} proved: {self.cause}"
        else:
            how = f", by {self.method}" if self.method else ""
            earlier = ", partly in an earlier run" if self.was_resumed else ""
            text = f"proved{how}{earlier}: no codeword is lighter"
        return [Fact(f"distance {self.distance}", text)]

    def to_json(self) -> dict[str, Any]:
        proved = {Status.FEASIBLE: True, Status.INFEASIBLE: False}.get(self.status)
        proof = {"distance": self.distance, "proved": proved, "method": self.method or None}
        return {"distance_proof": proof | {"resumed": self.was_resumed}}

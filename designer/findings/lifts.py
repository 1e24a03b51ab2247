"""Verdicts on lifting a protograph, and what is learned of z on the way."""

from dataclasses import dataclass
from typing import Any

from ..models.checker import Witness
from ..models.protograph import Protograph
from .base import Fact, Finding, Found, Open, Refuted, Stop, Verdict


@dataclass(frozen=True)
class Origin:
    """How shifts were chosen. A `symmetry` of 0 stands for shifts of the form a_i·γ_j."""

    algorithm: str
    symmetry: int = 1
    multiplier: int = 1
    group: str | None = None

    @property
    def method(self) -> str:
        return self.algorithm if self.symmetry == 1 else "multiplier"

    def __str__(self) -> str:
        name = {
            "greedy": "Algorithm 1",
            "anneal": "annealing",
            "sieve": "a sieve",
            "exact": "CP-SAT",
            "growth": "growing the lifted graph",
            "cosets": f"cosets in {self.group}",
        }[self.algorithm]
        if self.symmetry == 1:
            return name
        if self.symmetry == 0:
            return f"{name} over shifts of the form a_i·γ_j"
        return f"{name} under a symmetry of order {self.symmetry}, multiplier {self.multiplier}"


@dataclass(frozen=True)
class Lifted(Found):
    z: int
    origin: Origin
    lower_bound: int

    @property
    def method(self) -> str:
        return self.origin.method

    def sentence(self) -> str:
        least = ", which is the least possible" if self.z == self.lower_bound else ""
        return f"Lifted to z = {self.z} by {self.origin}{least}."


@dataclass(frozen=True)
class ChosenFromList(Finding):
    """`index` counts from 0."""

    index: int
    tried: int
    listed: int

    def sentence(self) -> str:
        start = f"It is protograph {self.index} (from 0) of the {self.listed} listed"
        if self.tried < self.listed:
            return f"{start}, and did best of the {self.tried} that were tried."
        return f"{start}, and did best in short lifts of them all."

    def to_json(self) -> dict[str, Any]:
        return {"chosen": {"index": self.index, "tried": self.tried, "listed": self.listed}}


@dataclass(frozen=True)
class EveryOneRefuted(Finding):
    listed: int

    def sentence(self) -> str:
        return f"Each of the other {self.listed - 1} protographs in the list is ruled out too."


@dataclass(frozen=True)
class PatternInTheWay(Refuted):
    witness: Witness
    method = "checker"

    def sentence(self) -> str:
        length = self.witness.length
        return (
            f"Every quasi-cyclic lift has a cycle of length {length} or less, forced by "
            f"{self.witness}."
        )

    def to_json(self) -> dict[str, Any]:
        return {"witness": self.witness.to_json()}


@dataclass(frozen=True)
class TooFewCopies(Refuted):
    girth: int
    z: int
    needed: int
    method = "counting"

    def sentence(self) -> str:
        return (
            f"Girth {self.girth} needs {self.needed} distinct copies of one node around an edge, "
            f"and z = {self.z} gives too few."
        )


@dataclass(frozen=True)
class SizeRefuted(Refuted):
    girth: int
    z: int
    method = "exact"

    def sentence(self) -> str:
        return f"An exhaustive search shows that z = {self.z} can't give girth {self.girth}."


@dataclass(frozen=True)
class NoLiftFound(Open):
    tried_method: str
    girth: int | None
    z: int | None
    stop: Stop

    @property
    def method(self) -> str:
        return self.tried_method

    def sentence(self) -> str:
        target = f" to girth {self.girth}" if self.girth else ""
        target += f" at z = {self.z}" if self.z else ""
        return f"No lift{target} was found before {self.stop}."


class NoUsableSymmetry(Finding):
    def sentence(self) -> str:
        return "No symmetry was found in this protograph that can carry a multiplier at this girth."


@dataclass(frozen=True)
class NotLifted(Finding):
    limit: str

    def sentence(self) -> str:
        return f"It was not lifted: {self.limit}."


@dataclass(frozen=True)
class GreedySizes:
    """Algorithm 1's shifts work from `z_min` on, and first at `z`.

    `m` is None where some walk sums to zero for every m, so each edge was chosen on its own.
    """

    m: list[int] | None
    z_min: int
    z: int


@dataclass(frozen=True)
class LiftReport(Finding):
    method: str
    lower_bound: int
    greedy: GreedySizes | None

    def facts(self) -> list[Fact]:
        facts = []
        if greedy := self.greedy:
            m = "one shift per edge" if greedy.m is None else f"m_l = {greedy.m}"
            facts.append(
                Fact("Algorithm 1", f"z_min = {greedy.z_min}, smallest z = {greedy.z}; {m}")
            )
        if self.lower_bound > 1:
            facts.append(Fact("lower bound on z", str(self.lower_bound)))
        return facts

    def to_json(self) -> dict[str, Any]:
        greedy = self.greedy and {
            "m": self.greedy.m,
            "z_min": self.greedy.z_min,
            "z": self.greedy.z,
        }
        return {"lift": {"method": self.method, "lower_bound": self.lower_bound, "greedy": greedy}}


@dataclass(frozen=True)
class ParityReplaced(Finding):
    """The input was a code whose last m columns are invertible."""

    is_invertible: bool

    def _text(self) -> str:
        now = "is invertible too" if self.is_invertible else "is not invertible"
        return (
            "the shifts that made the input's parity part encodable were replaced, and with them "
            f"any dual diagonal; the new parity part {now}. "
            "`optimize --dual-diagonal` keeps that form"
        )

    def facts(self) -> list[Fact]:
        return [Fact("warning", self._text())]

    def to_json(self) -> dict[str, Any]:
        return {"parity_warning": self._text()}


@dataclass(frozen=True)
class TryLargestGirth(Finding):
    has_z: bool

    def facts(self) -> list[Fact]:
        options = "--girth max" if self.has_z else "--girth max, with --z,"
        return [Fact("hint", f"{options} reaches for the largest girth at that z")]


@dataclass(frozen=True)
class LargestGirth(Finding):
    """`proved` means that the next girth was refuted at this z."""

    girth: int | None
    proved: bool

    def sentence(self) -> str:
        if self.girth is None:
            return "It has no cycle."
        if self.proved:
            return f"Girth {self.girth} is proved the largest for this protograph at this z."
        return f"Girth {self.girth} is the largest found at this z; more is not ruled out."

    def to_json(self) -> dict[str, Any]:
        return {"girth_max": {"proved": self.proved}}


@dataclass(frozen=True)
class Prelifted(Finding):
    M: int
    base: Protograph

    def sentence(self) -> str:
        size = f"{self.base.J}×{self.base.L}"
        return f"The protograph is a pre-lift by {self.M} of the {size} one, chosen with CP-SAT."

    def to_json(self) -> dict[str, Any]:
        return {"prelift": {"M": self.M, "protograph": self.base.tolist()}}


@dataclass(frozen=True)
class NoPreliftWorked(Open):
    """A refutation of one pre-lift says nothing of the others."""

    refutation: Verdict
    method = "prelift"

    def sentence(self) -> str:
        return (
            f"The best pre-lift found fails, though another might not. {self.refutation.sentence()}"
        )

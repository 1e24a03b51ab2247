"""Verdicts on lifting a protograph, and what is learned of z on the way."""

from collections.abc import Iterable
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
        if self.symmetry != 1:
            return "multiplier"
        return {"ordered": "exact", "repair": "anneal"}.get(self.algorithm, self.algorithm)

    def __str__(self) -> str:
        name = {
            "greedy": "Algorithm 1",
            "anneal": "annealing",
            "sieve": "a sieve",
            "exact": "CP-SAT",
            "ordered": "an ordered search",
            "repair": "moving shifts under bad structures",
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
    """`kept_bound` holds only for lifts with the parity shifts that were kept."""

    z: int
    origin: Origin
    lower_bound: int
    kept_bound: int | None = None

    @property
    def method(self) -> str:
        return self.origin.method

    def sentence(self) -> str:
        least = ""
        if self.z == self.lower_bound:
            least = ", which is the least possible"
        elif self.z == self.kept_bound:
            least = ", which is the least possible with the kept parity shifts"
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
class SizesRefuted(Finding):
    """By the ordered search, by a SAT solver, or by both."""

    by_ordered_search: tuple[int, ...]
    by_solver: tuple[int, ...]

    @property
    def is_empty(self) -> bool:
        return not self.by_ordered_search and not self.by_solver

    def facts(self) -> list[Fact]:
        ordered, solver = set(self.by_ordered_search), set(self.by_solver)
        groups = {
            "the ordered search, and by a SAT solver too": ordered & solver,
            "the ordered search alone": ordered - solver,
            "a SAT solver alone": solver - ordered,
        }
        return [Fact(f"z refuted by {how}", in_runs(own)) for how, own in groups.items() if own]

    def to_json(self) -> dict[str, Any]:
        sizes = {"ordered_search": list(self.by_ordered_search), "sat": list(self.by_solver)}
        return {"refuted_z": sizes}


def in_runs(sizes: Iterable[int]) -> str:
    """
    >>> in_runs([1, 2, 3, 7])
    '1 to 3, 7'
    """
    runs: list[list[int]] = []
    for z in sorted(sizes):
        if runs and runs[-1][-1] == z - 1:
            runs[-1].append(z)
        else:
            runs.append([z])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


@dataclass(frozen=True)
class SizesCertified(Finding):
    """Of the sizes that were `refuted`, the certificate in `folder` has the `covered` ones."""

    folder: str
    covered: tuple[int, ...]
    refuted: tuple[int, ...]

    def sentence(self) -> str:
        if not self.refuted:
            return "No z was refuted, so there is no certificate."
        if not self.covered:
            return "No certificate was made, as SAT could not refute this z within its budget."
        start = f"The certificate in {self.folder} refutes z = {in_runs(self.covered)}"
        if left := set(self.refuted) - set(self.covered):
            return f"{start}, but not z = {in_runs(left)}, which SAT could not within its budget."
        return f"{start}."

    def to_json(self) -> dict[str, Any]:
        return {"proof": self.folder if self.covered else None, "proof_z": list(self.covered)}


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
    """`kept_bound` holds only for lifts with the parity shifts that were kept."""

    method: str
    lower_bound: int
    greedy: GreedySizes | None
    kept_bound: int | None = None

    def facts(self) -> list[Fact]:
        facts = []
        if greedy := self.greedy:
            m = "one shift per edge" if greedy.m is None else f"m_l = {greedy.m}"
            facts.append(
                Fact("Algorithm 1", f"z_min = {greedy.z_min}, smallest z = {greedy.z}; {m}")
            )
        if self.lower_bound > 1:
            facts.append(Fact("lower bound on z", str(self.lower_bound)))
        if self.kept_bound is not None:
            facts.append(Fact("lower bound on z with the kept parity shifts", str(self.kept_bound)))
        return facts

    def to_json(self) -> dict[str, Any]:
        greedy = self.greedy and {
            "m": self.greedy.m,
            "z_min": self.greedy.z_min,
            "z": self.greedy.z,
        }
        report = {"method": self.method, "lower_bound": self.lower_bound, "greedy": greedy}
        if self.kept_bound is not None:
            report["lower_bound_with_kept_parity"] = self.kept_bound
        return {"lift": report}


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

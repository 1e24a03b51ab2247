"""Verdicts on whether a protograph exists."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..models.checker import Witness
from ..models.resources import Resource
from .base import Finding, Found, Open, Refuted, Stop, Verdict

_SOLVER_NAMES = {"cpsat": "CP-SAT", "sat": "CaDiCaL", "ilp": "SCIP"}


@dataclass(frozen=True)
class FoundBySolver(Found):
    backend: str
    encoding: str
    symmetry: int = 1

    @property
    def method(self) -> str:
        return self.backend

    def sentence(self) -> str:
        solver = _SOLVER_NAMES[self.backend]
        if self.symmetry > 1:
            return f"Found by {solver} under a cyclic symmetry of order {self.symmetry}."
        return f"Found by {solver} on the {self.encoding} model."


@dataclass(frozen=True)
class FoundByAnnealing(Found):
    symmetry: int = 1
    method = "anneal"

    def sentence(self) -> str:
        if self.symmetry > 1:
            return f"Found by annealing under a cyclic symmetry of order {self.symmetry}."
        return "Found by annealing."


class FoundByOrderedSearch(Found):
    method = "exhaustive"

    def sentence(self) -> str:
        return "Found by the ordered search."


@dataclass(frozen=True)
class Joined(Found):
    """A protograph in several parts, made into one."""

    source: Verdict
    parts: int

    @property
    def method(self) -> str:
        return self.source.method

    def sentence(self) -> str:
        return f"{self.source.sentence()} Its {self.parts} parts were joined by exchanging edges."


@dataclass(frozen=True)
class Built(Found):
    construction: str

    @property
    def method(self) -> str:
        return self.construction

    def sentence(self) -> str:
        return f"Built by {self.construction}."


@dataclass(frozen=True)
class BuiltAfterSearch(Found):
    construction: str
    method = "construction"

    def sentence(self) -> str:
        return f"The search was cut short, so this is built by {self.construction}."


class SavedAsGiven(Found):
    method = "file"

    def sentence(self) -> str:
        return "Saved as given."


@dataclass(frozen=True)
class Shortage(Refuted):
    """`needed` is the least use of the resource; with `others_held`, while the rest suffice."""

    resource: Resource
    needed: int
    others_held: bool = False
    method = "counting"

    def sentence(self) -> str:
        start = "With its other pairs in budget, such" if self.others_held else "Such"
        return f"{start} a protograph {self.resource.shortage(self.needed)}."


@dataclass(frozen=True)
class FixedPattern(Refuted):
    witness: Witness
    method = "checker"

    def sentence(self) -> str:
        return (
            f"The fixed entries hold {self.witness}, which forces a cycle of length "
            f"{self.witness.length}."
        )

    def to_json(self) -> dict[str, Any]:
        return {"witness": self.witness.to_json()}


@dataclass(frozen=True)
class NoMixOfColumns(Refuted):
    plain_columns: int
    single_edges: int
    method = "counting"

    def sentence(self) -> str:
        return (
            f"No mix of the {self.plain_columns} plain columns gives the doubled rows their "
            f"{self.single_edges} single edges within the budgets of row pairs."
        )


class NoMixOfRows(Refuted):
    method = "counting"

    def sentence(self) -> str:
        return "No mix of column types meets the budgets of row pairs row by row."


class NoMixOfNeighbours(Refuted):
    method = "counting"

    def sentence(self) -> str:
        return (
            "With no edge on two 4-cycles and no double edge on a 6-cycle, no mix of rows finds "
            "enough different rows to meet."
        )


class NoSharingOfHubs(Refuted):
    method = "counting"

    def sentence(self) -> str:
        return (
            "However the doubled columns share their plain rows, keeping the double edges off "
            "6-cycles and the 4-cycles apart leaves too few rows to meet."
        )


@dataclass(frozen=True)
class RefutedBySolver(Refuted):
    backend: str
    encoding: str

    @property
    def method(self) -> str:
        return self.backend

    def sentence(self) -> str:
        how = f"{_SOLVER_NAMES[self.backend]} on the {self.encoding} model"
        return f"An exhaustive search by {how} shows that none exists."


@dataclass(frozen=True)
class RefutedByOrderedSearch(Refuted):
    """`extended` counts the partial matrices."""

    extended: int
    method = "exhaustive"

    def sentence(self) -> str:
        return (
            "An ordered search, column by column and up to isomorphism, ran to its end after "
            f"{self.extended:,} partial matrices and found none. That search leaves no DRAT proof."
        )


@dataclass(frozen=True)
class RefutedByTheorem(Refuted):
    theorem: str
    method = "theorem"

    def sentence(self) -> str:
        return f"Ruled out by {self.theorem}."


@dataclass(frozen=True)
class EveryN2Refuted(Refuted):
    cases: Mapping[int, Verdict]

    @property
    def method(self) -> str:
        return "+".join(sorted({case.method for case in self.cases.values()}))

    def sentence(self) -> str:
        first, last = min(self.cases), max(self.cases)
        return (
            f"Every n2 from {first} to {last} is impossible. "
            f"For n2 = {first}: {self.cases[first].sentence()}"
        )


@dataclass(frozen=True)
class _OpenWithBackend(Open):
    backend: str

    @property
    def method(self) -> str:
        return self.backend


@dataclass(frozen=True)
class SearchStopped(_OpenWithBackend):
    stop: Stop

    def sentence(self) -> str:
        return f"Neither a protograph nor a refutation was found before {self.stop}."


@dataclass(frozen=True)
class NoneWithSymmetry(_OpenWithBackend):
    order: int

    def sentence(self) -> str:
        return (
            f"None was found with a symmetry of order {self.order}, which says nothing of others."
        )


@dataclass(frozen=True)
class ModelsTooLarge(_OpenWithBackend):
    can_anneal: bool = True

    def sentence(self) -> str:
        if not self.can_anneal:
            return "No count refutes this instance, and its cell model is past the size limit."
        return f"Every model of this instance is too large for {self.backend}; try auto or anneal."


class NoConstruction(Open):
    method = "construction"

    def sentence(self) -> str:
        return "No construction is known for this size; `design solve` can search for one."


@dataclass(frozen=True)
class Crashed(Open):
    cause: str
    method = "crashed"

    def sentence(self) -> str:
        return f"It crashed: {self.cause}"


@dataclass(frozen=True)
class LargestN2(Finding):
    """`undecided` lists the larger values that were neither found nor refuted."""

    n2: int
    undecided: tuple[int, ...]

    def sentence(self) -> str:
        if self.undecided:
            return f"n2 = {self.n2} is only the best found: {list(self.undecided)} stay undecided."
        return f"n2 = {self.n2} is proved to be the most possible."

    def to_json(self) -> dict[str, Any]:
        return {"n2_max": {"proved": not self.undecided, "open": list(self.undecided)}}

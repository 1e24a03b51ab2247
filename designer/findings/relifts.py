"""What became of a code that was lifted again: its kept parity, its members and its girth."""

from dataclasses import dataclass
from typing import Any

from .base import Fact, Finding, Open


@dataclass(frozen=True)
class ParityKept(Finding):
    """The result was checked to be invertible there too, and to encode in linear time if so."""

    columns: int
    is_reduced: bool
    is_linear: bool

    def sentence(self) -> str:
        reduced = ", mod z" if self.is_reduced else ""
        state = "it encodes in linear time" if self.is_linear else "those columns are invertible"
        return (
            f"The parity shifts, in the last {self.columns} block columns, were kept{reduced}, "
            f"and {state}."
        )

    def to_json(self) -> dict[str, Any]:
        return {"parity_kept": True}


class TryFreeParity(Finding):
    def sentence(self) -> str:
        return "Only lifts that keep the parity shifts were tried; --free-parity chooses them anew."

    def to_json(self) -> dict[str, Any]:
        return {"parity_kept": True}


@dataclass(frozen=True)
class KeptParityFault(Open):
    """They close a cycle below `girth`, or with no `girth` are less encodable than they were."""

    z: int | None
    girth: int | None
    method = "checker"

    def sentence(self) -> str:
        where = f"At z = {self.z}" if self.z else "At any large z"
        if self.girth is None:
            return f"{where} the kept parity shifts are not as encodable as in the input."
        return f"{where} the kept parity shifts close a cycle shorter than {self.girth}."


@dataclass(frozen=True)
class RefutedWithKeptParity(Open):
    """It says nothing of lifts with other parity shifts."""

    girth: int
    z: int
    method = "exact"

    def sentence(self) -> str:
        return (
            f"An exhaustive search shows that z = {self.z} can't give girth {self.girth} with the "
            "kept parity shifts."
        )


class ParityNotInvertible(Finding):
    """The input's last m columns were invertible, and their shifts were chosen anew."""

    _TEXT = (
        "the parity shifts were chosen anew, and unlike the input's the last m columns are not "
        "invertible; a lift at the input's z without --free-parity keeps them"
    )

    def facts(self) -> list[Fact]:
        return [Fact("warning", self._TEXT)]

    def to_json(self) -> dict[str, Any]:
        return {"parity_warning": self._TEXT}


@dataclass(frozen=True)
class MemberFault(Open):
    """The member of length `n` has the wrong `k`, or with no `k` a word that is never sent."""

    n: int
    k: int | None = None
    method = "checker"

    def sentence(self) -> str:
        fault = "a codeword wholly in its unsent bits"
        if self.k is not None:
            fault = f"k = {self.k}, which is not the input's rate"
        return (
            f"The best lift found is not shown, as its member of length {self.n} has {fault}. "
            "Another lift might do."
        )


@dataclass(frozen=True)
class GirthOfMother(Finding):
    """For a family whose longest member leaves rows of the mother unused."""

    rows: int
    rows_in_use: int

    def sentence(self) -> str:
        return (
            f"The target girth and the bounds on z are those of the mother's {self.rows} block "
            f"rows; the longest member uses the first {self.rows_in_use}."
        )


@dataclass(frozen=True)
class TryLargestGirth(Finding):
    has_z: bool

    def facts(self) -> list[Fact]:
        options = "--girth max" if self.has_z else "--girth max, with --z,"
        return [Fact("hint", f"{options} reaches for the largest girth at that z")]


@dataclass(frozen=True)
class LargestGirth(Finding):
    """`proved` means that the next girth was refuted at this z, whatever the shifts."""

    girth: int | None
    proved: bool
    proved_with_kept_parity: bool = False

    def sentence(self) -> str:
        if self.girth is None:
            return "It has no cycle."
        if self.proved:
            return f"Girth {self.girth} is proved the largest for this protograph at this z."
        if self.proved_with_kept_parity:
            return (
                f"Girth {self.girth} is the largest that the kept parity shifts allow at this z; "
                "with --free-parity more is not ruled out."
            )
        return f"Girth {self.girth} is the largest found at this z; more is not ruled out."

    def to_json(self) -> dict[str, Any]:
        if self.proved_with_kept_parity:
            return {"girth_max": {"proved": self.proved, "proved_with_kept_parity": True}}
        return {"girth_max": {"proved": self.proved}}

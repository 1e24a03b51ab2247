"""A finding is one thing that was shown, with its evidence.

Code that computes makes findings and writes no prose. A finding can only be made from its
evidence, so a check that didn't run has nothing to be reported with.
"""

from dataclasses import dataclass
from enum import Enum
from typing import Any, ClassVar, NamedTuple

from ..solvers.problem import Status


class Fact(NamedTuple):
    """One printed line."""

    label: str
    text: str


class Finding:
    def sentence(self) -> str:
        """What it adds to a result's `reason`."""
        return ""

    def facts(self) -> list[Fact]:
        return []

    def to_json(self) -> dict[str, Any]:
        """The keys that it adds to the JSON."""
        return {}

    def of_members(self) -> list[dict[str, Any]]:
        """The keys that it adds to each of the JSON's `members`."""
        return []


class Verdict(Finding):
    """The finding that gives a result its status."""

    @property
    def status(self) -> Status:
        raise NotImplementedError

    @property
    def method(self) -> str:
        raise NotImplementedError


class Found(Verdict):
    status = Status.FEASIBLE


class Refuted(Verdict):
    status = Status.INFEASIBLE


class Open(Verdict):
    status = Status.UNKNOWN


class Stop(Enum):
    """Why work ended before it was done."""

    INTERRUPTED = "it was interrupted"
    TIME = "the time limit was reached"
    EFFORT = "its budget ran out"
    CLUSTER = "the cluster was lost"

    def __str__(self) -> str:
        return self.value


class Figure(Finding):
    """A finding that may be left out. `blank` is then its JSON, and `key` names it there."""

    key: ClassVar[str]
    label: ClassVar[str]
    blank: ClassVar[dict[str, Any]]

    def text(self) -> str:
        raise NotImplementedError

    def facts(self) -> list[Fact]:
        return [Fact(self.label, self.text())]


@dataclass(frozen=True)
class NotComputed(Finding):
    figure: type[Figure]
    cause: Stop | str

    def facts(self) -> list[Fact]:
        return [Fact(self.figure.label, f"not computed: {self.cause}")]

    def to_json(self) -> dict[str, Any]:
        return dict(self.figure.blank)


def merged_json(findings: "tuple[Finding, ...]") -> dict[str, Any]:
    """The keys of all the findings, and under "not_computed" the cause of each blank figure."""
    document: dict[str, Any] = {}
    for finding in findings:
        document |= finding.to_json()
    for finding in findings:
        for member, more in zip(document.get("members", ()), finding.of_members(), strict=False):
            member |= more
    if missing := {f.figure.key: str(f.cause) for f in findings if isinstance(f, NotComputed)}:
        document["not_computed"] = missing
    return document

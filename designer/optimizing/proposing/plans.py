"""What the search asks of a proposer, and of the plans that it makes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...analysis.codewords import Orbit
from ...codes.family import Family, Member
from ...models.arrays import Array
from ...solvers.budget import Budget
from ..brief import Brief


@dataclass(frozen=True)
class Design:
    """`words` has the known light codewords of each member. A user's own code has no `plan`.

    For a table, `smaller` has lifts of the same graph for the brief's smaller values of k.
    `floors` has the error rate that each member's words give at the target, or at `FLOOR_FER`.
    """

    plan: "Plan | None"
    family: Family
    words: tuple[tuple[Orbit, ...], ...]
    smaller: tuple[Family, ...] = ()
    floors: tuple[float, ...] = ()

    @property
    def members(self) -> tuple[Member, ...]:
        """One for each of the brief's sizes."""
        return tuple(member for own in (*self.smaller, self.family) for member in own.members)


class Allowance(NamedTuple):
    """`scale` multiplies a plan's usual efforts, and `lifting` is the least for its shifts.

    `ebn0s` are about what each size will need, once that is known.
    """

    scale: float
    lifting: float = 0.0
    ebn0s: Sequence[float] | None = None


class Built(NamedTuple):
    design: Design | None
    effort: float


class Plan(Protocol):
    """It is sent to a worker, so it holds values alone."""

    def build(
        self, brief: Brief, allowance: Allowance, rng: np.random.Generator, budget: Budget
    ) -> Built: ...

    def fixed_shifts(self, rows: Array, columns: Array) -> dict[int, int]:
        """Those that every lift of its protograph keeps, by their place among these edges."""

    def allows(self, brief: Brief, family: Family) -> bool:
        """Whether another lift of its protograph, with those shifts, has the form that it needs."""

    def to_json(self) -> dict[str, Any]: ...


class Proposer(Protocol):
    """Each method that takes a design is given only those that it `made`."""

    def made(self, design: Design) -> bool: ...

    def fresh(self) -> Plan: ...

    def child(self, parent: Design, behind_db: Array) -> Plan:
        """`behind_db` says how much worse each length is doing than the others."""

    def relift(self, parent: Design) -> Plan:
        """The same protograph, with new shifts."""

    def ask_for_sparser(self) -> None:
        """Nothing could be lifted, and fewer edges make fewer cycles."""

    def plan_from_json(self, saved: dict[str, Any]) -> Plan | None:
        """None for another proposer's."""

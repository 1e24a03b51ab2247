"""The one loop that improves a lift: find a bad structure, and move a shift under it.

A structure is a light codeword or a trapping set. What counts as bad is up to a critic, so the same
loop serves `lift`, `search` and `optimize`. The annealer picks each new shift, so that the girth is
kept and the harm from short cycles stays low.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from ...models.arrays import Array
from ...solvers.budget import Budget
from .harm_annealer import HarmAnnealer

T = TypeVar("T")

# As timed: a move besides its sweeps, and the sweeps that a fresh start takes besides its own.
_EFFORT_OF_A_MOVE, _SWEEPS_OF_A_MOVE, _SWEEPS_TO_START = 3e-4, 0.7, 2


@dataclass(frozen=True)
class Rating(Generic[T]):
    """`edges` lie under the lift's worst structure. There are none if nothing is left to repair."""

    shifts: Array
    cost: float
    edges: Array
    found: T


class Critic(Protocol[T]):
    spent: float

    def rate(self, shifts: Array, to_beat: float) -> Rating[T] | None:
        """None as soon as it is clear that this lift should not replace one of that cost."""


# Of many lifts and a cost to beat: how many of the first are plainly not worth rating.
Screen = Callable[[Array, float], int]
_SCREENED_AT_ONCE = 24


class Tactics(NamedTuple):
    """The first `fresh_starts` lifts, and then a `fresh_share`, are annealed anew for `sweeps`.

    After any other move, the remaining shifts settle for a number of sweeps drawn from `settling`.
    """

    sweeps: int
    fresh_starts: int = 1
    fresh_share: float = 0.0
    settling: tuple[int, ...] = (0,)


class Repair(Generic[T]):
    """One thread's search. `stale` counts the lifts since the cost of the `best` last fell."""

    def __init__(
        self, annealer: HarmAnnealer, critic: Critic[T], rng: np.random.Generator, budget: Budget,
        screen: Screen | None = None,
    ) -> None:  # fmt: skip
        self._screen = screen
        self.annealer, self._critic, self._rng, self._budget = annealer, critic, rng, budget
        self.best: Rating[T] | None = None
        self.stale = self.made = 0
        self._annealing = 0.0
        self._tried: set[bytes] = set()

    @property
    def spent(self) -> float:
        return self._annealing + self._critic.spent

    @property
    def is_done(self) -> bool:
        return self.best is not None and len(self.best.edges) == 0

    def run(self, tactics: Tactics, effort: float, patience: float = inf) -> None:
        """Work for `effort`, or until `patience` lifts in a row have gained nothing."""
        end = self.spent + effort
        while self.spent < end and self.stale < patience and not self.is_done:
            self._budget.check()
            if (shifts := self._next_lift(tactics)) is not None:
                self.consider(shifts)

    def consider(self, shifts: Array) -> bool:
        """Whether this lift is now the best."""
        self.stale += 1
        name = (shifts % self.annealer.z).tobytes()
        if name in self._tried or not self.annealer.has_girth(shifts):
            return False
        self._tried.add(name)
        to_beat = inf if self.best is None else self.best.cost
        if (rating := self._critic.rate(shifts, to_beat)) is None:
            return False
        self.best = rating
        if rating.cost < to_beat:
            self.stale = 0
        return True

    def _next_lift(self, tactics: Tactics) -> Array | None:
        annealer, best, rng = self.annealer, self.best, self._rng
        self.made += 1
        movable = np.intersect1d(best.edges, annealer.free) if best else np.arange(0)
        is_fresh = self.made <= tactics.fresh_starts or rng.random() < tactics.fresh_share
        if best is None or is_fresh or not len(movable):
            sweeps = tactics.sweeps + _SWEEPS_TO_START
            shifts = annealer.from_scratch(tactics.sweeps, rng, self._budget)
        elif self._screen is not None:
            return self._screened_neighbour(best, movable, self._screen)
        else:
            sweeps = tactics.settling[rng.integers(len(tactics.settling))]
            moved = movable[rng.integers(len(movable), size=1)]
            shifts = annealer.near(best.shifts, moved, sweeps, rng, self._budget)
        self._annealing += (sweeps + _SWEEPS_OF_A_MOVE) * annealer.sweep_effort + _EFFORT_OF_A_MOVE
        return shifts

    def _screened_neighbour(self, best: Rating[T], movable: Array, screen: Screen) -> Array | None:
        moved = movable[self._rng.integers(len(movable), size=_SCREENED_AT_ONCE)]
        lifts = self.annealer.neighbours(best.shifts, moved, self._rng)
        self._annealing += _EFFORT_OF_A_MOVE + self.annealer.sweep_effort * len(moved) / len(
            best.shifts
        )
        rejected = screen(lifts, best.cost)
        fruitless = rejected if rejected < len(lifts) else len(moved)
        self.stale, self.made = self.stale + fruitless, self.made + fruitless
        return lifts[rejected] if rejected < len(lifts) else None

"""The options that every long call shares, and how such a call ends on Ctrl-C."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, TypeVar

from ..findings.base import Stop
from ..models.errors import InputError, positive_number, whole_number
from ..solvers.budget import Budget, available_threads, supervise

T = TypeVar("T")
Progress = Callable[[str], None]

MAX_THREADS = 256


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a call. `result` is the best result so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


class Unfinished(InputError):
    """A file could not be saved, or the cluster went away. `result` is what was done."""

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message)
        self.result = result


class NothingDone(RuntimeError):
    """The time limit ended a call before it had any result."""


def silent(_message: str) -> None:
    """The progress callback of a caller that gave none."""


@dataclass(frozen=True)
class Run:
    budget: Budget = field(default_factory=Budget)
    seed: int = 0
    threads: int = 1
    progress: Progress = silent

    @classmethod
    def checked(
        cls,
        time_limit: float | None,
        seed: int = 0,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> "Run":
        return cls(
            Budget(None if time_limit is None else positive_number("the time limit", time_limit)),
            whole_number("seed", seed, 0, 2**63 - 1),
            available_threads()
            if threads is None
            else whole_number("threads", threads, 1, MAX_THREADS),
            progress or silent,
        )

    def finish(self, result: T) -> T:
        if self.budget.interrupted:
            raise Interrupted(result)
        return result

    def why_stopped(self) -> Stop:
        if self.budget.interrupted:
            return Stop.INTERRUPTED
        return Stop.TIME if self.budget.expired else Stop.EFFORT

    def read(self, reading: Callable[[], T]) -> T:
        """The input of a call. Reading counts against the time limit like any other work."""
        value = supervise(reading, self.budget)
        if self.budget.interrupted:
            raise KeyboardInterrupt
        if value is None:
            raise NothingDone("the time limit was reached while reading, so nothing was computed")
        return value

    def for_choosing(self) -> "Run":
        """The same run with a seed that no user can give, so no later count reuses its noise."""
        return replace(self, seed=self.seed + 2**63)

    def less(self, seconds: float, fraction: float) -> "Run":
        """The same run ending sooner, by these seconds but at most this part of the time left."""
        left = self.budget.remaining
        return replace(self, budget=Budget(left - min(seconds, fraction * left), self.budget))

    def share(self, fraction: float) -> "Run":
        """The same run with this part of the time that is left."""
        return replace(self, budget=Budget(self.budget.remaining * fraction, self.budget))


def checked_effort(effort: float | None, time_limit: float | None, default: float) -> float:
    """Effort is counted work, in units that take about a second; "seconds" are always the clock's.

    A time limit alone asks for all of that time to be used.
    """
    if effort is None:
        return default if time_limit is None else inf
    return positive_number("effort", effort)

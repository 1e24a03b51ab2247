"""The options that every long call shares, and how such a call ends on Ctrl-C."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, TypeVar

from .models.errors import positive_number, whole_number
from .solvers.budget import Budget, available_threads, supervise

T = TypeVar("T")
Progress = Callable[[str], None]

MAX_THREADS = 256


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a call. `result` is the best result so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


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

    def why_stopped(self) -> str:
        if self.budget.interrupted:
            return "it was interrupted"
        return "the time limit was reached" if self.budget.expired else "its budget ran out"


def checked_effort(effort: float | None, time_limit: float | None, default: float) -> float:
    """Repeatable work in rough seconds. A time limit alone asks for all of that time to be used."""
    if effort is None:
        return default if time_limit is None else inf
    return positive_number("effort", effort)


def before_the_clock(warm_up: Callable[[], object]) -> None:
    """Numba compiles once after installation, and a short time limit should not go to that."""
    budget = Budget()
    supervise(warm_up, budget)
    if budget.interrupted:
        raise KeyboardInterrupt

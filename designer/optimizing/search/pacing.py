"""Hand a search's jobs to threads or a cluster, and keep track of its effort and its time."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any, Protocol

import numpy as np

from ...running.cluster import Workers
from ...running.run import Run
from ...solvers.budget import Budget
from ..brief import Brief

_LEAST_EFFORT = 1e-3  # so that no share of it is zero
_EFFORT_OF_A_ROUND = 0.01  # for ranking; it also ends a search in which nothing can be built
_USUAL_TOTAL = 500  # five minutes on two cores, less the measuring; efforts are stated for this
_GRACE = 0.02  # a stage's last round may run this share of the time past its end


class Job(Protocol):
    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Any:
        """What it returns has the `effort` that was spent."""


def _carry_out(brief: Brief, seed: int, numbered: tuple[int, Job], budget: Budget) -> Any:
    """A job's number picks its stream of random numbers."""
    number, job = numbered
    stream = np.random.SeedSequence(seed, spawn_key=(number,))
    return job.run(brief, np.random.Generator(np.random.SFC64(stream)), budget)


class Pacer:
    """Outcomes depend on the jobs and their order alone, never on who ran them.

    `effort` is for each worker, and the run's time limit may end it sooner. `issued` counts the
    jobs so far, those of a search that is being resumed included.
    """

    def __init__(
        self, brief: Brief, effort: float, workers: Workers, run: Run, issued: int = 0
    ) -> None:
        self.run, self.workers, self.issued = run, workers.count, issued
        self.on_report: Callable[[], None] = lambda: None
        self._pool, self._carry_out = workers, partial(_carry_out, brief, run.seed)
        self._effort, self._spent = effort, 0.0
        self._seconds, self._stage = run.budget.remaining, run.budget
        self.total = max(min(effort, self._seconds), _LEAST_EFFORT) * workers.count
        # A candidate's effort grows as the square root, so that more buys both more and better
        # ones.
        self.scale = (self.total / _USUAL_TOTAL) ** 0.5

    def new_generator(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng([self.run.seed, self.issued, *purpose.encode()])

    def progress(self) -> float:
        if (left := self.run.budget.remaining) == 0:
            return 1.0
        return max(self._spent / self._effort, 1 - left / self._seconds if left < inf else 0.0)

    def goes_on(self, until: float, has_leader: bool) -> bool:
        """Whether a stage that ends at this progress has room for another round.

        Without a leader it has until the end. With one, a slow round is cut off soon after `until`.
        """
        is_on, self._stage = self.progress() < (until if has_leader else 1), self.run.budget
        if is_on and has_leader and self._seconds < inf:
            spare = self.run.budget.remaining - (1 - _GRACE - until) * self._seconds
            self._stage = Budget(spare, self.run.budget)
        return is_on

    def do(self, jobs: Sequence[Job], budget: Budget | None = None) -> list[Any]:
        """None for each job that the clock cut short."""
        numbered = list(enumerate(jobs, self.issued))
        self.issued += len(jobs)
        finished = self._pool.run(self._carry_out, numbered, budget or self._stage)
        outcomes = {number: outcome for (number, _), outcome in finished}
        in_order = [outcomes.get(number) for number, _ in numbered]
        self._spent += sum(o.effort for o in in_order if o) / self.workers + _EFFORT_OF_A_ROUND
        return in_order

    def report(self, message: str) -> None:
        self.on_report()
        self.run.progress(message)

"""The one routine that counts errors until a goal is reached.

Each batch has its own stream of noise, whose number is taken before the batch is handed out. So a
run repeats, and a later run that adds to a point never uses its noise again.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from ..codes.matrix.sliced_kernel import GROUP
from ..models.arrays import Array
from ..running.run import Run
from ..solvers.budget import Budget
from ..solvers.race import run_all
from .link import Link
from .points import Batch, Point
from .screen import quickest_batches

# A batch ends with lanes idle while its slowest frame finishes, so batches are long. But one must
# end within a moment of a signal, and its LLRs must fit in 64 MB.
_BATCH_EFFORT, _BATCH_BITS = 0.4, 16_000_000
_EFFORT_TO_START = 1e-3  # for a batch, however short


class Goal(NamedTuple):
    """Counting ends once it has added any one of these. The effort is that of all threads."""

    errors: float = inf
    frames: float = inf
    effort: float = inf


class Decoded(NamedTuple):
    """A batch for each of the link's iteration counts, all from one decoding."""

    batches: list[Batch]
    effort: float


class Job(NamedTuple):
    """With `is_quick` it may take the liberties of screen.py."""

    link: Link
    level: float
    frames: int
    seed: int
    stream: int
    is_quick: bool

    def run(self, _budget: Budget | None = None) -> Decoded:
        link, rng = self.link, self.link.generator(self.level, self.seed, self.stream)
        if self.is_quick:
            batches, effort = quickest_batches(link, self.level, self.frames, rng)
        else:
            batches = link.batches(self.level, self.frames, rng)
            effort = link.effort(self.frames, batches[-1].iterations)
        return Decoded(batches, effort + _EFFORT_TO_START)


class Counter:
    """`points` has one for each of the link's iteration counts, and the goal is for one of them.

    `expected_fer` sizes the first batch. `error_sizes` are the wrong bits of each lost frame.
    """

    def __init__(
        self, link: Link, points: Sequence[Point], goal: Goal, *, watched: int = -1,
        expected_fer: float = 1.0, is_quick: bool = False,
    ) -> None:  # fmt: skip
        self.link, self.points, self.spent = link, list(points), 0.0
        self.error_sizes: list[list[Array]] = [[] for _ in points]
        self._goal, self._watched, self._errors_before = goal, watched, points[watched].errors
        self._expected_fer, self._is_quick, self._frames_handed_out = expected_fer, is_quick, 0

    @classmethod
    def at(cls, link: Link, level: float, goal: Goal) -> "Counter":
        return cls(link, link.new_points(level), goal)

    @property
    def point(self) -> Point:
        return self.points[self._watched]

    @property
    def is_done(self) -> bool:
        goal = self._goal
        has_frames = self._frames_handed_out >= goal.frames
        return self._errors_left <= 0 or has_frames or self.spent >= goal.effort

    @property
    def _errors_left(self) -> float:
        return self._goal.errors - (self.point.errors - self._errors_before)

    def count(self, run: Run) -> "Counter":
        """On this machine's threads. It does one round even if the goal asks for no work."""
        threads = self.link.most_at_once(run.threads)
        while not (self.is_done and self._frames_handed_out):
            run.budget.check()
            jobs = [self.next_job(run.seed, threads)]
            while len(jobs) < threads and not self.is_done:
                jobs.append(self.next_job(run.seed, threads))
            for decoded in run_all([partial(Job.run, job) for job in jobs]):
                self.add(decoded)
        return self

    def next_job(self, seed: int, at_once: int) -> Job:
        """One of `at_once` that will be under way together."""
        point, goal = self.point, self._goal
        frames = int(min(self._batch_frames(at_once), goal.frames - self._frames_handed_out))
        self._frames_handed_out += frames
        self.points = [replace(own, batches=own.batches + 1) for own in self.points]
        return Job(self.link, point.level, frames, seed, point.batches, self._is_quick)

    def add(self, decoded: Decoded) -> None:
        self.spent += decoded.effort
        for index, batch in enumerate(decoded.batches):
            self.points[index] = self.points[index].plus(batch)
            self.error_sizes[index].append(batch.wrong_bits[batch.lost])

    def _batch_frames(self, at_once: int) -> int:
        """As many as should hold the errors and the work that are left, in whole vectors."""
        link, point, longest = self.link, self.point, self.points[-1]
        mean_iterations = (longest.iterations + link.spec.iterations) / (longest.frames + 1)
        frames_per_error = (point.frames + 1 / self._expected_fer) / (point.errors + 1)
        effort = min((self._goal.effort - self.spent) / at_once, _BATCH_EFFORT)
        frames = min(
            effort / link.effort(1, mean_iterations),
            _BATCH_BITS / max(link.code.n, link.member.n),
            self._errors_left / at_once * frames_per_error,
        )
        unit = GROUP if link.spec.bits else GROUP // 2
        return unit * (1 + int(max(frames, 0)) // unit)

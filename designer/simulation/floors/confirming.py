"""Give a slow decoder only the weightiest of the frames that a quicker one has failed on.

This is the priority sampling of Duffield, Lund and Thorup, "Priority Sampling for Estimation of
Arbitrary Subset Sums" (2007). A frame's priority is its weight over a uniform number. The frames
with the highest are kept, and each weighs at least the highest priority that was dropped. The sum
of any frames' weights then keeps its mean.
"""

from functools import partial

import numpy as np

from ...models.arrays import Array
from ...running.run import Run
from ...solvers.race import run_all
from ..link import Link

_FEWEST_FRAMES, _MOST_FRAMES, _MOST_BITS = 16, 1024, 8_000_000
_FRAMES_AT_ONCE = 32  # between looks at the clock


class Confirmer:
    """`_places` says where each kept frame came among them all, the highest priority first."""

    def __init__(self, link: Link, effort: float, rng: np.random.Generator) -> None:
        self._link, self._rng = link, rng
        affordable = min(effort / link.effort(1, link.spec.iterations), _MOST_BITS / link.code.n)
        self._count = int(np.clip(affordable, _FEWEST_FRAMES, _MOST_FRAMES))
        self._weights, self._priorities = np.zeros(0), np.zeros(0)
        self._places, self._llrs = np.arange(0), np.zeros((0, link.code.n), np.float32)

    def add(self, llrs: Array, weights: Array) -> None:
        """A frame that got through has a weight of 0."""
        failed = np.flatnonzero(weights)
        places = np.r_[self._places, len(self._weights) + failed]
        self._weights = np.r_[self._weights, weights]
        self._priorities = np.r_[self._priorities, weights / (1 - self._rng.random(len(weights)))]
        kept = np.argsort(-self._priorities[places])[: self._count]
        self._places, self._llrs = places[kept], np.r_[self._llrs, llrs[failed]][kept]

    def weights(self, run: Run) -> Array:
        """Of all the frames, by the slow decoder. If time is short, fewer are kept."""
        lost, done, kept = list[int](), 0, len(self._places)
        while done < kept and not run.budget.expired:
            starts = range(done, kept, _FRAMES_AT_ONCE)[: run.threads]
            jobs = zip(starts, self._rng.spawn(len(starts)), strict=True)
            for own in run_all([partial(self._lost, *job) for job in jobs]):
                lost += own
            done += len(starts) * _FRAMES_AT_ONCE
        dropped = np.delete(self._priorities, self._places[:done]).max(initial=0)
        weights = np.zeros(len(self._weights))
        weights[lost] = np.maximum(self._weights[lost], dropped)
        return weights

    def _lost(self, start: int, rng: np.random.Generator) -> list[int]:
        link, llrs = self._link, self._llrs[start : start + _FRAMES_AT_ONCE]
        return self._places[start + link.count(link.decide(llrs, rng)).lost].tolist()

"""The floor: the rate of errors that end on few wrong bits, by the larger of two estimates.

Following failures down sees errors of any shape, if they are not rare on a noisier channel. Pushing
the noise toward suspect sets sees the rarest, if their sets are known. Each errs low by what it
misses, and the sets that the first ends on become suspects for the second.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from math import hypot
from typing import NamedTuple

import numpy as np

from ...analysis.codewords import Orbit
from ...findings.simulations import FloorEstimate
from ...running.run import Run
from ...solvers.budget import OutOfTime
from ...solvers.race import run_all
from ..link import Link
from .following import Followed, Follower, effort_to_follow
from .pushing import Pusher
from .suspects import light_codewords, most_orbits, trapping_sets

_FOLLOWING_SHARE = 0.55  # of the effort, if that pays for enough failures
# With half as many failures, estimates for Wi-Fi's (1944, 1620) code differed by a factor of eight.
_AMPLE_FAILURES, _MOST_TIMES_THE_USUAL = 128, 3.5


class Suspects(NamedTuple):
    codewords: Sequence[Orbit]
    others: Sequence[Orbit]

    @classmethod
    def of(
        cls, link: Link, effort: float, run: Run, known_words: Iterable[Orbit] = ()
    ) -> "Suspects":
        """It takes up to two fifths of the run's time."""
        words = light_codewords(link.code, 0.4 * effort, run.share(0.2))
        others = trapping_sets(link, 0.6 * effort, run.share(0.25))
        return cls(sorted({*words, *known_words}), others)


def ample_effort(link: Link, usual: float) -> float:
    """More than the usual for a slow decoder, if that lets it follow enough failures."""
    # One more, or rounding down to whole groups of frames could lose a group.
    needed = effort_to_follow(link, _AMPLE_FAILURES + 1) / _FOLLOWING_SHARE
    return needed if usual < needed <= _MOST_TIMES_THE_USUAL * usual else usual


def floor_at(link: Link, ebn0: float, suspects: Suspects, effort: float, run: Run) -> FloorEstimate:
    """The effort is for each thread."""
    rng = np.random.default_rng([run.seed, round(ebn0 * 1e6) % 2**32, 0xF100])
    following = run.share(1.25 * _FOLLOWING_SHARE)  # since effort is not quite time
    followers = [
        Follower(link, _FOLLOWING_SHARE * effort, own, following) for own in rng.spawn(run.threads)
    ]
    jobs = [partial(_followed, own, ebn0) for own in followers if own.is_affordable]
    followed = list(filter(None, run_all(jobs))) if jobs else []
    learned = [orbit for own in followed for orbit in own.sets][: most_orbits(link.code)]
    others = list(dict.fromkeys([*suspects.others, *learned]))
    effort -= min(max(own.spent for own in followers), _FOLLOWING_SHARE * effort)
    pushed = Pusher(link, ebn0, rng, run).estimate(suspects.codewords, others, effort)
    if not followed:
        return pushed
    mean = _mean([own.estimate for own in followed], pushed.sets)
    return max(pushed, mean, key=lambda own: own.fer or 0)


def _followed(follower: Follower, ebn0: float) -> Followed | None:
    with suppress(OutOfTime):
        return follower.follow(ebn0)
    return None


def _mean(estimates: list[FloorEstimate], sets: int) -> FloorEstimate:
    """Of independent ones."""
    total = sum(own.fer or 0 for own in estimates)
    error = hypot(*((own.fer or 0) * (own.spread or 0) for own in estimates))
    return FloorEstimate(
        total / len(estimates), error / total, sum(own.frames for own in estimates),
        sum(own.failures for own in estimates), sets,
    )  # fmt: skip

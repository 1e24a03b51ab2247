"""Follow failures from a noisier channel down to the one that is asked about.

Failures are counted where they are common, and their noise is kept. The noise is then weakened in
steps. The share of the frames that still fail gives the fall in the error rate. The survivors are
copied, and the copies drift apart: each takes a little fresh noise whenever it still fails with it.
This is the subset simulation of Au and Beck, "Estimation of Small Failure Probabilities in High
Dimensions by Subset Simulation" (2001).

A decoder can also fail on weaker noise where it got through the stronger. So each share is divided
by the share of the new failures that fail at the step before too.

It needs no list of sets, and so sees errors of every shape. But it misses a kind of error that is
still rare where it starts.
"""

from collections.abc import Iterator
from math import ceil, log
from typing import NamedTuple

import numpy as np

from ...analysis.codewords import Orbit, orbit_of
from ...channels.channel import mean_llr
from ...channels.noise_kernel import standard_normal
from ...codes.matrix.sliced_kernel import GROUP, rows_of
from ...findings.simulations import FloorEstimate
from ...models.arrays import Array
from ...running.run import Run
from ..crossing import CrossingSearch, typical_slope
from ..link import Link
from .suspects import LARGEST_SET

# Shares of the effort: for finding a level at which failures are common, and for collecting them.
_FINDING_SHARE, _COLLECTING_SHARE = 0.05, 0.2
_HIGHEST_FER, _ERRORS_TO_FIND_IT = 0.1, 5
# The failures are as many as can each be decoded this often, and no more than fit in 32 MB.
_DECODINGS_EACH, _FEWEST_FAILURES, _MOST_FAILURES, _MOST_BITS = 250, GROUP, 1024, 8_000_000
_BATCH_BITS = 2_000_000
_USUAL_ITERATIONS = 4  # of a frame that gets through
# A step aims at this share of survivors, and a drift at this share of moves that are kept.
_SURVIVING, _KEPT = 0.4, 0.3
_FIRST_FRESHNESS = 0.25  # the deviation of the fresh noise in a move
# With fewer moves the copies stay alike. After the most they have forgotten each other.
_FEWEST_MOVES, _MOST_MOVES = 3, 40


class Followed(NamedTuple):
    """`sets` are the wrong bits that the last failures ended on."""

    estimate: FloorEstimate
    sets: list[Orbit]


def effort_to_follow(link: Link, failures: int) -> float:
    return failures * _DECODINGS_EACH * link.effort(1, link.spec.iterations)


class Follower:
    """One thread's failures. `spent` counts the work.

    A row of `_noise` has a standard normal value for each bit sent. `_ancestors` says which of the
    counted failures each row descends from.
    """

    def __init__(self, link: Link, effort: float, rng: np.random.Generator, run: Run) -> None:
        self._link, self._effort, self._rng, self._run = link, effort, rng, run
        affordable = effort / effort_to_follow(link, 1)
        most = min(_MOST_FAILURES, _MOST_BITS // link.member.n)
        self._count = GROUP * int(min(affordable, most) // GROUP)
        self._noise = np.zeros((0, link.member.n), np.float32)
        self._ancestors, self._wrong_bits = np.arange(0), np.arange(0)
        self._freshness, self._frames, self.spent = _FIRST_FRESHNESS, 0, 0.0

    @property
    def is_affordable(self) -> bool:
        return self._count >= _FEWEST_FAILURES

    def follow(self, ebn0: float) -> Followed | None:
        """None if the failures died out, or the effort did not reach this Eb/N0."""
        level = min(self._first_level(ebn0), ebn0)
        if not (fer := self._collect(level)):
            return None
        stride = -log(_SURVIVING) / typical_slope(self._link.member.n)
        while level < ebn0:
            steps_left = ceil((ebn0 - level) / stride)
            further = ebn0 if steps_left == 1 else level + (ebn0 - level) / steps_left
            if not (surviving := self._weaken(further)) or self.spent > self._effort:
                return None
            self._drift(further, (self._effort - self.spent) / (steps_left + 0.5))
            failed_before = int(np.count_nonzero(self._decode(self._noise, level)))
            fer *= surviving * self._count / max(1, failed_before)
            change = log(_SURVIVING) / log(min(surviving, 0.99))
            level, stride = further, (further - level) * float(np.clip(change, 0.5, 2))
        return self._summary(fer, ebn0)

    def _first_level(self, ebn0: float) -> float:
        link = self._link
        frames = _COLLECTING_SHARE * self._effort / link.effort(1, _USUAL_ITERATIONS)
        run = Run(self._run.budget, int(self._rng.integers(2**62)))
        fer = min(self._count / frames, _HIGHEST_FER)
        # It starts well below, since a level with no errors is the dearest to try.
        search = CrossingSearch(link, fer, ebn0 - 12 / typical_slope(link.member.n), run)
        search.count(_ERRORS_TO_FIND_IT, _FINDING_SHARE * self._effort)
        self.spent += search.spent
        return search.best_guess()

    def _collect(self, ebn0: float) -> float:
        """Returns the counted error rate."""
        n, frames = self._link.member.n, 0
        failures, wrong_bits = list[Array](), list[Array]()
        batch = GROUP * ceil(_BATCH_BITS / n / GROUP)
        until = self.spent + 2 * _COLLECTING_SHARE * self._effort
        while sum(map(len, failures)) < self._count and self.spent < until:
            noise = standard_normal(self._rng, batch, n)
            wrong = self._decode(noise, ebn0)
            failures.append(noise[wrong > 0])
            wrong_bits.append(wrong[wrong > 0])
            frames += batch
        self._noise, self._wrong_bits = np.concatenate(failures), np.concatenate(wrong_bits)
        self._ancestors = np.arange(len(self._noise))
        return len(self._noise) / frames

    def _weaken(self, ebn0: float) -> float:
        """Returns the share that still fail. Their copies take the places of the others."""
        wrong = self._decode(self._noise, ebn0)
        rows = np.resize(self._rng.permutation(np.flatnonzero(wrong)), self._count)
        self._noise, self._ancestors = self._noise[rows], self._ancestors[rows]
        self._wrong_bits = wrong[rows]
        return np.count_nonzero(wrong) / len(wrong)

    def _drift(self, ebn0: float, effort: float) -> None:
        """A move keeps the noise standard normal, so keeping those that fail samples failures."""
        until = self.spent + effort
        for move in range(_MOST_MOVES):
            if move >= _FEWEST_MOVES and self.spent >= until:
                return
            moved = standard_normal(self._rng, *self._noise.shape)
            moved *= np.float32(self._freshness)
            moved += np.float32((1 - self._freshness**2) ** 0.5) * self._noise
            wrong = self._decode(moved, ebn0)
            fails = wrong > 0
            self._noise[fails], self._wrong_bits[fails] = moved[fails], wrong[fails]
            self._freshness = float(
                np.clip(self._freshness * np.exp(fails.mean() - _KEPT), 0.01, 1)
            )

    def _llrs(self, noise: Array, ebn0: float) -> Array:
        link, mean = self._link, mean_llr(ebn0, self._link.member.rate)
        llrs = np.float32(mean) + np.float32((2 * mean) ** 0.5) * noise
        if (outputs := link.channel.outputs(link.level_at(ebn0), link.member.rate)) is not None:
            llrs = outputs.read(llrs / np.float32(mean))
        return link.received(llrs)

    def _decode(self, noise: Array, ebn0: float) -> Array:
        """The wrong bits of each frame that is lost, and zero for the others."""
        self._run.budget.check()
        link = self._link
        batch = link.count(link.decide(self._llrs(noise, ebn0), self._rng))
        self._frames += len(noise)
        self.spent += link.effort_of_given_llrs(len(noise), batch.iterations)
        wrong = np.zeros(len(noise), np.int64)
        wrong[batch.lost] = batch.wrong_bits[batch.lost]
        return wrong

    def _summary(self, fer: float, ebn0: float) -> Followed | None:
        """The spread is that of Chan and Lai, "A General Theory of Particle Filters in Hidden
        Markov Models and Some Applications" (2013): it grows as the ancestors die out."""
        is_small = self._wrong_bits <= LARGEST_SET
        if not is_small.any():
            return None
        shares = np.bincount(self._ancestors[is_small]) / is_small.sum()
        estimate = FloorEstimate(
            float(fer * is_small.mean()), float(np.linalg.norm(shares)), self._frames,
            int(is_small.sum()), 0,
        )  # fmt: skip
        return Followed(estimate, list(dict.fromkeys(self._sets(self._noise[is_small], ebn0))))

    def _sets(self, noise: Array, ebn0: float) -> Iterator[Orbit]:
        words = self._link.decide(self._llrs(noise, ebn0), self._rng).words
        for word in rows_of(words, np.arange(len(noise))):
            if 0 < word.sum() <= LARGEST_SET:
                yield orbit_of(self._link.code, np.flatnonzero(word))

"""An estimate of the error floor, by importance sampling around suspect sets of bits.

The noise on one set is pushed toward an error, so that the real decoder fails often, and each
failure is weighed by how much rarer its frame is on the true channel. A pilot run finds how hard
each set must be pushed and how much it matters, and adds the sets on which the decoder in fact
got stuck. The estimate then comes from fresh noise, drawn from the mixture of all sets and their
rotations, so that a frame near two sets counts once (Owen and Zhou's deterministic mixture).

It leaves out the errors that lie near no set: those of the waterfall, and of any set not found.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp

from ..analysis.codewords import Orbit, orbit_of
from ..findings.simulations import FloorEstimate
from ..models.arrays import Array
from ..running import Run
from ..solvers.race import run_all
from .channels import noise_deviation
from .floor_kernel import log_mixture_ratios
from .link import Link
from .noise import standard_normal
from .suspects import most_orbits

# A push of 1 brings the received values to zero, which is the boundary for a codeword.
_PUSHES = (1.0, 1.25, 1.5, 1.8, 2.2, 2.8)
_FRAMES_PER_PUSH = 6
_LARGEST_LEARNED = 80
# A frame that the mixture makes less than 20 times as likely belongs to the waterfall.
_LARGEST_WEIGHT = 0.05
_BATCH_BITS, _MOST_BATCH_FRAMES = 2_000_000, 2_048
_ENOUGH_PRECISION, _FEWEST_FAILURES = 0.05, 200


class _Component(NamedTuple):
    """`log_rate` is the pilot's guess at the error rate of all the set's rotations."""

    bits: Array
    push: float
    log_rate: float


class _Frames(NamedTuple):
    noise: Array
    failed: Array
    words: Array
    seconds: float


@dataclass
class FloorSampler:
    link: Link
    ebn0: float
    run: Run

    def __post_init__(self) -> None:
        self._code, self._sent = self.link.code, self.link.code.transmitted()
        self._deviation = noise_deviation(self.ebn0, self._code.rate)
        self._batch = int(np.clip(_BATCH_BITS // self._code.n, 32, _MOST_BATCH_FRAMES))
        self._rng = np.random.default_rng([self.run.seed, round(self.ebn0 * 1e6) % 2**32, 0xF100])

    def estimate(
        self, codewords: Sequence[Orbit], others: Sequence[Orbit], seconds: float
    ) -> FloorEstimate:
        """`seconds` is repeatable work; it stops sooner once the estimate is steady."""
        components = [self._component(word, 1.0) for word in codewords if word.weight]
        found, learned, spent = self._pilot(others, seconds / 4)
        fresh = sorted(learned - {*codewords, *others})[: most_orbits(self._code)]
        more, _, spent_again = self._pilot(fresh, seconds / 4)
        components = sorted(components + found + more, key=lambda c: -c.log_rate)[
            : 2 * most_orbits(self._code)
        ]
        weights: list[Array] = []
        seconds -= spent + spent_again
        estimate = FloorEstimate(None, None, 0, 0, len(components))
        while components and not self.run.budget.expired and (seconds > 0 or not weights):
            jobs = [
                partial(self._sample, components, rng) for rng in self._rng.spawn(self.run.threads)
            ]
            batches = run_all(jobs)
            weights += [batch for batch, _ in batches]
            seconds -= max(work for _, work in batches)
            estimate = _summary(np.concatenate(weights), len(components))
            if estimate.failures >= _FEWEST_FAILURES and (estimate.spread or 1) < _ENOUGH_PRECISION:
                break
        return estimate

    def _component(self, orbit: Orbit, push: float) -> _Component:
        bits = np.array([bit for bit in orbit.bits if self._sent[bit]], np.int64)
        log_rate = log(orbit.size) + log_ndtr(-push * len(bits) ** 0.5 / self._deviation)
        return _Component(bits, push, float(log_rate))

    def _pilot(
        self, orbits: Iterable[Orbit], seconds: float
    ) -> tuple[list[_Component], set[Orbit], float]:
        """Push each set harder until it fails. Also returns what the failures ended on."""
        waiting = [orbit for orbit in orbits if orbit.weight]
        components, learned, spent = [], set(), 0.0
        waiting = [waiting[index] for index in self._rng.permutation(len(waiting))]
        step = max(1, self._batch // _FRAMES_PER_PUSH // 4)
        groups = [waiting[start : start + step] for start in range(0, len(waiting), step)]
        while groups and spent < seconds and not self.run.budget.expired:
            now, groups = groups[: self.run.threads], groups[self.run.threads :]
            outcomes = run_all(
                [
                    partial(self._try, *job)
                    for job in zip(now, self._rng.spawn(len(now)), strict=True)
                ]
            )
            for found, stuck_on, _ in outcomes:
                components += found
                learned |= stuck_on
            spent += max(work for *_, work in outcomes)
        # Sets that there was no time for get the mean push of those of their weight.
        pushes = defaultdict(list)
        for component in components:
            pushes[len(component.bits)].append(component.push)
        usual = {weight: float(np.mean(own)) for weight, own in pushes.items()}
        untried = [orbit for group in groups for orbit in group if orbit.weight in usual]
        components += [self._component(orbit, usual[orbit.weight]) for orbit in untried]
        return components, learned, spent

    def _try(
        self, orbits: list[Orbit], rng: np.random.Generator
    ) -> tuple[list[_Component], set[Orbit], float]:
        components, learned, spent = [], set(), 0.0
        for push in _PUSHES:
            trials = [self._component(orbit, push) for orbit in orbits]
            frames = self._decode([c for c in trials for _ in range(_FRAMES_PER_PUSH)], rng)
            spent += frames.seconds
            for word in frames.words[frames.failed]:
                if word.sum() <= _LARGEST_LEARNED:
                    learned.add(orbit_of(self._code, np.flatnonzero(word)))
            # Two failures, as one may be the waterfall's.
            gave_way = frames.failed.reshape(len(trials), -1).sum(axis=1) >= 2
            components += [trial for trial, done in zip(trials, gave_way, strict=True) if done]
            orbits = [orbit for orbit, done in zip(orbits, gave_way, strict=True) if not done]
            if not orbits or self.run.budget.expired:
                break
        return components, learned, spent

    def _decode(self, components: Sequence[_Component], rng: np.random.Generator) -> _Frames:
        """A frame for each component. By symmetry, one rotation of a set stands for them all."""
        noise = standard_normal(rng, len(components), self._code.n) * np.float32(self._deviation)
        for frame, component in zip(noise, components, strict=True):
            frame[component.bits] -= component.push
        llrs = (1 + noise) * (self._sent * 2 / self._deviation**2).astype(np.float32)
        decoded = self.link.decoder.decode_prepared(llrs)
        seconds = self.link.seconds(len(noise), int(decoded.iterations.sum()))
        return _Frames(noise, decoded.words.max(axis=1) > 0, decoded.words, seconds)

    def _sample(
        self, components: list[_Component], rng: np.random.Generator
    ) -> tuple[Array, float]:
        """Each frame's weight, which is zero if it was decoded; and the work."""
        # The pilot's guesses are rough, so their square roots spread the frames more widely.
        log_shares = np.array([component.log_rate for component in components]) / 2
        log_shares -= logsumexp(log_shares)
        drawn = rng.choice(len(components), self._batch, p=np.exp(log_shares))
        frames = self._decode([components[index] for index in drawn], rng)
        starts = np.cumsum([0, *(len(component.bits) for component in components)])
        bits, z = np.concatenate([component.bits for component in components]), self._code.z
        pushes = np.array([component.push for component in components])
        weights = np.zeros(self._batch)
        weights[frames.failed] = np.exp(
            -log_mixture_ratios(
                frames.noise[frames.failed], z, self._deviation**2, starts, bits, pushes,
                log_shares - log(z),
            )
        )  # fmt: skip
        weights[weights > _LARGEST_WEIGHT] = 0
        weighing = frames.failed.sum() * (len(bits) * (z + 50) * 1e-10 + len(pushes) * z * 2e-9)
        return weights, frames.seconds + float(weighing)


def _summary(weights: Array, sets: int) -> FloorEstimate:
    failures = int(np.count_nonzero(weights))
    if failures < 2:
        return FloorEstimate(None, None, len(weights), failures, sets)
    relative = weights / weights.max()  # their squares could underflow
    spread = float(relative.std(ddof=1) / relative.mean() / len(weights) ** 0.5)
    return FloorEstimate(float(weights.mean()), spread, len(weights), failures, sets)

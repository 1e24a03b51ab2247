"""An estimate of the error floor, by importance sampling around suspect sets of bits.

The noise on one set is pushed toward an error, so that the real decoder fails often, and each
failure is weighed by how much rarer its frame is on the true channel. A pilot run finds how hard
each set must be pushed and how much it matters, and adds the sets on which the decoder in fact
got stuck. The estimate then comes from fresh noise, drawn from the mixture of all sets and their
rotations, so that a frame near two sets counts once. That is the deterministic mixture of Owen and
Zhou, "Safe and Effective Importance Sampling" (2000).

A push multiplies the chance of each LLR by exp(-push·LLR/2). That shifts a Gaussian's mean by
`push` times itself, and serves as well for a channel with a few outputs.

It leaves out the errors that lie near no set: those of the waterfall, and of any set not found.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, softmax

from ...analysis.codewords import Orbit, orbit_of
from ...channels.channel import mean_llr
from ...codes.matrix.sliced_kernel import rows_of
from ...findings.simulations import FloorEstimate
from ...models.arrays import Array
from ...running.run import Run
from ...solvers.budget import Budget
from ...solvers.race import run_all
from ..link import Link
from ..screen import with_fewer_iterations
from .confirming import Confirmer
from .pushing_kernel import Mixture, log_mixture_ratios
from .suspects import LARGEST_SET, most_orbits

# A push of 1 brings the received values to zero, which is the boundary for a codeword.
_PUSHES = (1.0, 1.25, 1.5, 1.8, 2.2, 2.8)
_FRAMES_PER_PUSH = 6
# A frame that the mixture makes less than 20 times as likely belongs to the waterfall.
_LARGEST_WEIGHT = 0.05
_BATCH_BITS, _MOST_BATCH_FRAMES, _LONGEST_BATCH = 2_000_000, 2_048, 0.5
# A failure takes every iteration. So pushed frames get no more than these, and this share of the
# effort goes to giving the rest to the failures that weigh most.
_MOST_ITERATIONS, _CONFIRMING_SHARE = 100, 0.3
_ENOUGH_PRECISION, _FEWEST_FAILURES = 0.05, 200


class _Component(NamedTuple):
    """`bits` are those of the set that are sent. `log_rate` is the pilot's guess at its errors."""

    orbit: Orbit
    bits: Array
    push: float
    log_rate: float


class _Tilt(NamedTuple):
    """For one bit: the log of the sum of its tilted chances, and how unlikely the result is."""

    log_sum: float
    divergence: float


class _Frames(NamedTuple):
    """`lost` lists the frames that failed, and `words` are sliced."""

    llrs: Array
    lost: Array
    words: Array
    effort: float


class _Sample(NamedTuple):
    """For each frame: the component it was `drawn` from, and a weight of 0 if it was decoded."""

    drawn: Array
    llrs: Array
    weights: Array
    effort: float


class Pusher:
    """After an estimate, `rates` has the part of it that came from pushing each set."""

    def __init__(self, link: Link, ebn0: float, rng: np.random.Generator, run: Run) -> None:
        self._whole, link = link, with_fewer_iterations(link, _MOST_ITERATIONS)
        self.link, self.run, self._rng, self._code = link, run, rng, link.code
        self.rates: dict[Orbit, float] = {}
        self._level, self._copies = link.level_at(ebn0), link.member.copies
        self._mean = mean_llr(ebn0, link.member.rate)
        self._outputs = link.channel.outputs(self._level, link.member.rate)
        self._batch = int(np.clip(_BATCH_BITS // self._code.n, 32, _MOST_BATCH_FRAMES))
        # A frame that fails takes every iteration, and a batch must end soon after its time.
        longest = _LONGEST_BATCH / link.effort(1, link.spec.iterations)
        self._batch = int(np.clip(longest, 32, self._batch))
        self._tilts = {push: self._tilt(push) for push in _PUSHES}

    def _tilt(self, push: float) -> _Tilt:
        if self._outputs is None:
            log_sum, mean = push * (push - 2) * self._mean / 4, (1 - push) * self._mean
        else:
            chances, log_sum = self._outputs.tilted(push)
            mean = float(chances @ self._outputs.llrs)
        return _Tilt(log_sum, max(0.0, -push * mean / 2 - log_sum))

    def estimate(
        self, codewords: Sequence[Orbit], others: Sequence[Orbit], effort: float
    ) -> FloorEstimate:
        """It stops before the work is spent if the estimate is precise enough."""
        confirmer = None
        if self._whole is not self.link:
            confirmer = Confirmer(
                self._whole, _CONFIRMING_SHARE * effort * self.run.threads, self._rng
            )
            effort *= 1 - _CONFIRMING_SHARE
        components, spent = self._components(codewords, others, effort)
        if not components:
            return FloorEstimate(None, None, 0, 0, 0)
        # The pilot's guesses are rough, so their square roots spread the frames more widely.
        shares = softmax([component.log_rate / 2 for component in components]).clip(min=1e-300)
        sample = partial(self._sample, components, self._mixture(components, shares), shares)
        budget = self.run.share(1 - _CONFIRMING_SHARE if confirmer else 1).budget
        drawn, weights = np.arange(0), np.zeros(0)
        while not budget.expired and (spent < effort or not len(weights)):
            batches = run_all([partial(sample, rng) for rng in self._rng.spawn(self.run.threads)])
            for batch in batches:
                drawn, weights = np.r_[drawn, batch.drawn], np.r_[weights, batch.weights]
                if confirmer:
                    confirmer.add(batch.llrs, batch.weights)
            spent += max(batch.effort for batch in batches)
            so_far = _summary(weights, len(components))
            if so_far.failures >= _FEWEST_FAILURES and (so_far.spread or 1) < _ENOUGH_PRECISION:
                break
        if confirmer:
            weights = confirmer.weights(self.run)
        rates = np.bincount(drawn, weights, len(components)) / max(1, len(weights))
        self.rates = {components[at].orbit: float(rates[at]) for at in np.flatnonzero(rates)}
        return _summary(weights, len(components))

    def _components(
        self, codewords: Sequence[Orbit], others: Sequence[Orbit], effort: float
    ) -> tuple[list[_Component], float]:
        """Those that seem to fail most, and the work of finding that out."""
        components = [self._component(word, 1.0) for word in codewords if word.weight]
        found, learned, spent = self._pilot(others, effort / 4, self.run.share(0.3).budget)
        fresh = sorted(learned - {*codewords, *others})[: most_orbits(self._code)]
        more, _, spent_again = self._pilot(fresh, effort / 4, self.run.share(0.3).budget)
        components = sorted(components + found + more, key=lambda component: -component.log_rate)
        return components[: 2 * most_orbits(self._code)], spent + spent_again

    def _component(self, orbit: Orbit, push: float) -> _Component:
        """Its rate is that of a codeword, until a pilot has found another."""
        bits = np.array([b for b in orbit.bits if b // self._code.z not in self._code.punctured])
        divergence = self._tilts[push].divergence * self._copies_of(bits).min()
        log_rate = log(orbit.size) + log_ndtr(-((2 * divergence) ** 0.5))
        return _Component(orbit, bits, push, float(log_rate))

    def _pilot(
        self, orbits: Iterable[Orbit], effort: float, budget: Budget
    ) -> tuple[list[_Component], set[Orbit], float]:
        """Push each set in turn harder until it fails. Also returns what the failures ended on."""
        waiting = [orbit for orbit in orbits if orbit.weight]
        components, learned, spent = [], set(), 0.0
        step = max(1, self._batch // _FRAMES_PER_PUSH // 4)
        groups = [waiting[start : start + step] for start in range(0, len(waiting), step)]
        while groups and spent < effort and not budget.expired:
            now, groups = groups[: self.run.threads], groups[self.run.threads :]
            outcomes = run_all(
                [
                    partial(self._try, *job, budget)
                    for job in zip(now, self._rng.spawn(len(now)), strict=True)
                ]
            )
            for found, stuck_on, _ in outcomes:
                components += found
                learned |= stuck_on
            spent += max(cost for *_, cost in outcomes)
        return components, learned, spent

    def _try(
        self, orbits: list[Orbit], rng: np.random.Generator, budget: Budget
    ) -> tuple[list[_Component], set[Orbit], float]:
        components, learned, spent = [], set(), 0.0
        for push in _PUSHES:
            trials = [self._component(orbit, push) for orbit in orbits]
            frames = self._decode([c for c in trials for _ in range(_FRAMES_PER_PUSH)], rng)
            spent += frames.effort
            for word in rows_of(frames.words, frames.lost):
                if word.sum() <= LARGEST_SET:
                    learned.add(orbit_of(self._code, np.flatnonzero(word)))
            equally = np.full(len(trials), 1 / len(trials))
            weights = self._weights(frames, self._mixture(trials, equally))
            orbits = []
            for place, trial in enumerate(trials):
                own = weights[frames.lost // _FRAMES_PER_PUSH == place]
                if np.count_nonzero(own) < 2:  # as one failure may be the waterfall's
                    orbits.append(trial.orbit)
                else:
                    log_rate = log(own.sum()) - log(len(frames.llrs))
                    components.append(trial._replace(log_rate=log_rate))
            if not orbits or budget.expired:
                break
        return components, learned, spent

    def _decode(self, components: Sequence[_Component], rng: np.random.Generator) -> _Frames:
        """A frame for each component, at a random rotation."""
        llrs, z = self.link.llrs(self._level, len(components), rng), self._code.z
        bits = np.concatenate([component.bits for component in components])
        frames = np.repeat(np.arange(len(components)), [len(c.bits) for c in components])
        bits = _turned(bits, rng.integers(z, size=len(components))[frames], z)
        pushes = np.array([component.push for component in components])
        self._push(llrs, frames, bits, pushes[frames], rng)
        decided = self.link.decide(llrs, rng)
        batch = self.link.count(decided)
        effort = self.link.effort_of_given_llrs(len(llrs), batch.iterations)
        return _Frames(llrs, batch.lost, decided.words, effort)

    def _push(
        self, llrs: Array, frames: Array, bits: Array, pushes: Array, rng: np.random.Generator
    ) -> None:
        copies = self._copies[bits]
        if self._outputs is None:
            llrs[frames, bits] -= pushes * self._mean * copies
            return
        llrs[frames[copies > 0], bits[copies > 0]] = 0
        for copy, push in product(range(copies.max()), _PUSHES):
            own = (copies > copy) & (pushes == push)
            llrs[frames[own], bits[own]] += self._outputs.at(rng.random(own.sum()), push)

    def _mixture(self, components: list[_Component], shares: Array) -> Mixture:
        z = self._code.z
        constants = [
            log(share / z) - self._tilts[c.push].log_sum * self._copies_of(c.bits)
            for c, share in zip(components, shares, strict=True)
        ]
        return Mixture(
            np.cumsum([0, *(len(component.bits) for component in components)]),
            np.concatenate([component.bits for component in components]),
            np.array([component.push for component in components]),
            np.array(constants),
        )

    def _weights(self, frames: _Frames, mixture: Mixture) -> Array:
        """Of the frames that were lost."""
        llrs = np.where(self._copies > 0, frames.llrs[frames.lost], 0)
        weights = np.exp(-log_mixture_ratios(llrs, mixture))
        return np.where(weights > _LARGEST_WEIGHT, 0, weights)

    def _copies_of(self, bits: Array) -> Array:
        """In all, at each rotation. They differ where a block is only partly sent."""
        z = self._code.z
        return self._copies[_turned(bits[:, None], np.arange(z), z)].sum(axis=0, dtype=float)

    def _sample(
        self, components: list[_Component], mixture: Mixture, shares: Array,
        rng: np.random.Generator,
    ) -> _Sample:  # fmt: skip
        drawn = rng.choice(len(components), self._batch, p=shares)
        frames, z = self._decode([components[index] for index in drawn], rng), self._code.z
        weights = np.zeros(self._batch)
        weights[frames.lost] = self._weights(frames, mixture)
        weighing = len(mixture.bits) * (z + 50) * 1e-10 + len(components) * z * 2e-9
        return _Sample(drawn, frames.llrs, weights, frames.effort + len(frames.lost) * weighing)


def _turned(bits: Array, turns: Array, z: int) -> Array:
    return bits // z * z + (bits + turns) % z


def _summary(weights: Array, sets: int) -> FloorEstimate:
    failures = int(np.count_nonzero(weights))
    if failures < 2:
        return FloorEstimate(None, None, len(weights), failures, sets)
    relative = weights / weights.max()  # their squares could underflow
    spread = float(relative.std(ddof=1) / relative.mean() / len(weights) ** 0.5)
    return FloorEstimate(float(weights.mean()), spread, len(weights), failures, sets)

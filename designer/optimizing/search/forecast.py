"""Forecast the Eb/N0 at which a candidate will reach the target, from counts at higher rates.

The fewer bits an error ends on, the more slowly its kind dies out as Eb/N0 rises. So a curve is
taken to be the sum of three parts, one for each size of error.

- Large errors follow a waterfall, Q(steepness·(dB - middle)), with one steepness for a case.
- Medium errors follow a gentler one.
- Small errors are a floor, which falls like a light codeword's error rate. Its height comes from
  the counts, and from the candidate's known codewords or floor estimates.

A decoder that is cut short ends on few bits even in the waterfall. So unless the case is ideal,
every error counts as large, and the floor comes from the codewords and the estimate alone.

Forecasts only choose: no reported figure comes from them.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ...analysis.coarse_channels import modelled_information
from ...analysis.codewords import Orbit
from ...analysis.pexit import variance_of
from ...channels.channel import HIGHEST_DB, LOWEST_DB, Channel, mean_llr
from ...models.arrays import Array
from ..brief import Case
from ..expectations import FLOOR_MARGIN, depth_of_a_word, first_guess_db, needed_distance
from .candidates import Counts, Floor

# The steepness of 5G's and Wi-Fi's codes, over the square root of their length; see
# benchmarks/fitting.py. With few iterations it is lower, and stops growing below rate 1/2.
_STEEPNESS, _STEEPNESS_IF_CUT_SHORT = 0.083, 0.055
# The fit starts as if the usual steepness had been seen over this many deviations, and stays within
# this factor of it, since a pair of short counts can say anything.
_TRUST_IN_THE_USUAL, _FARTHEST_FROM_THE_USUAL = 2.0, 2.0
_FEWEST_ERRORS_FOR_A_SLOPE = 5
# Medium errors fell about this steeply beside large ones, at n = 1,440 and 2,080.
_MEDIUM_SLOPE = 0.62
# Before it is counted, a code is taken to make about one medium error to this many large ones.
_LARGE_PER_MEDIUM, _TRUST_IN_THAT = 4, 2.0
# Errors near a codeword or a sampled set were about twice what the set alone accounts for. Where
# no count of small errors can correct that, the words must stand for the trapping sets too.
_NEAR_MISSES, _NEAR_MISSES_UNCORRECTED = 2.0, 3.0
# A floor from known words is worth one counted error, and one that was sampled is worth four.
_TRUST_IN_WORDS, _TRUST_IN_SAMPLING = 1.0, 4.0
# Counts at the highest Eb/N0 say the most of the target; the others have this weight.
_SHALLOW_WEIGHT = 0.4
# Curves of equal height may differ by this share of their errors a decade further down.
_SPREAD_PER_DECADE = 0.12
_DEVIATIONS_AT_THE_TARGET = 3  # there, log FER falls about this many times as fast as the depth


class Forecast(NamedTuple):
    """`lag` is how many dB the curve lies behind its waterfall, one decade past the target."""

    ebn0: float
    uncertainty: float
    lag: float


def small_weight(case: Case, target_fer: float) -> int:
    """An error on up to this many bits is small: a light word with some near miss beside it."""
    return int(1.5 * needed_distance(case, target_fer))


@lru_cache(maxsize=1024)
def _share_of_bpsk(channel: Channel, rate: float, whole_db: int) -> float:
    """How much of BPSK's signal at the same Eb/N0 a bit is worth, by its mutual information."""
    if channel.is_gaussian:
        return 1.0
    variance = variance_of(modelled_information(channel, whole_db, rate).mean())
    return float(variance / (2 * mean_llr(whole_db, rate)))


class Forecaster:
    """For one case."""

    def __init__(self, case: Case, target_fer: float) -> None:
        self._case, self._target = case, target_fer
        self._usual = _STEEPNESS * case.n**0.5
        if not case.is_ideal:
            self._usual = _STEEPNESS_IF_CUT_SHORT * min(case.n, 2 * case.k) ** 0.5
        self._steepness = self._usual

    def level(self, counts: Sequence[Counts], fer: float) -> float:
        """Where the waterfall of these counts has this rate; with none, that of a good code."""
        if counts:
            middle = self._middle(counts)
        else:
            middle = first_guess_db(self._case, self._target) + ndtri(self._target) / self._usual
        level = middle - ndtri(fer) / self._steepness
        return round(float(np.clip(level, LOWEST_DB, HIGHEST_DB)), 3)

    def fit_steepness(self, candidates: Sequence[Sequence[Counts]]) -> None:
        """From each candidate's shallowest and deepest counts."""
        rise, run = _TRUST_IN_THE_USUAL, _TRUST_IN_THE_USUAL / self._usual
        for counts in candidates:
            solid = [own for own in counts if own.large >= _FEWEST_ERRORS_FOR_A_SLOPE]
            if solid:
                first, last = min(solid), max(solid)
                depths = [-ndtri(own.large / (own.frames + 1)) for own in (first, last)]
                rise += (depths[1] - depths[0]) * (last.ebn0 > first.ebn0)
                run += last.ebn0 - first.ebn0
        limits = self._usual / _FARTHEST_FROM_THE_USUAL, self._usual * _FARTHEST_FROM_THE_USUAL
        self._steepness = float(np.clip(rise / run, *limits))

    def forecast(
        self, counts: Sequence[Counts], words: Sequence[Orbit], floors: Sequence[Floor]
    ) -> Forecast:
        middle, steepness = self._middle(counts), self._steepness
        at_target = middle - ndtri(self._target) / steepness
        # From where the waterfall alone reaches the target, to as far as a floor may put it off.
        grid = at_target + np.concatenate([[0], np.geomspace(0.02 / steepness, 12, 60)])
        rates = ndtr(steepness * (middle - grid)) + self._floor(counts, words, floors, grid)
        if counts[0].has_medium:
            rates += self._medium(counts, middle, grid)
        depths, further = -np.log(rates + 1e-300), self._target / 10
        ebn0 = float(np.interp(-np.log(self._target), depths, grid))
        lag = np.interp(-np.log(further), depths, grid) - (middle - ndtri(further) / steepness)
        # Counts that stop short of the target leave the rest of the curve in doubt.
        deepest, errors = max(counts), sum(own.errors for own in counts)
        decades_short = max(0.0, np.log10((deepest.errors + 0.5) / deepest.frames / self._target))
        relative = np.hypot((errors + 1) ** -0.5, _SPREAD_PER_DECADE * decades_short)
        uncertainty = relative / (_DEVIATIONS_AT_THE_TARGET * steepness)
        return Forecast(ebn0, float(uncertainty), float(lag))

    def _middle(self, counts: Sequence[Counts]) -> float:
        """That of the waterfall which would have made as many large errors as were counted."""
        levels, steepness = np.array([own.ebn0 for own in counts]), self._steepness
        weights = np.where(levels >= levels.max() - 0.1 / steepness, 1, _SHALLOW_WEIGHT)
        large = weights @ [own.large for own in counts] + 0.5
        frames = weights * [own.frames for own in counts]
        # From far better than any count could show, to a code that loses every frame.
        middles = np.linspace(levels.min() - 7 / steepness, levels.max() + 3 / steepness, 120)
        expected = ndtr(steepness * (middles[:, None] - levels)) @ frames
        return float(np.interp(np.log(large), np.log(expected + 1e-300), middles))

    def _floor(
        self, counts: Sequence[Counts], words: Sequence[Orbit], floors: Sequence[Floor],
        grid: Array,
    ) -> Array:  # fmt: skip
        case, at_target = self._case, grid[0]
        signal = self._signal(at_target)

        def word_rate(weight: float, ebn0: Array | float) -> Array:
            """How often one codeword of this weight is taken for the sent one."""
            return np.exp(log_ndtr(-np.sqrt(signal * weight * 10 ** (ebn0 / 10))))

        # The words behind a floor are a little heavier than the lightest, as there are more.
        weight = min([needed_distance(case, self._target) + 4, *(w.weight + 2 for w in words)])
        # Trapping sets fall no faster than the words that would make a floor as high as theirs.
        for floor in floors:
            depth = depth_of_a_word(case, floor.fer)
            weight = min(weight, depth**2 / signal / 10 ** (floor.ebn0 / 10))

        def shape(ebn0: Array | float) -> Array:
            return word_rate(weight, ebn0) / (word_rate(weight, at_target) + 1e-300)

        height = sum(word.size * float(word_rate(word.weight, at_target)) for word in words)
        heights = [own.fer / (float(shape(own.ebn0)) + 1e-300) for own in floors]
        sampled = np.average(heights, weights=[own.effort for own in floors]) if floors else 0.0
        if not case.is_ideal:
            return max(_NEAR_MISSES_UNCORRECTED * height, sampled) * shape(grid)
        trust = _TRUST_IN_SAMPLING if sampled else _TRUST_IN_WORDS
        prior = _NEAR_MISSES * max(height, sampled) + self._target / FLOOR_MARGIN
        # The mean of a gamma prior with `trust` errors' worth of weight, after the counts.
        exposure = sum(own.frames * float(shape(own.ebn0)) for own in counts) + trust / prior
        return (sum(own.small for own in counts) + trust) / exposure * shape(grid)

    def _signal(self, near_db: float) -> float:
        """A bit's signal over its noise, for each unit of Eb/N0."""
        case = self._case
        whole_db = round(float(np.clip(near_db, LOWEST_DB, HIGHEST_DB)))
        return 2 * case.rate * _share_of_bpsk(case.channel, case.rate, whole_db)

    def _medium(self, counts: Sequence[Counts], middle: float, grid: Array) -> Array:
        def shape(ebn0: Array | float) -> Array:
            """The waterfall's rate at the first count, falling from there more gently."""
            first = log_ndtr(self._steepness * (middle - min(counts).ebn0))
            own = log_ndtr(self._steepness * (middle - ebn0))
            return np.exp((1 - _MEDIUM_SLOPE) * first + _MEDIUM_SLOPE * own)

        exposure = sum(own.frames * float(shape(own.ebn0)) for own in counts)
        exposure += _TRUST_IN_THAT * _LARGE_PER_MEDIUM
        return (sum(own.medium for own in counts) + _TRUST_IN_THAT) / exposure * shape(grid)

"""Forecast the Eb/N0 at which a candidate will reach the target, from counts at higher rates.

The fewer bits an error ends on, the more slowly its kind dies out as Eb/N0 rises. So a curve is
taken to be the sum of three parts, one for each size of error. Large errors follow a waterfall,
Q(steepness·(dB - middle)), with one steepness for all candidates, and medium ones a gentler one.
Small ones are a floor, which falls like a light codeword's error rate; its height comes from the
counts, and from the candidate's known codewords or floor estimate. Forecasts only choose: no
reported figure comes from them.
"""

from dataclasses import asdict, astuple, dataclass, field
from math import inf
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ..analysis.codewords import Orbit
from ..formats.json_forms import read_family
from ..models.arrays import Array
from .brief import Brief
from .design import Design
from .expectations import first_guess_db
from .jobs import Counts
from .layout import Layout
from .protographs import Recipe
from .tuning_kernel import Goals

# benchmarks/fitting.py fits the first two.
# The steepness of 5G's and Wi-Fi's codes, over the square root of their length.
_STEEPNESS = 0.083
# Medium errors (see Trial) fell about this steeply beside large ones, at n = 1,440 and 2,080.
_MEDIUM_SLOPE = 0.62
# Before it is counted, a code is taken to make about one medium error to this many large ones.
_LARGE_PER_MEDIUM, _TRUST_IN_THAT = 4, 2.0
# Errors near a codeword or a sampled set were about twice what the set alone accounts for.
_NEAR_MISSES = 2.0
# A floor this far below the target leaves room at a tenth of the target too.
_FLOOR_MARGIN = 40
# Counts at the highest Eb/N0 say the most of the target; the others have this weight.
_SHALLOW_WEIGHT = 0.4
_WORDS_SAVED = 20


@dataclass
class Candidate:
    """`floor` is an Eb/N0 with its estimate. The last two fields are set by Forecaster.update."""

    design: Design
    counts: list[Counts] = field(default_factory=list)
    floor: tuple[float, float] | None = None
    ebn0: float = inf
    uncertainty: float = 0.0

    @property
    def cautious(self) -> float:
        return self.ebn0 + self.uncertainty

    @property
    def hopeful(self) -> float:
        return self.ebn0 - self.uncertainty

    def to_json(self) -> dict[str, Any]:
        design, recipe = self.design, self.design.recipe
        return {
            "family": design.family.design_json(), "matrix": design.matrix.tolist(),
            "words": [astuple(word) for word in design.words[:_WORDS_SAVED]],
            "layout": asdict(recipe.layout), "goals": recipe.goals._asdict(),
            "counts": self.counts, "floor": self.floor,
        }  # fmt: skip

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> "Candidate":
        types = Goals.__annotations__  # JSON can't tell a whole float, and the kernels can
        goals = Goals(**{name: types[name](value) for name, value in entry["goals"].items()})
        words = tuple(Orbit(weight, tuple(bits), size) for weight, bits, size in entry["words"])
        design = Design(
            Recipe(Layout(**entry["layout"]), goals, None, 0.0), np.array(entry["matrix"]),
            read_family(entry["family"]), words,
        )  # fmt: skip
        return cls(design, [Counts(*counts) for counts in entry["counts"]], entry["floor"])


class Forecaster:
    def __init__(self, brief: Brief) -> None:
        self._brief = brief
        self._steepness = self._usual_steepness = _STEEPNESS * brief.n**0.5
        self.first_guess = first_guess_db(brief)
        # The weight of words whose errors are well below the target, with z of about n/10.
        rare = -ndtri(brief.target_fer / _FLOOR_MARGIN / (brief.n / 10))
        self.distance = float(rare**2 / (2 * brief.rate * 10 ** (self.first_guess / 10)))
        self.small_weight = int(1.5 * self.distance)

    def level(self, leader: Candidate | None, fer: float) -> float:
        """Where the leader's waterfall has this rate, or the target's Eb/N0 if that is lower."""
        target = self._brief.target_fer
        middle = (
            self._middle(leader) if leader else self.first_guess + ndtri(target) / self._steepness
        )
        level = middle - ndtri(min(max(fer, target), 0.5)) / self._steepness
        return round(float(np.clip(level, -10, 30)), 3)

    def update(self, candidates: list[Candidate]) -> None:
        self._fit_steepness(candidates)
        for candidate in candidates:
            self._forecast(candidate)

    def _fit_steepness(self, candidates: list[Candidate]) -> None:
        """From each candidate's first and last counts, pulled toward the usual value."""
        rise, run = 2.0, 2.0 / self._usual_steepness
        for candidate in candidates:
            first, last = candidate.counts[0], candidate.counts[-1]
            if last.ebn0 > first.ebn0 and min(first.large, last.large) >= 5:
                depths = [-ndtri(c.large / (c.frames + 1)) for c in (first, last)]
                rise, run = rise + depths[1] - depths[0], run + last.ebn0 - first.ebn0
        self._steepness = float(
            np.clip(rise / run, self._usual_steepness / 2, 2 * self._usual_steepness)
        )

    def _middle(self, candidate: Candidate) -> float:
        levels, frames, errors, small, medium, *_ = np.array(candidate.counts).T
        weights = np.where(levels >= levels.max() - 0.1 / self._steepness, 1, _SHALLOW_WEIGHT)
        large = weights @ (errors - small - medium) + 0.5
        middles = np.linspace(
            levels.max() - 7 / self._steepness, levels.max() + 3 / self._steepness, 60
        )
        expected = ndtr(self._steepness * (middles[:, None] - levels)) @ (weights * frames)
        return float(np.interp(np.log(large), np.log(expected), middles))

    def _word_rate(self, weight: float, ebn0: Array) -> Array:
        return np.exp(log_ndtr(-np.sqrt(2 * self._brief.rate * weight * 10 ** (ebn0 / 10))))

    def _forecast(self, candidate: Candidate) -> None:
        levels, frames, errors, small, medium, *_ = np.array(candidate.counts).T
        middle, target = self._middle(candidate), self._brief.target_fer
        at_target = np.array(middle - ndtri(target) / self._steepness)
        words = candidate.design.words
        weight = min([self.distance + 4, *(word.weight + 2 for word in words)])

        def shape(ebn0: Array) -> Array:
            return self._word_rate(weight, ebn0) / (self._word_rate(weight, at_target) + 1e-300)

        expected, trust = (
            sum(word.size * self._word_rate(word.weight, at_target) for word in words),
            1.0,
        )
        if candidate.floor is not None:
            expected, trust = (
                max(expected, candidate.floor[1] / shape(np.array(candidate.floor[0]))),
                4.0,
            )
        prior = _NEAR_MISSES * expected + target / _FLOOR_MARGIN
        # The mean of a gamma prior with `trust` errors' worth of weight, after the counts.
        floor = (small.sum() + trust) / (frames @ shape(levels) + trust / prior)
        grid = at_target + np.concatenate([[0], np.geomspace(0.02 / self._steepness, 12, 60)])
        rates = ndtr(self._steepness * (middle - grid)) + floor * shape(grid)
        if candidate.counts[0].has_medium:

            def knee(ebn0: Array) -> Array:
                """The waterfall's rate at the first count, falling from there more gently."""
                log_rates = [log_ndtr(self._steepness * (middle - x)) for x in (levels.min(), ebn0)]
                return np.exp((1 - _MEDIUM_SLOPE) * log_rates[0] + _MEDIUM_SLOPE * log_rates[1])

            exposure = frames @ knee(levels) + _TRUST_IN_THAT * _LARGE_PER_MEDIUM
            rates += (medium.sum() + _TRUST_IN_THAT) / exposure * knee(grid)
        candidate.ebn0 = float(np.interp(-np.log(target), -np.log(rates + 1e-300), grid))
        # Counts that stop short of the target leave the rest of the curve in doubt.
        decades_short = max(0.0, np.log10((errors[-1] + 0.5) / frames[-1] / target))
        relative = (1 / (errors.sum() + 1) + (0.12 * decades_short) ** 2) ** 0.5
        candidate.uncertainty = float(relative / (3 * self._steepness))

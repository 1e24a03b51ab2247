"""One score from a candidate's forecasts for all the cases. Lower is better."""

from collections.abc import Sequence

import numpy as np

from ...models.arrays import Array
from ..brief import Brief
from ..expectations import FLOOR_FER
from .candidates import Candidate
from .forecast import Forecaster

# The case that does worst against the rival counts for this much more, so that a design wins all.
_WEIGHT_OF_THE_WORST = 0.6
# The worst of a table's many cases is mostly noise, and outweighed a mean that was 0.04 dB better.
# So there it is the worst size that counts, and for less.
_WEIGHT_OF_A_TABLES_WORST = 0.25
# Ranked at the target alone, the winners of ideal cases flattened just below it. In other cases a
# floor is only guessed from codewords, which the forecast already counts several times over.
_WEIGHT_OF_A_LAG = 0.35
# A table's counted floor was three times what its words gave, and fell by a factor of e in about a
# tenth of a decibel. Six tenths of that loss are charged, as the target itself matters more.
_ERRORS_PER_WORD_ERROR, _DB_PER_FACTOR_OF_E = 3.0, 0.06


class Ranking:
    """`marks` are about the Eb/N0 that the rival needs in each case, if there is one."""

    def __init__(self, brief: Brief, marks: Array | None) -> None:
        self._brief, self._marks = brief, marks
        self.forecasters = [Forecaster(case, brief.target_fer) for case in brief.cases]
        self._weights = np.array([case.weight for case in brief.cases])
        self._weights /= self._weights.sum()

    def update(self, candidates: Sequence[Candidate]) -> None:
        for place, forecaster in enumerate(self.forecasters):
            forecaster.fit_steepness([candidate.counts[place] for candidate in candidates])
        for candidate in candidates:
            self._score(candidate)

    def behind_db(self, candidate: Candidate) -> Array:
        """For each size, how much worse it does against the rival than the others do."""
        brief, behind = self._brief, self._behind_db(candidate)
        return np.array([behind[brief.places_of(size)].mean() for size in brief.sizes])

    def _behind_db(self, candidate: Candidate) -> Array:
        if self._marks is None:
            return np.zeros(len(self._weights))
        losses = candidate.ebn0s - self._marks
        return losses - losses @ self._weights

    def _score(self, candidate: Candidate) -> None:
        brief, forecasts = self._brief, []
        for place, case in enumerate(brief.cases):
            words = candidate.design.words[brief.sizes.index(case.size)]
            counts, floors = candidate.counts[place], candidate.floors.get(place, [])
            forecasts.append(self.forecasters[place].forecast(counts, words, floors))
        candidate.ebn0s = np.array([own.ebn0 for own in forecasts])
        doubts = self._weights * [own.uncertainty for own in forecasts]
        candidate.uncertainty = float(np.linalg.norm(doubts))
        for_the_worst = _WEIGHT_OF_THE_WORST * self._behind_db(candidate).max()
        if brief.span is not None:
            for_the_worst = _WEIGHT_OF_A_TABLES_WORST * self.behind_db(candidate).max()
        cases = zip(brief.cases, forecasts, strict=True)
        lags = np.array([own.lag if case.is_ideal else 0.0 for case, own in cases])
        needs = candidate.ebn0s + _WEIGHT_OF_A_LAG * lags
        candidate.score = float(needs @ self._weights + for_the_worst + self._floor_db(candidate))

    def _floor_db(self, candidate: Candidate) -> float:
        """For a table's floor, if that lies below the target and so escapes the forecasts."""
        if self._brief.span is None or self._brief.target_fer <= FLOOR_FER:
            return 0.0
        excess = _ERRORS_PER_WORD_ERROR * np.array(candidate.design.floors) / FLOOR_FER
        return float(_DB_PER_FACTOR_OF_E * np.log1p(excess).mean())

"""Choose among the lifts of one size and girth: few harmful cycles, and no light codewords.

Each lift is searched for light codewords. One can lead merely because its lightest word was missed,
so the search goes on for as long as the lift still looks like the best.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, inf, log

import numpy as np

from ...analysis.distance import DistanceSearch
from ...codes.code import Code
from ...codes.matrix.dense import elimination_effort
from ...findings.lifts import Origin
from ...models.arrays import Array
from ...models.protograph import Protograph
from ...running.run import Run
from ..members import Part
from ..methods.method import Shifts
from .harm_annealer import HarmAnnealer
from .repair import Rating, Repair, Tactics

# One more bit of weight divides a word's error rate by about e^0.8 where floors begin.
_DECAY = 0.8
_SLACK = 2
# Words this heavy cause no errors that anyone could count, and are found only by luck.
_AMPLE_WEIGHT = 64
# A tenth more harm from cycles is worth about half a bit of weight.
_WEIGHT_PER_LOG_HARM = 5.0
_SEARCHES_OF_A_LEADER = 6
# A quarter of the effort goes to a few fresh starts, and later a rare one can leave a dead end.
_TACTICS = Tactics(sweeps=24, fresh_starts=4, fresh_share=0.04, settling=(0, 0, 0, 1, 3))


@dataclass
class RatedLift:
    """`log_harm` is from its cycles."""

    shifts: Shifts
    search: DistanceSearch
    log_harm: float

    @property
    def weight(self) -> int:
        lightest = self.search.words.lightest
        return _AMPLE_WEIGHT if lightest is None else min(lightest.weight, _AMPLE_WEIGHT)

    @property
    def merit(self) -> float:
        """Its distance, less a little for each further orbit of light words and for its cycles."""
        z, risk = self.shifts.z, exp(-_DECAY * _AMPLE_WEIGHT)
        for orbit in self.search.words:
            risk += orbit.size / z * exp(-_DECAY * orbit.weight)
        return -log(risk) / _DECAY - _WEIGHT_PER_LOG_HARM * self.log_harm


class Polisher:
    """A critic by merit, with its own loop. `leader` holds the best lift so far."""

    def __init__(
        self, protograph: Protograph, annealer: HarmAnnealer, run: Run, search_effort: float,
        is_allowed: Callable[[Code], bool] = lambda _code: True, part: Part | None = None,
    ) -> None:  # fmt: skip
        """Each lift is searched for words for up to `search_effort`: all of it, or this `part`."""
        self._protograph, self._is_allowed, self._part = protograph, is_allowed, part
        self._run, self._rng = replace(run, threads=1), np.random.default_rng(run.seed)
        self._most_search, self.spent = search_effort, 0.0
        self.repair = Repair(annealer, self, self._rng, run.budget)

    @property
    def leader(self) -> RatedLift | None:
        return None if self.repair.best is None else self.repair.best.found

    def improve(self, effort: float, patience: float = inf) -> None:
        """Work for `effort`, or until `patience` lifts in a row have gained nothing."""
        affordable = effort / (4 * _TACTICS.fresh_starts * self.repair.annealer.sweep_effort + 1e-9)
        sweeps = int(np.clip(affordable, 2, _TACTICS.sweeps))
        self.repair.stale = 0
        self.repair.run(_TACTICS._replace(sweeps=sweeps), effort, patience)

    def consider(self, shifts: Shifts) -> None:
        """A lift by another method, which keeps the credit for it."""
        if self.repair.consider(shifts.values) and self.leader is not None:
            self.leader.shifts = shifts

    def rate(self, shifts: Array, to_beat: float) -> Rating[RatedLift] | None:
        p, z, cycles = self._protograph, self.repair.annealer.z, self.repair.annealer.cycles
        code = Code((p.J, p.L), z, *p.edges(), shifts, p.punctured)
        run = replace(self._run, seed=int(self._rng.integers(2**62)))
        searched = code if self._part is None else self._part.of_code(code)
        search = DistanceSearch(searched, run, _SLACK)
        rated = RatedLift(
            Shifts(z, shifts, Origin("anneal")), search, log(cycles.padded(shifts, z))
        )
        if -rated.merit >= to_beat or not self._is_allowed(code):
            return None
        self.spent += min(elimination_effort(searched), self._most_search) + 1e-3
        each = min(self._most_search, 0.002 + 5 * elimination_effort(searched))
        fatal_weight = np.clip(_WEIGHT_PER_LOG_HARM * rated.log_harm - to_beat, -1, _AMPLE_WEIGHT)
        for _ in range(_SEARCHES_OF_A_LEADER):
            self._run.budget.check()
            self.spent += search.find(each, stop_at=int(fatal_weight))
            if -rated.merit >= to_beat:
                return None
        return Rating(shifts, -rated.merit, self._edges_to_move(rated), rated)

    def _edges_to_move(self, rated: RatedLift) -> Array:
        """Those of the lightest word, or all if no word is light."""
        columns, lightest = self._protograph.edges()[1], rated.search.words.lightest
        edges = np.arange(len(columns))
        if lightest is None or lightest.weight >= _AMPLE_WEIGHT:
            return edges
        bits, z = np.array(lightest.bits), rated.shifts.z
        if self._part is not None:
            bits, edges = self._part.bits_in_mother(bits, z), self._part.edges_in(self._protograph)
        return edges[np.isin(columns[edges], bits // z)]

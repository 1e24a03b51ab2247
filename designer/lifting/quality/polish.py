"""Choose among the lifts of one size and girth: few harmful cycles, and no light codewords.

Annealing gives lifts with little harm from cycles. Each is then searched for light codewords, and
the next is made by changing a shift under the leader's lightest word. A lift can lead merely
because its lightest word was missed, so a leader is searched for longer than the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import exp, inf, log

import numpy as np

from ...analysis.distance import DistanceSearch
from ...codes.code import Code
from ...codes.matrix.dense import elimination_effort
from ...findings.lifts import Origin
from ...models.protograph import Protograph
from ...running.run import Run
from ..members import Part
from ..methods.method import Shifts
from .harm_annealer import HarmAnnealer

# One more bit of weight divides a word's error rate by about e^0.8 where floors begin.
_DECAY = 0.8
_SLACK = 2
# Words this heavy cause no errors that anyone could count, and are found only by luck.
_AMPLE_WEIGHT = 64
# A tenth more harm from cycles is worth about half a bit of weight.
_WEIGHT_PER_LOG_HARM = 5.0
_SEARCHES_OF_A_LEADER = 6
_SHORTLIST = 4
_FRESH_STARTS, _SWEEPS = 4, 24


@dataclass
class RatedLift:
    """`searched` is the work spent looking for its words, and `log_harm` is from its cycles."""

    shifts: Shifts
    search: DistanceSearch
    log_harm: float
    searched: float = 0.0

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
    """One thread's search. `leader` always holds the best lift so far that was searched in full."""

    def __init__(
        self, protograph: Protograph, annealer: HarmAnnealer, run: Run, search_effort: float,
        is_allowed: Callable[[Code], bool] = lambda _code: True, part: Part | None = None,
    ) -> None:  # fmt: skip
        """Each lift is searched for words for up to `search_effort`: all of it, or this `part`."""
        self._part = part
        self.protograph, self._annealer, self._is_allowed = protograph, annealer, is_allowed
        self._run, self._rng = replace(run, threads=1), np.random.default_rng(run.seed)
        self._most_search = search_effort
        self.shortlist: list[RatedLift] = []
        self.leader: RatedLift | None = None
        self.spent = 0.0
        self._tried: set[bytes] = set()

    def improve(self, effort: float, patience: float = inf) -> None:
        """Work for `effort`, or until `patience` lifts in a row have gained nothing."""
        annealer, end, stale = self._annealer, self.spent + effort, 0
        sweeps = int(
            np.clip(effort / (4 * _FRESH_STARTS * annealer.sweep_effort + 1e-9), 2, _SWEEPS)
        )
        attempts = 0
        while self.spent < end and stale < patience:
            self._run.budget.check()
            attempts += 1
            if attempts <= _FRESH_STARTS or not self.shortlist or self._rng.random() < 0.04:
                values, used = (
                    annealer.from_scratch(sweeps, self._rng, self._run.budget),
                    sweeps + 2,
                )
            else:
                used = int(self._rng.choice([0, 0, 0, 1, 3]))
                leader = self.shortlist[0]
                moved = self._edges_to_move(leader)
                values = annealer.near(
                    leader.shifts.values, moved, used, self._rng, self._run.budget
                )
            self.spent += (used + 0.7) * annealer.sweep_effort + 5e-4
            took_lead = self.consider(Shifts(annealer.z, values, Origin("anneal")))
            stale = 0 if took_lead else stale + 1

    def consider(self, shifts: Shifts) -> bool:
        """Whether this lift takes the lead."""
        name = (shifts.values % shifts.z).tobytes()
        if name in self._tried or not self._annealer.has_girth(shifts.values):
            return False
        self._tried.add(name)
        p, cycles = self.protograph, self._annealer.cycles
        # With the least harm added, lifts that close none of the listed cycles still compare.
        harm = cycles.of_lift(shifts.values, shifts.z) + 10 * cycles.harm.min(initial=1.0)
        code = Code((p.J, p.L), shifts.z, *p.edges(), shifts.values, p.punctured)
        run = replace(self._run, seed=int(self._rng.integers(2**62)))
        searched = code if self._part is None else self._part.of_code(code)
        rated = RatedLift(shifts, DistanceSearch(searched, run, _SLACK), log(harm))
        to_beat = self.shortlist[0].merit if self.shortlist else -inf
        if rated.merit <= to_beat or not self._is_allowed(code):
            return False
        self.spent += min(elimination_effort(searched), self._most_search) + 1e-3
        self.shortlist.append(rated)
        self._settle_the_lead(min(self._most_search, 0.002 + 5 * elimination_effort(searched)))
        return self.leader is rated

    def _settle_the_lead(self, slice_effort: float) -> None:
        """Searching can only lower a merit, so only the leader needs searching further."""
        while True:
            self.shortlist.sort(key=lambda rated: -rated.merit)
            leader, *others = self.shortlist
            if leader.searched >= _SEARCHES_OF_A_LEADER * slice_effort:
                del self.shortlist[_SHORTLIST:]
                self.leader = leader
                return
            self._run.budget.check()
            fatal = -1.0
            if others:
                fatal = others[0].merit + _WEIGHT_PER_LOG_HARM * leader.log_harm
            self.spent += leader.search.find(slice_effort, stop_at=min(int(fatal), _AMPLE_WEIGHT))
            leader.searched += slice_effort

    def _edges_to_move(self, leader: RatedLift) -> np.ndarray:
        """An edge of the lightest word, or any edge if no word is light."""
        edges, lightest = self._annealer.free, leader.search.words.lightest
        if lightest is not None and lightest.weight < _AMPLE_WEIGHT:
            bits, z = np.array(lightest.bits), leader.shifts.z
            if self._part is not None:
                bits = self._part.bits_in_mother(bits, z)
                edges = np.intersect1d(edges, self._part.edges_in(self.protograph))
            edges = edges[np.isin(self.protograph.edges()[1][edges], bits // z)]
        return self._rng.choice(edges, min(1, len(edges)))

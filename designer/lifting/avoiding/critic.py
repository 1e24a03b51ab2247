"""Look for forbidden structures in one lift after another."""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from ...analysis.distance import DistanceSearch
from ...analysis.information_sets import trial_effort
from ...analysis.information_sets_kernel import Circulants
from ...analysis.member_distance import Blocks
from ...analysis.permanent_bounds import code_distance_bound
from ...analysis.trapping import TrappingSearch
from ...codes.code import Code
from ...codes.family import Family
from ...compiling.jit import random_state
from ...findings.avoiding import Forbidden
from ...models.arrays import Array
from ...models.protograph import MAX_CELLS, Protograph
from ...running.run import Run
from ..members import GivenDesign
from ..quality.repair import Rating, Screen
from .screen_kernel import first_to_survive

# A word that is one bit lighter counts as this many. It comes with several of the next weight.
_COST_OF_A_BIT, _SLACK = 2.0, 2
COST_OF_A_NEAR_MISS = _COST_OF_A_BIT**2
_TOO_MANY_TO_COUNT = 40  # at this cost, the first words found say enough
# A lift that has some word is searched for this many times as long as its first took to find, so
# that most of its words are counted. One that seems to have none gets this many times the longest
# wait for a first word, and this many trials or this effort at least.
_COUNTING, _CONFIRMING, _LEAST_TRIALS, _LEAST_CONFIRMING = 2.0, 4.0, 200, 0.03
_MOST_CONFIRMING = 3.0
_EFFORT_OF_A_LIFT, _EFFORT_OF_A_TRAPPING_SEARCH, _EFFORT_PER_WORD = 3e-4, 1e-3, 1.5e-4  # as timed
_TRAPPING_TURN = 0.02
_LONGEST_SCREENING_TRIAL, _FEWEST_SCREENING_TRIALS = 1e-3, 3


class Subject(NamedTuple):
    """What is lifted, and what it must not have. A `design` is put around each lift."""

    protograph: Protograph
    forbidden: Forbidden
    design: GivenDesign | None = None


@dataclass
class Habits:
    """The efforts for `counting` a lift's words and `confirming` that it has none.

    They follow how long words have taken to find, and all the critics of one method share them.
    """

    counting: float = 0.0
    confirming: float = 0.0


class StructureCritic:
    """A lift costs its forbidden structures, one for each orbit, and lighter words more.

    A cost of 0 means that the trapping sets were searched in full, and the codewords thoroughly.
    """

    def __init__(
        self, subject: Subject, z: int, habits: Habits, rng: np.random.Generator, run: Run
    ) -> None:
        self._subject, self._z, self._habits = subject, z, habits
        self._rng, self._run = rng, replace(run, threads=1)
        self._edge_rows, self._edge_columns = subject.protograph.edges()
        self.spent = 0.0

    def rate(self, shifts: Array, to_beat: float) -> Rating[None] | None:
        """A tie wins, so that the search can drift."""
        p, forbidden, design = self._subject
        mother = Code((p.J, p.L), self._z, self._edge_rows, self._edge_columns, shifts, p.punctured)
        code = mother if design is None else design.around(mother)
        self.spent += _EFFORT_OF_A_LIFT
        cost, edges = 0.0, np.arange(0)
        if forbidden.trapping_sets is not None:
            cost, edges = self._trapping_sets(code, *forbidden.trapping_sets, to_beat)
        if forbidden.distance is not None and cost <= to_beat:
            own, under_a_word = self._words(code, forbidden.distance, to_beat - cost, cost == 0)
            cost, edges = cost + own, under_a_word if own else edges
        if cost > to_beat or (cost == 0 and design is not None and design.fault(mother)):
            return None
        if cost and not len(edges):  # a column with no check
            edges = np.arange(len(shifts))
        return Rating(shifts, cost, edges, None)

    def screen(self) -> Screen | None:
        """It only pays where a trial is quicker than Python, and knows nothing of rate matching."""
        (p, forbidden, design), z = self._subject, self._z
        trial = trial_effort(p.J * z, p.L * z)
        is_plain = design is None or design.is_plain
        if forbidden.distance is None or not is_plain or trial > _LONGEST_SCREENING_TRIAL:
            return None
        sent = (~np.isin(np.arange(p.L), p.punctured)).astype(np.int64)
        code = Circulants(self._edge_rows, self._edge_columns, self._edge_rows, sent, p.J, z)
        costs = _cost_of(np.arange(forbidden.distance), forbidden.distance)
        appeal, random = (p.matrix.sum(axis=0) + 0.5) ** 2, random_state(self._rng)

        def rejected(lifts: Array, to_beat: float) -> int:
            trials = int(
                np.clip(self._habits.counting / trial, _FEWEST_SCREENING_TRIALS, _LEAST_TRIALS)
            )
            count, made = first_to_survive(code, lifts, appeal, costs, to_beat, trials, random)
            self.spent += made * trial
            return count

        return rejected

    def _under(self, bits: Array, rows: int) -> Array:
        columns = np.zeros(self._subject.protograph.L, bool)
        columns[bits // self._z] = True
        return np.flatnonzero(columns[self._edge_columns] & (self._edge_rows < rows))

    def _trapping_sets(self, code: Code, a: int, b: int, most: float) -> tuple[float, Array]:
        """Of the longest member, as `analyze` counts them."""
        search, cost = TrappingSearch(code, a, b, self._run), 0.0
        self.spent += _EFFORT_OF_A_TRAPPING_SEARCH
        spent = 0.0
        # A lift with very many is counted only in part, for a turn or two.
        while not search.finished and cost <= most and not (cost and spent > _TRAPPING_TURN):
            self._run.budget.check()
            spent += _TRAPPING_TURN - search.run(_TRAPPING_TURN)
            cost = COST_OF_A_NEAR_MISS * search.count() / self._z
        self.spent += spent
        if not cost:
            return 0.0, np.arange(0)
        smallest = next(iter(search.examples().values()))
        return cost, self._under(np.array(smallest[self._rng.integers(len(smallest))]), code.J)

    def _words(
        self, code: Code, distance: int, most: float, is_decisive: bool
    ) -> tuple[float, Array]:
        """Of whole blocks around the shortest member, which has the lightest words."""
        blocks = Blocks.around(code.members[0]) if isinstance(code, Family) else None
        searched, habits = code if blocks is None else blocks.code, self._habits
        run = replace(self._run, seed=int(self._rng.integers(2**62)))
        search = DistanceSearch(searched, run, _SLACK, heaviest=distance - 1)
        least = max(_LEAST_CONFIRMING, _LEAST_TRIALS * trial_effort(searched.m, searched.n))
        thorough = min(max(least, habits.confirming), _MOST_CONFIRMING)
        waited = spent = search.find(thorough if is_decisive else least / 8, stop_at=distance - 1)
        self._run.budget.check()
        if search.words.lightest is None and is_decisive:
            spent += self._add_the_word_of_the_bound(search, distance, thorough / 4)
        elif search.words.lightest is not None:
            habits.confirming = max(habits.confirming, _CONFIRMING * waited)
        counting = max(habits.counting if most < inf else 0.0, _COUNTING * waited)
        while spent < counting and 0 < _cost(search, distance) <= min(most, _TOO_MANY_TO_COUNT):
            self._run.budget.check()
            spent += search.find(min(waited, counting - spent))
        self.spent += spent + _EFFORT_PER_WORD * len(list(search.words))
        if (lightest := search.words.lightest) is None:
            return 0.0, np.arange(0)
        if (cost := _cost(search, distance)) <= most:
            habits.counting = counting
        bits = np.array(lightest.bits) if blocks is None else blocks.in_member(lightest.bits)
        return cost, self._under(bits, searched.J)

    def _add_the_word_of_the_bound(
        self, search: DistanceSearch, distance: int, effort: float
    ) -> float:
        """Information sets can't reach a heavy word of a long code, and equation (2) may."""
        code = search.code
        if code.J * code.L > MAX_CELLS // 10 or code.z == 1:
            return 0.0
        bound, word = code_distance_bound(code, effort, self._run.budget, give_up_at=distance - 1)
        search.add([np.array(word)] if word else [])
        return bound.effort


def _cost_of(weights: Array, distance: int) -> Array:
    # The cap keeps a sum of floats finite when D is in the thousands.
    return _COST_OF_A_BIT ** np.minimum(distance - weights, 500)


def _cost(search: DistanceSearch, distance: int) -> float:
    return float(_cost_of(np.array([word.weight for word in search.words]), distance).sum())

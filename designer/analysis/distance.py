"""The minimum distance of a code, closed in from both sides.

From above come codewords: by information sets where a generator matrix is affordable, and else by
growing clusters with few unsatisfied checks. From below come the girth, and complete searches of
one weight after another. Only bits that are sent have weight.
"""

from collections.abc import Iterable
from functools import cached_property, partial

import numpy as np

from ..codes.code import Code
from ..codes.matrix.dense import elimination_effort
from ..findings.distance import MinimumDistance
from ..models.arrays import Array
from ..models.errors import CheckFailed
from ..running.run import Run
from ..solvers.race import run_all
from .clusters import ClusterSearch
from .codewords import Codewords
from .information_sets import InformationSetSearch, first_generator
from .tanner import Tanner, tanner_graph

_FIRST_ROUND, _LONGEST_ROUND = 0.004, 0.25
_MOST_GENERATOR_BITS = 2_000_000_000
# Without information sets, words above this weight are not looked for.
_HEAVIEST_CLUSTER = 60
# Information sets find words up to about this weight in any code; beyond it, folding helps.
_EASY_WEIGHT = 30
_MOST_REPEATS = 4


class DistanceSearch:
    """`words` and `lower` always hold what is known so far, so a cut-off run can still report."""

    def __init__(self, code: Code, run: Run, slack: int = 0, *, folds: bool = True) -> None:
        self.code, self.words, self.lower = code, Codewords(code, slack), 0
        self._run = run
        self._rng = np.random.default_rng(run.seed)
        self._finders: list[InformationSetSearch] = []
        self._provers: list[ClusterSearch] = []
        self._prober: ClusterSearch | None = None
        self._probes = 0
        self._round = _FIRST_ROUND
        self._is_trivial = self._has_every_lightest = False
        # The sizes that z can be folded to, the largest first, each with its search once begun.
        periods = [code.z // d for d in range(2, _MOST_REPEATS + 1) if folds and code.z % d == 0]
        self._folds: dict[int, DistanceSearch | None] = dict.fromkeys(periods)

    def finding(self) -> MinimumDistance:
        if (lightest := self.words.lightest) is None:
            return MinimumDistance(None if self._is_trivial else self.lower, None, None, 0)
        count = sum(orbit.size for orbit in self.words if orbit.weight == lightest.weight)
        return MinimumDistance(
            self.lower, lightest.weight, lightest.bits, count, self._has_every_lightest
        )

    def add(self, words: Iterable[Array]) -> None:
        for bits in words:
            self.words.add(bits)
        if self.words.lightest and self.words.lightest.weight < self.lower:
            raise CheckFailed("a codeword is lighter than the proved bound on the distance")

    def find(self, effort: float, *, stop_at: int = -1) -> float:
        """Look for words for this effort, or until one is `stop_at` light; the work spent."""
        self._prepare(effort)
        spent = 0.0
        while spent < effort and not self._reached(stop_at) and not self._run.budget.expired:
            turn = self._next_round(effort - spent)
            self._find_round(turn, stop_at)
            spent += turn
        return spent

    def close_in(self, effort: float) -> None:
        """Find and prove in turn until the bounds meet, and then count the lightest words."""
        self.lower = max(self.lower, tree_bound(self.code))
        self._prepare(effort)
        while effort > 0 and not self._is_trivial and not self._run.budget.expired:
            turn = self._next_round(effort)
            self._find_round(turn)
            if self._reached(self.lower):
                # In case the complete count doesn't end, as long again for a good lower bound.
                self._find_round(min(2 * turn, effort))
                self._count_lightest(effort - 3 * turn)
                return
            self._prove_round(turn)
            effort -= 2 * turn

    def _next_round(self, effort: float) -> float:
        turn, self._round = (
            min(self._round, max(effort, 1e-4)),
            min(2 * self._round, _LONGEST_ROUND),
        )
        return turn

    def _reached(self, weight: int) -> bool:
        return self.words.lightest is not None and self.words.lightest.weight <= weight

    @cached_property
    def _graph(self) -> Tanner:
        return tanner_graph(self.code)

    def _prepare(self, effort: float) -> None:
        code, run = self.code, self._run
        affordable = elimination_effort(code) <= max(0.05, min(effort, run.budget.remaining) / 2)
        fits = code.n**2 * run.threads <= _MOST_GENERATOR_BITS * 2
        if affordable and fits and not self._finders:
            start = first_generator(code, self._rng, run.budget)
            self._is_trivial = len(start.rows) == 0
            self._finders = [
                InformationSetSearch(code, start, rng) for rng in self._rng.spawn(run.threads)
            ]

    def _find_round(self, effort: float, stop_at: int = -1) -> None:
        wanted, slack, budget = self.words.heaviest_wanted, self.words.slack, self._run.budget
        if self._folds and self.words.lightest and self.words.lightest.weight > _EASY_WEIGHT:
            effort /= 2
            self._find_periodic(effort)
        if not self._finders:
            self._probe(effort, min(wanted, _HEAVIEST_CLUSTER))
            return
        jobs = [partial(f.run, effort, wanted, slack, budget, stop_at) for f in self._finders]
        for words in run_all(jobs):
            self.add(words)

    def _find_periodic(self, effort: float) -> None:
        """A word that repeats within each block is a word of the same shifts at a smaller z."""
        for period, search in self._folds.items():
            if search is None:
                search = DistanceSearch(_folded(self.code, period), self._run, folds=False)
                self._folds[period] = search
            search.find(effort / len(self._folds))
            if search.words.lightest is not None:
                blocks, offsets = np.divmod(search.words.lightest.bits, period)
                first = blocks * self.code.z + offsets
                self.add([(first[:, None] + np.arange(0, self.code.z, period)).ravel()])

    def _probe(self, effort: float, heaviest: int) -> None:
        """Incomplete searches, each for heavier words and with more unsatisfied checks."""
        while effort > 0 and not self._run.budget.expired:
            if self._prober is None or self._prober.finished:
                self._probes += 1
                effort -= 2e-8 * self.code.n + 1e-4
                self._prober = ClusterSearch(
                    self.code, self._graph, 2 + 2 * self._probes, most_unsatisfied=2 + self._probes
                )
            self._prober.heaviest = min(self._prober.heaviest, heaviest)
            words, effort = self._prober.run(effort, self._run.budget)
            self.add(words)

    def _search_this_weight(self, effort: float) -> float:
        """Go on with the complete search of weight `lower`. Returns the work that is left."""
        run = self._run
        if not self._provers:
            self._provers = [
                ClusterSearch(self.code, self._graph, self.lower, part, run.threads)
                for part in range(run.threads)
            ]
            effort -= 2e-8 * self.code.n + 1e-4
        for words, left in run_all([partial(p.run, effort, run.budget) for p in self._provers]):
            self.add(words)
            effort = min(effort, left)
        return effort

    @property
    def _has_searched_this_weight(self) -> bool:
        return bool(self._provers) and all(prover.finished for prover in self._provers)

    def _count_lightest(self, effort: float) -> None:
        """The complete search meets every word that holds no other, and so every lightest one.

        That fails at weight 0, where a sum of such words is as light.
        """
        while effort > 0 and self.lower > 0 and not self._run.budget.expired:
            turn = min(effort, _LONGEST_ROUND)
            self._search_this_weight(turn)
            effort -= turn
            if self._has_searched_this_weight:
                self._has_every_lightest = True
                return

    def _prove_round(self, effort: float) -> None:
        """Search all of weight `lower`. If that holds no word, the bound goes up."""
        run = self._run
        while effort > 0 and not self._reached(self.lower) and not run.budget.expired:
            if self.lower > self.code.sent:
                self._is_trivial = True
                return
            effort = self._search_this_weight(effort)
            if self._has_searched_this_weight and not self._reached(self.lower):
                self.lower += 1
                self._provers = []
                if self.lower % 2 == 1 and _all_weights_are_even(self.code):
                    self.lower += 1


def _folded(code: Code, z: int) -> Code:
    """Two circulants of a block that come to the same shift cancel."""
    edges = np.column_stack([code.edge_rows, code.edge_columns, code.edge_shifts % z])
    distinct, counts = np.unique(edges, axis=0, return_counts=True)
    rows, columns, shifts = distinct[counts % 2 == 1].T
    return Code((code.J, code.L), z, rows, columns, shifts, code.punctured)


def _all_weights_are_even(code: Code) -> bool:
    """If every column has odd degree, the sum of all the checks is the parity of the word."""
    degrees = np.bincount(code.edge_columns, minlength=code.L)
    return not code.punctured and bool((degrees % 2 == 1).all())


def tree_bound(code: Code) -> int:
    """Tanner's bound: each check of a word's bit holds another, and the girth keeps them apart."""
    degree = int(np.bincount(code.edge_columns, minlength=code.L).min())
    if code.punctured:
        return 0
    if degree < 2 or code.girth is None:
        return 1
    if code.girth % 4 == 2:
        # A tree from a bit, with (girth - 2)/4 further layers of bits.
        return 1 + sum(degree * (degree - 1) ** layer for layer in range(code.girth // 4))
    # A tree from a check, with girth/4 layers of bits.
    return sum(2 * (degree - 1) ** layer for layer in range(code.girth // 4))

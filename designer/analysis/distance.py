"""The minimum distance of a code, closed in from both sides.

From above come codewords: by information sets where elimination is affordable, and else by growing
clusters with few unsatisfied checks. From below come the girth, and complete searches of one weight
after another. Only bits that are sent have weight.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from ..codes.code import Code
from ..codes.matrix.dense import elimination_effort
from ..findings.distance import MinimumDistance
from ..models.arrays import Array
from ..models.errors import CheckFailed
from ..running.cluster import Workers
from ..running.run import Run
from ..solvers.race import run_all
from .clusters import ClusterSearch
from .codewords import Codewords
from .information_sets import InformationSetSearch
from .proving.floors import tree_bound
from .proving.prover import Prover

_FIRST_ROUND, _LONGEST_ROUND = 0.004, 0.25
_MOST_GENERATOR_BITS = 2_000_000_000
# Without information sets, words above this weight are not looked for.
_HEAVIEST_CLUSTER = 60
# Information sets find words up to about this weight in any code; beyond it, folding helps.
_EASY_WEIGHT = 30
_MOST_REPEATS = 4
# A proof looks for a lighter word first, and then with this share, as one would end it at once.
_FIRST_TURN, _FINDING_SHARE, _LONGEST_TURN = 0.05, 0.05, 8.0
_HOPELESS = 1.5  # times what is left, as a forecast may be somewhat too high


class DistanceSearch:
    """`words` and `lower` always hold what is known so far, so a cut-off run can still report.

    `slack` and `heaviest` say which words are kept, as in `Codewords`.
    """

    def __init__(
        self, code: Code, run: Run, slack: int = 0, *, heaviest: int | None = None,
        folds: bool = True,
    ) -> None:  # fmt: skip
        self.code, self.words = code, Codewords(code, slack, heaviest)
        self.prover = Prover(code, self.words, run)
        self._run = run
        self._rng = np.random.default_rng(run.seed)
        self._finders: list[InformationSetSearch] = []
        self._prober: ClusterSearch | None = None
        self._probes = 0
        self._round, self._can_eliminate = _FIRST_ROUND, False
        # The sizes that z can be folded to, the largest first, each with its search once begun.
        periods = [code.z // d for d in range(2, _MOST_REPEATS + 1) if folds and code.z % d == 0]
        self._folds: dict[int, DistanceSearch | None] = dict.fromkeys(periods)

    @property
    def lower(self) -> int:
        return self.prover.lower

    @property
    def information_sets(self) -> int:
        """How many have been tried."""
        return sum(finder.trials for finder in self._finders)

    @property
    def _is_trivial(self) -> bool:
        return any(finder.is_trivial for finder in self._finders)

    @property
    def is_decided(self) -> bool:
        return self.prover.has_decided_the_goal or self._is_trivial

    def finding(self) -> MinimumDistance:
        lower, is_counted = self.lower, self.prover.has_every_lightest  # first, as work may go on
        if (lightest := self.words.lightest) is None:
            is_trivial = self._is_trivial or lower > self.code.sent
            return MinimumDistance(None if is_trivial else lower, None, None, 0)
        count = sum(orbit.size for orbit in self.words if orbit.weight == lightest.weight)
        return MinimumDistance(lower, lightest.weight, lightest.bits, count, is_counted)

    def add(self, words: Iterable[Array]) -> None:
        for bits in words:
            self.words.add(bits)
        self.raise_lower(self.lower)

    def raise_lower(self, bound: int) -> None:
        """To a bound that was proved in some other way."""
        self.prover.lower = max(self.lower, bound)
        if self.words.lightest and self.words.lightest.weight < self.lower:
            raise CheckFailed("a codeword is lighter than the proved bound on the distance")

    def find(self, effort: float, *, stop_at: int = -1) -> float:
        """Look for words for this effort, or until one is `stop_at` light; the work spent."""
        self._consider_elimination(effort)
        spent = 0.0
        while spent < effort and not self._reached(stop_at) and not self._run.budget.expired:
            if self._is_trivial:
                break
            spent += self._find_round(self._next_round(effort - spent), stop_at)
        return spent

    def close_in(self, effort: float) -> None:
        """Find and prove in turn until the bounds meet, and then count the lightest words."""
        self.raise_lower(tree_bound(self.code))
        self._consider_elimination(effort)
        while effort > 0 and not self._is_trivial and not self._run.budget.expired:
            if self.prover.is_finished:
                return
            turn = self._next_round(effort)
            effort -= self._find_round(turn)
            if self._reached(self.lower):
                # In case the complete count doesn't end, as long again for a good lower bound.
                effort -= self._find_round(min(2 * turn, effort))
                self.prover.advance(effort)
                return
            effort -= self.prover.advance(turn)

    def decide(
        self, effort: float, workers: Workers | None, on_part: Callable[[], None], *, gives_up: bool
    ) -> float:
        """Prove that no word is lighter than the prover's goal, or find one that is; the work.

        If it `gives_up`, it stops once the proof would take far more than is left.
        """
        prover, budget = self.prover, self._run.budget
        self.raise_lower(tree_bound(self.code))
        self._consider_elimination(effort)
        spent, turn, finding = prover.advance(_FIRST_ROUND), _FIRST_TURN, _FIRST_TURN
        while spent < effort and not self.is_decided:
            budget.check()
            spent += self.find(min(finding, effort - spent), stop_at=prover.goal - 1)
            if self.is_decided:
                break
            proving = prover.advance(min(turn, effort - spent), workers, on_part)
            spent, finding = spent + proving, _FINDING_SHARE * proving
            turn = min(2 * turn, _LONGEST_TURN)
            left = min(effort - spent, budget.remaining) * self._run.threads
            if gives_up and prover.is_worth_a_forecast and prover.effort_left() > _HOPELESS * left:
                break
        return spent

    def _next_round(self, effort: float) -> float:
        turn = min(self._round, max(effort, 1e-4))
        self._round = min(2 * self._round, _LONGEST_ROUND)
        return turn

    def _reached(self, weight: int) -> bool:
        return self.words.lightest is not None and self.words.lightest.weight <= weight

    def _consider_elimination(self, effort: float) -> None:
        code, run = self.code, self._run
        affordable = elimination_effort(code) <= max(0.05, min(effort, run.budget.remaining) / 2)
        fits = code.n**2 * run.threads <= _MOST_GENERATOR_BITS * 2
        self._can_eliminate |= affordable and fits

    def _find_round(self, effort: float, stop_at: int = -1) -> float:
        """Returns the work spent, which is less than `effort` only if a word is `stop_at` light."""
        spent, wanted = 0.0, self.words.heaviest_wanted
        if self._folds and wanted < self.code.n and wanted - self.words.slack > _EASY_WEIGHT:
            spent = effort = effort / 2
            self._find_periodic(effort)
        if self._can_eliminate:
            spent += self._try_information_sets(effort, stop_at)
        else:
            spent += self._probe(effort, min(wanted, _HEAVIEST_CLUSTER))
        return spent

    def _try_information_sets(self, effort: float, stop_at: int) -> float:
        code, run, words = self.code, self._run, self.words
        if not self._finders:
            self._finders = [
                InformationSetSearch(code, rng) for rng in self._rng.spawn(run.threads)
            ]
        limits = effort, words.heaviest_wanted, words.slack, run.budget, stop_at
        found = run_all([partial(finder.run, *limits) for finder in self._finders])
        for bits, _ in found:
            self.add(bits)
        return max(spent for _, spent in found)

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

    def _probe(self, effort: float, heaviest: int) -> float:
        """Incomplete searches, each for heavier words and with more unsatisfied checks."""
        graph, spent = self.prover.choice.graph, 0.0
        while spent < effort and not self._run.budget.expired:
            if self._prober is None or self._prober.finished:
                self._probes += 1
                spent += graph.effort_to_start
                self._prober = ClusterSearch(
                    graph, 2 + 2 * self._probes, most_unsatisfied=2 + self._probes
                )
            self._prober.heaviest = min(self._prober.heaviest, heaviest)
            words, own = self._prober.run(effort - spent, self._run.budget)
            self.add(words)
            spent += own
        return spent


def _folded(code: Code, z: int) -> Code:
    """Two circulants of a block that come to the same shift cancel."""
    edges = np.column_stack([code.edge_rows, code.edge_columns, code.edge_shifts % z])
    distinct, counts = np.unique(edges, axis=0, return_counts=True)
    rows, columns, shifts = distinct[counts % 2 == 1].T
    return Code((code.J, code.L), z, rows, columns, shifts, code.punctured)

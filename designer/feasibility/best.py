"""The protograph with the largest distance bound: of every class if it can, or else of a sample.

Each value of n2 has up to two sources: the ordered search, which ends when it has given every
class, and random draws. The source that has had the least work goes next, so that a value that is
large or hard can't starve the others.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..analysis.permanent_bounds import MAX_PERMANENT_ROWS, protograph_distance_bound
from ..analysis.subsets import Minimum
from ..findings.distance import ProtographBound
from ..findings.existence import FoundByOrderedSearch
from ..findings.variety import BestDistance
from ..models.checker import confirmed
from ..models.encodings.catalogue import model_size
from ..models.irregular import AnyParameters
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.run import Run
from .decide import Decision, decide
from .exhaustive.attempts import is_small_enough
from .joining import is_connected
from .strategies.exhaustive import simple_count
from .variety import Approach, Sample, drawn

_MOST_EFFORT_FOR_A_BOUND = 1.0
# Measured on 6×12 and 9×12: what a bound costs besides its permanents.
_EFFORT_TO_START_A_BOUND = 3e-4
_ORDERED_TURN = 2e-3
# About what the first round of `decide` spends when it fails. Each further round doubles it.
_FIRST_ROUND = 0.5


class Leader(NamedTuple):
    sample: Sample
    bound: ProtographBound


@dataclass
class Ranking:
    """Filled in place, so that a cut-off run keeps what it has.

    `complete` has the values of n2 whose classes were all met, or that have none. `ranked` counts
    for each value the protographs that got a bound, and `unbounded` all those that got none.
    """

    parameters: AnyParameters
    values: Sequence[int]
    complete: set[int]
    ranked: Counter[int] = field(default_factory=Counter)
    unbounded: int = 0
    leader: Leader | None = None

    def consider(self, sample: Sample, run: Run) -> float:
        """Returns the work spent. A bound is given up as soon as it is too low to take the lead."""
        to_beat = self._to_beat(sample.protograph)
        bound = protograph_distance_bound(
            sample.protograph, _MOST_EFFORT_FOR_A_BOUND, run.budget, give_up_at=to_beat
        )
        run.budget.check()
        self.enter(sample, bound, run)
        return bound.effort + _EFFORT_TO_START_A_BOUND

    def enter(self, sample: Sample, bound: Minimum, run: Run) -> None:
        protograph = sample.protograph
        if bound.value is None:
            self.unbounded += 1
            return
        self.ranked[protograph.n2] += 1
        if bound.value > self._to_beat(protograph):
            confirmed(protograph.matrix, self.parameters.with_n2(protograph.n2))
            own = ProtographBound(bound.value, bound.exhaustive, bound.columns)
            self.leader = Leader(sample, own)
            run.progress(f"distance bound {bound.value} after {self.ranked.total()} protographs")

    def _to_beat(self, protograph: Protograph) -> int:
        """A connected protograph wins a tie with one in parts."""
        if self.leader is None:
            return 0
        value = self.leader.bound.value or 0
        if not is_connected(self.leader.sample.protograph.matrix):
            return value - 1 if is_connected(protograph.matrix) else value
        return value

    def finding(self) -> BestDistance:
        complete, ranked = set(self.complete), Counter(self.ranked)  # as work may go on
        rest = [n2 for n2 in self.values if n2 not in complete]
        return BestDistance(
            ranked=ranked.total(),
            unbounded=self.unbounded,
            complete=tuple(n2 for n2 in self.values if n2 in complete),
            sampled=tuple(n2 for n2 in rest if ranked[n2]),
            unseen=tuple(n2 for n2 in rest if not ranked[n2]),
            is_bound_exact=self.leader is not None and self.leader.bound.exhaustive,
        )


class _Step(NamedTuple):
    """Some work of a source, and what it gave."""

    effort: float
    sample: Sample | None = None


@dataclass
class _Source:
    n2: int
    steps: Iterator[_Step]
    spent: float = 0.0


def rank_within(
    ranking: Ranking, first: Sample, effort: float, approach: Approach, run: Run
) -> None:
    """`effort` is repeatable work, in rough seconds."""
    size = ranking.parameters
    effort -= ranking.consider(first, run)
    if ranking.leader is None and (size.J > MAX_PERMANENT_ROWS or size.L <= size.J):
        return  # no connected protograph of this size gets a bound
    sources = _sources(ranking, approach, run)
    while effort > 0 and sources:
        run.budget.check()
        source = min(sources, key=lambda own: own.spent)
        step = next(source.steps, None)
        if step is None:
            sources = [s for s in sources if s is not source and s.n2 not in ranking.complete]
            continue
        spent = step.effort
        if step.sample is not None:
            spent += ranking.consider(step.sample, run)
        source.spent += spent
        effort -= spent


def rank_each(ranking: Ranking, samples: Sequence[Sample], bounds: list[Minimum], run: Run) -> None:
    """Append the whole bound of each sample to `bounds`."""
    for sample in samples:
        bound = protograph_distance_bound(sample.protograph, _MOST_EFFORT_FOR_A_BOUND, run.budget)
        run.budget.check()
        ranking.enter(sample, bound, run)
        bounds.append(bound)


def _sources(ranking: Ranking, approach: Approach, run: Run) -> list[_Source]:
    may_order = approach.backend in ("auto", "exhaustive") and approach.order is None
    sources = []
    for n2 in ranking.values:
        own = approach._replace(parameters=ranking.parameters.with_n2(n2))
        if simple_count(own.parameters):
            ranking.complete.add(n2)
        if n2 in ranking.complete:
            continue
        if may_order and is_small_enough(own.parameters):
            sources.append(_Source(n2, _in_order(ranking, n2, own, run)))
        if approach.backend != "exhaustive":
            sources.append(_Source(n2, _at_random(ranking, n2, own, run)))
    return sources


def _in_order(ranking: Ranking, n2: int, approach: Approach, run: Run) -> Iterator[_Step]:
    from .exhaustive.search import OrderedSearch  # loads Numba

    search = OrderedSearch(approach.parameters)
    while not search.is_finished:
        before = search.spent
        for matrix in search.matrices(run.budget, _ORDERED_TURN, approach.workers):
            if not approach.parameters.connected or is_connected(matrix):
                yield _Step(0.0, Sample(FoundByOrderedSearch(), Protograph(matrix)))
        if not search.is_finished:
            yield _Step(search.spent - before)
    ranking.complete.add(n2)


def _at_random(ranking: Ranking, n2: int, approach: Approach, run: Run) -> Iterator[_Step]:
    """The value may be infeasible, so a draw gets only some rounds, and more after each failure."""
    rng, rounds, is_feasible = np.random.default_rng([run.seed, n2]), 1, False
    while True:
        seed = int(rng.integers(1, 2**62))
        if is_feasible:
            decision = drawn(approach, seed, run, rounds)
        else:
            decision = Decision(approach.parameters, [n2])
            decide(
                decision, approach.backend, approach.order, replace(run, seed=seed), rounds=rounds
            )
        if decision.found is not None:
            is_feasible = True
            failed_rounds = _FIRST_ROUND * (2 ** (rounds - 1) - 1)
            sample = Sample(decision.findings[n2].verdict, decision.found)
            yield _Step(_effort_to_draw(approach.parameters) + failed_rounds, sample)
            rounds = max(1, rounds - 1)
        elif not decision.undecided():
            ranking.complete.add(n2)
            return
        elif decision.exhausted:
            return
        else:
            yield _Step(_FIRST_ROUND * (2**rounds - 1))
            rounds += 1


def _effort_to_draw(parameters: AnyParameters) -> float:
    """Roughly. Patterns beyond girth 12 make a sample steeply dearer."""
    steepness = (parameters.girth / 12) ** 8
    if isinstance(parameters, Parameters):
        return 2e-5 * parameters.L * parameters.dv * steepness
    return (5e-3 + 1e-5 * model_size(parameters)) * max(1.0, steepness)

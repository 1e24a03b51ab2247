"""Which protograph `solve` shows, once one is known to exist: of a list, or the best."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from ..findings.base import Finding, NotComputed, Verdict
from ..findings.distance import ProtographBound
from ..findings.existence import Joined, LargestN2
from ..findings.variety import BoundsOfEach, DistinctProtographs
from ..formats.files import PathLike
from ..running.cluster import SchedulerLost
from ..running.run import Run
from ..solvers.budget import Budget, supervise
from .census import Census, Full, search_all
from .decide import Decision
from .options import MAX_COUNT
from .variety import Approach, Sample, collect_distinct

if TYPE_CHECKING:
    from ..analysis.subsets import Minimum
    from .best import Ranking

# Of a time limit, so that a list that is cut short still gets some bounds.
_LISTING_SHARE = 0.7
# Without a time limit, for the list and again for its bounds. The 58,998 classes of 9×12 at girth
# 14 need about a third of this for each.
_TIME_FOR_A_TABLE = 180.0


@dataclass(frozen=True)
class Wishes:
    """What is asked beyond one protograph. n2 is open if it is left out or "max"."""

    is_n2_open: bool
    largest_n2: bool
    count: int | Literal["all"] | None
    best: bool
    effort: float
    explain: bool
    proof: PathLike | None
    has_time_limit: bool


def chosen(
    first: Sample, decision: Decision, approach: Approach, wishes: Wishes, run: Run, whole: Run
) -> tuple[Sample, list[Finding]]:
    """The protograph to show, once one is known to exist, and what it was chosen from."""
    findings: list[Finding] = []
    values: Sequence[int] = [first.protograph.n2]
    if wishes.largest_n2:
        larger = sorted(value for value in decision.undecided() if value is not None)
        findings.append(LargestN2(first.protograph.n2, tuple(larger)))
    elif wishes.is_n2_open:
        values = decision.parameters.possible_n2()
    if wishes.count is None:
        if not wishes.best:
            return first, findings
        shown, ranks = _best(first, values, refuted_values(decision), wishes.effort, approach, run)
        return shown, findings + ranks

    listing = run
    if wishes.best and wishes.has_time_limit:
        listing = run.share(_LISTING_SHARE)
    elif wishes.best:
        listing = limited(whole, _TIME_FOR_A_TABLE)
    most = MAX_COUNT if wishes.count == "all" else wishes.count
    listed = _distinct(Census(decision.parameters, values, most), decision, approach, listing)
    findings.append(listed)
    if isinstance(first.verdict, Joined):  # which need not be so of the one that is shown
        first = first._replace(verdict=first.verdict.source)
    if not wishes.best:
        return first._replace(protograph=listed.protographs[0]), findings
    bounding = whole if wishes.has_time_limit else limited(whole, _TIME_FOR_A_TABLE)
    shown, ranks = _best_of_list(first.verdict, listed, approach, bounding)
    return shown, findings + ranks


def limited(run: Run, seconds: float) -> Run:
    return replace(run, budget=Budget(seconds, run.budget))


def refuted_values(decision: Decision) -> set[int]:
    """The values of n2, where None stands for them all."""
    values = {n2 for n2, answer in decision.findings.items() if answer.matrix is None}
    if None in values:
        return set(decision.parameters.possible_n2())
    return {n2 for n2 in values if n2 is not None}


def _distinct(
    census: Census, decision: Decision, approach: Approach, run: Run
) -> DistinctProtographs:
    first, census.complete = decision.found, refuted_values(decision)
    assert first is not None

    def work() -> None:
        with suppress(Full):
            if approach.backend == "exhaustive":
                values = [n2 for n2 in census.values if n2 not in census.complete]
                search_all(census, values, run, approach.workers)
            else:
                collect_distinct(census, first, approach, run)

    try:
        if not run.budget.interrupted:
            supervise(work, run.budget)
    except SchedulerLost as loss:
        warnings.warn(f"{loss}, so the list is not complete", stacklevel=1)
    return census.finding(first)


def _best(
    first: Sample, values: Sequence[int], refuted: set[int], effort: float, approach: Approach,
    run: Run,
) -> tuple[Sample, list[Finding]]:  # fmt: skip
    from .best import Ranking, rank_within  # loads Numba

    ranking = Ranking(approach.parameters, values, refuted)
    try:
        if not run.budget.interrupted:
            supervise(lambda: rank_within(ranking, first, effort, approach, run), run.budget)
    except SchedulerLost as loss:
        warnings.warn(f"{loss}, so not every class was seen", stacklevel=1)
    return _winner(ranking, first, run)


def _best_of_list(
    verdict: Verdict, listed: DistinctProtographs, approach: Approach, run: Run
) -> tuple[Sample, list[Finding]]:
    from .best import Ranking, rank_each  # loads Numba

    ranking = Ranking(approach.parameters, [tally.n2 for tally in listed.tallies], set())
    samples = [Sample(verdict, protograph) for protograph in listed.protographs]
    growing: list[Minimum] = []
    if not run.budget.interrupted:
        supervise(lambda: rank_each(ranking, samples, growing, run), run.budget)
    done = list(growing)  # as work may go on
    left = listed.protographs[len(done) :]
    ranking.complete = {t.n2 for t in listed.tallies if t.complete} - {p.n2 for p in left}
    each = BoundsOfEach(
        n2=tuple(protograph.n2 for protograph in listed.protographs),
        bounds=(*(bound.value for bound in done), *[None] * len(left)),
        exhaustive=(*(bound.exhaustive for bound in done), *[False] * len(left)),
        complete=frozenset(ranking.complete),
    )
    shown, findings = _winner(ranking, samples[0], run)
    return shown, [*findings, each]


def _winner(ranking: "Ranking", first: Sample, run: Run) -> tuple[Sample, list[Finding]]:
    seen, leader = ranking.finding(), ranking.leader  # in this order, as work may go on
    if leader is not None:
        return leader.sample, [seen, leader.bound]
    stopped = run.budget.expired or run.budget.interrupted
    cause = run.why_stopped() if stopped else "the permanents of this size are out of reach or zero"
    return first, [seen, NotComputed(ProtographBound, cause)]

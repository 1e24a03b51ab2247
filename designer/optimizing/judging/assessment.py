"""What is said of a chosen code. All of it comes after the choice, on noise of its own."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import log

import numpy as np

from ...analysis.codewords import Orbit
from ...analysis.encoding import encoding_cost
from ...analysis.finite_length import least_ebn0
from ...analysis.pexit import threshold
from ...codes.family import Family, Member
from ...findings.base import Finding, NotComputed, Stop
from ...findings.distance import MinimumDistance
from ...findings.performance import CaseFigures, Cases, Count, MemberFigures, Performance
from ...findings.simulations import FloorEstimate
from ...findings.structure import EncodingCost
from ...findings.thresholds import ThresholdFigure
from ...lifting.quality.contest import distance_findings
from ...running.run import Run
from ...simulation.crossing import CrossingSearch, typical_slope
from ...simulation.floor import estimate_floor
from ...simulation.link import Link
from ...simulation.points import Point
from ...solvers.budget import OutOfTime, supervise
from ...standards.base import Size
from ..brief import Brief
from ..expectations import is_too_deep

# With this many errors the interval is about a hundredth of a decibel at n = 2,000.
_ENOUGH_ERRORS = 400
# A floor's share of the effort, and the most that it can use. Where the target is too deep to
# count, the floor is the only figure to be had, so it gets far more.
_FLOOR_SHARE, _MOST_FLOOR_EFFORT = 0.12, 2.0
_DEEP_FLOOR_SHARE, _MOST_DEEP_FLOOR_EFFORT = 0.5, 20.0
_DISTANCE_SHARE = 0.15  # of the time; the search for light words ends by itself within a second
_FIRST_FER = 0.1  # counting starts where errors are cheap, which also gives the plot its curve
_USUAL_ITERATIONS = 5  # of a frame near a deep target


def structure_of(family: Family, run: Run) -> list[Finding]:
    code, cost, found = family.member().code, None, None
    if not run.budget.expired:
        cost = supervise(lambda: encoding_cost(code), run.budget)
        found = supervise(lambda: threshold(code.protograph, run.budget), run.budget)
    return [
        cost or NotComputed(EncodingCost, run.why_stopped()),
        found or NotComputed(ThresholdFigure, run.why_stopped()),
    ]


def performance_of(
    brief: Brief, family: Family, words: Sequence[Sequence[Orbit]], guesses: list[float],
    rivals: list[tuple[Link, float]], effort: float, run: Run,
) -> list[Finding]:  # fmt: skip
    """`words` are each member's. `guesses` and `rivals` have about the Eb/N0 for each case."""
    cases, distances = [], []
    for index, member in enumerate(family.members):
        # Time goes by length, and what one leaves over goes to the next.
        own = run.share(member.n / sum(brief.lengths[index:]))
        known = [np.array(word.bits) for word in words[index]]
        distances = distance_findings(member, known, own.share(_DISTANCE_SHARE))
        distance = distances[0] if isinstance(distances[0], MinimumDistance) else None
        each = effort * brief.share_of(brief.places_of(brief.sizes[index])[0])
        for case in cases_of(brief, member, guesses, rivals or [None] * len(guesses), each, own):
            cases.append(replace(case, figures=replace(case.figures, min_distance=distance)))
    stop = Stop.INTERRUPTED if run.budget.interrupted else Stop.TIME
    if len(cases) > 1:
        return [*(distances if len(family.members) == 1 else ()), Cases(tuple(cases), stop)]
    return [
        *distances,
        cases[0].performance or NotComputed(Performance, stop),
        Cases(tuple(cases), stop),
    ]


def cases_of(
    brief: Brief, member: Member, guesses: list[float], rivals: Sequence[tuple[Link, float] | None],
    effort: float, run: Run, *, floor: bool = True, errors: int = _ENOUGH_ERRORS,
) -> list[CaseFigures]:  # fmt: skip
    """Those of one member, each with this effort. `guesses` and `rivals` are for all cases."""
    places, cases = brief.places_of(Size(member.n, brief.k)), []
    sides = 2 if any(rivals[place] for place in places) else 1
    link, own_guesses = brief.link(member, "design"), [guesses[place] for place in places]
    ours = measured(
        link,
        brief.target_fer,
        own_guesses,
        effort / sides,
        run.share(1 / sides),
        floor=floor,
        errors=errors,
    )
    for done, (place, performance) in enumerate(zip(places, ours, strict=True)):
        figures = MemberFigures.of(member, performance)
        if rival := rivals[place]:
            share = run.share(1 / (len(places) - done))
            figures = replace(figures, rival=_rival(*rival, brief, effort / sides, errors, share))
        cases.append(CaseFigures(brief.k, brief.cases[place].decoder.iterations, figures))
    return cases


def _rival(
    link: Link, guess: float, brief: Brief, effort: float, errors: int, run: Run
) -> MemberFigures:
    (performance,) = measured(
        link, brief.target_fer, [guess], effort, run, floor=False, errors=errors
    )
    return replace(MemberFigures.of(link.member, performance), name=link.name)


def measured(
    link: Link, target_fer: float, guesses: Sequence[float], effort: float, run: Run, *,
    floor: bool = True, errors: int = _ENOUGH_ERRORS,
) -> list[Performance | None]:  # fmt: skip
    """One for each of the link's iteration counts, or None if there was no time to count anything.

    Each count has a guess and this effort, and every frame adds to the points of all of them.
    """
    share, most = 0.0, 0.0
    if floor and link.channel.is_gaussian:
        share, most = _FLOOR_SHARE, _MOST_FLOOR_EFFORT
        affordable = min(effort, run.budget.remaining) * run.threads
        if is_too_deep(link.effort(1, _USUAL_ITERATIONS), target_fer, affordable):
            share, most = _DEEP_FLOOR_SHARE, _MOST_DEEP_FLOOR_EFFORT
    counted: dict[float, list[Point]] = {}
    searches, floors = [], {}
    for place, guess in enumerate(guesses):
        own = run.share(1 / (len(guesses) - place))
        first = _first_level(link.member, target_fer, guess)
        # A floor takes somewhat more time than its effort, and a step of the search a moment.
        counting = own.less(1.5 * most + 0.15, share + 0.02)
        search = CrossingSearch(link, target_fer, first, counting, watched=place, counted=counted)
        searches.append(search)
        if not own.budget.expired:
            work = partial(
                _count, search, errors, (1 - share) * effort, min(share * effort, most), own
            )
            floors[place] = supervise(work, own.budget)
    return [_performance(search, floors.get(place)) for place, search in enumerate(searches)]


def _first_level(member: Member, target_fer: float, guess: float) -> float:
    """A curve flattens toward its top, so this goes a tenth further back than its slope says."""
    fall = log(max(_FIRST_FER / target_fer, 5))
    first = guess - 1.1 * fall / typical_slope(member.n)
    return max(first, least_ebn0(member.n, member.k, _FIRST_FER))


def _count(
    search: CrossingSearch, errors: int, effort: float, floor_effort: float, run: Run
) -> tuple[FloorEstimate, float] | None:
    """Returns the floor, if there is effort for one, and the Eb/N0 that it was estimated at."""
    with suppress(OutOfTime):
        search.count(errors, effort)
    if not floor_effort or (crossing := search.finding()) is None:
        return None
    level = round(crossing.ebn0, 2)
    if crossing.is_out_of_reach:
        level = round(2 * crossing.lowest[0].ebn0 + 2) / 2  # about a decibel further
    link = replace(search.link, spec=next(iter(search.points.values())).spec, stops=())
    return estimate_floor(link, level, min(floor_effort, run.budget.remaining / 2), run), level


def _performance(
    search: CrossingSearch, floor: tuple[FloorEstimate, float] | None
) -> Performance | None:
    if not (points := list(search.points.values())):
        return None
    link, limit = search.link, None
    if link.channel.is_gaussian:
        limit = least_ebn0(link.member.n, link.member.k, search.target)
    estimate, floor_ebn0 = floor or (None, None)
    return Performance(
        search.target, search.finding(), points[0].decoder, limit,
        tuple(point.to_json() for point in points), estimate, floor_ebn0,
        tuple(Count(point.level, point.errors, point.frames) for point in points),
    )  # fmt: skip

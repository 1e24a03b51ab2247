"""Count errors down to a target, and estimate the floor where the counts end."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf, log
from typing import NamedTuple

import numpy as np

from ...analysis.finite_length import least_ebn0
from ...channels.channel import HIGHEST_DB
from ...findings.performance import Crossing, FloorAt, Performance, Scale
from ...running.run import Run
from ...simulation.crossing import CrossingSearch, typical_slope
from ...simulation.floors.estimate import Suspects, floor_at
from ...simulation.link import Link
from ...simulation.points import Point
from ...solvers.budget import OutOfTime, supervise
from ..expectations import LOW_FER, USUAL_LAST_ITERATIONS, is_too_deep

# With this many errors the interval is about a hundredth of a decibel at n = 2,000.
ENOUGH_ERRORS = 400
_FIRST_FER = 0.1  # counting starts where errors are cheap, which also gives the plot its curve
_SUSPECTS_SHARE = 0.25  # of a floor's effort, for each of its levels
# A floor above the target is looked at again this far on. Floors fell by a factor of e in about
# 0.3 dB, and each look goes further than that asks, so that it is likely to be the last.
_DB_PER_FACTOR_OF_E, _LEAST_STRIDE_DB, _LONGEST_STRIDE_DB = 0.45, 0.25, 2.0
_FARTHEST_PAST_THE_COUNTS_DB = 4.0


class _FloorPlan(NamedTuple):
    """Its `share` of the effort, the `most` that it can use, and at how many `levels`."""

    share: float
    most: float
    levels: int


_NO_FLOOR, _USUAL_FLOOR = _FloorPlan(0, 0, 0), _FloorPlan(0.12, 2.0, 1)
# A low target gets a curve for its floor. If it is too deep to count, that is the only figure.
_FLOOR_OF_A_LOW_TARGET, _FLOOR_OF_A_DEEP_TARGET = (
    _FloorPlan(0.12, 15.0, 3),
    _FloorPlan(0.6, 60.0, 3),
)


def measured(
    link: Link, target_fer: float, guesses: Sequence[float], effort: float, run: Run, *,
    floor: bool = True, errors: int = ENOUGH_ERRORS,
) -> list[Performance | None]:  # fmt: skip
    """One for each of the link's iteration counts, or None if there was no time to count anything.

    Each count has a guess and this effort, and every frame adds to the points of all of them.
    """
    plan = _floor_plan(link, target_fer, effort, run) if floor else _NO_FLOOR
    counted: dict[float, list[Point]] = {}
    searches, floors = [], [list[FloorAt]() for _ in guesses]
    for place, guess in enumerate(guesses):
        own = run.share(1 / (len(guesses) - place))
        first = _first_level(link, target_fer, guess)
        # A floor takes somewhat more time than its effort, and a step of the search a moment.
        counting = own.less(1.2 * plan.most + 0.75, plan.share + 0.02)
        search = CrossingSearch(link, target_fer, first, counting, watched=place, counted=counted)
        searches.append(search)
        if not own.budget.expired:
            supervise(partial(_count, search, errors, effort, plan, floors[place], own), own.budget)
    return [_performance(*both) for both in zip(searches, floors, strict=True)]


def _floor_plan(link: Link, target_fer: float, effort: float, run: Run) -> _FloorPlan:
    if not link.channel.is_bitwise:
        return _NO_FLOOR
    affordable = min(effort, run.budget.remaining) * run.threads
    # The counts reach a target only if they can afford several errors at three times its rate.
    if is_too_deep(link.effort(1, USUAL_LAST_ITERATIONS), target_fer / 20, affordable):
        return _FLOOR_OF_A_DEEP_TARGET if target_fer <= LOW_FER else _USUAL_FLOOR
    return _FLOOR_OF_A_LOW_TARGET if target_fer <= LOW_FER else _USUAL_FLOOR


def _first_level(link: Link, target_fer: float, guess: float) -> float:
    """A curve flattens toward its top, so this goes a tenth further back than its slope says."""
    member, fall = link.member, log(max(_FIRST_FER / target_fer, 5))
    first = guess - 1.1 * fall / typical_slope(member.n)
    return max(first, least_ebn0(member.n, member.k, _FIRST_FER, link.channel))


def _count(
    search: CrossingSearch, errors: int, effort: float, plan: _FloorPlan, floors: list[FloorAt],
    run: Run,
) -> None:  # fmt: skip
    """Each of the `floors` is added as it is made, so a cut-off run keeps them."""
    with suppress(OutOfTime):
        search.count(errors, (1 - plan.share) * effort if effort < inf else inf)
    if not plan.levels or (crossing := search.finding()) is None:
        return
    link = replace(search.link, spec=next(iter(search.points.values())).spec, stops=())
    each = min(plan.share * effort, plan.most, 0.8 * run.budget.remaining) / plan.levels
    suspects = Suspects.of(link, _SUSPECTS_SHARE * each, run.share(1 / plan.levels))
    for left in range(plan.levels, 0, -1):
        level = round(_next_level(crossing, floors), 2)
        if run.budget.expired or any(own.ebn0 == level for own in floors):
            return
        own = run.share(0.9 / left)
        estimate = floor_at(link, level, suspects, min(each, 0.8 * own.budget.remaining), own)
        floors.append(FloorAt(level, estimate))


def _next_level(crossing: Crossing, floors: list[FloorAt]) -> float:
    """The crossing; then further on while the floor is above the target; and else back."""
    last_counted = crossing.lowest[0].ebn0
    if not floors:
        return min(crossing.ebn0, last_counted + _FARTHEST_PAST_THE_COUNTS_DB, HIGHEST_DB)
    highest = max(floors, key=lambda own: own.ebn0)
    excess = (highest.estimate.fer or 0) / crossing.target_fer
    if excess > 1 or highest.ebn0 < round(crossing.ebn0, 2):
        stride = _DB_PER_FACTOR_OF_E * log(max(excess, 1))
        further = highest.ebn0 + float(np.clip(stride, _LEAST_STRIDE_DB, _LONGEST_STRIDE_DB))
        return min(max(further, crossing.ebn0), HIGHEST_DB)
    if crossing.interval is not None:
        return highest.ebn0 + 2 * _LEAST_STRIDE_DB  # the counts already show what lies before
    lowest = min(own.ebn0 for own in floors)
    return lowest - max(_LEAST_STRIDE_DB, (lowest - last_counted) / 2)


def _performance(search: CrossingSearch, floors: list[FloorAt]) -> Performance | None:
    if not (points := list(search.points.values())):
        return None
    link, crossing, limit = search.link, search.finding(), None
    member, channel = link.member, link.channel
    if channel.is_bitwise:
        limit = least_ebn0(member.n, member.k, search.target, channel)
    found = Performance(
        search.target, crossing, points[0].decoder, limit,
        points=tuple(point.to_json() for point in points),
        floors=tuple(sorted(floors, key=lambda own: own.ebn0)),
        counts=tuple(search.counts()),
        scale=Scale(None if channel.has_ebn0 else member.rate),
        frame_seconds=link.effort(1, crossing.mean_iterations) if crossing else 0.0,
    )  # fmt: skip
    if found.ebn0 is None:
        return found
    return replace(found, reading=channel.reading(link.level_at(found.ebn0), member.rate))

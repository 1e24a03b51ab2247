"""What is said of a chosen code. All of it comes after the choice, on noise of its own."""

from contextlib import suppress
from dataclasses import replace
from math import log

from ..analysis.encoding import encoding_cost
from ..analysis.finite_length import least_ebn0
from ..analysis.pexit import threshold
from ..family import Family
from ..findings.base import Finding, NotComputed, Stop
from ..findings.distance import MinimumDistance
from ..findings.performance import MemberFigures, Members, Performance
from ..findings.structure import EncodingCost
from ..findings.thresholds import ThresholdFigure
from ..lifting.quality.contest import distance_findings
from ..models.arrays import Array
from ..running import Run
from ..simulation.crossing import CrossingSearch, typical_slope
from ..simulation.floor import estimate_floor
from ..simulation.link import Link
from ..solvers.budget import OutOfTime, supervise
from .brief import Brief

# With this many errors the interval is about a hundredth of a decibel at n = 2,000.
_ENOUGH_ERRORS = 400
_FLOOR_SHARE, _MOST_FLOOR_EFFORT = 0.12, 2.0
_DEEP_FLOOR_SHARE, _MOST_DEEP_FLOOR_EFFORT = 0.5, 20.0


def structure_of(family: Family, words: list[Array], run: Run) -> list[Finding]:
    """`words` are known codewords of its matrix."""
    mother, cost, found = family.member().code, None, None
    if not run.budget.expired:
        cost = supervise(lambda: encoding_cost(mother), run.budget)
        found = supervise(lambda: threshold(mother.protograph, run.budget), run.budget)
    findings: list[Finding] = [
        cost or NotComputed(EncodingCost, run.why_stopped()),
        found or NotComputed(ThresholdFigure, run.why_stopped()),
    ]
    if len(family.members) == 1:
        findings += distance_findings(family.member(), words, run.share(0.2))
    return findings


def performance_of(
    brief: Brief, family: Family, guesses: list[float], rivals: list[tuple[Link, float]],
    effort: float, run: Run,
) -> list[Finding]:  # fmt: skip
    """`rivals` come with about the Eb/N0 that they need, as `guesses` are for the family."""
    sides, figures = 2 if rivals else 1, []
    for index, (member, guess) in enumerate(zip(family.members, guesses, strict=True)):
        # Time goes by length, and what one leaves over goes to the next.
        own = run.share(member.n / sum(brief.lengths[index:]))
        each = effort * member.n / sum(brief.lengths) / sides
        distance = None
        if len(family.members) > 1:
            found = distance_findings(member, [], own.share(0.15))[0]
            distance = found if isinstance(found, MinimumDistance) else None
        link = brief.link(member, "design")
        ours = MemberFigures.of(
            member, measured(link, brief.target_fer, guess, each, own.share(1 / sides))
        )
        rival = None
        if rivals:
            link, guess = rivals[index]
            rival = MemberFigures.of(
                link.member, measured(link, brief.target_fer, guess, each, own, floor=False)
            )
            rival = replace(rival, name=link.name)
        figures.append(replace(ours, min_distance=distance, rival=rival))
    stop = Stop.INTERRUPTED if run.budget.interrupted else Stop.TIME
    members = Members(tuple(figures), stop)
    if len(figures) > 1:
        return [members]
    return [figures[0].performance or NotComputed(Performance, stop), members]


def measured(
    link: Link, target_fer: float, guess_db: float, effort: float, run: Run, *, floor: bool = True
) -> Performance | None:
    """None if there was no time to count anything."""
    member, has_floor = link.member, floor and link.channel.is_gaussian
    share, most = (_FLOOR_SHARE, _MOST_FLOOR_EFFORT) if has_floor else (0.02, 0.1)
    if has_floor and is_too_deep(link, target_fer, min(effort, run.budget.remaining) * run.threads):
        share, most = _DEEP_FLOOR_SHARE, _MOST_DEEP_FLOOR_EFFORT
    # It starts where errors are cheap, which also gives the plot its curve.
    first = guess_db - 1.1 * log(max(0.1 / target_fer, 5)) / typical_slope(member.n)
    first = max(first, least_ebn0(member.n, member.k, 0.1))
    search, floors = CrossingSearch(link, target_fer, first, run.less(1.5 * most, share)), []

    def measure() -> None:
        with suppress(OutOfTime):
            search.count(_ENOUGH_ERRORS, (1 - share) * effort)
        if has_floor and (crossing := search.finding()):
            level = round(crossing.ebn0, 2)
            if crossing.is_out_of_reach:
                level = round(2 * crossing.lowest[0].ebn0 + 2) / 2  # about a decibel further
            floor_effort = min(share * effort, run.budget.remaining / 2, most)
            floors.append((estimate_floor(link, level, floor_effort, run), level))

    if not run.budget.expired:
        supervise(measure, run.budget)
    points = tuple(point.to_json() for _, point in sorted(dict(search.points).items()))
    if not points:
        return None
    limit = least_ebn0(member.n, member.k, target_fer) if link.channel.is_gaussian else None
    estimate = floors[0] if floors else ()
    return Performance(target_fer, search.finding(), link.decoder_key, limit, points, *estimate)


def is_too_deep(link: Link, target_fer: float, effort: float) -> bool:
    """Whether this effort would not count one error at ten times the target, at five iterations."""
    return 10 * target_fer * effort < link.effort(1, 5)

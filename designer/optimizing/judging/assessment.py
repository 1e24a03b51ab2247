"""What is said of a chosen code. All of it comes after the choice, on noise of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis.codewords import Orbit
from ...analysis.encoding import encoding_cost
from ...analysis.pexit import threshold
from ...codes.family import Family, Member
from ...findings.base import Finding, NotComputed, Stop
from ...findings.cases import CaseFigures, Cases, MemberFigures
from ...findings.distance import MinimumDistance
from ...findings.performance import Performance
from ...findings.structure import EncodingCost
from ...findings.thresholds import ThresholdFigure
from ...lifting.quality.contest import distance_findings
from ...running.run import Run
from ...simulation.link import Link
from ...solvers.budget import supervise
from ...standards.base import Size
from ..brief import Brief
from .measuring import ENOUGH_ERRORS, measured

_DISTANCE_SHARE = 0.15  # of the time; the search for light words ends by itself within a second


def structure_of(brief: Brief, family: Family, run: Run) -> list[Finding]:
    code, cost, found = family.member().code, None, None
    if not run.budget.expired:
        cost = supervise(lambda: encoding_cost(code), run.budget)
    findings = [cost or NotComputed(EncodingCost, run.why_stopped())]
    if brief.channel.is_coarse:
        return [*findings, NotComputed(ThresholdFigure, "it is defined for unquantised BPSK")]
    if not run.budget.expired:
        found = supervise(lambda: threshold(code.protograph, run.budget), run.budget)
    return [*findings, found or NotComputed(ThresholdFigure, run.why_stopped())]


def distances_of(family: Family, words: Sequence[Sequence[Orbit]], run: Run) -> list[list[Finding]]:
    """For each member, whose known `words` are given."""
    run, found = run.share(_DISTANCE_SHARE), []
    for index, member in enumerate(family.members):
        known = [np.array(word.bits) for word in words[index]]
        own = run.share(member.n / sum(family.lengths[index:]))
        found.append(distance_findings(member, known, own))
    return found


def performance_of(
    brief: Brief, family: Family, distances: list[list[Finding]], guesses: list[float],
    rivals: list[tuple[Link, float]], effort: float, run: Run,
) -> list[Finding]:  # fmt: skip
    """`distances` are each member's. `guesses` and `rivals` have about the Eb/N0 for each case."""
    cases = []
    for index, member in enumerate(family.members):
        # Time goes by length, and what one leaves over goes to the next.
        own, distance = run.share(member.n / sum(brief.lengths[index:])), None
        if isinstance(first := distances[index][0], MinimumDistance):
            distance = first
        each = effort * brief.share_of(brief.places_of(brief.sizes[index])[0])
        for case in cases_of(brief, member, guesses, rivals or [None] * len(guesses), each, own):
            cases.append(replace(case, figures=replace(case.figures, min_distance=distance)))
    stop = Stop.INTERRUPTED if run.budget.interrupted else Stop.TIME
    if len(cases) > 1:
        return [*(distances[0] if len(family.members) == 1 else ()), Cases(tuple(cases), stop)]
    return [
        *distances[0],
        cases[0].performance or NotComputed(Performance, stop),
        Cases(tuple(cases), stop),
    ]


def cases_of(
    brief: Brief, member: Member, guesses: list[float], rivals: Sequence[tuple[Link, float] | None],
    effort: float, run: Run, *, floor: bool = True, errors: int = ENOUGH_ERRORS,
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

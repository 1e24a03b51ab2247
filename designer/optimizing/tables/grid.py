"""Measure a table at a grid of k, rates and iterations, beside its rival."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...codes.family import Member
from ...codes.table import Table
from ...findings.cases import CaseFigures
from ...findings.performance import Outcome
from ...findings.tables import Cell, Grid
from ...running.run import Run
from ...simulation.link import Link
from ...solvers.budget import supervise
from ..brief import Brief, Case
from ..expectations import moved_guesses_db
from ..judging.assessment import cases_of
from ..judging.checker import counted_clocks
from ..rivals import LEAST_RIVAL_EFFORT, MOST_RIVAL_EFFORT, at_its_best
from ..session import Session

# Errors are cheap at this rate, so the whole grid is counted there first, whatever time is left.
WATERFALL_FER = 1e-2
_PREPARING_SHARE, _MOST_PREPARING_SHARE = 0.17, 0.5
_WATERFALL_SHARE = 0.8  # at most; it ends as soon as it has its errors
_FIRST_TRY_SHARE = 0.9  # of that; the rest is for a case whose search for its waterfall went astray
# These give a gain to about ±0.02 dB in the waterfall, and to about ±0.04 dB at 1e-4.
_WATERFALL_ERRORS, _DEEP_ERRORS = 200, 20
_MOST_SHARES = 5  # so that one case whose curve flattens can't take all the time

Prepared = tuple[Link, float] | None


def measured_grids(
    session: Session, brief: Brief, table: Table, ebn0s: Sequence[float], effort: float, run: Run
) -> list[Grid]:
    """The one at the target comes first. `ebn0s` are about what the brief's own cases need."""
    briefs = [brief.for_k(k) for k in brief.table_span.measured_ks]
    rivals = _prepared(session, briefs, _PREPARING_SHARE * effort, run)
    name, fer = session.rival.name if session.rival else None, max(WATERFALL_FER, brief.target_fer)
    goes_deeper = brief.target_fer < fer
    first = run.share(_WATERFALL_SHARE if goes_deeper else 1)
    sizes = [(own, place) for own in range(len(briefs)) for place in range(len(table.rates))]
    lengths = [briefs[own].lengths[place] for own, place in sizes]

    def cells_at(index: int, fer: float, errors: int, effort: float, run: Run) -> list[Cell]:
        own, place = sizes[index]
        aimed = replace(briefs[own], target_fer=fer)
        member = table.family(aimed.k, [aimed.lengths[place]]).member()
        cases = cases_of(
            aimed, member, moved_guesses_db(brief, ebn0s, aimed), rivals[own],
            effort / len(brief.iterations), run, floor=False, errors=errors,
        )  # fmt: skip
        return [Cell(table.rates[place], case, _clocks(brief, member, case)) for case in cases]

    def in_the_waterfall(indices: Sequence[int], run: Run) -> dict[int, list[Cell]]:
        # A long code's frames are dearer, but its steeper curve needs fewer errors.
        weights, found = [lengths[index] ** 0.5 for index in indices], {}
        for done, (index, weight) in enumerate(zip(indices, weights, strict=True)):
            own, share = effort * weight / sum(weights), run.share(weight / sum(weights[done:]))
            found[index] = cells_at(index, fer, _WATERFALL_ERRORS, own, share)
        return found

    by_size = in_the_waterfall(range(len(sizes)), first.share(_FIRST_TRY_SHARE))
    missed = [index for index, own in by_size.items() if not all(map(_is_counted, own))]
    for index, again in in_the_waterfall(missed, first).items():
        both = zip(by_size[index], again, strict=True)
        by_size[index] = [new if _is_counted(new) else old for old, new in both]
    cells = [cell for own in by_size.values() for cell in own]
    waterfall = Grid(fer, tuple(cells), name, first.why_stopped(), not goes_deeper)
    if not goes_deeper:
        return [waterfall]
    # Shared evenly, too little time would reach the target nowhere. So the smallest k goes first,
    # and a size may take far more than its share.
    cells = []
    for index, length in enumerate(lengths):
        fraction = min(1, _MOST_SHARES * length / sum(lengths[index:]))
        own = _MOST_SHARES * effort * length / sum(lengths)
        cells += cells_at(index, brief.target_fer, _DEEP_ERRORS, own, run.share(fraction))
    return [Grid(brief.target_fer, tuple(cells), name, run.why_stopped()), waterfall]


def _is_counted(cell: Cell) -> bool:
    """At the grid's error rate, and its rival too if it has one."""
    sides = filter(None, (cell.case.figures, cell.case.rival))
    return all(side.performance and side.performance.outcome is Outcome.COUNTED for side in sides)


def _clocks(brief: Brief, member: Member, case: CaseFigures) -> int | None:
    if brief.latency is None:
        return None
    return counted_clocks(member, case.iterations, brief.latency)


def _prepared(
    session: Session, briefs: list[Brief], effort: float, run: Run
) -> list[list[Prepared]]:
    """For each case of each brief. A rival that was not brought to its best is not measured."""
    prepared: list[list[Prepared]] = [[None] * len(brief.cases) for brief in briefs]
    if (rival := session.rival) is None:
        return prepared
    run, cases = run.share(_MOST_PREPARING_SHARE), sum(len(brief.cases) for brief in briefs)
    effort = min(effort, _PREPARING_SHARE / _MOST_PREPARING_SHARE * run.budget.remaining)
    each = float(np.clip(effort / cases, LEAST_RIVAL_EFFORT, MOST_RIVAL_EFFORT))
    # The best order at one k is a good start at the next, and so the search for it adds up.
    earlier = {place: link for place, (link, _) in enumerate(session.rival_links)}

    def prepare(place: int, case: Case, brief: Brief) -> Prepared:
        run.progress(f"preparing {rival.name} at k = {case.k}, n = {case.n}")
        own = rival._replace(members=rival.members_for(brief))
        order = earlier[place].member.layer_order if place in earlier else ()
        fer = max(WATERFALL_FER, brief.target_fer)
        link, guess = at_its_best(case, fer, session.asked, own, each, run, order)
        earlier[place] = link
        return None if run.budget.expired else (link, guess)

    for own, brief in zip(prepared, briefs, strict=True):
        for place, case in enumerate(brief.cases):
            if not run.budget.expired:
                own[place] = supervise(partial(prepare, place, case, brief), run.budget)
    return prepared

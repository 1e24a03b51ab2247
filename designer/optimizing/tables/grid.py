"""Measure a table at a grid of k, rates and iterations, beside its rival."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...codes.family import Member
from ...codes.table import Table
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
_PREPARING_SHARE, _MOST_PREPARING_SHARE = 0.25, 0.5
_WATERFALL_SHARE = 0.8  # at most; it ends as soon as it has its errors

Prepared = tuple[Link, float] | None


def measured_grids(
    session: Session, brief: Brief, table: Table, ebn0s: Sequence[float], effort: float, run: Run
) -> list[Grid]:
    """The one at the target comes first. `ebn0s` are about what the brief's own cases need."""
    briefs = [brief.for_k(k) for k in brief.table_span.measured_ks]
    rivals = _prepared(session, briefs, _PREPARING_SHARE * effort, run)
    name, grids = session.rival.name if session.rival else None, list[Grid]()
    for fer in dict.fromkeys([max(WATERFALL_FER, brief.target_fer), brief.target_fer]):
        is_last = fer == brief.target_fer
        share = 1 if is_last else _WATERFALL_SHARE
        own, cells = run.share(share), []
        weights = [_cost(table, each) for each in briefs]
        for place, each in enumerate(briefs):
            each = replace(each, target_fer=fer)
            cells += _cells(
                each, table, moved_guesses_db(brief, ebn0s, each), rivals[place],
                share * effort * weights[place] / sum(weights),
                own.share(weights[place] / sum(weights[place:])),
            )  # fmt: skip
        grids.insert(0, Grid(fer, tuple(cells), name, own.why_stopped(), is_last))
    return grids


def _cost(table: Table, brief: Brief) -> int:
    return sum(member.code.ones for member in table.family(brief.k, brief.lengths).members)


def _cells(
    brief: Brief,
    table: Table,
    guesses: list[float],
    rivals: list[Prepared],
    effort: float,
    run: Run,
) -> list[Cell]:
    """Time goes by edges, so that each length gets as many frames."""
    members, cells = table.family(brief.k, brief.lengths).members, []
    edges = [member.code.ones for member in members]
    for place, (rate, member) in enumerate(zip(table.rates, members, strict=True)):
        own = run.share(edges[place] / sum(edges[place:]))
        each = effort * edges[place] / sum(edges) / len(brief.iterations)
        cases = cases_of(brief, member, guesses, rivals, each, own, floor=False)
        cells += [Cell(rate, case, _clocks(brief, member, case.iterations)) for case in cases]
    return cells


def _clocks(brief: Brief, member: Member, iterations: int) -> int | None:
    return None if brief.latency is None else counted_clocks(member, iterations, brief.latency)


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

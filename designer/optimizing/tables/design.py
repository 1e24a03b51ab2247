"""The course of a design for a range of k.

1. The search chooses the graph, as it does for a family, by counting errors at a few values of k.
2. That graph is lifted again for each chain of sizes, and the whole table is checked.
3. Each size is searched for light words, and a grid of cases is measured.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...codes.family import Family
from ...codes.table import Chain, Table
from ...findings.base import Finding
from ...findings.designs import NothingDesigned
from ...findings.result import Result, parameters_of
from ...findings.tables import TableLifts, WholeTable
from ...models.arrays import Array
from ...running.cluster import SchedulerLost, open_workers
from ...running.run import Run
from ...solvers.budget import Budget, despite_a_stop, supervise
from ..session import Session
from .checker import confirm_table
from .completing import lifted_chains, whole_table
from .grid import WATERFALL_FER, measured_grids
from .survey import surveyed


class _Shares(NamedTuple):
    """Of the whole. Measuring gets the rest."""

    searching: float
    lifting: float
    survey: float = 0.02


# Each case at 1e-4 takes some 250,000 frames on both sides, and one in the waterfall 20,000.
_SHARES_FOR_A_DEEP_TARGET, _SHARES_FOR_THE_WATERFALL = _Shares(0.46, 0.13), _Shares(0.66, 0.19)
# A table that is not whole is of no use, so finishing one may run this long past a stop.
_SECONDS_TO_FINISH, _MOST_SECONDS_TO_FINISH = 20.0, 600.0


def designed_table(session: Session, effort: float, scheduler: str | None, run: Run) -> Result:
    is_deep = session.brief.target_fer < WATERFALL_FER
    shares = _SHARES_FOR_A_DEEP_TARGET if is_deep else _SHARES_FOR_THE_WATERFALL
    session.secure(run)
    searching = run.share(shares.searching)
    session.improve(shares.searching * effort, scheduler, searching)
    if (best := session.best()) is None:
        return session.without_a_code(session.verdict(searching.why_stopped()))
    design, ebn0s = best
    lifting = run.share(shares.lifting / (1 - shares.searching))
    found = _shifts(session, design.family, ebn0s, shares.lifting * effort, scheduler, lifting)
    if (table := _checked_table(session, design.family, found, run)) is None:
        return session.without_a_code(NothingDesigned(run.why_stopped()))
    span = session.brief.table_span
    plain = sorted(z for chain in span.chains if chain not in found for z in chain)
    simulated = span.simulated_ks if session.leader else ()
    lifts = TableLifts(simulated, tuple(plain), lifting.why_stopped())
    left = 1 - shares.searching - shares.lifting
    sizes = surveyed(span, table, shares.survey * effort, run.share(2 * shares.survey / left))
    measuring = (left - shares.survey) * effort
    k = span.simulated_ks[0]
    decoder = session.final_decoder(table.family(k, span.lengths(k)), measuring, run)
    table, brief = replace(table, decoder=decoder), session.brief.with_arithmetic(decoder)
    findings: list[Finding] = [WholeTable(table), lifts, sizes]
    findings += measured_grids(session, brief, table, ebn0s, measuring, run)
    base, verdict = table.protograph, session.verdict(searching.why_stopped())
    return Result.of(parameters_of(base, brief.girth), verdict, *findings, protograph=base)


def _shifts(
    session: Session, family: Family, ebn0s: Sequence[float], effort: float, scheduler: str | None,
    run: Run,
) -> dict[Chain, Array]:  # fmt: skip
    found: dict[Chain, Array] = {}

    def work() -> None:
        with open_workers(scheduler, run) as workers:
            lifted_chains(session.brief, family, ebn0s, effort, workers, run, found)

    try:
        if not run.budget.expired:
            supervise(work, run.budget)
    except SchedulerLost as loss:
        warnings.warn(f"{loss}; the shifts are chosen on this machine", stacklevel=1)
        return _shifts(session, family, ebn0s, effort, None, run)
    return dict(found)


def _checked_table(
    session: Session, family: Family, found: dict[Chain, Array], run: Run
) -> Table | None:
    seconds = min(run.budget.remaining + _SECONDS_TO_FINISH, _MOST_SECONDS_TO_FINISH)
    finishing = replace(run, budget=Budget(seconds))

    def work() -> Table | None:
        if (table := whole_table(session.brief, family, found, finishing)) is not None:
            confirm_table(session.brief, table, session.rival)
        return table

    return despite_a_stop(work, seconds)

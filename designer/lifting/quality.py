"""What follows once a girth is met: choosing a good lift of that size, and saying how good."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from ..analysis.distance import DistanceSearch
from ..analysis.permanent_bounds import code_distance_bound, protograph_distance_bound
from ..code import Code
from ..findings.base import Finding, NotComputed
from ..findings.distance import BoundOfProtograph, FarBelowBound, MinimumDistance
from ..models.arrays import Array
from ..models.protograph import MAX_CELLS
from ..running import Run
from ..solvers.budget import OutOfTime, supervise
from ..solvers.race import run_all
from .cycle_harm import harmful_cycles
from .harm_annealer import HarmAnnealer
from .lifter import Lift, Lifter, checked_code
from .polish import Polisher

# Annealing can avoid about this many walks for each edge and value of a shift; more say little.
_WALKS_PER_CHOICE = 25
_WALKS_PER_SECOND, _FEWEST_WALKS, _MOST_WALKS = 60_000, 3_000, 1_000_000
# Lifts in a row that gain nothing before it stops, for each second of effort.
_PATIENCE_PER_SECOND = 25
_REPORT_SECONDS = 0.3
_FAR_BELOW = 0.5


def polish(lifter: Lifter, method: str, seconds: float, run: Run) -> tuple[Lift, list[Array]]:
    """The best lift found with the size and girth of the lifter's, and light words of it."""
    assert lifter.best is not None
    first, protograph, polishers = lifter.best, lifter.protograph, list[Polisher]()
    if method == "greedy" or lifter.forms is None or run.budget.expired:
        return first, []
    short, z, seconds = lifter.forms, first.code.z, min(seconds, run.budget.remaining * 2)
    expected = min(seconds, run.budget.remaining)

    def work() -> None:
        walks = min(_WALKS_PER_CHOICE * short.shape[1] * z, _WALKS_PER_SECOND * expected)
        cycles = harmful_cycles(
            protograph, int(np.clip(walks, _FEWEST_WALKS, _MOST_WALKS)), run.budget
        )
        annealer = HarmAnnealer(short, cycles, z)
        for thread in range(run.threads):
            own = replace(run, seed=run.seed * run.threads + thread)
            polishers.append(Polisher(protograph, annealer, own, expected / 100))
        # Algorithm 1's shifts are all small, which is seldom good; they are only a last resort.
        if first.shifts.origin.algorithm != "greedy":
            polishers[0].consider(first.shifts)
        if first.shifts.origin.method in ("multiplier", "exact"):
            for shifts in lifter.others_like_the_best(expected / 4, run.budget):
                if method == "auto" or shifts.origin.method == method:
                    polishers[0].consider(shifts)
        if method in ("auto", "anneal"):
            run_all([partial(improve, polisher) for polisher in polishers])

    def improve(polisher: Polisher) -> None:
        patience = 10 + _PATIENCE_PER_SECOND * expected
        with suppress(OutOfTime):
            polisher.improve(seconds / 20, patience / 10)
            polisher.consider(first.shifts)
            polisher.improve(seconds - polisher.spent, patience)

    supervise(work, run.budget)
    candidates = [c for polisher in polishers for c in list(polisher.shortlist)]
    # One that was cut off in its search would look better than it is.
    longest = max((c.searched for c in candidates), default=0)
    candidates = [c for c in candidates if c.searched >= longest / 2]
    if not candidates:
        return first, []
    best = max(candidates, key=lambda candidate: candidate.merit)
    words = [np.array(orbit.bits) for orbit in best.search.words]
    return Lift(checked_code(protograph, best.shifts, lifter.girth), best.shifts), words


def distance_findings(code: Code, known_words: list[Array], run: Run) -> list[Finding]:
    """The lightest codeword of a short search, beside the bound of the protograph."""
    search, bounds = DistanceSearch(code, run), list[BoundOfProtograph]()
    search.add(known_words)

    def work() -> None:
        if code.J * code.L <= MAX_CELLS // 10 and code.z > 1:
            bound = protograph_distance_bound(code.protograph, _REPORT_SECONDS / 3, run.budget)
            if bound.value is not None:
                bounds.append(BoundOfProtograph(bound.value, bound.exhaustive))
                if word := code_distance_bound(code, _REPORT_SECONDS / 3, run.budget)[1]:
                    search.add([np.array(word)])
        search.close_in(_REPORT_SECONDS)

    if not run.budget.expired:
        supervise(work, run.budget)
    distance = search.finding()
    if distance.upper is None and distance.lower == 0:
        return [NotComputed(MinimumDistance, run.why_stopped())]
    findings: list[Finding] = [distance, *bounds]
    if bounds and (distance.upper or inf) < _FAR_BELOW * bounds[0].value:
        findings.append(FarBelowBound(distance.upper or 0, bounds[0].value))
    return findings

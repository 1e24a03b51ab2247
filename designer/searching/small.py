"""The smallest protographs, lifted with every method, including their own symmetries."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil, gcd

from ..analysis.permanent_bounds import protograph_distance_bound
from ..feasibility.decide import Decision, decide
from ..lifting.lifter import Lifter, largest_z
from ..lifting.quality.contest import polish
from ..models.parameters import MAX_L, Parameters
from ..models.protograph import Protograph
from ..running.run import Run, silent
from ..solvers.budget import OutOfTime
from .demands import Demands
from .leaderboard import Leaderboard

_FIRST_ROUNDS = 2
_VALUES_OF_N2 = 3
_ENLARGEMENT, _MOST_ENLARGEMENTS = 1.3, 16
_GROWTH_AFTER_A_STALL = 1.2


def sizes_for(demands: Demands) -> Iterator[Parameters]:
    """Of connected protographs, the smallest first."""
    dv, dc = demands.dv, demands.dc
    step = dv // gcd(dv, dc)
    for J in range(step, min(demands.max_J, MAX_L * dv // dc) + 1, step):
        yield Parameters(J, J * dc // dv, dv, dc, 0, demands.girth, connected=True)


def small_protographs(demands: Demands, run: Run) -> Iterator[Protograph]:
    """One for each J, in order, skipping the sizes that don't yield one quickly."""
    resume_at, min_distance = 0.0, demands.min_distance
    for size in sizes_for(demands):
        if resume_at > size.J:
            continue
        decision = Decision(size, demands.values_of_n2(size)[:_VALUES_OF_N2])
        decide(decision, "auto", None, replace(run, progress=silent), rounds=_FIRST_ROUNDS)
        if (found := decision.found) is None:
            resume_at = _GROWTH_AFTER_A_STALL * size.J if decision.undecided() else 0
        else:
            bound = (
                protograph_distance_bound(found, 0.2, run.budget).value if min_distance else None
            )
            if bound is None or bound >= (min_distance or 0):
                yield found


def lift_small(
    protograph: Protograph, girth: int, effort: float, board: Leaderboard, run: Run
) -> None:
    """A code that is dropped for its distance is tried again at larger sizes."""
    quiet, z = replace(run, progress=silent), None
    for _ in range(_MOST_ENLARGEMENTS):
        lifter = Lifter(protograph, girth, z, quiet)
        with suppress(OutOfTime):
            lifter.lift("auto", effort)
        if lifter.best is None:
            return
        lift = lifter.best if z is None else polish(lifter, "auto", min(effort, 1.0), quiet)[0]
        if board.offer(protograph, lift.shifts, 1):
            return
        z = ceil(_ENLARGEMENT * lift.code.z)
        if z * protograph.L >= board.ceiling or z > largest_z(protograph):
            return

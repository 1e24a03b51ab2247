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


def small_protographs(demands: Demands, run: Run) -> Iterator[Protograph]:
    """One for each J, in order, skipping the sizes that don't yield one quickly."""
    dv, dc, girth, min_n2, max_J, min_distance = demands
    step = dv // gcd(dv, dc)
    resume_at = 0.0
    for J in range(step, min(max_J, MAX_L * dv // dc) + 1, step):
        if resume_at > J:
            continue
        size = Parameters(J, J * dc // dv, dv, dc, 0, girth, connected=True)
        decision = Decision(size, [n2 for n2 in size.possible_n2() if n2 >= min_n2][:_VALUES_OF_N2])
        decide(decision, "auto", None, replace(run, progress=silent), rounds=_FIRST_ROUNDS)
        if (found := decision.found) is None:
            resume_at = _GROWTH_AFTER_A_STALL * J if decision.undecided() else 0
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

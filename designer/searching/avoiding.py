"""The shortest code of given weights with no light codeword or small trapping set."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..findings.avoiding import Forbidden, NothingAvoids
from ..findings.result import Result, parameters_of
from ..findings.searches import RunnersUp, ShortCode, ShortestFound
from ..lifting.avoiding.avoid import admitted, entrants_afforded, held, working_run
from ..lifting.avoiding.competition import Competition
from ..lifting.avoiding.critic import Habits, StructureCritic
from ..lifting.avoiding.methods import Entrant, Find
from ..lifting.methods.method import Shifts
from ..running.run import Run
from ..solvers.budget import OutOfTime, supervise
from .demands import Demands
from .entrants import choose_entrants
from .leaderboard import Leaderboard, with_bound

# From this girth on it is mostly the harder demand, so the search for girth alone goes first.
_GIRTH_THAT_LEADS, _SHARE_FOR_THE_GIRTH = 12, 0.6
_SHARE_FOR_CHOOSING = 0.25  # of a time limit, once there is a protograph to lift

Explore = Callable[[Demands, float, Leaderboard, Run], None]


def shortest_avoiding(
    demands: Demands, forbidden: Forbidden, explore: Explore, effort: float, run: Run
) -> Result:
    """`explore` is the search for girth alone."""
    working, entrants, finds = working_run(run), list[Entrant](), list[Find]()

    count = entrants_afforded(effort, run)

    def prepare() -> None:
        nonlocal effort
        if demands.girth >= _GIRTH_THAT_LEADS:
            own = working.share(_SHARE_FOR_THE_GIRTH)
            board = Leaderboard(demands._replace(min_distance=forbidden.distance), own)
            with suppress(OutOfTime):
                explore(demands, _SHARE_FOR_THE_GIRTH * effort, board, own)
            finds.extend(
                filter(None, (_vetted(e, demands, forbidden, working) for e in board.entries))
            )
            effort *= 1 - _SHARE_FOR_THE_GIRTH
        with suppress(OutOfTime):
            choose_entrants(demands, forbidden, count, entrants, working.share(_SHARE_FOR_CHOOSING))
        if not entrants and not finds:
            choose_entrants(demands, forbidden, count, entrants, working)

    supervise(prepare, working.budget)
    competition = Competition(list(entrants), "auto", effort, working)
    for find in reversed(finds):
        competition.offer(find)
    held(competition, working, run)
    if (best := competition.best) is None:
        verdict = NothingAvoids(forbidden, demands.girth, None, working.why_stopped())
        if not entrants and not working.budget.expired:
            verdict = NothingAvoids(forbidden, demands.girth, None, None)
        return Result.of(demands.open_parameters(), verdict)
    origin, protograph = best.find.shifts.origin, best.code.protograph
    entry = with_bound(ShortCode(best.code, origin, origin.symmetry), run.budget)
    findings = best.avoided, entry.bound_finding(), *best.distances, RunnersUp(())
    parameters = parameters_of(protograph, demands.girth)
    return Result.of(
        parameters, ShortestFound(entry), *findings, protograph=protograph, code=best.code
    )


def _vetted(entry: ShortCode, demands: Demands, forbidden: Forbidden, run: Run) -> Find | None:
    code = entry.code
    entrant = admitted(code.protograph, forbidden, demands.girth, None, run)
    if not isinstance(entrant, Entrant):
        return None
    shifts = code.edge_shifts[np.lexsort((code.edge_rows, code.edge_columns))]
    rng = np.random.default_rng(run.seed)
    if StructureCritic(entrant.subject, code.z, Habits(), rng, run).rate(shifts, to_beat=0) is None:
        return None
    return Find(entrant, Shifts(code.z, shifts, entry.origin))

"""`search`: the shortest code for given weights and girth."""

from contextlib import suppress
from itertools import islice

from ..codes.matrix.circulants import MAX_LENGTH
from ..findings.base import NotComputed
from ..findings.distance import DistanceBound
from ..findings.result import Result, parameters_of
from ..findings.searches import NoCodeFound, RunnersUp, ShortestFound
from ..lifting.quality.contest import distance_findings
from ..models.errors import InputError, whole_number
from ..models.parameters import MAX_DC, MAX_DV, MAX_J, checked_girth
from ..running.provenance import recorded
from ..running.run import Progress, Run, checked_effort
from ..solvers.budget import OutOfTime, supervise
from .cosets import CosetSearch
from .demands import Demands
from .leaderboard import Leaderboard
from .small import lift_small, small_protographs
from .symmetric import SymmetricSearch

DEFAULT_EFFORT = 30.0
_SMALL_PROTOGRAPHS = 2
_OPENING_SHARE, _TRIAL_SHARE = 0.04, 0.22
_LONGEST_OPENING = 3.0
_SECONDS_FOR_DISTANCES, _SECONDS_FOR_THE_REPORT = 3.0, 1.0


@recorded
def search(
    *,
    dv: int,
    dc: int,
    girth: int = 14,
    min_n2: int = 0,
    min_distance_bound: int | None = None,
    max_J: int = MAX_J,
    effort: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Choose J, n2, symmetry, protograph and z for the smallest n = L·z that it can find.

    `effort` is counted work, in rough seconds: 30, or all of `time_limit` if that is given.
    """
    dv, dc = whole_number("dv", dv, 2, MAX_DV), whole_number("dc", dc, 3, MAX_DC)
    if dc <= dv:
        raise InputError(f"dc must be above dv for a positive rate, but dv = {dv} and dc = {dc}")
    girth, min_n2 = checked_girth(girth), whole_number("min_n2", min_n2, 0, MAX_J)
    if min_distance_bound is not None:
        whole_number("min_distance_bound", min_distance_bound, 1, 10**9)
    max_J = whole_number("max_J", max_J, 1, MAX_J)
    demands = Demands(dv, dc, girth, min_n2, max_J, min_distance_bound)
    _check_length(dv, dc, girth)
    effort = checked_effort(effort, time_limit, DEFAULT_EFFORT)
    run = Run.checked(time_limit, seed, threads, progress)
    board = Leaderboard(demands, run)

    working = run.less(_SECONDS_FOR_THE_REPORT, 0.1)

    def work() -> None:
        with suppress(OutOfTime):
            searching = working.less(_SECONDS_FOR_DISTANCES, 0.15)
            _explore(demands, effort, board, searching)
        board.add_distance_bounds(working.budget)

    supervise(work, working.budget)
    if not board.entries:
        parameters = {"J": None, "L": None, "dv": dv, "dc": dc, "n2": None, "girth": girth}
        return run.finish(Result.of(parameters, NoCodeFound(working.why_stopped())))
    best, *others = board.entries
    bound = best.distance or NotComputed(DistanceBound, "no codeword was found within the budget")
    protograph = best.code.protograph
    findings = bound, *distance_findings(best.code, [], run), RunnersUp(tuple(others))
    return run.finish(
        Result.of(
            parameters_of(protograph, girth),
            ShortestFound(best),
            *findings,
            protograph=protograph,
            code=best.code,
        )
    )


def _check_length(dv: int, dc: int, girth: int) -> None:
    least = sum(
        ((dv - 1) * (dc - 1)) ** (level // 2) * (dc - 1) ** (level % 2)
        for level in range(girth // 2)
    )
    if least > MAX_LENGTH:
        raise InputError(
            f"such a code has at least {least:,} bits, past the limit of {MAX_LENGTH:,}"
        )


def _explore(demands: Demands, effort: float, board: Leaderboard, run: Run) -> None:
    """Small protographs open, symmetric ones and coset graphs follow, and the best get the rest."""
    with suppress(OutOfTime):
        opening = run.share(0.5)
        for protograph in islice(small_protographs(demands, opening), _SMALL_PROTOGRAPHS):
            own = min(_LONGEST_OPENING, _OPENING_SHARE * min(effort, run.budget.remaining))
            lift_small(protograph, demands.girth, own, board, opening)
    symmetric, cosets = SymmetricSearch(demands, run), CosetSearch(demands, run)
    with suppress(OutOfTime):
        symmetric.run(board, _TRIAL_SHARE * effort, run.share(_TRIAL_SHARE).budget)
    with suppress(OutOfTime):
        budget = run.share(_TRIAL_SHARE / (1 - _TRIAL_SHARE)).budget
        cosets.run(board, _TRIAL_SHARE * effort, budget)
    rest = (1 - 2 * _TRIAL_SHARE - _SMALL_PROTOGRAPHS * _OPENING_SHARE) * effort
    best = board.entries[0] if board.entries else None
    if best and best.origin.group:
        rest = cosets.run(board, rest, run.budget)
    elif best and best.symmetry == 1:
        lift_small(best.code.protograph, demands.girth, rest, board, run)
        return
    symmetric.run(board, rest, run.budget)

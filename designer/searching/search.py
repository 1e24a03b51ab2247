"""`search`: the shortest code for given weights and girth."""

from contextlib import suppress
from itertools import islice

from ..codes.matrix.circulants import MAX_LENGTH
from ..findings.result import Result, parameters_of
from ..findings.searches import NoCodeFound, RunnersUp, ShortestFound
from ..lifting.avoiding import avoid
from ..lifting.quality.contest import distance_findings
from ..models.errors import InputError, flag, whole_number
from ..models.parameters import MAX_DC, MAX_DV, MAX_J, MAX_N2, checked_girth
from ..running.provenance import recorded
from ..running.run import Progress, Run, checked_effort
from ..solvers.budget import OutOfTime, supervise
from .avoiding import shortest_avoiding
from .cosets import CosetSearch
from .demands import Demands
from .leaderboard import Leaderboard
from .small import lift_small, small_protographs
from .symmetric import SymmetricSearch

DEFAULT_EFFORT, DEFAULT_GIRTH = 30.0, 14
_SMALL_PROTOGRAPHS = 2
_OPENING_SHARE, _TRIAL_SHARE = 0.04, 0.22
_LONGEST_OPENING = 3.0
_SECONDS_FOR_DISTANCES, _SECONDS_FOR_THE_REPORT = 3.0, 1.0


@recorded
def search(
    *,
    dv: int,
    dc: int,
    girth: int | None = None,
    min_distance: int | None = None,
    no_trapping_sets: str | tuple[int, int] | None = None,
    min_n2: int = 0,
    single_edges: bool = False,
    min_distance_bound: int | None = None,
    max_J: int = MAX_J,
    effort: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Choose J, n2, symmetry, protograph and z for the smallest n = L·z that it can find.

    `min_distance` forbids every lighter codeword, and `no_trapping_sets` the sets of up to (A, B)
    that `analyze` counts. The girth defaults to 6 with either of them, and otherwise to 14.

    `effort` is counted work, in rough seconds: 30, or all of `time_limit` if that is given.
    """
    dv, dc = whole_number("dv", dv, 2, MAX_DV), whole_number("dc", dc, 3, MAX_DC)
    if dc <= dv:
        raise InputError(f"dc must be above dv for a positive rate, but dv = {dv} and dc = {dc}")
    forbidden = avoid.checked_forbidden(min_distance, no_trapping_sets)
    if girth is None:
        girth = DEFAULT_GIRTH if forbidden is None else avoid.DEFAULT_GIRTH
    girth, min_n2 = checked_girth(girth), whole_number("min_n2", min_n2, 0, MAX_J)
    if min_distance_bound is not None:
        whole_number("min_distance_bound", min_distance_bound, 1, 10**9)
    max_J = whole_number("max_J", max_J, 1, MAX_J)
    if flag("single_edges", single_edges) and min_n2:
        raise InputError(f"single_edges allows no double edge, but min_n2 asks for {min_n2}")
    if forbidden is not None and min_distance_bound is not None:
        raise InputError("min_distance_bound is for a search for girth alone; give min_distance")
    allowed_n2 = range(min_n2, 1 if single_edges else MAX_N2 + 1)
    demands = Demands(dv, dc, girth, allowed_n2, max_J, min_distance_bound)
    _check_length(dv, dc, girth)
    effort = checked_effort(effort, time_limit, DEFAULT_EFFORT)
    run = Run.checked(time_limit, seed, threads, progress)
    if forbidden is not None:
        return run.finish(shortest_avoiding(demands, forbidden, _explore, effort, run))
    board, working = Leaderboard(demands, run), run.less(_SECONDS_FOR_THE_REPORT, 0.1)

    def work() -> None:
        with suppress(OutOfTime):
            searching = working.less(_SECONDS_FOR_DISTANCES, 0.15)
            _explore(demands, effort, board, searching)
        board.add_distance_bounds(working.budget)

    supervise(work, working.budget)
    if not board.entries:
        return run.finish(Result.of(demands.open_parameters(), NoCodeFound(working.why_stopped())))
    best, *others = board.entries
    protograph = best.code.protograph
    distances = distance_findings(best.code, [], run)
    findings = best.bound_finding(), *distances, RunnersUp(tuple(others))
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

"""`lift`: choose the shifts of a protograph."""

from typing import Any

from ..code import Code
from ..formats.reading import load
from ..matrix.circulants import check_code_size
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import InputError, one_of, whole_number
from ..models.parameters import MAX_GIRTH, checked_girth
from ..models.protograph import Protograph
from ..result import Result, parameters_of
from ..running import Progress, Run, before_the_clock, checked_effort
from ..solvers.budget import supervise
from ..solvers.problem import Status
from .lifter import Lifter, largest_z

METHODS = ("auto", "greedy", "anneal", "multiplier", "exact")
DEFAULT_EFFORT = 10.0


def lift(
    protograph: Any,
    *,
    girth: int | None = None,
    z: int | None = None,
    method: str = "auto",
    effort: float | None = None,
    format: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Lift a protograph (a matrix, a result or a file) to this z, or to as small a z as it can.

    `girth` defaults to the one that a result asked for, or else to the protograph's bound, up to
    20. `effort` is repeatable work, in rough seconds: 10, or all of `time_limit` if that is given.

    >>> lift([[1, 1, 1, 1]] * 3, girth=8, method="exact").code.z
    9
    """
    one_of("method", method, METHODS)
    Run.checked(time_limit, seed, threads)
    effort = checked_effort(effort, time_limit, DEFAULT_EFFORT)
    loaded = load(protograph, format=format, for_lifting=True)
    if isinstance(loaded.value, Code) and loaded.value.z == 1 and loaded.value.n > 2000:
        raise InputError("this is a full parity-check matrix, not a protograph to lift")
    base = loaded.value.protograph if isinstance(loaded.value, Code) else loaded.value
    if z is not None:
        z = whole_number("z", z, 1, 2**62)
        check_code_size(base.J * z, base.L * z, int(base.matrix.sum()) * z)
    girth = loaded.girth if girth is None else girth
    if girth is None:
        witness = shortest_inevitable_cycle(base, below=MAX_GIRTH)
        girth = witness.length if witness else MAX_GIRTH
    girth = checked_girth(girth, least=4)
    before_the_clock(compile_greedy_lift)
    run = Run.checked(time_limit, seed, threads, progress)
    return run.finish(lift_within(base, girth, z, method, effort, run))


def compile_greedy_lift() -> None:
    Lifter(Protograph([[2, 1]]), 6, None, Run()).lift("greedy", 0)


def lift_within(
    protograph: Protograph, girth: int, z: int | None, method: str, effort: float, run: Run
) -> Result:
    parameters = parameters_of(protograph, girth)
    if witness := shortest_inevitable_cycle(protograph, below=girth):
        reason = f"Every lift has a cycle of length {witness.length} or less, forced by {witness}."
        details = {"witness": witness.to_json()}
        return Result(parameters, Status.INFEASIBLE, "checker", reason, protograph, details=details)
    lifter = Lifter(protograph, girth, z, run)
    supervise(lambda: lifter.lift(method, effort), run.budget)
    greedy, best = lifter.greedy, lifter.best
    report = {
        "method": best[1].method if best else method,
        "lower_bound": lifter.lower_bound,
        "greedy": greedy and {"m": greedy.m, "z_min": greedy.z_min, "z": greedy.z},
    }
    status, reason = _verdict(lifter, run)
    if lifter.lacks_symmetry:
        reason += " No symmetry of this protograph can carry a multiplier at this girth."
    code = best[0] if best else None
    return Result(
        parameters,
        status,
        str(report["method"]),
        reason,
        protograph,
        code,
        details={"lift": report},
    )


def _verdict(lifter: Lifter, run: Run) -> tuple[Status, str]:
    z, girth = lifter.wanted_z, lifter.girth
    if lifter.best:
        code, shifts = lifter.best
        least = ", which is the least possible" if code.z == lifter.lower_bound else ""
        return Status.FEASIBLE, f"Lifted to z = {code.z} by {shifts.note}{least}."
    if lifter.refuted:
        return (
            Status.INFEASIBLE,
            f"An exhaustive search shows that z = {z} can't give girth {girth}.",
        )
    if z is not None and z < lifter.lower_bound:
        return Status.INFEASIBLE, (
            f"Girth {girth} needs {lifter.lower_bound} distinct copies of one node around an edge, "
            f"and z = {z} gives too few."
        )
    if lifter.lower_bound > largest_z(lifter.protograph):
        raise InputError(
            f"girth {girth} needs z of at least {lifter.lower_bound:,}, past the limit of "
            f"{largest_z(lifter.protograph):,} for a protograph of this size"
        )
    target = f"girth {girth}" + (f" at z = {z}" if z else "")
    return Status.UNKNOWN, f"No lift to {target} was found before {run.why_stopped()}."

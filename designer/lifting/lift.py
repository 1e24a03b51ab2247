"""`lift`: choose the shifts of a protograph."""

from dataclasses import dataclass
from typing import Any

from ..code import Code
from ..findings.base import Finding, Verdict
from ..findings.lifts import (
    Lifted,
    LiftReport,
    NoLiftFound,
    NoUsableSymmetry,
    PatternInTheWay,
    SizeRefuted,
    TooFewCopies,
)
from ..formats.reading import load
from ..matrix.circulants import check_code_size
from ..models.checker import Witness, shortest_inevitable_cycle
from ..models.errors import InputError, one_of, whole_number
from ..models.parameters import MAX_GIRTH, checked_girth
from ..models.protograph import Protograph
from ..result import Result, parameters_of
from ..running import Progress, Run, checked_effort
from ..solvers.budget import supervise
from .lifter import Lifter, largest_z
from .method import Shifts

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
    run = Run.checked(time_limit, seed, threads, progress)
    effort = checked_effort(effort, time_limit, DEFAULT_EFFORT)
    loaded = run.read(lambda: load(protograph, format=format, for_lifting=True))
    if isinstance(loaded.value, Code) and loaded.value.z == 1 and loaded.value.n > 2000:
        raise InputError("this is a full parity-check matrix, not a protograph to lift")
    base = loaded.value.protograph if isinstance(loaded.value, Code) else loaded.value
    if z is not None:
        z = whole_number("z", z, 1, 2**62)
        check_code_size(base.J * z, base.L * z, int(base.matrix.sum()) * z)
    girth = loaded.girth if girth is None else girth
    girth = None if girth is None else checked_girth(girth, least=4)
    lifted = lift_within(base, girth, z, method, effort, run)
    parameters = parameters_of(base, lifted.girth)
    return run.finish(
        Result.of(parameters, lifted.verdict, *lifted.findings, protograph=base, code=lifted.code)
    )


def compile_greedy_lift() -> None:
    Lifter(Protograph([[2, 1]]), 6, None, Run()).lift("greedy", 0)


@dataclass(frozen=True)
class Lift:
    """`girth` is the target."""

    girth: int | None
    verdict: Verdict
    findings: tuple[Finding, ...] = ()
    code: Code | None = None


def lift_within(
    protograph: Protograph, girth: int | None, z: int | None, method: str, effort: float, run: Run
) -> Lift:
    def prepare() -> Lifter | Witness:
        witness = shortest_inevitable_cycle(protograph, below=girth or MAX_GIRTH)
        if witness and girth:
            return witness
        return Lifter(protograph, girth or (witness.length if witness else MAX_GIRTH), z, run)

    lifter = supervise(prepare, run.budget)
    if lifter is None:
        return Lift(girth, NoLiftFound(method, girth, z, run.why_stopped()))
    if isinstance(lifter, Witness):
        return Lift(girth, PatternInTheWay(lifter))
    if not run.budget.expired:
        supervise(lambda: lifter.lift(method, effort), run.budget)
    best = lifter.best
    verdict = _verdict(lifter, best and best[1], method, run)
    report = LiftReport(
        verdict.method, lifter.lower_bound, lifter.greedy.sizes if lifter.greedy else None
    )
    findings = (NoUsableSymmetry(), report) if lifter.lacks_symmetry else (report,)
    return Lift(lifter.girth, verdict, findings, best[0] if best else None)


def _verdict(lifter: Lifter, shifts: Shifts | None, method: str, run: Run) -> Verdict:
    z, girth = lifter.wanted_z, lifter.girth
    if shifts is not None:
        return Lifted(shifts.z, shifts.origin, lifter.lower_bound)
    if z is not None and lifter.refuted:
        return SizeRefuted(girth, z)
    if z is not None and z < lifter.lower_bound:
        return TooFewCopies(girth, z, lifter.lower_bound)
    if lifter.lower_bound > largest_z(lifter.protograph):
        raise InputError(
            f"girth {girth} needs z of at least {lifter.lower_bound:,}, past the limit of "
            f"{largest_z(lifter.protograph):,} for a protograph of this size"
        )
    return NoLiftFound(method, girth, z, run.why_stopped())

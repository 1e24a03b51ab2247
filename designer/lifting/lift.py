"""`lift`: choose the shifts of a protograph."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Unpack

from ..codes.code import Code
from ..codes.family import Family
from ..codes.matrix.circulants import check_code_size
from ..findings.base import Finding
from ..findings.lifts import NoLiftFound, NoPreliftWorked, Prelifted
from ..findings.relifts import (
    GirthOfMother,
    ParityKept,
    ParityNotInvertible,
    TryFreeParity,
    TryLargestGirth,
)
from ..findings.result import Result, parameters_of
from ..formats.files import PathLike, check_folder
from ..formats.reading import load
from ..formats.request import ReadingOptions
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import InputError, flag, one_of, whole_number
from ..models.parameters import MAX_GIRTH, checked_girth
from ..models.protograph import Protograph, check_protograph_size
from ..running.provenance import recorded
from ..running.run import Progress, Run, checked_effort
from ..solvers.budget import supervise
from ..solvers.problem import Status
from .avoiding.avoid import DEFAULT_GIRTH, checked_forbidden, lift_avoiding
from .certifying import certified
from .for_girth import lift_one_of, lift_to_largest_girth, lift_within
from .members import GivenDesign
from .outcome import NOTHING, Goal, Keep, LiftOutcome
from .parity import KeptParity, allowed_girth
from .prelift import MAX_PRELIFT, MAX_PRELIFT_CELLS, Prelifter, confirm_prelift

METHODS = ("auto", "greedy", "anneal", "multiplier", "exact")
DEFAULT_EFFORT = 10.0
_PRELIFT_SHARE, _CERTIFICATE_SHARE = 0.25, 0.5  # of the effort or the time
_LARGEST_PLAIN_MATRIX = 2000  # columns


@recorded
def lift(
    protograph: Any,
    *,
    girth: int | Literal["max"] | None = None,
    z: int | None = None,
    min_distance: int | None = None,
    no_trapping_sets: str | tuple[int, int] | None = None,
    method: str = "auto",
    proof: PathLike | None = None,
    prelift: int | None = None,
    free_parity: bool = False,
    effort: float | None = None,
    format: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    on_read: Callable[[Code | Protograph], None] | None = None,
    **options: Unpack[ReadingOptions],
) -> Result:
    """Lift a protograph (a matrix, a result or a file) to this z, or to as small a z as it can.

    `girth` defaults to the one that a result asked for, or else to the protograph's bound, up to
    20; "max" reaches for the largest at this z. `prelift` first lifts by permutations of that size,
    and with z it makes "max" the default. `effort` is repeatable work, in rough seconds: 10, or all
    of `time_limit` if that is given. Of a list of protographs, it takes the one of smallest z.

    `min_distance` forbids every lighter codeword, and `no_trapping_sets` the sets of up to (A, B)
    that `analyze` counts. The girth then defaults to 6. `proof` is a folder for a certificate that
    the sizes which were refuted can't have the girth.

    A code keeps the shifts of an encodable parity part, unless `free_parity` is set. A family keeps
    its rate matching, layer order and decoder, and by default its z. For both, "max" is the default
    girth at a set z. `on_read` is handed the input before the work starts, and may refuse it.

    >>> lift([[1, 1, 1, 1]] * 3, girth=8, method="exact", effort=1).code.z
    9
    """
    one_of("method", method, METHODS)
    free_parity = flag("free_parity", free_parity)
    run = Run.checked(time_limit, seed, threads, progress)
    effort = checked_effort(effort, time_limit, DEFAULT_EFFORT)
    M = 1 if prelift is None else whole_number("prelift", prelift, 1, MAX_PRELIFT)
    z = None if z is None else whole_number("z", z, 1, 2**62)
    forbidden = checked_forbidden(min_distance, no_trapping_sets)
    if forbidden is not None:
        _check_can_avoid(girth, method, proof)
        girth = DEFAULT_GIRTH if girth is None else girth
    if proof is not None:
        check_folder(proof)
    loaded = run.read(lambda: load(protograph, format=format, for_lifting=True, **options))
    if on_read is not None:
        on_read(loaded.value)

    mother, keep = None, NOTHING
    if isinstance(given := loaded.value, Protograph):
        base = given
    else:
        mother = given.mother if isinstance(given, Family) else given
        if mother.z == 1 and mother.n > _LARGEST_PLAIN_MATRIX:
            raise InputError("this is a full parity-check matrix, not a protograph to lift")
        base = mother.protograph
        keep, z = run.read(partial(_to_keep, given, mother, z, M, free_parity))
    if keep.parity is not None:
        _check_can_keep_parity(method, M)
    if z is not None:
        check_code_size(base.J * M * z, base.L * M * z, int(base.matrix.sum()) * M * z)
    if girth is None:
        girth = _default_girth(base, loaded.girth, z, M, keep, run)
    if girth == "max" and z is None:
        raise InputError("girth max is the largest girth at one z, so give z")
    if girth is not None and girth != "max":
        girth = checked_girth(girth, least=4)

    if len(loaded.listed) > 1 and (M > 1 or girth == "max"):
        raise InputError("a pre-lift and girth max are for one protograph, and this is a list")
    if proof is not None and (M > 1 or girth == "max" or keep.parity or len(loaded.listed) > 1):
        raise InputError(
            "a certificate is for every lift of one protograph at one girth, so it can't go with a "
            "pre-lift, girth max, a list, or kept parity shifts (give --free-parity)"
        )

    goal = Goal(girth, z, method, keep, forbidden)
    if M > 1:
        base, outcome = _lift_twice(base, M, goal, effort, run)
    else:
        working = run if proof is None else run.share(1 - _CERTIFICATE_SHARE)
        base, outcome = _lift_to(
            loaded.listed if len(loaded.listed) > 1 else (base,), goal, effort, working
        )
    if proof is not None:
        certificate = certified(base, outcome, z, proof, effort, run)
        outcome = replace(outcome, findings=(*outcome.findings, certificate))

    findings, code = [*outcome.findings, *_on_parity(mother, keep.parity, outcome)], outcome.code
    has_advice = girth != "max" and forbidden is None and len(loaded.listed) < 2
    if code is None and has_advice and not run.budget.interrupted:
        findings.append(TryLargestGirth(has_z=z is not None))
    if isinstance(given, Family) and given.mother.J > given.J:
        findings.append(GirthOfMother(given.mother.J, given.J))
    if code is not None and keep.design is not None:
        code = keep.design.around(code)
    parameters = parameters_of(base, outcome.girth)
    return run.finish(Result.of(parameters, outcome.verdict, *findings, protograph=base, code=code))


def _to_keep(
    given: Code, mother: Code, z: int | None, M: int, free_parity: bool
) -> tuple[Keep, int | None]:
    """It also gives the z to lift to, which is the input's own if no other would do."""
    design = GivenDesign(given)
    design.check_can_become(z, M)
    if z is None and not design.is_plain:
        z = mother.z
    parity = None if free_parity else KeptParity.of(mother, z)
    if parity is None:
        return Keep(None, design if isinstance(given, Family) else None), z
    if z is None and not parity.is_encodable_at(parity.large_z):
        z = mother.z
    return Keep(parity, design), z


def _check_can_avoid(girth: object, method: str, proof: object) -> None:
    if girth == "max":
        obstacle = "girth max; give a number"
    elif method in ("greedy", "exact"):
        obstacle = f"the {method} method, which seeks only a girth; use auto, anneal or multiplier"
    elif proof is not None:
        obstacle = "a certificate, which is about the girth alone"
    else:
        return
    raise InputError(f"a minimum distance or forbidden trapping sets can't go with {obstacle}")


def _check_can_keep_parity(method: str, M: int) -> None:
    if M > 1:
        obstacle = "a pre-lift"
    elif method == "multiplier":
        obstacle = "the multiplier method"
    else:
        return
    raise InputError(
        f"{obstacle} can't keep the shifts of this code's encodable parity part; give "
        "--free-parity to choose them anew"
    )


def _default_girth(
    base: Protograph, saved: int | None, z: int | None, M: int, keep: Keep, run: Run
) -> int | Literal["max"] | None:
    """None stands for the protograph's bound."""
    has_rate_matching = keep.design is not None and not keep.design.is_plain
    if z is not None and (M > 1 or keep.parity is not None or has_rate_matching):
        return "max"
    if M > 1:
        return None
    if (parity := keep.parity) is None:
        return saved

    def allowed() -> int:
        most = checked_girth(saved or MAX_GIRTH, least=4)
        witness = shortest_inevitable_cycle(base, below=most)
        return allowed_girth(base, parity, witness.length if witness else most, run.budget)

    return supervise(allowed, run.budget)


def _on_parity(given: Code | None, kept: KeptParity | None, outcome: LiftOutcome) -> list[Finding]:
    code = outcome.code
    if code is None:
        is_open = outcome.verdict.status is Status.UNKNOWN
        return [TryFreeParity()] if kept is not None and is_open else []
    if kept is not None:
        return [ParityKept(code.J, code.z != kept.own_z, kept.is_linear)]
    if given is not None and given.z > 1 and given.parity_is_last and not code.parity_is_last:
        return [ParityNotInvertible()]
    return []


def _lift_to(
    protographs: tuple[Protograph, ...], goal: Goal, effort: float, run: Run
) -> tuple[Protograph, LiftOutcome]:
    """Of several protographs, the one that does best."""
    girth, z, method, keep, forbidden = goal
    if girth == "max":
        return protographs[0], lift_to_largest_girth(protographs[0], z, method, effort, run, keep)
    if forbidden is not None and girth is not None:
        return lift_avoiding(protographs, forbidden, girth, z, method, effort, run, keep)
    if len(protographs) > 1:
        return lift_one_of(protographs, girth, z, method, effort, run)
    return protographs[0], lift_within(protographs[0], girth, z, method, effort, run, keep=keep)


def _lift_twice(
    base: Protograph, M: int, goal: Goal, effort: float, run: Run
) -> tuple[Protograph, LiftOutcome]:
    girth, z, method = goal.girth, goal.z, goal.method
    check_protograph_size(base.J * M, base.L * M)
    if (cells := int((base.matrix > 0).sum()) * M * M) > MAX_PRELIFT_CELLS:
        raise InputError(
            f"this pre-lift has {cells:,} cells to choose, past the limit of {MAX_PRELIFT_CELLS:,}"
        )
    first = run.share(_PRELIFT_SHARE)
    prelifter = Prelifter(base, M, first)
    target = girth if isinstance(girth, int) else None
    own = min(_PRELIFT_SHARE * effort, first.budget.remaining)
    supervise(lambda: prelifter.choose(target or MAX_GIRTH, z, own), first.budget)
    if (larger := prelifter.best) is None:
        return base, LiftOutcome(target, NoLiftFound(method, target, z, first.why_stopped()))
    confirm_prelift(base, larger, M)
    _, outcome = _lift_to((larger,), goal, (1 - _PRELIFT_SHARE) * effort, run)
    if outcome.verdict.status is Status.INFEASIBLE:
        outcome = LiftOutcome(outcome.girth, NoPreliftWorked(outcome.verdict))
    return larger, replace(outcome, findings=(Prelifted(M, base), *outcome.findings))

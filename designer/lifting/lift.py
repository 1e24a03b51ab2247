"""`lift`: choose the shifts of a protograph."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, Unpack

from ..codes.code import Code
from ..codes.family import Family
from ..codes.matrix.circulants import check_code_size
from ..findings.base import Finding, Verdict
from ..findings.checks import NoCertificate
from ..findings.lifts import (
    ChosenFromList,
    EveryOneRefuted,
    GirthOfMother,
    KeptParityFault,
    LargestGirth,
    Lifted,
    LiftReport,
    NoLiftFound,
    NoPreliftWorked,
    NoUsableSymmetry,
    ParityKept,
    ParityNotInvertible,
    PatternInTheWay,
    Prelifted,
    RefutedWithKeptParity,
    SizeRefuted,
    SizesCertified,
    TooFewCopies,
    TryFreeParity,
    TryLargestGirth,
)
from ..findings.result import Result, parameters_of
from ..formats.files import PathLike, check_folder, make_folder
from ..formats.reading import load
from ..formats.request import ReadingOptions
from ..models.checker import Witness, shortest_inevitable_cycle
from ..models.errors import InputError, flag, one_of, whole_number
from ..models.parameters import MAX_GIRTH, checked_girth
from ..models.protograph import Protograph, check_protograph_size
from ..running.provenance import recorded
from ..running.run import Progress, Run, checked_effort
from ..solvers.budget import supervise
from ..solvers.problem import Status
from .avoiding.avoid import DEFAULT_GIRTH, checked_forbidden, lift_avoiding
from .choosing import Choice
from .lifter import Lift, Lifter, TooManyWalks, largest_z
from .members import GivenDesign
from .outcome import NOTHING, Goal, Keep, LiftOutcome
from .parity import KeptParity, allowed_girth
from .prelift import MAX_PRELIFT, MAX_PRELIFT_CELLS, Prelifter, confirm_prelift
from .quality.contest import distance_findings, polish
from .walks.counts import WalkCounts

METHODS = ("auto", "greedy", "anneal", "multiplier", "exact")
DEFAULT_EFFORT = 10.0
# Shares of the effort or the time. Where z is minimised, quality only breaks ties.
_PRELIFT_SHARE, _GIRTH_STEP_SHARE, _TIE_SHARE = 0.25, 0.25, 0.04
_CHOOSING_SHARE, _CERTIFICATE_SHARE = 0.7, 0.5
_LARGEST_PLAIN_MATRIX = 2000  # columns
_MOST_SECONDS_FOR_TIES, _MOST_SECONDS_FOR_THE_REPORT = 1.0, 0.6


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
        certified = _certified(base, outcome, z, make_folder(proof), effort, run)
        outcome = replace(outcome, findings=(*outcome.findings, certified))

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
        return protographs[0], _lift_to_largest_girth(protographs[0], z, method, effort, run, keep)
    if forbidden is not None and girth is not None:
        return lift_avoiding(protographs, forbidden, girth, z, method, effort, run, keep)
    if len(protographs) > 1:
        return _lift_one_of(protographs, girth, z, method, effort, run)
    return protographs[0], lift_within(protographs[0], girth, z, method, effort, run, keep=keep)


def _certified(
    base: Protograph, outcome: LiftOutcome, z: int | None, folder: Path, effort: float, run: Run
) -> Finding:
    from ..certificates.lifts import save_lift_certificate

    report = next((own for own in outcome.findings if isinstance(own, LiftReport)), None)
    refuted: Sequence[int] = range(1, report.lower_bound) if report and z is None else ()
    if z is not None and isinstance(outcome.verdict, SizeRefuted | TooFewCopies):
        refuted = [z]
    if isinstance(outcome.verdict, PatternInTheWay):
        return NoCertificate("the pattern that is shown is the whole proof")
    covered: list[int] = []
    if refuted and outcome.girth is not None:
        save = partial(save_lift_certificate, base, outcome.girth, refuted, folder, effort, covered)
        try:
            supervise(partial(save, run.budget), run.budget)
        except InputError as failure:
            return NoCertificate(f"saving failed ({failure})")
    return SizesCertified(str(folder), tuple(covered), tuple(refuted))


def _lift_one_of(
    protographs: tuple[Protograph, ...], girth: int | None, z: int | None, method: str,
    effort: float, run: Run,
) -> tuple[Protograph, LiftOutcome]:  # fmt: skip
    choice, first = Choice(protographs, girth), run.share(_CHOOSING_SHARE)
    supervise(lambda: choice.make(z, method, _CHOOSING_SHARE * effort, first), first.budget)
    leader, left = choice.leader, (1 - _CHOOSING_SHARE) * effort
    base = leader.protograph if leader else (choice.allowed or protographs)[0]
    outcome = lift_within(base, choice.girth, z, method, left, run, begun=leader)
    if outcome.verdict.status is not Status.INFEASIBLE:
        chosen = ChosenFromList(protographs.index(base), len(choice.lifters), len(protographs))
        more = (chosen,) if outcome.code else ()
        return base, replace(outcome, findings=(*more, *outcome.findings))
    if choice.is_every_one_refuted:
        return base, replace(outcome, findings=(EveryOneRefuted(len(protographs)),))
    return base, LiftOutcome(outcome.girth, NoLiftFound(method, choice.girth, z, run.why_stopped()))


def lift_within(
    protograph: Protograph, girth: int | None, z: int | None, method: str, effort: float, run: Run,
    *, begun: Lifter | None = None, keep: Keep = NOTHING,
) -> LiftOutcome:  # fmt: skip
    """It goes on from the best lift of `begun`."""
    working = run.less(_MOST_SECONDS_FOR_THE_REPORT, 0.15)
    searching = working if z else working.less(_MOST_SECONDS_FOR_TIES, _TIE_SHARE)
    lifter, verdict = _meet_girth(
        protograph, girth, z, method, effort, searching, keep.parity, begun
    )
    if lifter is None:
        return LiftOutcome(girth, verdict)
    left = max(effort - lifter.spent, _TIE_SHARE * effort)
    if z is None:
        left = min(_TIE_SHARE * effort, _MOST_SECONDS_FOR_TIES)
    return _finish(lifter, verdict, method, left, working, run, keep.design)


def _lift_to_largest_girth(
    protograph: Protograph, z: int | None, method: str, effort: float, run: Run, keep: Keep
) -> LiftOutcome:
    """One girth after another, until one is refuted or resists its share of the effort."""
    working, spent = run.less(_MOST_SECONDS_FOR_THE_REPORT, 0.15), 0.0
    best, verdict = _meet_girth(protograph, 4, z, method, effort, working, keep.parity)
    if best is None:
        return LiftOutcome(None, verdict)
    beyond: Verdict | None = None
    while best.best is not None and best.girth < MAX_GIRTH:
        share = working.share(_GIRTH_STEP_SHARE)
        try:
            lifter, found = _meet_girth(
                protograph,
                best.girth + 2,
                z,
                method,
                _GIRTH_STEP_SHARE * effort,
                share,
                keep.parity,
            )
        except TooManyWalks:
            break
        spent += lifter.spent if lifter else 0
        if lifter is None or lifter.best is None:
            beyond = found
            break
        best, verdict = lifter, found
    left = max(effort - spent, _TIE_SHARE * effort)
    outcome = _finish(best, verdict, method, left, working, run, keep.design)
    if outcome.code is None:
        return outcome
    proved = beyond is not None and beyond.status is Status.INFEASIBLE
    largest = LargestGirth(
        outcome.code.girth,
        proved=proved or outcome.code.girth is None,
        proved_with_kept_parity=isinstance(beyond, KeptParityFault | RefutedWithKeptParity),
    )
    reached, findings = min(outcome.code.girth or MAX_GIRTH, MAX_GIRTH), outcome.findings
    if reached > best.girth:
        # Polishing went past the last target, whose bounds on z are then beside the point.
        least_z = WalkCounts(protograph).least_z(reached)
        findings = (*findings[:-1], LiftReport(outcome.verdict.method, least_z, None))
    return replace(outcome, girth=reached, findings=(largest, *findings))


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


def _meet_girth(
    protograph: Protograph, girth: int | None, z: int | None, method: str, effort: float, run: Run,
    kept: KeptParity | None, begun: Lifter | None = None,
) -> tuple[Lifter | None, Verdict]:  # fmt: skip
    def prepare() -> Lifter | Witness:
        if begun is not None:
            begun.run = run
            return begun
        witness = shortest_inevitable_cycle(protograph, below=girth or MAX_GIRTH)
        if witness and girth:
            return witness
        return Lifter(protograph, girth or (witness.length if witness else MAX_GIRTH), z, run, kept)

    lifter = supervise(prepare, run.budget)
    if isinstance(lifter, Witness):
        return None, PatternInTheWay(lifter)
    if lifter is None:
        return None, NoLiftFound(method, girth, z, run.why_stopped())
    if not run.budget.expired:
        supervise(lambda: lifter.lift(method, effort), run.budget)
    if best := lifter.best:
        return lifter, _lifted(lifter, best)
    if lifter.kept_fault is not None:
        return lifter, lifter.kept_fault
    if z is not None and lifter.refuted and kept is not None:
        return lifter, RefutedWithKeptParity(lifter.girth, z)
    if z is not None and lifter.refuted:
        return lifter, SizeRefuted(lifter.girth, z)
    if z is not None and z < lifter.lower_bound:
        return lifter, TooFewCopies(lifter.girth, z, lifter.lower_bound)
    if lifter.lower_bound > largest_z(protograph):
        raise InputError(
            f"girth {lifter.girth} needs z of at least {lifter.lower_bound:,}, past the limit of "
            f"{largest_z(protograph):,} for a protograph of this size"
        )
    return lifter, NoLiftFound(method, lifter.girth, z, run.why_stopped())


def _lifted(lifter: Lifter, found: Lift) -> Lifted:
    return Lifted(found.code.z, found.shifts.origin, lifter.bound_for_any_lift, lifter.kept_bound)


def _finish(
    lifter: Lifter, verdict: Verdict, method: str, effort: float, working: Run, run: Run,
    design: GivenDesign | None,
) -> LiftOutcome:  # fmt: skip
    findings: list[Finding] = [NoUsableSymmetry()] if lifter.lacks_symmetry else []
    code = None
    if lifter.best is not None:
        best, words = polish(lifter, method, effort, working, design)
        if design is not None and (fault := design.fault(best.code)):
            verdict = fault
        else:
            code, verdict = best.code, _lifted(lifter, best)
            findings += distance_findings(design.around(code) if design else code, words, run)
    if lifter.exact is not None and not (refuted := lifter.exact.finding()).is_empty:
        findings.append(refuted)
    greedy = lifter.greedy.sizes if lifter.greedy and lifter.walks else None
    report = LiftReport(verdict.method, lifter.bound_for_any_lift, greedy, lifter.kept_bound)
    return LiftOutcome(lifter.girth, verdict, (*findings, report), code)

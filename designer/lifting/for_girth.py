"""Lift to a girth, and then choose a good lift of that size."""

from dataclasses import replace

from ..findings.base import Finding, Verdict
from ..findings.lifts import (
    ChosenFromList,
    EveryOneRefuted,
    Lifted,
    LiftReport,
    NoLiftFound,
    NoUsableSymmetry,
    PatternInTheWay,
    SizeRefuted,
    TooFewCopies,
)
from ..findings.relifts import KeptParityFault, LargestGirth, RefutedWithKeptParity
from ..models.checker import Witness, shortest_inevitable_cycle
from ..models.errors import InputError
from ..models.parameters import MAX_GIRTH
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.budget import supervise
from ..solvers.problem import Status
from .choosing import Choice
from .lifter import Lift, Lifter, TooManyWalks, largest_z
from .members import GivenDesign
from .outcome import NOTHING, Keep, LiftOutcome
from .parity import KeptParity
from .quality.contest import distance_findings, polish
from .walks.counts import WalkCounts

# Shares of the effort or the time. Where z is minimised, quality only breaks ties.
_GIRTH_STEP_SHARE, _TIE_SHARE, _CHOOSING_SHARE = 0.25, 0.04, 0.7
_MOST_SECONDS_FOR_TIES, _MOST_SECONDS_FOR_THE_REPORT = 1.0, 0.6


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


def lift_to_largest_girth(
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


def lift_one_of(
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

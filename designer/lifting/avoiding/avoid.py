"""Lift with nothing forbidden: rule out what can't work, and let the rest compete."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...analysis.member_distance import Blocks
from ...analysis.trapping import checked_sizes
from ...codes.family import Family
from ...findings.avoiding import Forbidden, NothingAvoids
from ...findings.base import Finding, Verdict
from ...findings.lifts import (
    ChosenFromList,
    EveryOneRefuted,
    Lifted,
    LiftReport,
    PatternInTheWay,
    TooFewCopies,
)
from ...models.checker import shortest_inevitable_cycle
from ...models.errors import whole_number
from ...models.protograph import Protograph
from ...running.run import Run
from ...solvers.budget import GRACE_SECONDS, Budget, despite_a_stop, supervise
from ..lifter import Lifter
from ..outcome import NOTHING, Keep, LiftOutcome
from ..walks.counts import WalkCounts
from .bounds import bound_below, least_z, too_short
from .competition import Competition
from .critic import Subject
from .methods import Entrant

DEFAULT_GIRTH = 6
MAX_DISTANCE = 10_000
# Each protograph needs about this much work to get its methods going.
_EFFORT_PER_ENTRANT, _FEWEST_ENTRANTS, _MOST_ENTRANTS = 3.0, 2, 16
_MOST_CONSIDERED = 300  # of a long list, as each needs a bound
# After Ctrl-C, a first run may still have to compile the check, and its code is worth that wait.
_SECONDS_FOR_A_BRIEF_CHECK, _SECONDS_TO_COMPILE = 0.6, 20


def checked_forbidden(min_distance: Any, no_trapping_sets: Any) -> Forbidden | None:
    if min_distance is None and no_trapping_sets is None:
        return None
    return Forbidden(
        None
        if min_distance is None
        else whole_number("min_distance", min_distance, 1, MAX_DISTANCE),
        None if no_trapping_sets is None else checked_sizes(no_trapping_sets),
    )


def entrants_afforded(effort: float, run: Run) -> int:
    affordable = min(effort, run.budget.remaining) * run.threads / _EFFORT_PER_ENTRANT
    return int(min(max(affordable, _FEWEST_ENTRANTS), _MOST_ENTRANTS))


def admitted(
    protograph: Protograph, forbidden: Forbidden, girth: int, z: int | None, run: Run,
    keep: Keep = NOTHING,
) -> Entrant | Verdict:  # fmt: skip
    """Or else why it has no such lift."""
    if witness := shortest_inevitable_cycle(protograph, below=girth):
        return PatternInTheWay(witness)
    lifter = Lifter(protograph, girth, z, run, keep.parity)
    if z is not None and z < lifter.lower_bound:
        return TooFewCopies(girth, z, lifter.lower_bound)
    bounded, columns = _part_that_bounds(protograph, keep)
    if (distance := forbidden.distance) is not None and bounded is not None:
        if low := bound_below(bounded, distance, run.budget):
            return replace(low, columns=tuple(columns[own] for own in low.columns))
        if z is not None and (short := too_short(bounded, distance, z)):
            return short
        lifter.raise_bound(least_z(bounded, distance, lifter.lower_bound))
    return Entrant(Subject(protograph, forbidden, keep.design), lifter)


def _part_that_bounds(protograph: Protograph, keep: Keep) -> tuple[Protograph | None, list[int]]:
    """Blocks whose words are the shortest member's, and no heavier there; and their columns."""
    if keep.design is None or keep.design.is_plain:
        return protograph, list(range(protograph.L))
    if keep.design.shortest.copies.max() > 1:
        return None, []
    blocks = Blocks.within(keep.design.shortest)
    return blocks.code.protograph, blocks.columns.tolist()


def held(competition: Competition, working: Run, run: Run) -> None:
    """`working` is the competition's own run, which leaves a moment of `run` for a brief check."""
    supervise(competition.hold, working.budget)
    brief = replace(run, budget=Budget(_SECONDS_FOR_A_BRIEF_CHECK))
    seconds = _SECONDS_TO_COMPILE if run.budget.interrupted else GRACE_SECONDS
    despite_a_stop(lambda: competition.check_briefly(brief), seconds)


def working_run(run: Run) -> Run:
    return run.less(_SECONDS_FOR_A_BRIEF_CHECK, 0.15)


def lift_avoiding(
    protographs: Sequence[Protograph], forbidden: Forbidden, girth: int, z: int | None, method: str,
    effort: float, run: Run, keep: Keep,
) -> tuple[Protograph, LiftOutcome]:  # fmt: skip
    """Of several protographs, it takes the one with the shortest lift."""
    working, entrants, verdicts = working_run(run), list[Entrant](), list[Verdict]()

    def admit() -> bool:
        for protograph in protographs:
            working.budget.check()
            own = admitted(protograph, forbidden, girth, z, working, keep)
            if isinstance(own, Entrant):
                entrants.append(own)
            else:
                verdicts.append(own)
            if len(entrants) == _MOST_CONSIDERED:
                break
        entrants.sort(key=lambda own: WalkCounts(own.subject.protograph).closed_walks(girth + 4))
        del entrants[entrants_afforded(effort, run) :]
        for entrant in entrants:
            entrant.lifter.prepare(method)
        return True

    is_ready = supervise(admit, working.budget)
    if len(verdicts) == len(protographs):
        more = (EveryOneRefuted(len(protographs)),) if len(protographs) > 1 else ()
        return protographs[0], LiftOutcome(girth, verdicts[0], more)
    if is_ready and (fault := entrants[0].lifter.kept_fault):
        return protographs[0], LiftOutcome(girth, fault)
    competition = Competition(entrants, method, effort, working)
    if is_ready:
        held(competition, working, run)
    if (best := competition.best) is None:
        verdict = NothingAvoids(forbidden, girth, z, working.why_stopped())
        return protographs[0], LiftOutcome(girth, verdict)
    (subject, lifter), shifts = best.find
    findings: list[Finding] = [best.avoided, *best.distances]
    if len(protographs) > 1:
        index = protographs.index(subject.protograph)
        findings.insert(0, ChosenFromList(index, len(entrants), len(protographs)))
    lifted = Lifted(shifts.z, shifts.origin, lifter.bound_for_any_lift)
    findings.append(LiftReport(lifted.method, lifter.bound_for_any_lift, None))
    mother = best.code.mother if isinstance(best.code, Family) else best.code
    return subject.protograph, LiftOutcome(girth, lifted, tuple(findings), mother)

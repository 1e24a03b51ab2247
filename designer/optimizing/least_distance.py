"""Check a design's least distance, with searches that had no part in lifting it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis.design_proof import DesignProof
from ..findings.avoiding import Avoided, Forbidden, Strength
from ..findings.base import Finding
from ..findings.distance import FarBelowBound, MinimumDistance
from ..lifting.quality.contest import distance_findings
from ..running.run import Run
from ..solvers.budget import Budget, OutOfTime, despite_a_stop, supervise
from ..solvers.problem import Status
from .proposing.plans import Design
from .session import Session

# The most for one design: a share of the time for measuring, and an effort.
_SHARE, _MOST_EFFORT = 0.25, 60.0
# After a stop, a few designs still get a brief check. A first run may have to compile it.
_BRIEF_EFFORT, _MOST_BRIEF_CHECKS, _SECONDS_TO_COMPILE = 0.4, 3, 20.0
# Of the effort: for a proof, and then the least and the most for a search if that is out of reach.
_PROOF_SHARE, _LEAST_SEARCH_SHARE, _MOST_SEARCH_SHARE = 0.5, 0.1, 0.4


class CheckedDistance(NamedTuple):
    avoided: Avoided
    of_members: list[list[Finding]]


def reject_light_words(session: Session, effort: float, run: Run) -> CheckedDistance | None:
    """Until the session's best has passed the check. A design that got no check is rejected too."""
    distance, brief_checks = session.brief.min_distance, 0
    while distance is not None and (best := session.best()) is not None:
        run.progress(f"checking for codewords lighter than {distance}")
        check, own, checked = partial(_checked, best[0], distance), run.share(_SHARE), None
        each = min(_SHARE * effort, own.budget.remaining, _MOST_EFFORT)
        if each >= _BRIEF_EFFORT:
            checked = supervise(partial(check, each, own), own.budget)
        is_cut_off = each < _BRIEF_EFFORT or (checked is None and own.budget.expired)
        if is_cut_off and brief_checks < _MOST_BRIEF_CHECKS:
            brief_checks += 1
            late = replace(run, budget=Budget(_SECONDS_TO_COMPILE))
            checked = despite_a_stop(partial(check, _BRIEF_EFFORT, late), _SECONDS_TO_COMPILE)
        if checked is not None:
            return checked
        session.rejected.append(best[0].family)
    return None


def _checked(design: Design, distance: int, effort: float, run: Run) -> CheckedDistance | None:
    """None if some member has a lighter word."""
    family, strength = design.family, Strength()
    proof = DesignProof(family, distance, run.share(_PROOF_SHARE))
    with suppress(OutOfTime):
        proof.decide(_PROOF_SHARE * effort, gives_up=True)
    if proof.finding().status is Status.UNKNOWN:
        efforts = _LEAST_SEARCH_SHARE * effort, _MOST_SEARCH_SHARE * effort
        strength = proof.members[0].look_below(distance, *efforts, run.share(0.8))
    if proof.finding().status is Status.INFEASIBLE:
        return None
    of_members, lowers = [], []
    for member, words, proved in zip(family.members, design.words, proof.members, strict=True):
        known = [np.array(word.bits) for word in words]
        findings = distance_findings(member, known, run, proved.finding())
        found = findings[0] if isinstance(findings[0], MinimumDistance) else proved.finding()
        if found.upper is not None and found.upper < distance:
            return None
        lowers.append(found.lower or 0)
        # The user has said what distance will do.
        of_members.append([own for own in findings if not isinstance(own, FarBelowBound)])
    return CheckedDistance(Avoided(Forbidden(distance), min(lowers), strength), of_members)

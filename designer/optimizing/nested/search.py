"""Breed families, and count their errors under the user's decoder until one is left.

As in the search for one rate, each generation is tried briefly where errors are cheap, the most
promising get longer trials, and successive halving picks among the best and their new lifts.
"""

from collections.abc import Iterable
from math import ceil, inf
from typing import Any

import numpy as np

from ...family import Family
from ...findings.performance import Count
from ...formats.json_forms import read_family
from ...halving import halving_rounds
from ...models.arrays import Array
from ..brief import Brief
from ..checker import limits_broken
from ..pacing import Pacer
from .building import Model, Plan
from .jobs import HIGHEST_USEFUL_FER, Build, Retest, Trial
from .planning import Planner
from .scoring import Entrant, Scorer
from .shape import Shape

# Shares of the search.
_RANDOM_UNTIL, _BREEDING_UNTIL, _RELIFTING_SHARE = 0.22, 0.66, 0.07
_GENERATION, _PARENTS, _FINALISTS, _LIFTS_OF_EACH, _KEPT = 4, 4, 3, 2, 24
# A family's effort, for each of annealing, lifting and its first trial, if 500 s are spent in all.
_ANNEALING, _LIFTING, _TRIAL = 1.2, 0.6, 1.0
_FIRST_ERRORS, _DEEP_ERRORS = 100, 200


class FamilySearch:
    """`leader` always holds the best entrant so far. A `start` gives way only to a better one."""

    def __init__(
        self, brief: Brief, pacer: Pacer, marks: Array | None, start: Family | None
    ) -> None:
        self.leader: Entrant | None = None
        self.tried = 0
        self._brief, self._pacer, self._start = brief, pacer, start
        self._rng = pacer.new_generator()
        self._planner, self._scorer = Planner(brief, self._rng), Scorer(brief, marks)
        self._entrants: list[Entrant] = []
        self._own: Entrant | None = None
        self._frame_effort = inf

    @property
    def best(self) -> tuple[Family, list[float]] | None:
        """With the Eb/N0 that it may need at each length."""
        leader = self.leader
        return (leader.family, leader.ebn0s.tolist()) if leader else None

    def hold(self) -> None:
        pacer, is_resumed = self._pacer, bool(self._entrants)
        if self._start is not None:
            (tested,) = pacer.do([Retest(self._start, self._trial(_FIRST_ERRORS, _TRIAL))])
            self._own = next(iter(self._entered([None], [tested])), None)
            self._rank(self._entrants)
        while pacer.goes_on(_BREEDING_UNTIL, has_leader=self.leader is not None):
            self._breed(at_random=not is_resumed and pacer.progress() < _RANDOM_UNTIL)
            hopeful = sorted(self._entrants, key=lambda entrant: entrant.hopeful)
            self._retest(
                hopeful[: max(1, pacer.workers // 2)], self._trial(_DEEP_ERRORS, 4 * _TRIAL)
            )
        if self.leader is not None:
            self._finals()

    def _trial(self, errors: float, effort: float) -> Trial:
        """With an effort that is scaled to the whole search."""
        return self._aimed(errors, effort * self._pacer.scale)

    def _aimed(self, errors: float, effort: float) -> Trial:
        """At the Eb/N0 where the leader would just make these errors."""
        if self.leader is None:
            return Trial(None, errors, effort)
        fer = min(errors * self._frame_effort / effort, HIGHEST_USEFUL_FER / 4)
        return Trial(self._scorer.levels(self.leader, fer), errors, effort)

    def _entered(self, plans: Iterable[Plan | None], outcomes: list[Any]) -> list[Entrant]:
        new = [
            Entrant(plan, tested.family, [[count] for count in tested.counts], tested.risks)
            for plan, tested in zip(plans, outcomes, strict=True)
            if tested and tested.family
        ]
        if efforts := [tested.frame_effort for tested in outcomes if tested and tested.family]:
            self._frame_effort = min(efforts)
        self._entrants += new
        self.tried += len(new)
        return new

    def _build(self, plans: list[Plan], lifting: float) -> list[Entrant]:
        trial, annealing = self._trial(_FIRST_ERRORS, _TRIAL), _ANNEALING * self._pacer.scale
        ebn0s = self.leader.ebn0s.tolist() if self.leader else None
        jobs = [Build(plan, annealing, lifting, ebn0s, trial) for plan in plans]
        return self._entered(plans, self._pacer.do(jobs))

    def _breed(self, at_random: bool) -> None:
        parents, plans, rng = [e for e in self._entrants if e.plan][:_PARENTS], [], self._rng
        can_inherit = self._start is not None and self._start.member().information_is_first
        for _ in range(max(_GENERATION if parents else 0, self._pacer.workers)):
            if parents and not at_random and rng.random() > 0.1:
                parent = parents[int(len(parents) * rng.random() ** 2)]
                assert parent.plan is not None
                plans.append(
                    self._planner.child(parent.plan, parent.family, self._scorer.behind_db(parent))
                )
            elif (
                self._start is not None
                and can_inherit
                and (rng.random() < 0.5 or not self._planner.sizes)
            ):
                plans.append(self._planner.like(self._start))
            elif self._planner.sizes:
                plans.append(self._planner.fresh())
        if not self._build(plans, _LIFTING * self._pacer.scale) and len(parents) < _PARENTS:
            self._planner.ask_for_sparser()
        self._rank(self._entrants)

    def _retest(self, entrants: list[Entrant], trial: Trial) -> None:
        """A long trial is split, so that every worker has a part."""
        parts = ceil(self._pacer.workers / max(1, len(entrants)))
        part = Trial(trial.levels, trial.errors / parts, trial.effort / parts)
        owners = [entrant for entrant in entrants for _ in range(parts)]
        outcomes = self._pacer.do([Retest(owner.family, part) for owner in owners])
        for owner, tested in zip(owners, outcomes, strict=True):
            for counts, count in zip(owner.counts, tested.counts if tested else (), strict=False):
                counts.append(count)
        self._rank(self._entrants)

    def _rank(self, entrants: list[Entrant]) -> None:
        self._scorer.update(self._entrants)
        entrants.sort(key=lambda entrant: entrant.cautious)
        if not entrants:
            return
        best, own = entrants[0], self._own
        if (
            own is not None
            and (best.ebn0s + np.hypot(best.uncertainty, own.uncertainty) > own.ebn0s).any()
        ):
            best = own
        self.leader, mother = best, best.family.mother
        self._pacer.report(
            f"{self.tried} codes tried; the best ({mother.J}×{mother.L}, z = {mother.z}) may need "
            f"{', '.join(f'{ebn0:.2f}' for ebn0 in best.ebn0s)} dB"
        )

    def _finals(self) -> None:
        pacer, finalists = self._pacer, [e for e in self._entrants if e.plan][:_FINALISTS]
        plans = [
            self._planner.lifted_again(e.plan, e.family) for e in finalists if e.plan
        ] * _LIFTS_OF_EACH
        finalists += self._build(plans, _RELIFTING_SHARE * pacer.total / max(1, len(plans)))
        for rounds in halving_rounds(finalists, lambda entrant: entrant.cautious):
            if (left := 1 - pacer.progress()) <= 0:
                return
            field = [*finalists, *([self._own] if self._own else [])]
            effort = 0.9 * left * pacer.total / rounds / len(field)
            levels = self._aimed(_DEEP_ERRORS, effort).levels
            self._retest(field, Trial(levels, np.inf, effort))
            self._rank(finalists)

    def to_json(self) -> dict[str, Any]:
        kept = [
            {
                "family": entrant.family.design_json(),
                "frame": entrant.plan.shape.frame.design_json(),
                "core": entrant.plan.shape.core,
                "model": entrant.plan.model._asdict(),
                "counts": entrant.counts,
                "risks": entrant.risks,
            }
            for entrant in self._entrants[:_KEPT]
            if entrant.plan
        ]
        return {"tried": self.tried, "kept": kept}

    def restore(self, saved: dict[str, Any]) -> None:
        self.tried = int(saved["tried"])
        for entry in saved["kept"]:
            plan = Plan(Shape(read_family(entry["frame"]), entry["core"]), Model(**entry["model"]))
            counts = [[Count(*count) for count in own] for own in entry["counts"]]
            family, risks = read_family(entry["family"]), tuple(entry.get("risks", ()))
            # A search of format 1 may hold families that did not have to keep every limit.
            if not limits_broken(self._brief, family):
                self._entrants.append(Entrant(plan, family, counts, risks))
        self._rank(self._entrants)

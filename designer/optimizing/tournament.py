"""Breed candidates, and count their errors until one is left.

Each generation builds new candidates and tries them briefly, at an Eb/N0 where errors are cheap.
The most promising then get longer trials nearer the target. At the end the best few protographs
are each lifted again several times, since lifts of one protograph differ by a fifth in their error
rates. Successive halving picks one, and the last few have their floors estimated.
"""

from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np

from ..family import Family
from ..halving import halving_rounds
from .assessment import is_too_deep
from .breeding import Breeder
from .brief import Brief
from .forecast import Candidate, Forecaster
from .jobs import Build, Count, EstimateFloor, Trial
from .pacing import Pacer
from .protographs import Recipe

# Shares of the search.
_RANDOM_UNTIL, _BREEDING_UNTIL = 0.17, 0.56
_RELIFTING_SHARE, _FLOOR_SHARE = 0.05, 0.02
# For a target too deep to count, errors are the floor's, so more goes to lifts and their floors.
_DEEP_RELIFTING_SHARE, _DEEP_FLOOR_SHARE = 0.12, 0.22
_GENERATION, _PARENTS, _FINALISTS, _KEPT = 12, 6, 4, 24
_LIFTS_OF_EACH = 5  # if 500 s are spent in all
_FIRST_ERRORS, _DEEP_ERRORS, _FINAL_ERRORS = 40, 40, 50
# A candidate's effort, for each of tuning, lifting and its first trial, if 500 s are spent in all.
_TUNING, _LIFTING, _TRIAL = 0.8, 0.2, 0.35


class Tournament:
    """`leader` always holds the best candidate so far."""

    def __init__(self, brief: Brief, pacer: Pacer) -> None:
        self.leader: Candidate | None = None
        self.tried = 0
        self._brief, self._pacer, self._rng = brief, pacer, pacer.new_generator()
        self._forecaster = Forecaster(brief)
        self._breeder = Breeder(brief, self._forecaster.distance, self._rng)
        self._candidates: list[Candidate] = []
        self._scale = pacer.scale
        self._frame_effort = 7e-8 * brief.n
        # Long codes need more for a lift, and a trial must hold at least a few batches.
        self._length_factor = max(1.0, brief.n / 2000) ** 0.5
        self._lifting = _LIFTING * self._scale * self._length_factor**0.5

    @property
    def best(self) -> tuple[Family, list[float]] | None:
        """With the Eb/N0 that it may need."""
        leader = self.leader
        return (leader.design.family, [leader.ebn0]) if leader else None

    def hold(self) -> None:
        is_resumed = bool(self._candidates)
        while self._pacer.goes_on(_BREEDING_UNTIL, has_leader=self.leader is not None):
            self._breed(at_random=not is_resumed and self._pacer.progress() < _RANDOM_UNTIL)
            self._deepen()
        if self.leader is not None:
            self._finals()

    def to_json(self) -> dict[str, Any]:
        return {"tried": self.tried, "kept": [c.to_json() for c in self._candidates[:_KEPT]]}

    def restore(self, saved: dict[str, Any]) -> None:
        self.tried, self._candidates = (
            int(saved["tried"]),
            list(map(Candidate.from_json, saved["kept"])),
        )
        self._rank(self._candidates)

    def _trial(self, errors: int, effort: float) -> Trial:
        """At the Eb/N0 where the leader would just make these errors in this time."""
        level = self._forecaster.level(self.leader, errors * self._frame_effort / effort)
        return Trial(level, errors, effort, self._forecaster.small_weight)

    def _first_trial(self) -> Trial:
        return self._trial(_FIRST_ERRORS, _TRIAL * self._scale * self._length_factor)

    def _build(self, recipes: list[Recipe], lifting: float) -> list[Candidate]:
        trial, tuning = self._first_trial(), _TUNING * self._scale * self._length_factor
        outcomes = self._pacer.do([Build(recipe, tuning, lifting, trial) for recipe in recipes])
        built = [Candidate(o.design, [o.counts]) for o in outcomes if o and o.design and o.counts]
        self.tried += len(built)
        self._candidates += built
        return built

    def _count(self, candidates: list[Candidate], trial: Trial) -> None:
        """A long trial is split, so that every worker has a part."""
        parts = ceil(self._pacer.workers / len(candidates))
        part = replace(trial, errors=ceil(trial.errors / parts), effort=trial.effort / parts)
        owners = [candidate for candidate in candidates for _ in range(parts)]
        for owner, outcome in zip(
            owners,
            self._pacer.do([Count(c.design.family.member(), part) for c in owners]),
            strict=True,
        ):
            if outcome and outcome.counts:
                owner.counts.append(outcome.counts)

    def _rank(self, candidates: list[Candidate]) -> None:
        self._forecaster.update(self._candidates)
        candidates.sort(key=lambda candidate: candidate.cautious)
        if candidates:
            self.leader = leader = candidates[0]
            self._frame_effort = leader.counts[-1].effort / leader.counts[-1].frames
            shape = (
                f"{leader.design.mother.J}×{leader.design.mother.L}, z = {leader.design.mother.z}"
            )
            self._pacer.report(
                f"{self.tried} codes tried; the best ({shape}) may need {leader.ebn0:.2f} dB"
            )

    def _breed(self, at_random: bool) -> None:
        parents, recipes = self._distinct(_PARENTS), []
        chance = 1.0 if at_random or not parents else 0.15
        for _ in range(
            max(_GENERATION, 2 * self._pacer.workers) if parents else 2 * self._pacer.workers
        ):
            if self._rng.random() < chance:
                recipes.append(self._breeder.fresh())
            else:
                parent = parents[int(len(parents) * self._rng.random() ** 1.5)]
                recipes.append(self._breeder.child(parent.design))
        if not self._build(recipes, self._lifting) and len(self._candidates) < _PARENTS:
            self._breeder.ask_for_sparser()
        self._rank(self._candidates)

    def _deepen(self) -> None:
        if self._candidates:
            count = max(2, self._pacer.workers // 2)
            hopeful = sorted(self._candidates, key=lambda candidate: candidate.hopeful)[:count]
            self._count(hopeful, self._trial(_DEEP_ERRORS, 4 * self._first_trial().effort))
            self._rank(self._candidates)

    def _distinct(self, count: int) -> list[Candidate]:
        """The best candidates, no two of which have the same degrees."""
        best: dict[bytes, Candidate] = {}
        for candidate in self._candidates:
            matrix = candidate.design.matrix
            best.setdefault(
                np.sort(matrix.sum(0)).tobytes() + np.sort(matrix.sum(1)).tobytes(), candidate
            )
        return list(best.values())[:count]

    def _finals(self) -> None:
        total = self._pacer.total
        finalists = self._distinct(_FINALISTS)
        lifts = ceil(_LIFTS_OF_EACH * min(1.0, self._scale) / self._length_factor)
        recipes = [self._breeder.lifted_again(c.design) for c in finalists] * lifts
        link = self._brief.link(finalists[0].design.family.member())
        is_deep = is_too_deep(link, self._brief.target_fer, total / 4)
        relifting = (_DEEP_RELIFTING_SHARE if is_deep else _RELIFTING_SHARE) * total
        finalists += self._build(recipes, max(self._lifting, relifting / len(recipes)))
        finalists = list({candidate.design.mother: candidate for candidate in finalists}.values())
        for_floors = (_DEEP_FLOOR_SHARE if is_deep else _FLOOR_SHARE) * total
        for rounds in halving_rounds(finalists, lambda candidate: candidate.cautious):
            if for_floors and (is_deep or len(finalists) <= 2 * _FINALISTS):
                now = for_floors / rounds if is_deep else for_floors
                self._estimate_floors(finalists, now)
                for_floors -= now
            if (left := 1 - self._pacer.progress()) <= 0:
                return
            effort = (
                0.85 * max(left * total - for_floors, 0.1 * left * total) / rounds / len(finalists)
            )
            trial = self._trial(_FINAL_ERRORS, effort)
            self._count(finalists, replace(trial, errors=10**6))
            self._rank(finalists)

    def _estimate_floors(self, candidates: list[Candidate], effort: float) -> None:
        assert self.leader is not None
        level = round(self.leader.ebn0, 2)
        jobs = [EstimateFloor(c.design, level, effort / len(candidates)) for c in candidates]
        outcomes = self._pacer.do(jobs, self._pacer.run.share(0.4).budget)
        for candidate, outcome in zip(candidates, outcomes, strict=True):
            # An estimate with a wide spread rests on a few frames, but those were real failures.
            if outcome and outcome.floor and outcome.floor.fer:
                candidate.floor = level, outcome.floor.fer

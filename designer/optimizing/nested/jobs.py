"""The pieces of work that the search for a family hands out, to threads or to a cluster."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ...channels.channel import HIGHEST_DB
from ...family import Family, Member
from ...findings.performance import Count
from ...matrix.sliced_kernel import GROUP
from ...running import Run
from ...simulation.crossing import CrossingSearch
from ...simulation.screen import quickest_batch
from ...solvers.budget import Budget
from ..brief import Brief
from ..expectations import first_guesses_db
from .building import Plan, annealed
from .lifting import FamilyLifter

HIGHEST_USEFUL_FER = 0.2
# A first family may lie far from where the model expects it, and a later one far behind the leader.
_ERRORS_TO_FIND_THE_WATERFALL, _LEAST_EFFORT_TO_FIND_IT = 5, 0.1


class Tested(NamedTuple):
    """`risks` are those of a `Lift`, and `frame_effort` is for one frame at every length."""

    effort: float
    family: Family | None = None
    counts: tuple[Count, ...] = ()
    frame_effort: float = inf
    risks: tuple[float, ...] = ()


@dataclass(frozen=True)
class Trial:
    """At each length, count until there are `errors` or its share of the effort is spent."""

    levels: list[float] | None
    errors: float
    effort: float

    def run(
        self, brief: Brief, family: Family, guesses: Iterable[float], rng: np.random.Generator,
        budget: Budget,
    ) -> Tested:  # fmt: skip
        both = zip(family.members, self.levels or guesses, strict=True)
        counts, efforts = zip(*(self._count(brief, *own, rng, budget) for own in both), strict=True)
        if any(count.ebn0 >= HIGHEST_DB for count in counts):
            return Tested(sum(efforts))  # some member fails even with no noise
        each = sum(effort / count.frames for count, effort in zip(counts, efforts, strict=True))
        return Tested(sum(efforts), family, counts, each)

    def _count(
        self, brief: Brief, member: Member, level: float, rng: np.random.Generator, budget: Budget
    ) -> tuple[Count, float]:
        link, allowed = brief.link(member), self.effort * member.n / sum(brief.lengths)
        point, spent = link.new_point(round(level, 2)), 0.0
        is_lost, has_searched = self.levels is None, False
        while not point.frames or (point.errors < self.errors and spent < allowed) or is_lost:
            budget.check()
            if is_lost:
                run = Run(budget, int(rng.integers(2**62)))
                quiet = link.batch(HIGHEST_DB, GROUP, run.seed, 0)
                spent += link.effort(GROUP, quiet.iterations)
                if len(quiet.lost):
                    return Count(HIGHEST_DB, len(quiet.lost), GROUP), spent
                search = CrossingSearch(link, HIGHEST_USEFUL_FER / 4, point.level, run)
                search.count(_ERRORS_TO_FIND_THE_WATERFALL, max(allowed, _LEAST_EFFORT_TO_FIND_IT))
                point, has_searched = link.new_point(search.best_guess()), True
                spent += search.spent
            frames = link.batch_frames(point, self.errors - point.errors, max(0, allowed - spent))
            batch, effort = quickest_batch(link, point.level, frames, rng)
            point, spent = point.plus(batch), spent + effort
            is_lost = point.fer > HIGHEST_USEFUL_FER and not has_searched
        return Count(point.level, point.errors, point.frames), spent


@dataclass(frozen=True)
class Build:
    """`ebn0s` are about what each length will need, if that is known yet."""

    plan: Plan
    annealing: float
    lifting: float
    ebn0s: list[float] | None
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Tested:
        if (drafted := annealed(brief, self.plan, self.annealing, rng, budget)) is None:
            return Tested(0.05)
        draft, thresholds = drafted
        ebn0s = self.ebn0s or np.maximum(thresholds, first_guesses_db(brief)).tolist()
        lifter = FamilyLifter(brief, self.plan.shape, draft, ebn0s, rng, budget)
        lift = lifter.lift(self.lifting)
        spent = lifter.spent + (self.annealing if self.plan.heat else 0)
        if lift is None:
            return Tested(spent)
        tested = self.trial.run(brief, lift.family, thresholds, rng, budget)
        return tested._replace(effort=spent + tested.effort, risks=tuple(lift.risks.tolist()))


@dataclass(frozen=True)
class Retest:
    family: Family
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Tested:
        return self.trial.run(brief, self.family, [0.0] * len(brief.lengths), rng, budget)

"""The pieces of work that the search hands out, to threads or to a cluster."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ...channels.channel import HIGHEST_DB, mean_llr
from ...codes.matrix.sliced_kernel import GROUP
from ...models.arrays import Array
from ...running.run import Run
from ...simulation.counting import Counter, Goal
from ...simulation.crossing import CrossingSearch
from ...simulation.floors.estimate import Suspects, floor_at
from ...simulation.link import Link
from ...simulation.screen import with_fewer_iterations
from ...solvers.budget import Budget
from ..brief import Brief, Case
from ..expectations import length_factor
from ..proposing.mending import Mender
from ..proposing.plans import Allowance, Built, Design, Plan
from .candidates import Counts, Floor
from .forecast import small_weight

# An error is medium up to this share of the bits that are wrong before decoding, where half of
# the punctured ones are.
_MEDIUM_SHARE = 0.4
# Above this rate a count says little of the curve. A code that can't decode loses half or more.
HIGHEST_USEFUL_FER = 0.3
# With fewer errors than this, a count only says that the level was far too high.
_FEWEST_ERRORS = 3
_SURELY_SOME_ERRORS = 15  # where so many are expected, chance alone won't give that few
# A few errors at this rate are cheap, and show that a search has reached the waterfall. The least
# effort is for a dozen short batches.
_FER_ON_THE_WATERFALL, _ERRORS_ON_THE_WATERFALL, _LEAST_EFFORT_TO_FIND_IT = 0.03, 5, 0.1
_FOR_A_DISTANCE = 1.5  # the effort, if 500 s are spent in all; about as much as building took
_SUSPECTS_SHARE = 0.3  # of a floor's effort


class Outcome(NamedTuple):
    """`counts` has a list for each case, and is empty if the design was dropped."""

    effort: float
    design: Design | None = None
    counts: tuple[list[Counts], ...] = ()
    floor: Floor | None = None


class Aim(NamedTuple):
    """An Eb/N0 to count at, and the error rate that is expected there."""

    ebn0: float
    fer: float


@dataclass(frozen=True)
class Trial:
    """For each case, count until there are `errors` or its share of the effort is spent.

    `aims` has one for each case. They are mere guesses unless `is_aimed`, which takes a leader. A
    candidate's first trial looks for the waterfall if it finds itself far from it.
    """

    aims: tuple[Aim, ...]
    errors: float
    effort: float
    is_aimed: bool = True
    is_first: bool = False

    def run(
        self, brief: Brief, design: Design, rng: np.random.Generator, budget: Budget
    ) -> Outcome:
        run, spent = Run(budget, int(rng.integers(2**62))), 0.0
        counts: tuple[list[Counts], ...] = tuple([] for _ in brief.cases)
        for size, member in zip(brief.sizes, design.members, strict=True):
            link, own = brief.link(member), brief.places_of(size)
            for watched, place in enumerate(own):
                goal = Goal(self.errors, effort=self.effort * brief.share_of(place))
                counter, searching = self._count(link, watched, self.aims[place], goal, run)
                spent += searching + counter.spent
                if counter.point.fer > HIGHEST_USEFUL_FER and not _decodes_without_noise(link, run):
                    return Outcome(spent)
                # The same decoding has also counted for this member's other iteration counts.
                for index, other in enumerate(own):
                    found = _counts_of(counter, index, brief.cases[other], brief.target_fer)
                    if other == place or _is_useful(found):
                        counts[other].append(found)
        return Outcome(spent, counts=counts)

    def _count(
        self, link: Link, watched: int, aim: Aim, goal: Goal, run: Run
    ) -> tuple[Counter, float]:
        """Also the effort that went on finding the waterfall, if the aim had missed it."""

        def count_at(aim: Aim) -> Counter:
            points = link.new_points(link.level_at(aim.ebn0))
            return Counter(
                link, points, goal, watched=watched, expected_fer=aim.fer, is_quick=True
            ).count(run)

        counter = count_at(aim)
        expected = counter.point.frames * aim.fer
        is_too_high = counter.point.errors < _FEWEST_ERRORS and expected > _SURELY_SOME_ERRORS
        is_too_low = counter.point.fer > HIGHEST_USEFUL_FER and not self.is_aimed
        if not self.is_first or not (is_too_high or is_too_low):
            return counter, 0.0
        search = CrossingSearch(link, _FER_ON_THE_WATERFALL, aim.ebn0, run, watched=watched)
        search.count(_ERRORS_ON_THE_WATERFALL, max(goal.effort, _LEAST_EFFORT_TO_FIND_IT))
        found = Aim(search.best_guess(), _FER_ON_THE_WATERFALL)
        return count_at(found), counter.spent + search.spent

    def split(self, parts: int) -> "Trial":
        return replace(self, errors=self.errors / parts, effort=self.effort / parts)


def _decodes_without_noise(link: Link, run: Run) -> bool:
    """Within even the fewest iterations."""
    counter = Counter(
        link, link.new_points(link.level_at(HIGHEST_DB)), Goal(frames=GROUP), watched=0
    )
    return counter.count(run).point.errors == 0


def _is_useful(counts: Counts) -> bool:
    return _FEWEST_ERRORS <= counts.errors <= HIGHEST_USEFUL_FER * counts.frames


def _counts_of(counter: Counter, index: int, case: Case, target_fer: float) -> Counts:
    point, member = counter.points[index], counter.link.member
    ebn0 = round(counter.link.ebn0_at(point.level), 3)
    counts = Counts(ebn0, point.frames, point.errors, effort=counter.spent)
    if not case.is_ideal:
        return counts
    wrong: Array = np.concatenate(counter.error_sizes[index])
    wrong_on_arrival = member.n * ndtr(-((mean_llr(ebn0, case.rate) / 2) ** 0.5))
    medium = _MEDIUM_SHARE * (wrong_on_arrival + (len(member.unfilled) - member.n) / 2)
    small = small_weight(case, target_fer)
    return counts._replace(
        small=int((wrong <= small).sum()),
        medium=int(((small < wrong) & (wrong <= medium)).sum()),
        has_medium=bool(medium > small),
    )


@dataclass(frozen=True)
class Build:
    plan: Plan
    allowance: Allowance
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        built = self.plan.build(brief, self.allowance, rng, budget)
        return _tried(built, brief, self.allowance, self.trial, rng, budget)


@dataclass(frozen=True)
class Mend:
    """For the floor of one case, at this Eb/N0. The allowance's `lifting` is the effort for it."""

    design: Design
    case: Case
    ebn0: float
    allowance: Allowance
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        mender = Mender(brief, self.design, self.allowance.lifting, rng, budget)
        built = mender.for_its_floor(self.case, self.ebn0)
        return _tried(built, brief, self.allowance._replace(lifting=0.0), self.trial, rng, budget)


def _tried(
    built: Built, brief: Brief, allowance: Allowance, trial: Trial, rng: np.random.Generator,
    budget: Budget,
) -> Outcome:  # fmt: skip
    """A design gets its first trial once it has any distance that was asked for."""
    design, spent = built
    if design is not None and brief.min_distance is not None:
        effort = max(_FOR_A_DISTANCE * allowance.scale * length_factor(brief), allowance.lifting)
        design, mending = Mender(brief, design, effort, rng, budget).to_the_distance()
        spent += mending
    if design is None:
        return Outcome(spent)
    tried = trial.run(brief, design, rng, budget)
    return Outcome(spent + tried.effort, design, tried.counts)


@dataclass(frozen=True)
class Retest:
    design: Design
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        return self.trial.run(brief, self.design, rng, budget)._replace(design=self.design)


@dataclass(frozen=True)
class EstimateFloor:
    design: Design
    case: Case
    ebn0: float
    effort: float

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        place = brief.sizes.index(self.case.size)
        link = with_fewer_iterations(self.case.link(self.design.members[place]))
        run = Run(budget, int(rng.integers(2**62)))
        suspects = Suspects.of(link, _SUSPECTS_SHARE * self.effort, run, self.design.words[place])
        estimate = floor_at(link, self.ebn0, suspects, (1 - _SUSPECTS_SHARE) * self.effort, run)
        budget.check()  # or an estimate that was cut short would pass for a low floor
        # An estimate with a wide spread rests on a few frames, but those were real failures.
        return Outcome(self.effort, floor=Floor(self.ebn0, estimate.fer or 0.0, self.effort))

"""The pieces of work that a search hands out, to threads or to a cluster."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..channels.channel import mean_llr
from ..family import Member
from ..findings.simulations import FloorEstimate
from ..models.arrays import Array
from ..running import Run
from ..simulation.floor import estimate_floor
from ..solvers.budget import Budget
from .brief import Brief
from .design import Design, make_design
from .protographs import Recipe, make_protograph

# An error is medium up to this share of the bits that are wrong before decoding, where half of
# the punctured ones are.
_MEDIUM_SHARE = 0.4


class Counts(NamedTuple):
    """Of the errors, `small` ended with few wrong bits, as in a floor, and `medium` with more."""

    ebn0: float
    frames: int
    errors: int
    small: int
    medium: int
    effort: float
    has_medium: bool  # in a short code, whatever is not small is large

    @property
    def large(self) -> int:
        return self.errors - self.small - self.medium


@dataclass(frozen=True)
class Trial:
    """Count errors at one Eb/N0, until there are `errors` or the work is spent."""

    ebn0: float
    errors: int
    effort: float
    small_weight: int

    def run(self, brief: Brief, member: Member, rng: np.random.Generator, budget: Budget) -> Counts:
        link, seed = brief.link(member), int(rng.integers(2**62))
        wrong_on_arrival = member.n * ndtr(-((mean_llr(self.ebn0, brief.rate) / 2) ** 0.5))
        medium_weight = _MEDIUM_SHARE * (wrong_on_arrival + (len(member.unfilled) - member.n) / 2)
        point, sizes = link.new_point(self.ebn0), list[Array]()
        # As if every frame took every iteration, which is enough to see that a code is poor.
        frames = link.batch_frames(point, effort=self.effort)
        while True:
            budget.check()
            batch = link.batch(self.ebn0, frames, seed, len(sizes))
            point = point.plus(batch)
            sizes.append(batch.wrong_bits[batch.lost])
            spent = link.effort(point.frames, point.iterations)
            if point.errors >= self.errors or spent >= self.effort:
                break
            frames = link.batch_frames(
                point, 1.1 * (self.errors - point.errors), self.effort - spent
            )
            if frames < min(point.frames, link.batch_frames(point)) // 8:
                break  # its lanes would mostly idle
        wrong = np.concatenate(sizes)
        small = int((wrong <= self.small_weight).sum())
        medium = int(((self.small_weight < wrong) & (wrong <= medium_weight)).sum())
        has_medium = bool(medium_weight > self.small_weight)
        return Counts(self.ebn0, point.frames, point.errors, small, medium, spent, has_medium)


class Outcome(NamedTuple):
    """`effort` is counted work."""

    effort: float
    design: Design | None = None
    counts: Counts | None = None
    floor: FloorEstimate | None = None


@dataclass(frozen=True)
class Build:
    recipe: Recipe
    tuning_effort: float
    lifting_effort: float
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        matrix, tuning = make_protograph(brief, self.recipe, self.tuning_effort, rng, budget)
        if matrix is None:
            return Outcome(tuning)
        design, lifting = make_design(brief, self.recipe, matrix, self.lifting_effort, rng, budget)
        if design is None:
            return Outcome(tuning + lifting)
        counts = self.trial.run(brief, design.family.member(), rng, budget)
        return Outcome(tuning + lifting + counts.effort, design, counts)


@dataclass(frozen=True)
class Count:
    member: Member
    trial: Trial

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        counts = self.trial.run(brief, self.member, rng, budget)
        return Outcome(counts.effort, counts=counts)


@dataclass(frozen=True)
class EstimateFloor:
    design: Design
    ebn0: float
    effort: float

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> Outcome:
        link, run = brief.link(self.design.family.member()), Run(budget, int(rng.integers(2**62)))
        floor = estimate_floor(link, self.ebn0, self.effort, run, self.design.words)
        return Outcome(self.effort, floor=floor)

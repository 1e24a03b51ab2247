"""Go on with a design's shifts, until it has a distance, or for a lower floor.

Both are the one repair loop, which moves a shift under whatever its critic finds. For a distance
that is the critic of `lift --min-distance`. For a floor it is the user's own decoder.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from ...analysis.codewords import Orbit, check_degrees
from ...codes.code import Code
from ...codes.family import Family
from ...findings.avoiding import Forbidden
from ...lifting.avoiding.critic import Habits, StructureCritic, Subject
from ...lifting.members import GivenDesign
from ...lifting.quality.cycle_harm import STRENGTHS, harmful_cycles_of_parts
from ...lifting.quality.repair import Critic, Rating, Repair, Tactics
from ...models.arrays import Array
from ...running.run import Run
from ...simulation.floors.estimate import Suspects
from ...simulation.floors.pushing import Pusher
from ...simulation.floors.suspects import light_codewords
from ...simulation.link import Link
from ...simulation.screen import with_fewer_iterations
from ...solvers.budget import Budget, OutOfTime
from ..brief import Brief, Case
from .plans import Built, Design
from .shifts import EFFORT_PER_WALK, annealers, walks_for

_TACTICS = Tactics(sweeps=24, fresh_starts=0)
_LISTING_SHARE = 0.3  # of the effort, which the listing of cycles is sized for
_WORDS_SHARE, _MOST_FOR_WORDS = 0.1, 0.3  # for the light words of the mended design
_ESTIMATES = 30  # of the floor in one mending; fewer mend too little, and more are too rough
_SUSPECTS_SHARE = 0.3  # of an estimate
# Estimates this short scatter by about this factor. A lift within it of the lowest is taken, or one
# lucky estimate would end all progress.
_TOLERANCE = 1.5
_SETS_REMEMBERED = 60  # of those that failed; most of them outlive the move of one shift


class Mender:
    """The protograph stays, and so does every shift that the design's plan fixes."""

    def __init__(
        self, brief: Brief, design: Design, effort: float, rng: np.random.Generator, budget: Budget
    ) -> None:
        assert design.plan is not None
        self._brief, self._design, self._plan = brief, design, design.plan
        self._effort, self._rng, self._run = effort, rng, Run(budget, int(rng.integers(2**62)))
        mother = design.family.mother
        self._protograph, self._given = mother.protograph, GivenDesign(design.family)
        self._shifts = mother.edge_shifts[np.lexsort((mother.edge_rows, mother.edge_columns))]
        self._spent = 0.0

    def to_the_distance(self) -> Built:
        """No design if a lighter word is left."""
        subject = Subject(self._protograph, Forbidden(self._brief.min_distance), self._given)
        critic = StructureCritic(subject, self._design.family.z, Habits(), self._rng, self._run)
        best = self._repaired(critic)
        return self._built(best.shifts) if best and best.cost == 0 else Built(None, self._spent)

    def for_its_floor(self, case: Case, ebn0: float) -> Built:
        """No design if no lift was better than the first."""
        place = self._brief.sizes.index(case.size)

        def link_of(shifts: Array) -> Link:
            return with_fewer_iterations(case.link(self._family_of(shifts).members[place]))

        edges, each = self._protograph.edges(), self._effort / _ESTIMATES
        critic = _FloorCritic(link_of, edges, ebn0, each, self._rng, self._run)
        self._repaired(critic)
        if critic.lowest is None or np.array_equal(critic.lowest.shifts, self._shifts):
            return Built(None, self._spent)
        return self._built(critic.lowest.shifts)

    def _family_of(self, shifts: Array) -> Family:
        base, family = self._protograph, self._design.family
        return family.changed(mother=Code((base.J, base.L), family.z, *base.edges(), shifts))

    def _repaired(self, critic: Critic[None]) -> Rating[None] | None:
        base, walks = self._protograph, walks_for(_LISTING_SHARE * self._effort)
        parts, budget = self._given.parts(), self._run.budget
        cycles = harmful_cycles_of_parts(base, parts, walks, budget, STRENGTHS[0])
        fixed, sizes = self._plan.fixed_shifts(*base.edges()), [self._design.family.z]
        self._spent += walks * EFFORT_PER_WALK
        for annealer in annealers(self._brief, base, sizes, fixed, lambda: cycles):
            if annealer.has_girth(self._shifts):
                repair = Repair(annealer, _Allowed(critic, self._allows), self._rng, budget)
                repair.consider(self._shifts)
                with suppress(OutOfTime):
                    repair.run(_TACTICS, self._effort - self._spent - repair.spent)
                self._spent += repair.spent
                return repair.best
        return None

    def _allows(self, shifts: Array) -> bool:
        return self._plan.allows(self._brief, self._family_of(shifts))

    def _built(self, shifts: Array) -> Built:
        if np.array_equal(shifts, self._shifts):
            return Built(self._design, self._spent)
        family, effort = self._family_of(shifts), min(_WORDS_SHARE * self._effort, _MOST_FOR_WORDS)
        each = effort / len(family.members)
        words = tuple(tuple(light_codewords(own.code, each, self._run)) for own in family.members)
        return Built(replace(self._design, family=family, words=words), self._spent + effort)


class _Allowed:
    """A critic that rates only the lifts which pass a test."""

    def __init__(self, critic: Critic[None], allows: Callable[[Array], bool]) -> None:
        self._critic, self._allows, self.spent = critic, allows, 0.0

    def rate(self, shifts: Array, to_beat: float) -> Rating[None] | None:
        rating = self._critic.rate(shifts, to_beat) if self._allows(shifts) else None
        self.spent = self._critic.spent
        return rating


class _FloorCritic:
    """A lift costs its estimated floor, and the edges to move are those of the set that fails most.

    `lowest` is the best so far.
    """

    def __init__(
        self, link_of: Callable[[Array], Link], edges: tuple[Array, Array], ebn0: float,
        effort: float, rng: np.random.Generator, run: Run,
    ) -> None:  # fmt: skip
        self._link_of, self._edges, self._ebn0 = link_of, edges, ebn0
        self._effort, self._rng, self._run = effort, rng, run
        self._failed: list[Orbit] = []
        self.lowest: Rating[None] | None = None
        self.spent = 0.0

    def rate(self, shifts: Array, to_beat: float) -> Rating[None] | None:
        link, run = self._link_of(shifts), replace(self._run, seed=int(self._rng.integers(2**62)))
        words, others = Suspects.of(link, _SUSPECTS_SHARE * self._effort, run)
        others = [own for own in dict.fromkeys([*self._failed, *others]) if own not in words]
        pusher = Pusher(link, self._ebn0, self._rng, run)
        fer = pusher.estimate(words, others, (1 - _SUSPECTS_SHARE) * self._effort).fer or 0.0
        self.spent += self._effort
        self._run.budget.check()  # or an estimate that was cut short would pass for a low floor
        lowest = self.lowest.cost if self.lowest else inf
        if fer > _TOLERANCE * lowest:
            return None
        self._failed = sorted(pusher.rates, key=pusher.rates.__getitem__, reverse=True)
        del self._failed[_SETS_REMEMBERED:]
        edges = np.arange(0)
        for worst in self._failed:
            if len(edges := self._edges_within(worst, link.code, shifts)):
                break
        rating = Rating(shifts, fer, edges, None)
        if fer < lowest:
            self.lowest = rating
        return rating

    def _edges_within(self, failed: Orbit, code: Code, shifts: Array) -> Array:
        """Those that join one of its bits to a check that meets another."""
        (rows, columns), z = self._edges, code.z
        checks, degrees = check_degrees(code, failed.bits)
        blocks, offsets = np.divmod(np.array(failed.bits), z)
        edge, bit = np.nonzero(columns[:, None] == blocks)
        met = rows[edge] * z + (offsets[bit] - shifts[edge]) % z
        return np.unique(edge[np.isin(met, checks[degrees > 1])])

"""Go on with a design's shifts, until it has a distance, or for a lower floor.

Both are the one repair loop, which moves a shift under whatever its critic finds. For a distance
that is the critic of `lift --min-distance`. For a floor it is the user's own decoder.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...codes.code import Code
from ...codes.family import Family
from ...findings.avoiding import Forbidden
from ...lifting.avoiding.critic import Habits, StructureCritic, Subject
from ...lifting.members import GivenDesign
from ...lifting.quality.cycle_harm import STRENGTHS, harmful_cycles_of_parts
from ...lifting.quality.repair import Critic, Rating, Repair, Tactics
from ...models.arrays import Array
from ...running.run import Run
from ...simulation.floors.suspects import light_codewords
from ...simulation.link import Link
from ...simulation.screen import with_fewer_iterations
from ...solvers.budget import Budget, OutOfTime
from ..brief import Brief, Case
from .floor_critic import FloorCritic
from .plans import Built, Design
from .shifts import EFFORT_PER_WALK, annealers, walks_for

_TACTICS = Tactics(sweeps=24, fresh_starts=0)
_LISTING_SHARE = 0.3  # of the effort, which the listing of cycles is sized for
_WORDS_SHARE, _MOST_FOR_WORDS = 0.1, 0.3  # for the light words of the mended design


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

        edges, words = self._protograph.edges(), self._design.words[place]
        critic = FloorCritic(link_of, edges, words, ebn0, self._effort, self._run)
        best = self._repaired(critic)
        if best is None or np.array_equal(best.shifts, self._shifts):
            return Built(None, self._spent)
        return self._built(best.shifts)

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

"""The methods that compete for the shortest lift with nothing forbidden. A size is a length."""

from dataclasses import replace
from itertools import islice
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ...findings.lifts import Origin
from ...running.run import Run
from ..lifter import Lifter
from ..methods.method import WORK_PER_EFFORT, Method, Shifts
from ..methods.portfolio import MethodFactory
from ..quality.cycle_harm import HarmfulCycles
from ..quality.harm_annealer import HarmAnnealer, Ties
from ..quality.repair import Repair, Tactics
from ..symmetry.space import ShiftSpace
from .critic import Habits, StructureCritic, Subject

_TACTICS = Tactics(sweeps=8)
# Until its first lift, a method tries sizes that grow by this factor, each for one move more.
_CLIMB = 1.35
# After that it aims up to this share below the best: the most after a quick find, less after each
# failure, and always far enough to meet sizes that happen to be lucky.
_LONGEST_STRIDE, _SHORTEST_STRIDE, _STRIDE_AFTER_A_FAILURE = 0.15, 0.04, 0.8
_SIZES_LOOKED_AT = 2_000
# A size is given up after this many fruitless moves for each free shift, and more after failures.
_FIRST_PATIENCE, _MOST_PATIENCE, _PATIENCE_AFTER_A_FAILURE = 4.0, 30.0, 1.05
_EFFORT_TO_START = 5e-4  # as timed, besides two sweeps


class Entrant(NamedTuple):
    """One protograph. Its `lifter` holds the girth, the short walks and any kept shifts."""

    subject: Subject
    lifter: Lifter

    def sizes_for(self, lengths: range) -> range:
        L, sizes = self.subject.protograph.L, self.lifter.sizes()
        start, stop = ceil(lengths.start / L), ceil(lengths.stop / L)
        return range(max(start, sizes.start), min(stop, sizes.stop))


class Find(NamedTuple):
    entrant: Entrant
    shifts: Shifts

    @property
    def size(self) -> int:
        return self.shifts.z * self.entrant.subject.protograph.L


class Repairing:
    """Repair lifts from one space of shifts, at one size after another."""

    steady_share: float | None = None

    def __init__(
        self, entrant: Entrant, space: ShiftSpace, cycles: HarmfulCycles, run: Run,
        habits: Habits, is_climbing: bool, rng: np.random.Generator,
    ) -> None:  # fmt: skip
        self._entrant, self._space, self._cycles = entrant, space, cycles
        self._run, self._rng, self._habits = run, rng, replace(habits)
        self._repair: Repair[None] | None = None
        self._origin = Origin("repair")
        self._stride, self._patience = _LONGEST_STRIDE, _FIRST_PATIENCE
        self._rung: float | None = 0.0 if is_climbing else None
        self._rungs_climbed = 0

    def advance(self, sizes: range, work: float) -> tuple[float, Find | None]:
        own, spent = self._entrant.sizes_for(sizes), 0.0
        if self._repair is None or self._repair.annealer.z not in own:
            if (z := self._next_z(own)) is None:
                return inf, None
            self._repair = self._start_at(z)
            spent = _EFFORT_TO_START + 2 * self._repair.annealer.sweep_effort
        repair, patience = self._repair, 2 + self._patience * self._space.free_variables
        if self._rung is not None and repair.annealer.z < own[-1]:
            patience = min(patience, self._rungs_climbed)
        before = repair.spent
        repair.run(_TACTICS, work / WORK_PER_EFFORT, patience)
        spent = (spent + repair.spent - before) * WORK_PER_EFFORT
        if repair.best is not None and repair.is_done:
            self._repair, self._rung = None, None
            self._stride = min(2 * self._stride, _LONGEST_STRIDE)
            shifts = Shifts(repair.annealer.z, repair.best.shifts, self._origin)
            return spent, Find(self._entrant, shifts)
        if repair.stale >= patience:
            self._repair = None
            self._stride = max(self._stride * _STRIDE_AFTER_A_FAILURE, _SHORTEST_STRIDE)
            self._patience = min(self._patience * _PATIENCE_AFTER_A_FAILURE, _MOST_PATIENCE)
        return spent, None

    def _next_z(self, sizes: range) -> int | None:
        """The largest that will do at or below the aim, or else the smallest above it."""
        if not sizes:
            return None
        if self._rung is not None:
            self._rungs_climbed += 1
            self._rung = aim = min(_CLIMB * max(self._rung, sizes.start), sizes[-1])
        else:
            aim = sizes[-1] + 1 - (1 + sizes[-1] * self._stride) * self._rng.random()
        start = max(int(aim), sizes.start)
        # A symmetry suits few sizes, and the nearest one above the aim is the likeliest to work.
        for side in (range(start, sizes.stop), range(start - 1, sizes.start - 1, -1)):
            for z in islice(side, _SIZES_LOOKED_AT):
                if self._space.admits(z) and self._entrant.lifter.admits(z):
                    return z
        return None

    def _start_at(self, z: int) -> Repair[None]:
        (subject, lifter), space, rng = self._entrant, self._space, self._rng
        assert lifter.forms is not None
        multiplier = int(space.multipliers(z, rng)[0])
        ties = Ties(space.edges.variable, space.factors(z, multiplier))
        fixed = None if lifter.kept is None else lifter.kept.by_edge(z)
        annealer = HarmAnnealer(lifter.forms, self._cycles, z, fixed, ties)
        self._origin, self._habits.counting = Origin("repair", space.order, multiplier), 0.0
        critic = StructureCritic(subject, z, self._habits, rng, self._run)
        return Repair(annealer, critic, rng, self._run.budget)


class Vetted:
    """A method that seeks only the girth, for when that is the harder demand."""

    def __init__(
        self,
        entrant: Entrant,
        factory: MethodFactory[Shifts],
        run: Run,
        habits: Habits,
        rng: np.random.Generator,
    ) -> None:
        self._entrant, self._run, self._rng, self._habits = entrant, run, rng, replace(habits)
        self._method: Method[Shifts] = factory(rng)
        self.steady_share: float | None = None

    def advance(self, sizes: range, work: float) -> tuple[float, Find | None]:
        if not (own := self._entrant.sizes_for(sizes)):
            return inf, None
        spent, shifts = self._method.advance(own, work)
        if shifts is None:
            return spent, None
        subject = self._entrant.subject
        critic = StructureCritic(subject, shifts.z, self._habits, self._rng, self._run)
        is_clean = critic.rate(shifts.values, to_beat=0) is not None
        spent += critic.spent * WORK_PER_EFFORT
        return spent, Find(self._entrant, shifts) if is_clean else None

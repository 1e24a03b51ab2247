"""The methods that compete for the shortest lift with nothing forbidden. A size is a length."""

from collections import Counter
from collections.abc import Iterator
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
from .critic import COST_OF_A_NEAR_MISS, Habits, StructureCritic, Subject

_TACTICS = Tactics(sweeps=8)
# Until its first lift, a method tries sizes that grow by this factor, each for one move more.
_CLIMB = 1.35
# After that it aims up to this share below the best: the most after a quick find, and less after
# each failure. But it always picks among a few sizes, since some are lucky and some are hopeless.
_LONGEST_STRIDE, _STRIDE_AFTER_A_FAILURE, _FEWEST_CHOICES = 0.15, 0.7, 3
# A method's share of the work is a running mean of how near its attempts come. One that ends a
# single word short, with two bits missing, has a nearness of 1, and a success has this much.
_NEARNESS_OF_A_SUCCESS, _LEAST_SHARE, _WEIGHT_OF_THE_LATEST = 4.0, 0.01, 0.2
# A size is exhausted after this many lifts for each of the space's classes, which units relate.
_LIFTS_PER_CLASS = 10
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

    def __init__(
        self, entrant: Entrant, space: ShiftSpace, cycles: HarmfulCycles, run: Run, habits: Habits,
        is_climbing: bool, rng: np.random.Generator,
    ) -> None:  # fmt: skip
        self._entrant, self._space, self._cycles = entrant, space, cycles
        self._run, self._rng, self._habits = run, rng, replace(habits)
        self._repair: Repair[None] | None = None
        self._origin = Origin("repair")
        self._stride, self._patience = _LONGEST_STRIDE, _FIRST_PATIENCE
        self._is_climbing, self._rungs = is_climbing, 0
        self._lifts_at = Counter[int]()
        self._nearness = _NEARNESS_OF_A_SUCCESS

    @property
    def steady_share(self) -> float | None:
        return max(self._nearness, _LEAST_SHARE)

    def advance(self, sizes: range, work: float) -> tuple[float, Find | None]:
        own, spent = self._entrant.sizes_for(sizes), 0.0
        if self._repair is None or self._repair.annealer.z not in own:
            if (z := self._next_z(own)) is None:
                return inf, None
            self._repair = self._start_at(z)
            spent = _EFFORT_TO_START + 2 * self._repair.annealer.sweep_effort
        repair, patience = self._repair, 2 + self._patience * self._space.free_variables
        if self._is_climbing and repair.annealer.z < own[-1]:
            patience = min(patience, self._rungs)
        before = repair.spent
        repair.run(_TACTICS, work / WORK_PER_EFFORT, patience)
        spent = (spent + repair.spent - before) * WORK_PER_EFFORT
        if repair.is_done or repair.stale >= patience:
            self._learn_from(repair)
            self._repair = None
        if repair.best is None or not repair.is_done:
            return spent, None
        shifts = Shifts(repair.annealer.z, repair.best.shifts, self._origin)
        return spent, Find(self._entrant, shifts)

    def _learn_from(self, repair: Repair[None]) -> None:
        self._lifts_at[repair.annealer.z] += repair.made
        if repair.is_done:
            nearness, self._is_climbing = _NEARNESS_OF_A_SUCCESS, False
            self._stride = min(2 * self._stride, _LONGEST_STRIDE)
        else:
            # Under a symmetry, one change removes that many structures at once.
            cost = inf if repair.best is None else repair.best.cost / self._space.order
            nearness = min((COST_OF_A_NEAR_MISS / cost) ** 2, _NEARNESS_OF_A_SUCCESS / 2)
            self._stride *= _STRIDE_AFTER_A_FAILURE
            self._patience = min(self._patience * _PATIENCE_AFTER_A_FAILURE, _MOST_PATIENCE)
        self._nearness += _WEIGHT_OF_THE_LATEST * (nearness - self._nearness)

    def _next_z(self, sizes: range) -> int | None:
        if self._is_climbing and sizes:
            self._rungs += 1
            aim = int(min(sizes.start * _CLIMB ** min(self._rungs, 100), sizes[-1]))
            upward = self._usable(range(aim, sizes.stop))
            if (z := next(upward, None)) is not None:
                return z
        drop = int(self._rng.random() * self._stride * sizes.stop)
        from_the_top = list(islice(self._usable(sizes[::-1]), _FEWEST_CHOICES))
        if not from_the_top:
            return None
        from_the_aim = self._usable(range(sizes.stop - drop, sizes.stop))
        # The power favours the nearest: of three, it gets half.
        nearby = from_the_top[int(len(from_the_top) * self._rng.random() ** 1.6)]
        return min(nearby, next(from_the_aim, nearby))

    def _usable(self, sizes: range) -> Iterator[int]:
        space, lifter = self._space, self._entrant.lifter
        for z in islice(sizes, _SIZES_LOOKED_AT):
            # Beyond the cap a space is far too large to exhaust.
            classes = z ** min(max(space.free_variables - 1, 1), 8)
            is_fresh = self._lifts_at[z] < _LIFTS_PER_CLASS * classes
            if is_fresh and space.admits(z) and lifter.admits(z):
                yield z

    def _start_at(self, z: int) -> Repair[None]:
        (subject, lifter), space, rng = self._entrant, self._space, self._rng
        assert lifter.forms is not None
        multiplier = int(space.multipliers(z, rng)[0])
        ties = Ties(space.edges.variable, space.factors(z, multiplier))
        fixed = None if lifter.kept is None else lifter.kept.by_edge(z)
        annealer = HarmAnnealer(lifter.forms, self._cycles, z, fixed, ties)
        self._origin, self._habits.counting = Origin("repair", space.order, multiplier), 0.0
        critic = StructureCritic(subject, z, self._habits, rng, self._run)
        return Repair(annealer, critic, rng, self._run.budget, critic.screen())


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

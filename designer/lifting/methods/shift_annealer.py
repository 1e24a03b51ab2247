"""Anneal the shifts of a space at one z after another."""

from math import inf

import numpy as np

from ...compiling.jit import random_state
from ...findings.lifts import Origin
from ..parity import SplitForms, first_admitted
from ..symmetry.space import ShiftSpace
from ..walks.forms import Forms
from .method import Shifts
from .shift_annealer_kernel import WEIGHT, Assignment, anneal_shifts, index_forms

_SMALLEST_STEP = 0.004
# Among small sizes some are lucky: 4×9 at girth 8 soon anneals at z = 42, but not at 43 or 44. So
# there the plain annealer gives many sizes a short run, while it is not far behind the leader.
_LARGEST_PROBED, _PROBED_RANGE, _WORK_OF_A_PROBE, _SHARE_FOR_PROBES = 100, 0.9, 1e8, 4.0


class _Walker:
    def __init__(
        self, space: ShiftSpace, forms: Forms, z: int, rng: np.random.Generator,
        split: SplitForms | None,
    ) -> None:  # fmt: skip
        self.space, self.forms, self.z, self._split = space, forms, z, split
        self.multiplier = int(space.multipliers(z, rng)[0])
        factors = space.factors(z, self.multiplier)
        lists, variable = (forms.indptr, forms.indices, forms.data), space.edges.variable
        self.index = index_forms(*lists, variable, factors, space.variables, z)
        self.values = rng.integers(z, size=space.variables)
        sums = forms @ space.shifts(z, self.multiplier, self.values)
        if split is not None:
            sums += split.constants
        self.sums = (sums % z).astype(np.uint32)
        self.random = random_state(rng)
        self.weights = np.full(len(self.sums), WEIGHT, np.uint8)
        self.sweeps = 0.0

    def run(self, work: float) -> tuple[bool, int]:
        forms, state = self.forms, Assignment(self.values, self.sums)
        lists = forms.indptr, forms.indices, self.space.edges.variable
        solved, steps = anneal_shifts(self.index, lists, state, self.weights, work, self.random)
        self.sweeps += steps / len(self.values)
        return solved, steps

    def lift(self) -> Shifts:
        shifts = self.space.shifts(self.z, self.multiplier, self.values)
        if self._split is not None:
            shifts = self._split.kept.after(shifts)
        return Shifts(self.z, shifts, Origin("anneal", self.space.order, self.multiplier))


class ShiftAnnealer:
    """Takes long strides down while lifts come easily, and short ones near the limit."""

    def __init__(
        self, space: ShiftSpace, forms: Forms, rng: np.random.Generator,
        split: SplitForms | None = None,
    ) -> None:  # fmt: skip
        """With `split`, the space and the forms are those of its free edges."""
        self._space, self._forms, self._rng, self._split = space, forms, rng, split
        self._walker: _Walker | None = None
        self.steady_share: float | None = None
        self._own_best, self._probed = inf, 0.0
        # An update takes longer once the forms outgrow the processor's cache.
        self._slowdown = min(4.0, 1 + forms.shape[0] / 500_000)
        self._stride, self._patience = 0.1, 30.0
        # Annealing copes easily while there are about z forms per free variable. Until the first
        # lift the aim doubles from there, as the largest size allowed may be in the millions.
        self._first_z: int | None = int(0.7 * forms.shape[0] / space.free_variables)

    def advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        is_close = self._own_best <= min(_LARGEST_PROBED, sizes.stop / _PROBED_RANGE)
        self.steady_share = _SHARE_FOR_PROBES if is_close and self._space.order == 1 else None
        step = self._probe if self.steady_share and len(sizes) > 1 else self._advance
        spent, found = step(sizes, work / self._slowdown)
        if found:
            self._own_best = found.z
        return spent * self._slowdown, found

    def _probe(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        walker, spent = self._walker, min(work, _WORK_OF_A_PROBE)
        if walker is None or walker.z not in sizes or self._probed >= _WORK_OF_A_PROBE:
            reach = min(len(sizes), 1 + (1 - _PROBED_RANGE) * sizes.stop)
            z = sizes[-1] - int(reach * self._rng.random())
            if self._split is not None and not self._split.admits(z):
                return spent, None
            walker = self._walker = _Walker(self._space, self._forms, z, self._rng, self._split)
            self._probed = 0.0
        self._probed += spent
        solved, _ = walker.run(spent)
        return spent, walker.lift() if solved else None

    def _advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        spent, walker = 0.0, self._walker
        if walker is not None and walker.sweeps > self._patience:
            self._stride, self._patience, walker = self._stride / 2, self._patience * 1.5, None
            if self._first_z is not None:
                self._first_z = 2 * max(self._first_z, sizes.start)
        if walker is None or walker.z not in sizes:
            if (z := self._next_z(sizes)) is None:
                return inf, None
            walker = self._walker = _Walker(self._space, self._forms, z, self._rng, self._split)
            spent = 12.0 * self._forms.nnz + 100 * z + 3e5
        per_step = 1.3 * self._forms.nnz / len(walker.values) + 2 * walker.z + 100
        work = min(work, per_step * len(walker.values) * self._patience)
        solved, steps = walker.run(work)
        if not solved:
            return spent + work, None
        self._stride = 0.1 * min(1.0, 3 / (walker.sweeps + 1e-9)) ** 0.5
        self._patience, self._walker = max(self._patience, 10 * walker.sweeps), None
        self._first_z = None
        return spent + min(work, steps * per_step), walker.lift()

    def _next_z(self, sizes: range) -> int | None:
        if not sizes:
            return None
        # A little jitter, because a size can be impossible while the one below it is not.
        drop = int(sizes[-1] * max(self._stride, _SMALLEST_STEP) + self._rng.geometric(0.7) - 1)
        aim = sizes[-1] - drop
        if self._first_z is not None and self._first_z > sizes.start:
            aim = min(aim, self._first_z)
        elif self._first_z is not None:
            aim = min(aim, 2 * sizes.start)
        aim = max(sizes.start, aim)
        nearest_first = (
            z
            for offset in range(len(sizes))
            for z in (aim - offset, aim + offset + 1)
            if z in sizes
        )
        if self._split is not None:
            return first_admitted(nearest_first, self._split.admits)
        return next(filter(self._space.admits, nearest_first), None)

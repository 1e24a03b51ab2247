"""Anneal the shifts at one z for the least harm from cycles, while keeping a girth.

The walks shorter than the girth join the harmful ones with a weight far above theirs.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ...compiling.jit import random_state
from ...models.arrays import Array
from ...solvers.budget import Budget
from ..methods.shift_annealer_kernel import Assignment, index_forms
from ..walks.forms import Forms
from .cycle_harm import HarmfulCycles
from .harm_annealer_kernel import redraw_each_alone, redraw_shifts

_EFFORT_PER_UPDATE, _EFFORT_PER_SHIFT = 2.5e-9, 6e-9
_EFFORT_PER_CALL = 0.05
# Temperatures, as shares of the harm that one edge lies on in a good lift.
_HOT, _WARM, _COLD = 0.15, 0.05, 0.008
_SHORT_CYCLE_PENALTY = 1e4


class Ties(NamedTuple):
    """Edge e has the shift `factor[e]` times the value of `variable[e]`, as in a ShiftSpace."""

    variable: Array
    factor: Array


class HarmAnnealer:
    """It holds no state between calls, so threads can share one. `free` lists edges."""

    def __init__(
        self, short: Forms, cycles: HarmfulCycles, z: int, fixed: Mapping[int, int] | None = None,
        ties: Ties | None = None,
    ) -> None:  # fmt: skip
        """`short` has the forms that must not vanish, and `fixed` the shifts of some edges."""
        self.short, self.cycles, self.z, self._fixed = short, cycles, z, dict(fixed or {})
        self._forms = forms = scipy.sparse.vstack([short, cycles.forms], "csr", np.int16)
        self._edges = edges = forms.shape[1]
        self._ties = ties = ties or Ties(np.arange(edges), np.ones(edges, np.int64))
        self._variables = int(ties.variable.max(initial=-1)) + 1
        lists = forms.indptr.astype(np.int32), forms.indices.astype(np.int32), forms.data
        self._index = index_forms(*lists, *ties, self._variables, z)
        penalty = _SHORT_CYCLE_PENALTY * (cycles.harm.max() if len(cycles.harm) else 1.0)
        weights = np.concatenate([np.full(short.shape[0], penalty), cycles.harm])
        self._weights = weights.astype(np.float32)[self._index.members]
        on_a_cycle = np.diff(self._index.starts[::3]) > 0
        on_a_cycle |= not len(cycles.harm)  # with no list, any edge may lie on one
        self.free = np.setdiff1d(np.flatnonzero(on_a_cycle[ties.variable]), list(self._fixed))
        self.sweep_effort = forms.nnz * _EFFORT_PER_UPDATE + edges * (z + 20) * _EFFORT_PER_SHIFT

    def has_girth(self, shifts: Array) -> bool:
        return bool((self.short @ shifts % self.z).all())

    def from_scratch(self, sweeps: int, rng: np.random.Generator, budget: Budget) -> Array:
        """The girth may be missed where z is tight."""
        shifts = self._of_edges(rng.integers(self.z, size=self._variables))
        shifts[list(self._fixed)] = list(self._fixed.values())
        shifts = self._sweep(shifts, np.full(2, 1e-30), rng, budget)
        return self._sweep(
            shifts, self._scale(shifts) * np.geomspace(_HOT, _COLD, sweeps), rng, budget
        )

    def near(
        self, shifts: Array, moved: Array, sweeps: int, rng: np.random.Generator, budget: Budget
    ) -> Array:
        """Change the shifts of the free edges `moved`, and let the others settle around them."""
        shifts, sums, scale = shifts.copy(), self._sums(shifts), self._scale(shifts)
        self._redraw(shifts, sums, moved, np.full(len(moved), scale * _HOT), True, rng)
        if sweeps == 0:
            return shifts
        variable = self._ties.variable
        others = self.free[~np.isin(variable[self.free], variable[moved])]
        return self._sweep(shifts, scale * np.geomspace(_WARM, _COLD, sweeps), rng, budget, others)

    def neighbours(self, shifts: Array, moved: Array, rng: np.random.Generator) -> Array:
        """A row for each edge of `moved` that was given another shift and kept the girth."""
        variables, temperature = self._ties.variable[moved], self._scale(shifts) * _HOT
        changes = redraw_each_alone(
            self._index, self._weights, self._sums(shifts), variables, temperature,
            self.short.shape[0], random_state(rng),
        )  # fmt: skip
        is_tied = self._ties.variable == variables[:, None]
        lifts = (shifts + is_tied * changes[:, None] * self._ties.factor) % self.z
        return lifts[changes > 0]

    def _of_edges(self, values: Array) -> Array:
        return self._ties.factor * values[self._ties.variable] % self.z

    def _scale(self, shifts: Array) -> float:
        harm = self.cycles.of_lift(shifts, self.z) * self._forms.nnz / max(1, self._forms.shape[0])
        return max(harm / max(1, self._edges), self.cycles.harm.min(initial=1.0))

    def _sums(self, shifts: Array) -> Array:
        return (self._forms @ shifts % self.z).astype(np.uint32)

    def _sweep(
        self, shifts: Array, temperatures: Array, rng: np.random.Generator, budget: Budget,
        edges: Array | None = None,
    ) -> Array:  # fmt: skip
        edges, sums = self.free if edges is None else edges, self._sums(shifts)
        order = rng.permuted(np.tile(edges, (len(temperatures), 1)), axis=1).ravel()
        heat = np.repeat(temperatures, len(edges))
        step = 1 + int(self._edges * _EFFORT_PER_CALL / (self.sweep_effort + 1e-9))
        for start in range(0, len(order), step):
            budget.check()
            part = slice(start, start + step)
            self._redraw(shifts, sums, order[part], heat[part], False, rng)
        return shifts

    def _redraw(
        self, shifts: Array, sums: Array, edges: Array, temperatures: Array, must_move: bool,
        rng: np.random.Generator,
    ) -> None:  # fmt: skip
        changes = Assignment(np.zeros(self._variables, np.int64), sums)
        variables, random = self._ties.variable[edges], random_state(rng)
        redraw_shifts(
            self._index, self._weights, changes, variables, temperatures, must_move, random
        )
        shifts[:] = (shifts + self._of_edges(changes.values)) % self.z

"""Local search for protographs, by heat bath or breakout, optionally under a cyclic symmetry.

It can find a protograph but never refute one. It makes no triple edges, and obeys the rules up to
girth 14. Girth 16 has an annealer of its own, and long_patterns.py goes on to 18 and 20.
"""

from functools import cached_property
from itertools import product
from math import inf

import numpy as np

from ...compiling.jit import random_state
from ...models.arrays import Array
from ...models.parameters import Parameters
from ...models.rules import Rules
from ...models.symmetry import Symmetry
from ...solvers.budget import Budget
from . import breakout_kernel
from . import heat_bath_kernel as compiled

_WORK_PER_CALL = 20_000_000
# Small tight sets need the warmer ones, and large sets the colder.
_BETAS = (7.0, 5.5, 9.0, 6.2, 4.5, 8.0)
_SWEEPS_AT_THE_START = 4
_LARGEST_DV_FOR_BREAKOUT = 32  # its costs then fit 32 bits


def padded(rows: int) -> int:
    """To a length that vector loops finish without a remainder."""
    return -(-rows // 32) * 32


class Landscape:
    """The resources that the rules limit, numbered by orbit. Many walkers can share it."""

    def __init__(self, parameters: Parameters, symmetry: Symmetry | None = None) -> None:
        self.parameters, self.rules = parameters, Rules(parameters)
        J = parameters.J
        self.symmetry = symmetry or Symmetry.trivial(J)
        image = np.array(self.symmetry.image, np.int32)
        powers = [np.arange(J, dtype=np.int32)]
        for _ in range(self.symmetry.order - 1):
            powers.append(image[powers[-1]])
        self.powers = np.array(powers)
        # A row is stored as its pair with itself.
        leaders = np.full((J, J), J * J)
        for power in powers:
            codes = np.minimum.outer(power, power) * J + np.maximum.outer(power, power)
            leaders = np.minimum(leaders, codes)
        self.pair_ids = np.unique(leaders, return_inverse=True)[1].reshape(J, J).astype(np.int32)
        capacity = np.array([self.rules.capacity(*pair) for pair in product(range(J), repeat=2)])
        capacity = capacity.reshape(J, J)
        sole = [False, *(self.rules.is_sole_meeting(in_double_edge=d) for d in (False, True))]
        self.loads = np.array([capacity if s else np.ones((J, J)) for s in sole], np.int32)
        np.fill_diagonal(capacity, parameters.dc)
        upper = np.triu_indices(J)
        pair_room = np.bincount(self.pair_ids[upper], capacity[upper])
        self.first_plain = J - len(self.rules.rows_with_unique_triples())
        plain_image = image[self.first_plain :] - np.int32(self.first_plain)
        self.triple_ids = compiled.number_triples(plain_image, len(pair_room))
        triple_room = np.bincount(self.triple_ids)[len(pair_room) :]
        self.room = np.concatenate([pair_room, triple_room]).astype(np.int32)
        self.numbering = compiled.Numbering(
            self.pair_ids, self.triple_ids, self.first_plain, self.loads, self.powers
        )

    @cached_property
    def resources(self) -> breakout_kernel.Resources:
        J, ids = self.parameters.J, self.pair_ids
        capacities = np.ones(ids.max() + 1, np.int32)
        capacities[ids] = np.where(np.eye(J, dtype=bool), 1, self.loads[1])
        lines, rows = np.indices((J, J))
        places = np.where(lines == rows, J, lines) * padded(J) + rows
        by_resource = np.argsort(ids, axis=None)
        starts = np.searchsorted(ids.flat[by_resource], np.arange(len(capacities) + 1))
        return breakout_kernel.Resources(
            ids, self.triple_ids, self.first_plain, len(self.powers), capacities,
            starts.astype(np.uint32), places.flat[by_resource].astype(np.uint32),
            self.powers.min(axis=0),
        )  # fmt: skip

    def walker(
        self, rng: np.random.Generator, *, spare_short_orbits: bool = True
    ) -> "Walker | None":
        """A random start, or None if the orbits drawn for it can't make up the columns."""
        p = self.parameters
        columns: list[tuple[list[int] | None, int, int]] = []  # rows, double edges, period
        if self.rules.doubles_on_diagonal:
            row = 0
            for length in self.symmetry.cycles:
                if row < p.n2:
                    singles = self._invariant_rows(p.dv - 2, length, rng, double=row)
                    columns.append((None if singles is None else [row, *singles], 1, length))
                row += length
            for period in self._plain_periods(rng, spare_short_orbits):
                columns.append((self._invariant_rows(p.dv, period, rng), 0, period))
        else:
            for column in range(p.L):
                doubles = p.n2 // p.L + (column < p.n2 % p.L)
                columns.append((self._invariant_rows(p.dv - doubles, 1, rng), doubles, 1))
        start = np.full((len(columns), p.dv), -1, np.int32)
        shapes = np.zeros((len(columns), 5), np.int32)
        for index, (rows, doubles, period) in enumerate(columns):
            if rows is None:
                return None
            frozen = doubles if self.rules.doubles_on_diagonal else 0
            first = self.rules.rows_open_to_doubled_columns().start if frozen else 0
            start[index, : len(rows)] = rows
            shapes[index] = len(rows), doubles, frozen, period, first
        return Walker(self, start, shapes, rng)

    def _plain_periods(self, rng: np.random.Generator, spare: bool) -> list[int]:
        """Mostly full orbits; short ones make up the rest, and sometimes a little more."""
        order, left = self.symmetry.order, self.parameters.L - self.parameters.n2
        short = [
            d
            for d in range(1, order)
            if order % d == 0 and self._invariant_rows(self.parameters.dv, d, rng) is not None
        ]
        full = max(0, left // order - (int(rng.geometric(0.4)) - 1 if short and spare else 0))
        periods, left = [order] * full, left - full * order
        while left:
            fitting = [d for d in short if d <= left] or [1]
            periods.append(fitting[rng.integers(len(fitting))])
            left -= periods[-1]
        return periods

    def _invariant_rows(
        self, count: int, period: int, rng: np.random.Generator, double: int | None = None
    ) -> list[int] | None:
        """Random rows that `period` applications of the symmetry carry to themselves."""
        power = self.powers[period % len(self.powers)]
        first = 0 if double is None else self.rules.rows_open_to_doubled_columns().start
        chosen: list[int] = []
        for row in (first + rng.permutation(self.parameters.J - first)).tolist():
            if len(chosen) == count:
                break
            if row != double and row not in chosen:
                part = [row]
                while power[part[-1]] != row:
                    part.append(int(power[part[-1]]))
                if len(chosen) + len(part) <= count:
                    chosen += part
        return chosen if len(chosen) == count else None


class Walker:
    """One annealing run, which can be paused and resumed."""

    def __init__(
        self, landscape: Landscape, start: Array, shapes: Array, rng: np.random.Generator
    ) -> None:
        self.landscape, self._start, self._shapes = landscape, start, shapes
        self._rows = np.full_like(start, -1)
        self._room = landscape.room.copy()
        self._state = compiled.State(self._rows, shapes, self._room)
        self._random = random_state(rng)
        self._overuse = 0
        self.least: float = inf

    def restrict(self, columns: list[list[int]], meetings: Array) -> None:
        """Before a run without symmetry: fix the first columns, and limit the others' meetings."""
        land = self.landscape
        limits = np.array(meetings)
        for index, rows in enumerate(columns):
            self._start[index, : len(rows)] = rows
            self._shapes[index, compiled.FROZEN] = len(rows)
            block, is_doubled = np.ix_(rows, rows), self._shapes[index, compiled.DOUBLES] > 0
            limits[block] = land.loads[1][block] if is_doubled else 1
        pairs = np.triu_indices(len(limits), 1)
        self._room[land.pair_ids[pairs]] = limits[pairs]

    def run(self, beta: float, work: float, budget: Budget) -> Array | None:
        """Anneal at one temperature for `work` table look-ups; the matrix once it obeys."""
        land, p = self.landscape, self.landscape.parameters
        per_step = (p.J + p.dv**2) * p.dv
        while work > 0:
            budget.check()
            steps = max(1, int(min(work, _WORK_PER_CALL)) // per_step)
            self._overuse, least = compiled.anneal_steps(
                self._state, land.numbering, self._start, self._overuse, beta, steps, self._random
            )
            self.least = min(self.least, least / len(land.powers))
            if self._overuse == 0:
                return self._matrix()
            work -= steps * per_step
        return None

    def search(self, work: float, budget: Budget) -> Array | None:
        """Go on by the best means: the breakout method where it applies, or else heat bath."""
        p, order = self.landscape.parameters, len(self.landscape.powers)
        if p.girth < 14 or p.dv > _LARGEST_DV_FOR_BREAKOUT:
            runs = (self.run(beta, work / len(_BETAS), budget) for beta in _BETAS)
            return next((matrix for matrix in runs if matrix is not None), None)
        has_short_orbits = (self._shapes[:, compiled.PERIOD] < order).any()
        while work > 0:
            turn = min(work, _WORK_PER_CALL)
            # Heat bath makes the start, and it alone moves the columns in short orbits.
            if has_short_orbits or self.least == inf:
                sweep = (p.J + p.dv**2) * p.dv * self._rows.size
                self.run(_BETAS[0], max(_SWEEPS_AT_THE_START * sweep, turn / 8), budget)
            if self._overuse:
                self._repair(turn, budget)
            if self._overuse == 0:
                return self._matrix()
            work -= turn
        return None

    def _repair(self, work: float, budget: Budget) -> None:
        budget.check()
        land, J = self.landscape, self.landscape.parameters.J
        prices = np.full((2, J + 1, padded(J)), breakout_kernel.BARRED, np.int32)
        weights = np.full(len(self._room), breakout_kernel.WEIGHT, np.int32)
        self._overuse, least = breakout_kernel.repair(
            land.resources, self._state, weights, prices,
            float(work + 10 * len(weights)), self._random,
        )  # fmt: skip
        self.least = min(self.least, least / len(land.powers))

    @property
    def column_cycles(self) -> tuple[int, ...]:
        """The lengths of the symmetry's consecutive cycles on the columns of the matrix."""
        return tuple(self._shapes[:, compiled.PERIOD].tolist())

    def _matrix(self) -> Array:
        """Each base column followed by its images."""
        p = self.landscape.parameters
        matrix, done = np.zeros((p.J, p.L), np.int64), 0
        for rows, shape in zip(self._rows, self._shapes, strict=True):
            period = shape[compiled.PERIOD]
            images = self.landscape.powers[:period, rows[: shape[compiled.SIZE]]]
            columns = np.arange(done, done + period)[:, None]
            matrix[images, columns] = 1
            matrix[images[:, : shape[compiled.DOUBLES]], columns] = 2
            done += period
        return matrix

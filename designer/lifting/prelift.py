"""A first, small lift by arbitrary permutations, which circulants alone could not give.

An entry e becomes an M×M block whose lines all add up to e, and any such block is a sum of e
permutations. CP-SAT picks the blocks. Patterns that limit the girth are forbidden as solutions
show them, one girth after another. Then a few blocks at a time are picked again, for the largest
distance bound. That a pre-lift can raise both is shown by Mitchell, Smarandache and Costello,
"Quasi-Cyclic LDPC Codes Based on Pre-Lifted Protographs" (2014).
"""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from ..analysis.permanent_bounds import protograph_distance_bound
from ..models.arrays import Array
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import CheckFailed
from ..models.null_walks import offending_cells
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.backends import solve_problem
from ..solvers.budget import OutOfTime
from ..solvers.problem import Problem, Settings, Status
from .walks.counts import WalkCounts

MAX_PRELIFT = 64
MAX_PRELIFT_CELLS = 200_000
_EFFORT_PER_CONSTRAINT, _EFFORT_PER_WALK = 1.5e-5, 1e-6
_BOUND_EFFORT = 0.1
_BLOCKS_REDRAWN = 2


class _Ranked(NamedTuple):
    """Compared in the order of its fields: a connected protograph first, then the bound."""

    connected: bool
    bound: int


class Prelifter:
    """`best` always holds the best pre-lift so far."""

    def __init__(self, base: Protograph, M: int, run: Run) -> None:
        self.best: Protograph | None = None
        self._base, self._M, self._run = base, M, run
        self._rng = np.random.default_rng(run.seed)
        self._punctured = [l * M + copy for l in base.punctured for copy in range(M)]
        self._problem, self._left = Problem(), 0.0
        edges = int(base.matrix.sum())
        self._branching = max(1.0, (edges / base.J - 1) * (edges / base.L - 1))
        # cell -> Booleans for "at least 1", "at least 2", ...; edges are spread as evenly as can be
        self._cells: dict[tuple[int, int], list[int]] = {}
        for j, l in np.argwhere(base.matrix).tolist():
            self._add_block(j, l, int(base.matrix[j, l]))

    def _add_block(self, j: int, l: int, edges: int) -> None:
        M, problem = self._M, self._problem
        rows, columns = range(j * M, (j + 1) * M), range(l * M, (l + 1) * M)
        for cell in product(rows, columns):
            self._cells[cell] = [problem.integer(1, 1) for _ in range(edges // M)]
            if edges % M:
                self._cells[cell].append(problem.boolean())
        lines = [product([row], columns) for row in rows] + [product(rows, [c]) for c in columns]
        for line in lines:
            problem.exactly("line of a block", {v: 1 for c in line for v in self._cells[c]}, edges)

    def choose(self, girth: int, z: int | None, effort: float) -> None:
        """Allow this girth, or as much of it as can be found and z could reach."""
        self._left = effort / 2
        reached = self._raise_girth_bound(girth, z)
        self._left = max(self._left, 0) + effort / 2
        with suppress(OutOfTime):
            self._raise_distance_bound(reached)

    def _raise_girth_bound(self, girth: int, z: int | None) -> int:
        reached = 6  # no pattern is shorter
        self.best = Protograph(self._draw(self._problem, None), self._punctured)
        while reached < girth:
            if z is not None and WalkCounts(self.best).least_z(reached + 2) > z:
                break
            stricter = replace(self._problem, clauses=list(self._problem.clauses))
            if shortest_inevitable_cycle(self.best, below=reached + 2):
                if (
                    found := self._solve(
                        stricter, reached + 2, self.best.matrix, np.argwhere(self._base.matrix)
                    )
                ) is None:
                    break
                self.best = found
            self._problem, reached = stricter, reached + 2
        return reached

    def _raise_distance_bound(self, girth: int) -> None:
        if self.best is None:
            return
        leader, blocks = self._rank(self.best, 0), np.argwhere(self._base.matrix)
        while self._left > 0 and (leader.bound or not leader.connected):
            # Afresh half the time, since small changes seldom leave a poor structure.
            redrawn = (
                blocks if self._rng.random() < 0.5 else self._rng.choice(blocks, _BLOCKS_REDRAWN)
            )
            found = self._solve(self._problem, girth, self.best.matrix, redrawn)
            if found is not None and (rank := self._rank(found, leader.bound)) > leader:
                self.best, leader = found, rank
                self._run.progress(f"pre-lift with distance bound {rank.bound}")

    def _rank(self, protograph: Protograph, to_beat: int) -> _Ranked:
        bound = protograph_distance_bound(
            protograph, _BOUND_EFFORT, self._run.budget, give_up_at=to_beat - 1
        )
        self._run.budget.check()
        self._left -= bound.effort
        return _Ranked(
            len(protograph.components()) <= len(self._base.components()), bound.value or 0
        )

    def _solve(
        self, problem: Problem, girth: int, matrix: Array, blocks: Array
    ) -> Protograph | None:
        """Pick these blocks again, and then those of one pattern at a time until none is left.

        The clauses that it adds hold for every pre-lift that allows this girth.
        """
        fewest = inf
        while self._left > 0:
            drawn = self._draw(self._pinned(problem, matrix, blocks), work=1.0)
            if drawn is None and len(blocks) == np.count_nonzero(self._base.matrix):
                return None
            if drawn is None:
                blocks, fewest = np.argwhere(self._base.matrix), inf
                continue
            patterns = sorted(map(sorted, offending_cells(drawn, girth, self._run.budget)))
            self._left -= _EFFORT_PER_WALK * len(drawn) * self._branching ** (girth / 4)
            if not patterns:
                return Protograph(drawn, self._punctured)
            for cells in patterns:
                problem.clause("pattern", [-self._cells[c][drawn[c] - 1] for c in cells])
            if len(patterns) <= fewest:
                matrix, fewest, remaining = drawn, len(patterns), patterns
            blocks = np.unique(
                np.array(remaining[self._rng.integers(len(remaining))]) // self._M, axis=0
            )
        return None

    def _pinned(self, problem: Problem, matrix: Array, free_blocks: Array) -> Problem:
        free, bounds = set(map(tuple, free_blocks.tolist())), list(problem.bounds)
        for (row, column), levels in self._cells.items():
            if (row // self._M, column // self._M) not in free:
                for level, variable in enumerate(levels):
                    value = int(matrix[row, column] > level)
                    bounds[variable] = (value, value)
        return replace(problem, bounds=bounds)

    def _draw(self, problem: Problem, work: float | None) -> Array | None:
        settings = Settings(int(self._rng.integers(1, 2**30)), work, relaxation=False)
        outcome = solve_problem(problem, "cpsat", self._run.budget, settings)
        self._left -= 0.002 + _EFFORT_PER_CONSTRAINT * (len(problem.clauses) + len(problem.bounds))
        if outcome.status is not Status.FEASIBLE:
            return None
        matrix = np.zeros((self._base.J * self._M, self._base.L * self._M), np.int64)
        for cell, levels in self._cells.items():
            matrix[cell] = sum(outcome.values[variable] for variable in levels)
        return matrix


def confirm_prelift(base: Protograph, lifted: Protograph, M: int) -> None:
    blocks: Array = lifted.matrix.reshape(base.J, M, base.L, M)
    by_row, by_column = blocks.sum(axis=3), blocks.sum(axis=1)
    if (by_row != base.matrix[:, None, :]).any() or (by_column != base.matrix[:, :, None]).any():
        raise CheckFailed("a block of the pre-lift is not a sum of permutations")

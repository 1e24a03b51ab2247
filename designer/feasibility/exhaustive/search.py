"""Extend partial matrices a column at a time, deepest first, and never the same class twice.

What a partial matrix can become depends only on its isomorphism class, so one that has been seen is
skipped. Classes are told apart by their whole canonical forms, never by a hash. Workers extend
parts of the waiting list, and only this process knows what has been seen.
"""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from ...models.irregular import AnyParameters
from ...models.patterns import Pattern
from ...running.cluster import Workers
from ...running.run import Progress, silent
from ...solvers.budget import Budget
from . import extension_kernel as compiled
from .board import Task, new_board, new_outlook
from .canonical_kernel import new_labeller
from .plans import patterns_below
from .task import Arrangement

_WORK_PER_EFFORT = 1e8
# A part's effort starts small, to reach a first answer soon, and grows with the search.
_LEAST_EFFORT, _MOST_EFFORT, _PARTS_OF_THE_PAST = 4e-4, 0.15, 60
_EFFORT_WORTH_SHARING, _EFFORT_PER_PART = 3e-3, 1e-4
_CHILDREN_PER_EFFORT = 200_000
# Forgetting a matrix only means that it may be extended again.
_MOST_REMEMBERED_BYTES, _BYTES_PER_ENTRY = 1_500_000_000, 100


class Part(NamedTuple):
    """Partial matrices of equal size. The first has had `skipped` of its next columns tried."""

    matrices: Array
    skipped: int = 0


class _Extended(NamedTuple):
    children: Array
    rest: Part
    effort: float


def _extend(task: Task, effort: float, part: Part, _budget: Budget) -> _Extended:
    board = new_board(task)
    (J, L), width = board.entries.shape, board.columns.shape[1]
    shapes = J, J, J, width, width, (2, task.plans.edges.shape[1]), 3
    work = compiled.Room(
        board, new_outlook(task), new_outlook(task), new_labeller(J, L, width),
        *(np.zeros(shape, np.int64) for shape in shapes),
    )  # fmt: skip
    size = 1 + int(effort * _CHILDREN_PER_EFFORT), part.matrices.shape[1] + 1, width
    children, parents = np.empty(size, np.uint8), part.matrices.copy()
    done, skipped = compiled.extend(
        task, work, parents, part.skipped, int(effort * _WORK_PER_EFFORT), children
    )
    spent = work.tally[compiled.WORK] / _WORK_PER_EFFORT + _EFFORT_PER_PART
    return _Extended(
        children[: work.tally[compiled.CHILDREN]], Part(parents[done:], skipped), spent
    )


class OrderedSearch:
    """It can be paused at any point. `extended` counts the partial matrices that are done.

    With `barred`, those patterns take the place of all that are below the girth.
    """

    def __init__(
        self, parameters: AnyParameters, barred: tuple[Pattern, ...] | None = None
    ) -> None:
        barred = patterns_below(parameters.girth) if barred is None else barred
        self._arrangement, self._L = Arrangement(parameters, barred), parameters.L
        width = 1 + int(self._arrangement.task.kind_degrees.max())
        self._waiting = [Part(np.zeros((1, 0, width), np.uint8))]
        self._unreported: list[Array] = []
        self._seen: list[set[bytes]] = [set() for _ in range(parameters.L + 1)]
        self._remembered_bytes, self._found = 0, 0
        self.extended, self.spent = 0, 0.0

    @property
    def is_finished(self) -> bool:
        return not self._waiting and not self._unreported

    def matrices(
        self, budget: Budget, effort: float = inf, workers: Workers | None = None,
        progress: Progress = silent,
    ) -> Iterator[Array]:  # fmt: skip
        """Those not given yet, unchecked. They differ as matrices with lines of these kinds."""
        end = self.spent + effort
        while True:
            while self._unreported:
                yield self._arrangement.matrix(self._unreported.pop())
            if not self._waiting or self.spent >= end:
                return
            budget.check()
            self._round(budget, workers)
            waiting = sum(len(part.matrices) for part in self._waiting)
            progress(
                f"{self.extended:,} partial matrices searched, {waiting:,} waiting, "
                f"{self._found:,} complete"
            )

    def _round(self, budget: Budget, workers: Workers | None) -> None:
        effort = min(max(self.spent / _PARTS_OF_THE_PAST, _LEAST_EFFORT), _MOST_EFFORT)
        job = partial(_extend, self._arrangement.task, effort)
        if workers is None or effort < _EFFORT_WORTH_SHARING:
            parts = self._waiting[-1:]
            outcomes = [job(parts[0], budget)]
        else:
            self._split_for(workers.count)
            parts = self._waiting[-workers.count :]
            finished = {id(part): outcome for part, outcome in workers.run(job, parts, budget)}
            if len(finished) < len(parts):
                return  # the time is up, and the parts still wait
            outcomes = [finished[id(part)] for part in parts]
        del self._waiting[-len(parts) :]
        for part, outcome in zip(parts, outcomes, strict=True):
            self.extended += len(part.matrices) - len(outcome.rest.matrices)
            self.spent += outcome.effort / len(parts)
            if len(outcome.rest.matrices):
                self._waiting.append(outcome.rest)
        for outcome in outcomes:
            self._admit(outcome.children)
        self._waiting.sort(key=lambda part: part.matrices.shape[1])

    def _split_for(self, count: int) -> None:
        """Share out the deepest matrices evenly, as a worker stops when its part is done."""
        last = self._waiting.pop()
        pieces = np.array_split(last.matrices, min(count, len(last.matrices)))
        self._waiting += [*map(Part, pieces[1:]), Part(pieces[0], last.skipped)]

    def _admit(self, children: Array) -> None:
        _, filled, width = children.shape
        seen, size, flat = self._seen[filled], filled * width, children.tobytes()
        keys = dict.fromkeys(flat[start : start + size] for start in range(0, len(flat), size))
        if not (fresh := [key for key in keys if key not in seen]):
            return
        seen.update(fresh)
        self._remembered_bytes += len(fresh) * (size + _BYTES_PER_ENTRY)
        matrices = np.frombuffer(b"".join(fresh), np.uint8).reshape(-1, filled, width)
        if filled == self._L:
            self._unreported += list(matrices)
            self._found += len(fresh)
        else:
            self._waiting.append(Part(matrices))
        if self._remembered_bytes > _MOST_REMEMBERED_BYTES:
            self._forget()

    def _forget(self) -> None:
        """The largest set of partial matrices. Complete ones are never forgotten."""
        filled = max(range(self._L), key=lambda own: len(self._seen[own]))
        if largest := self._seen[filled]:
            self._remembered_bytes -= len(largest) * (len(next(iter(largest))) + _BYTES_PER_ENTRY)
            largest.clear()

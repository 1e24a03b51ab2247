"""Count the connected, leafless, elementary trapping sets of a code.

An (a, b) set has a bits and b unsatisfied checks. It is elementary if no check meets more than two
of its bits, and leafless if each bit has at least two satisfied checks. Only the first bit of each
block is a root, and a block is left out once it has been one. A set with r bits in the root's
block is then met r times for each z of its rotations.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from ..codes.code import Code
from ..findings.trapping import TrappingClass, TrappingSets
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError, whole_number
from ..running.run import Run
from ..solvers.budget import Budget
from ..solvers.race import run_all
from .codewords import check_degrees
from .tanner import Limits, Tanner, tanner_graph
from .trapping_kernel import DEPTH, ENTERING, Cursor, classify_sets, grow_sets

MAX_A, MAX_B = 64, 64
_STEPS_PER_CALL, _SETS_PER_CALL = 500_000, 2_000
_STEPS_PER_EFFORT = 2e7
_EXAMPLES_KEPT = 1_000


def checked_sizes(given: Any) -> tuple[int, int]:
    try:
        a, b = map(int, given.split(",")) if isinstance(given, str) else given
    except (TypeError, ValueError):
        raise InputError(f"trapping sets take two numbers, as in 10,4, not {given!r}") from None
    a = whole_number("A, the bits of a trapping set,", a, 1, MAX_A)
    return a, whole_number("B, the unsatisfied checks of a trapping set,", b, 0, MAX_B)


@dataclass
class _Tally:
    """`by_kind` counts the sets that are not absorbing, only absorbing, and fully absorbing."""

    by_kind: list[Fraction] = field(default_factory=lambda: [Fraction(0)] * 3)
    examples: list[tuple[int, tuple[int, ...]]] = field(default_factory=list)  # kind and bits


class _Part:
    """One thread's share of a search."""

    def __init__(
        self, code: Code, graph: Tanner, sizes: tuple[int, int], share: tuple[int, int]
    ) -> None:
        self.tallies: dict[tuple[int, int], _Tally] = defaultdict(_Tally)
        self._z, self._graph, self._sizes = code.z, graph, sizes
        self._share = share
        self._degrees = np.bincount(code.edge_columns, minlength=code.L)
        # The heaviest blocks go first, since leaving them out prunes the rest the most.
        self._roots = [l for l in np.argsort(self._degrees).tolist() if self._degrees[l] >= 2]
        self._root: int | None = None
        a, b = sizes
        self._found = np.zeros((_SETS_PER_CALL, 2 + a), np.int64)
        self._scratch = np.zeros(code.m, np.int32)
        self._cursor = Cursor(
            state=np.array([-1, 0, 0, 0, 0, 0, 0]),
            deciding=np.zeros(a + b + 1, np.int64),
            next_edge=np.zeros(a + b + 1, np.int64),
            decision=np.zeros(a + b + 1, np.int64),
            members=np.zeros(a, np.int64),
            spare=np.zeros(a, np.int64),
            met=np.zeros(a * int(self._degrees.max()) + 1, np.int64),
            owner=np.zeros(code.m, np.int32),
            degree=np.zeros(code.m, np.int32),
            shut=np.zeros(code.m, np.int32),
            barred=np.repeat(self._degrees < 2, code.z).astype(np.int32),
        )

    @property
    def finished(self) -> bool:
        return not self._roots and self._cursor.state[DEPTH] < 0

    def run(self, effort: float, budget: Budget) -> float:
        """Search for this effort, and return what is left of it."""
        cursor, z = self._cursor, self._z
        while effort > 0 and not self.finished and not budget.expired:
            if cursor.state[DEPTH] < 0:
                if self._root is not None:
                    cursor.barred[self._root * z : (self._root + 1) * z] += 1
                self._root = self._roots.pop()
                cursor.decision[0] = self._root * z
                cursor.state[DEPTH], cursor.state[ENTERING] = 0, 1
            largest, most_unsatisfied = self._sizes
            limits = Limits(largest, int(self._degrees[self._root]), most_unsatisfied, *self._share)
            count, left = grow_sets(self._graph, cursor, limits, _STEPS_PER_CALL, self._found)
            effort -= (_STEPS_PER_CALL - left + 50 * count) / _STEPS_PER_EFFORT + 1e-5
            if count:
                self._record(self._found[:count])
        return effort

    def _record(self, found: Array) -> None:
        kinds = np.empty(len(found), np.int64)
        classify_sets(self._graph, found, self._scratch, kinds)
        sizes, bits = found[:, :2], found[:, 2:]
        in_set = np.arange(bits.shape[1]) < sizes[:, :1]
        in_root_block = (in_set & (bits // self._z == self._root)).sum(axis=1)
        keys = np.column_stack([sizes, kinds, in_root_block])
        alike, groups = np.unique(keys, axis=0, return_inverse=True)
        for group, (a, b, kind, meetings) in enumerate(alike.tolist()):
            tally, own = self.tallies[a, b], bits[groups.ravel() == group, :a]
            tally.by_kind[kind] += Fraction(len(own) * self._z, meetings)
            wanted = max(_EXAMPLES_KEPT - len(tally.examples), 0)
            if wanted == 0 and all(kind != known for known, _ in tally.examples):
                wanted = 1
            tally.examples += [(kind, tuple(sorted(row))) for row in own[:wanted].tolist()]


class TrappingSearch:
    def __init__(self, code: Code, a: int, b: int, run: Run) -> None:
        self._code, self._run = code, run
        graph = tanner_graph(code)
        self._parts = [
            _Part(code, graph, (a, b), (part, run.threads)) for part in range(run.threads)
        ]

    @property
    def finished(self) -> bool:
        return all(part.finished for part in self._parts)

    def run(self, effort: float) -> float:
        return min(run_all([partial(p.run, effort, self._run.budget) for p in self._parts]))

    def count(self) -> float:
        """Of the sets met so far, with their rotations."""
        tallies = (tally for part in self._parts for tally in part.tallies.values())
        return float(sum(sum(tally.by_kind) for tally in tallies))

    def examples(self) -> dict[tuple[int, int], list[tuple[int, ...]]]:
        """Some sets of each (a, b), the most absorbing first."""
        merged: dict[tuple[int, int], list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        for part in self._parts:
            for size, tally in part.tallies.items():
                merged[size] += tally.examples
        return {
            size: [bits for _, bits in sorted(own, key=lambda example: -example[0])]
            for size, own in sorted(merged.items())
        }

    def classes(self) -> list[TrappingClass]:
        """In an unfinished search each count is a lower bound."""
        classes = []
        for (a, b), (example, *_) in self.examples().items():
            _confirm(self._code, example, a, b)
            tallies = [part.tallies[a, b] for part in self._parts]
            plain, absorbing, fully = (sum(t.by_kind[kind] for t in tallies) for kind in range(3))
            counts = ceil(plain + absorbing + fully), ceil(absorbing + fully), ceil(fully)
            classes.append(TrappingClass(a, b, *counts, example))
        return classes


def count_trapping_sets(code: Code, a: int, b: int, effort: float, run: Run) -> TrappingSets:
    """The work grows steeply with a, so smaller searches go first and survive a cut-off."""
    done: list[TrappingClass] = []
    for size in range(1, a + 1):
        search = TrappingSearch(code, size, b, run)
        effort = search.run(effort)
        if not search.finished:
            partial_counts = [found for found in search.classes() if found.a == size]
            return TrappingSets(a, b, (*done, *partial_counts), exhaustive_up_to=size - 1)
        done = search.classes()
        run.progress(f"trapping sets of up to {size} bits are counted")
    return TrappingSets(a, b, tuple(done), exhaustive_up_to=a)


def _confirm(code: Code, bits: tuple[int, ...], a: int, b: int) -> None:
    checks, degrees = check_degrees(code, bits)
    satisfied = checks[degrees == 2]
    leafless = all(np.isin(check_degrees(code, [bit])[0], satisfied).sum() >= 2 for bit in bits)
    if not leafless or degrees.max() > 2 or (len(set(bits)), (degrees == 1).sum()) != (a, b):
        raise CheckFailed(f"the bits {list(bits)} are not a leafless elementary ({a}, {b}) set")

"""Every minimal codeword up to a weight, by growing connected clusters of bits.

This is the method of Dumer, Kovalev and Pryadko, "Distance Verification for Classical and Quantum
LDPC Codes" (2017), with the bound for each block row of Kasai's "Classical CPM-LDPC Codes Attaining
the Minimum-Distance Bound".

Every word has a rotation that holds the first bit of some block, so only those bits are roots, and
a block is left out once it has been one. A search that ends with nothing proves that the distance
is above its weight.
"""

from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..models.arrays import Array
from ..solvers.budget import Budget
from .clusters_kernel import BRANCHES, NO_BOUND, ROOTS_BEGUN, Cursor, Plan, Share, grow_clusters
from .tanner import Tanner, tanner_graph

WHOLE = Share(depth=0, part=0, parts=1)
_STEPS_PER_CALL = 500_000
# As timed. A step takes twice as long with many layers or punctured bits.
_STEPS_PER_EFFORT, _EFFORT_PER_RETURN, _EFFORT_PER_WORD, _FEW_LAYERS = 1e7, 1e-5, 1e-4, 3
# Each step looks at every layer, and the smaller ones rarely end a branch.
_MOST_LAYERS = 8
_MOST_BLOCKS_FOR_LAYERS = 2_000_000  # they are found from the dense protograph


class ClusterGraph(NamedTuple):
    tanner: Tanner
    plan: Plan

    @classmethod
    def of(cls, code: Code) -> "ClusterGraph":
        weights = code.transmitted().astype(np.int8)
        sent, degrees = weights[:: code.z], np.bincount(code.edge_columns, minlength=code.L)
        # Punctured and heavy blocks go first, since leaving them out prunes the rest the most.
        blocks = np.lexsort((-degrees, sent))
        largest_degree = np.maximum.accumulate((degrees * sent)[blocks][::-1])[::-1].copy()
        layer_of_row, reach = _layers(code)
        starts = np.cumsum([0, *np.bincount(layer_of_row, minlength=len(reach))]) * code.z
        layer = np.repeat(layer_of_row, code.z).astype(np.uint8)
        plan = Plan(weights, layer, starts, reach, blocks * code.z, largest_degree, code.z)
        return cls(tanner_graph(code), plan)

    @property
    def effort_to_start(self) -> float:
        return 1e-4 + 2e-8 * len(self.plan.weights)


def _layers(code: Code) -> tuple[Array, Array]:
    """Each block row's layer, and the most checks of each layer that one bit meets.

    Rows share a layer if that does not raise its reach. The last layer takes the rest, and gives no
    bound.
    """
    if code.J * code.L > _MOST_BLOCKS_FOR_LAYERS:
        return np.zeros(code.J, np.int64), np.array([NO_BOUND])
    matrix = code.protograph.matrix
    layer_of_row, sums = np.full(code.J, -1), list[Array]()
    for row in np.argsort(-matrix.sum(axis=1), kind="stable"):
        entries = matrix[row]
        if entries[list(code.punctured)].any() or not entries.any():
            continue
        fitting = [i for i, own in enumerate(sums) if (own + entries).max() == own.max()]
        if fitting:
            layer_of_row[row] = fitting[0]
            sums[fitting[0]] = sums[fitting[0]] + entries
        elif len(sums) < _MOST_LAYERS:
            layer_of_row[row] = len(sums)
            sums.append(entries)
    reach = [own.max() for own in sums]
    if (layer_of_row < 0).any():
        layer_of_row[layer_of_row < 0] = len(reach)
        reach.append(NO_BOUND)
    return layer_of_row, np.array(reach, np.int64)


class ClusterSearch:
    """One share of a search. With `most_unsatisfied` it is no longer complete."""

    def __init__(
        self, graph: ClusterGraph, heaviest: int, share: Share = WHOLE,
        most_unsatisfied: int | None = None,
    ) -> None:  # fmt: skip
        self.heaviest, self._graph, self._share = heaviest, graph, share
        tanner, plan = graph
        n, m = len(plan.weights), len(plan.layer)
        self._most_unsatisfied = m if most_unsatisfied is None else most_unsatisfied
        is_punctured = plan.weights == 0
        punctured_so_far = np.concatenate([[0], np.cumsum(is_punctured[tanner.bits])])
        is_quick = len(plan.reach) <= _FEW_LAYERS and not is_punctured.any()
        self._pace = _STEPS_PER_EFFORT if is_quick else _STEPS_PER_EFFORT / 2
        levels = heaviest + int(is_punctured.sum()) + 2
        self._cursor = Cursor(
            state=np.array([-1, 0, 0, 0, 0, 0]),
            chosen=np.zeros(levels, np.uint32),
            branch_check=np.zeros(levels, np.int64),
            next_edge=np.zeros(levels, np.uint32),
            fullest=np.zeros(levels, np.int64),
            barred=np.zeros(n, np.int32),
            open_bits=np.diff(tanner.check_starts).astype(np.int32),
            open_punctured=np.diff(punctured_so_far[tanner.check_starts]).astype(np.int32),
            unsatisfied=np.zeros(m, np.uint32),
            odd_in=np.zeros(len(plan.reach), np.int64),
            place=np.full(m, -1, np.int32),
        )

    @property
    def finished(self) -> bool:
        return bool(self._cursor.state[ROOTS_BEGUN] > len(self._graph.plan.roots))

    @property
    def branches(self) -> int:
        """How many sets it has met at the depth where they are shared out."""
        return int(self._cursor.state[BRANCHES])

    def run(self, effort: float, budget: Budget) -> tuple[list[Array], float]:
        """The ones of the words met in this effort, and the work that was spent."""
        words, spent = [], 0.0
        while spent < effort and not self.finished and not budget.expired:
            steps = 1 + int(min(_STEPS_PER_CALL, (effort - spent) * self._pace))
            size, left = grow_clusters(
                *self._graph, self._cursor, self.heaviest, self._most_unsatisfied, self._share,
                steps,
            )  # fmt: skip
            spent += (steps - left) / self._pace + _EFFORT_PER_RETURN
            if size:
                words.append(self._cursor.chosen[:size].astype(np.int64))
                spent += _EFFORT_PER_WORD
        return words, spent

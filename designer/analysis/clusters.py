"""Every minimal codeword up to a weight, by growing connected clusters of bits.

This is the method of Dumer, Kovalev and Pryadko, "Distance Verification for Classical and Quantum
LDPC Codes" (2017).

Every word has a rotation that holds the first
bit of some block, so only those bits are roots, and a block is left out once it has been one. A
search that ends with nothing proves that the distance is above its weight.
"""

import numpy as np

from ..codes.code import Code
from ..models.arrays import Array
from ..solvers.budget import Budget
from .clusters_kernel import DEPTH, Cursor, bar_bits, grow_clusters, plant_root
from .tanner import Limits, Tanner

_STEPS_PER_CALL = 300_000
_STEPS_PER_EFFORT = 1.2e7
_EFFORT_PER_RETURN = 1e-5


class ClusterSearch:
    """Part `part` of `parts` of one search. With `most_unsatisfied` it is no longer complete."""

    def __init__(
        self, code: Code, graph: Tanner, heaviest: int, part: int = 0, parts: int = 1,
        most_unsatisfied: int | None = None,
    ) -> None:  # fmt: skip
        self.heaviest, self._share = heaviest, (part, parts)
        self._graph, self._z = graph, code.z
        self._most_unsatisfied = code.m if most_unsatisfied is None else most_unsatisfied
        self._weights = code.transmitted().astype(np.int8)
        self._degrees = np.bincount(code.edge_columns, minlength=code.L).tolist()
        # Punctured and heavy blocks go first, since leaving them out prunes the rest the most.
        sent = self._weights[:: code.z]
        self._roots = np.lexsort((self._degrees, -sent)).tolist()
        self._sent_degrees = [self._degrees[block] for block in self._roots if sent[block]]
        self._root: int | None = None
        self._largest_degree = 0
        punctured = code.z * len(code.punctured)
        levels = heaviest + punctured + 2
        hidden_edges = np.isin(code.edge_columns, code.punctured)
        self._cursor = Cursor(
            state=np.array([-1, 0, 0, 0, 0]),
            chosen=np.zeros(levels, np.int64),
            branch_check=np.zeros(levels, np.int64),
            next_edge=np.zeros(levels, np.int64),
            barred=np.zeros(code.n, np.int32),
            open_bits=np.diff(graph.check_starts).astype(np.int32),
            open_punctured=np.repeat(
                np.bincount(code.edge_rows[hidden_edges], minlength=code.J), code.z
            ).astype(np.int32),
            unsatisfied=np.zeros(code.m, np.uint32),
            place=np.full(code.m, -1, np.int32),
        )

    @property
    def finished(self) -> bool:
        return not self._roots and self._cursor.state[DEPTH] < 0

    def run(self, effort: float, budget: Budget) -> tuple[list[Array], float]:
        """The ones of the words met in this effort, and the work that is left."""
        words = []
        while effort > 0 and not self.finished and not budget.expired:
            if self._cursor.state[DEPTH] < 0 and not self._next_root():
                continue
            steps = min(_STEPS_PER_CALL, 1 + int(effort * _STEPS_PER_EFFORT))
            limits = Limits(
                self.heaviest, self._largest_degree, self._most_unsatisfied, *self._share
            )
            size, left = grow_clusters(self._graph, self._weights, self._cursor, limits, steps)
            effort -= (steps - left) / _STEPS_PER_EFFORT + _EFFORT_PER_RETURN
            if size:
                words.append(self._cursor.chosen[:size].copy())
                effort -= 10 * _EFFORT_PER_RETURN
        return words, effort

    def _next_root(self) -> bool:
        z = self._z
        if self._root is not None:
            bar_bits(self._graph, self._weights, self._cursor, self._root * z, (self._root + 1) * z)
        # Weight is spent on sent bits, so what counts is the heaviest sent block that is left.
        self._largest_degree = self._sent_degrees[-1] if self._sent_degrees else 0
        self._root = self._roots.pop()
        if self._weights[self._root * z]:
            self._sent_degrees.pop()
        if self._weights[self._root * z] > self.heaviest:
            return False
        plant_root(self._graph, self._weights, self._cursor, self._root * z)
        return True

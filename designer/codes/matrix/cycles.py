"""The girth of a code and the number of its shortest cycles, from the lifted graph alone.

Nothing here knows how the shifts were chosen, so it is an independent check of a lifting. Turning
every block by one place maps the graph to itself, and every cycle passes through a check. So it is
enough to search from one check of each block row. cycles_kernel.py describes the arrays.
"""

import numpy as np

from ...models.arrays import Array
from ...solvers.budget import Budget
from .circulants import CirculantMatrix
from .cycles_kernel import closed_walks_through, shortest_cycle


def _adjacency(code: CirculantMatrix) -> tuple[Array, Array, Array, Array]:
    """Directed edges by source, rows first: start of each node's run, target, shift, reverse."""
    rows, columns = code.edge_rows, code.edge_columns + code.J
    sources = np.concatenate([rows, columns])
    order = np.argsort(sources, kind="stable")
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    starts = np.concatenate([[0], np.cumsum(np.bincount(sources, minlength=code.J + code.L))])
    targets = np.concatenate([columns, rows]).astype(np.int32)
    shifts = np.concatenate([code.edge_shifts, -code.edge_shifts % code.z]).astype(np.int32)
    return starts, targets[order], shifts[order], np.roll(position, len(rows))[order]


def girth(code: CirculantMatrix) -> int | None:
    return shortest_cycle(*_adjacency(code)[:3], code.z, code.J) or None


def counting_work(code: CirculantMatrix, length: int) -> float:
    """The number of walks that `count_cycles` would follow."""
    starts, targets, _, reverse = _adjacency(code)
    sources = targets[reverse]
    walks = (sources < code.J).astype(float)
    for _ in range(length // 2 - 1):
        walks = np.bincount(targets, walks, len(starts) - 1)[sources] - walks[reverse]
    return float(walks.sum())


def count_cycles(code: CirculantMatrix, length: int, budget: Budget) -> int:
    """Exact below twice the girth, where every closed non-reversing walk is a cycle."""
    adjacency = _adjacency(code)
    at_node, at_edge = np.zeros(code.m + code.n, np.int32), np.zeros(code.ones, np.int32)
    through_rows = 0
    for root in range(code.J):
        budget.check()
        through_rows += closed_walks_through(adjacency, code.z, root, length // 2, at_node, at_edge)
    # Each root stands for z checks, and a cycle is counted at each of its length / 2 checks.
    return through_rows * code.z // (length // 2)

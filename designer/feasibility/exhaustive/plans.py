"""Turn patterns into plans for laying them over a matrix."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ...models.patterns import Pattern, patterns
from ...models.protograph import Protograph
from .board import Plans

# For each node: whether it is a row, and its edges to each earlier node.
Plan = tuple[tuple[bool, tuple[int, ...]], ...]


def patterns_below(girth: int) -> tuple[Pattern, ...]:
    return tuple(pattern for length in range(6, girth, 2) for pattern in patterns(length))


def reach_of(barred: tuple[Pattern, ...]) -> int:
    """The most steps up to which every pattern is barred."""
    reach = 2
    while set(patterns(2 * reach + 2)) <= set(barred):
        reach += 1
    return reach


@cache
def plans_for(barred: tuple[Pattern, ...]) -> Plans:
    reach = reach_of(barred)
    plans = list(
        dict.fromkeys(
            plan for pattern in barred for plan in _plans(pattern, pattern.length <= 2 * reach)
        )
    )
    most = max(map(len, plans), default=2)
    is_row, parents = np.zeros((2, len(plans), most), np.int64)
    edges = np.zeros((len(plans), most, most), np.int64)
    for index, plan in enumerate(plans):
        for node, (own_side, own_edges) in enumerate(plan):
            is_row[index, node], edges[index, node, :node] = own_side, own_edges
            parents[index, node] = np.argmax(edges[index, node])
    return Plans(np.array([len(plan) for plan in plans], np.int64), is_row, parents, edges)


def _plans(pattern: Pattern, is_in_reach: bool) -> Iterator[Plan]:
    """From each column of the pattern and of its transpose."""
    shape = pattern.to_matrix()
    for matrix in (shape, shape.T):
        J, L = matrix.shape
        graph = np.block([[np.zeros((J, J), int), matrix], [matrix.T, np.zeros((L, L), int)]])
        for column in range(L):
            # The outlook has barred every column that would be a mere step on a cycle of these.
            if is_in_reach and matrix[:, column].sum() == 2:
                rest = np.delete(matrix, column, axis=1)
                if len(Protograph(rest).components()) == 1:
                    continue
            yield _closing_soonest(graph.tolist(), J, [J + column])


def _closing_soonest(graph: list[list[int]], J: int, placed: list[int]) -> Plan:
    """Cycles are rare in the matrix, so the order that closes one soonest fails soonest."""
    if len(placed) == len(graph):
        return tuple(
            (node < J, tuple(graph[node][other] for other in placed[:place]))
            for place, node in enumerate(placed)
        )
    joins = {v: sum(graph[v][u] for u in placed) for v in range(len(graph)) if v not in placed}
    most = max(joins.values())
    plans = (_closing_soonest(graph, J, [*placed, v]) for v in joins if joins[v] == most)
    return max(plans, key=lambda plan: ([sum(edges) for _, edges in plan], plan))

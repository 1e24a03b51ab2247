"""The shortest inevitable cycle of any protograph. It shares no logic with the searches.

A theta or dumbbell graph is a cycle plus an ear: a non-reversing walk that leaves the cycle and
comes back to it. In both cases the inevitable cycle has twice their total length. The shortest
cycle of a pattern holds at most two thirds of that total, which bounds the cycles to try.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf
from typing import Any

import numpy as np

from .arrays import Array
from .blocks import in_block_order
from .errors import CheckFailed
from .irregular import AnyParameters, IrregularParameters
from .parameters import MIN_GIRTH, Parameters
from .patterns import Pattern
from .protograph import Protograph, as_protograph

Neighbours = dict[int, dict[int, int]]  # node -> edge -> the node at its other end
Walk = tuple[tuple[int, ...], tuple[int, ...]]  # its nodes and its edges


@dataclass(frozen=True)
class Witness:
    """A pattern inside a protograph. `edges` holds (row, column), once per edge used."""

    pattern: Pattern
    edges: tuple[tuple[int, int], ...]

    @property
    def length(self) -> int:
        return self.pattern.length

    @property
    def rows(self) -> list[int]:
        return sorted({row for row, _ in self.edges})

    @property
    def columns(self) -> list[int]:
        return sorted({column for _, column in self.edges})

    def to_json(self) -> dict[str, Any]:
        return {
            "pattern": self.pattern.name,
            "length": self.length,
            "rows": self.rows,
            "columns": self.columns,
            "matrix": [[self.edges.count((j, l)) for l in self.columns] for j in self.rows],
        }

    def __str__(self) -> str:
        return f"{self.pattern.name} in rows {self.rows} and columns {self.columns}"


def shortest_inevitable_cycle(protograph: Any, *, below: float = inf) -> Witness | None:
    """The pattern that limits the girth of every quasi-cyclic lift, if one is below `below`.

    >>> shortest_inevitable_cycle([[2, 1], [1, 1]]).length
    10
    """
    protograph = as_protograph(protograph)
    ends = list(zip(*(side.tolist() for side in protograph.edges()), strict=True))
    graph: Neighbours = defaultdict(dict)
    for edge, (row, column) in enumerate(ends):
        graph[row][edge], graph[~column][edge] = ~column, row
    _keep_parts_with_two_cycles(graph)
    best, longest_total, size = None, below / 2 - 0.5, 2
    while graph and 3 * size <= 2 * longest_total:
        for cycle in _cycles(graph, size):
            if found := _shortest_ear(graph, cycle, longest_total - size):
                pattern, edges = found
                best = Witness(pattern, tuple(sorted(ends[edge] for edge in edges)))
                longest_total = best.length / 2 - 1
                if 3 * size > 2 * longest_total:
                    break
        size += 2
    return best


def confirm(protograph: Protograph, parameters: AnyParameters) -> None:
    """Raise CheckFailed unless the protograph is what the parameters ask for."""
    matrix, p = protograph.matrix, parameters
    if isinstance(p, IrregularParameters):
        _confirm_degrees_and_entries(protograph, p)
    else:
        _confirm_regular_sizes(protograph, p)
    if witness := shortest_inevitable_cycle(protograph, below=p.girth):
        raise CheckFailed(f"a protograph for girth {p.girth} holds {witness}")
    if p.connected and not _is_connected(matrix):
        raise CheckFailed(f"a protograph for {p} is not connected")


def confirm_without(
    protograph: Protograph, parameters: AnyParameters, barred: Iterable[Pattern]
) -> None:
    """The same, with these patterns in place of the girth's. networkx looks for each."""
    from networkx.algorithms.isomorphism import MultiGraphMatcher

    confirm(protograph, replace(parameters, girth=MIN_GIRTH))
    graph, shortest = protograph.to_networkx(), shortest_inevitable_cycle(protograph)
    for pattern in barred:
        may_be_there = shortest is not None and shortest.length <= pattern.length
        # Both graphs are bipartite and the pattern is connected, so either side may be its rows.
        if (
            may_be_there
            and MultiGraphMatcher(graph, pattern.to_networkx()).subgraph_is_monomorphic()
        ):
            raise CheckFailed(f"a protograph without {pattern.name} holds it")


def _confirm_regular_sizes(protograph: Protograph, p: Parameters) -> None:
    matrix = protograph.matrix
    found = (*matrix.shape, set(matrix.sum(0).tolist()), set(matrix.sum(1).tolist()), protograph.n2)
    if found != (p.J, p.L, {p.dv}, {p.dc}, p.n2):
        raise CheckFailed(f"a protograph for {p} has (J, L, dv, dc, n2) = {found}")


def _confirm_degrees_and_entries(protograph: Protograph, p: IrregularParameters) -> None:
    matrix = protograph.matrix
    degrees = tuple(matrix.sum(0).tolist()), tuple(matrix.sum(1).tolist())
    if degrees != (p.column_degrees, p.row_degrees):
        raise CheckFailed(f"a protograph for {p} has the column and row degrees {degrees}")
    if p.n2 is not None and protograph.n2 != p.n2:
        raise CheckFailed(f"a protograph for {p} has n2 = {protograph.n2}")
    for j, row in enumerate(p.fixed or ()):
        for l, entry in enumerate(row):
            if entry is not None and matrix[j, l] != entry:
                raise CheckFailed(f"entry ({j}, {l}) is fixed at {entry}, but is {matrix[j, l]}")


def _is_connected(matrix: Array) -> bool:
    """For a matrix with no empty line, so that reaching every row is enough."""
    reached, count = np.arange(len(matrix)) == 0, 0
    while reached.sum() > count:
        count = reached.sum()
        reached = matrix[:, matrix[reached].sum(axis=0) > 0].sum(axis=1) > 0
    return bool(reached.all())


def confirmed_in_block_order(matrix: Array, parameters: Parameters) -> Protograph:
    """What a search or a construction made, as users will see it, once that has passed."""
    protograph = Protograph(in_block_order(matrix))
    confirm(protograph, parameters)
    return protograph


def confirmed(matrix: Array, parameters: AnyParameters) -> Protograph:
    """The same, but given degrees and entries keep every line in its place."""
    if isinstance(parameters, Parameters):
        return confirmed_in_block_order(matrix, parameters)
    protograph = Protograph(matrix)
    confirm(protograph, parameters)
    return protograph


def _keep_parts_with_two_cycles(graph: Neighbours) -> None:
    leaves = [node for node, edges in graph.items() if len(edges) == 1]
    while leaves:
        for edge, other in graph.pop(leaves.pop()).items():
            del graph[other][edge]
            if len(graph[other]) == 1:
                leaves.append(other)
    # What is left of a part with one cycle is that cycle, and no fork can reach it.
    frontier = [node for node, edges in graph.items() if len(edges) > 2]
    reached = set(frontier)
    while frontier:
        fresh = set(graph[frontier.pop()].values()) - reached
        reached |= fresh
        frontier += fresh
    for node in set(graph) - reached:
        del graph[node]


def _cycles(graph: Neighbours, size: int) -> Iterator[Walk]:
    """Each cycle of this size through a fork, as two half paths from its first fork."""
    done = set()
    for root in sorted((node for node in graph if len(graph[node]) > 2), reverse=True):
        done.add(root)
        paths: list[Walk] = [((root,), ())]
        for _ in range(size // 2):
            paths = [
                ((*nodes, other), (*edges, edge))
                for nodes, edges in paths
                for edge, other in graph[nodes[-1]].items()
                if other not in done and other not in nodes
            ]
        by_end = defaultdict(list)
        for path in paths:
            by_end[path[0][-1]].append(path)
        for meeting in by_end.values():
            for (out, out_edges), (back, back_edges) in combinations(meeting, 2):
                if len({*out, *back}) == size:
                    yield out + back[-2:0:-1], out_edges + back_edges


def _shortest_ear(
    graph: Neighbours, cycle: Walk, longest: float
) -> tuple[Pattern, set[int]] | None:
    """Search outward from the whole cycle until two branches meet."""
    nodes, cycle_edges = cycle
    # node -> (its depth, the cycle node it hangs from, its parent, the edge to the parent)
    tree = {node: (0, node, node, -1) for node in nodes}
    queue, closing = deque(nodes), None
    while queue and 2 * tree[queue[0]][0] + 1 <= longest:
        node = queue.popleft()
        depth, root, _, arrival = tree[node]
        for edge, other in graph[node].items():
            if edge == arrival or edge in cycle_edges:
                continue
            if other not in tree:
                tree[other] = (depth + 1, root, node, edge)
                queue.append(other)
            elif (ear := depth + tree[other][0] + 1) <= longest:
                closing, longest = (node, other, edge, ear), ear - 1
    if closing is None:
        return None
    one, other, edge, ear = closing
    branches: list[set[int]] = [set(), set()]
    for branch, node in zip(branches, (one, other), strict=True):
        while tree[node][0]:
            branch.add(tree[node][3])
            node = tree[node][2]
    edges = {*cycle_edges, edge, *branches[0], *branches[1]}
    if arc := abs(nodes.index(tree[one][1]) - nodes.index(tree[other][1])):
        x3, x2, x1 = sorted((arc, len(nodes) - arc, ear))
        return Pattern("theta", (x1, x2, x3)), edges
    bridge = len(branches[0] & branches[1])
    z2, z1 = sorted((len(nodes), ear - 2 * bridge))
    return Pattern("dumbbell", (z1, z2, bridge)), edges

"""Searches of the lifted graph, which is never built: node (v, i) is numbered v * z + i.

The girth is found by breadth-first search (as in Itai and Rodeh, "Finding a Minimum Circuit in a
Graph", 1978): the graph is bipartite, so two paths that first meet at depth d show a cycle of at
most 2d, and of exactly 2d from a root on a shortest cycle. Cycles are counted by meeting in the
middle, as pairs of walks of half their length.

The nodes v are the block rows and then the block columns. Each circulant is two directed edges.

    starts[v]               the edges out of v are those from starts[v] up to starts[v + 1]
    targets[e], shifts[e]   edge e leads from copy i to copy (i + shift) mod z of its target
    reverse[e]              the same edge in the other direction
    at_node, at_edge        how many walks so far end at each lifted node, and by each lifted edge
"""

from typing import Any

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array


@kernel
def shortest_cycle(starts: Array, targets: Array, shifts: Array, z: int, roots: int) -> int:
    """Breadth-first search from one copy of each of the first `roots` nodes; 0 without a cycle.

    A root that has been searched is deleted with all its copies, and so is every tree that this
    leaves dangling, since no cycle still unseen can pass through them.
    """
    nodes = len(starts) - 1
    degree, deleted = np.empty(nodes, np.int64), np.zeros(nodes, np.bool_)
    doomed, pending = np.empty(nodes, np.int64), 0
    for node in range(nodes):
        degree[node] = starts[node + 1] - starts[node]
        if degree[node] < 2:
            deleted[node], doomed[pending] = True, node
            pending += 1
    # 0 is unseen; otherwise 1 + the parity of depth // 2, which tells a child from a parent.
    seen, queue = np.zeros(nodes * z, np.uint8), np.empty(nodes * z, np.uint32)
    best = 0
    for root in range(roots):
        while pending:
            pending -= 1
            node = doomed[pending]
            for edge in range(starts[node], starts[node + 1]):
                other = targets[edge]
                degree[other] -= 1
                if degree[other] < 2 and not deleted[other]:
                    deleted[other], doomed[pending] = True, other
                    pending += 1
        if deleted[root]:
            continue
        queue[0], seen[root * z] = root * z, 1
        head, tail, depth = 0, 1, 0
        while head < tail and (best == 0 or 2 * depth + 2 < best):
            depth += 1
            mark, level_end = 1 + (depth // 2) % 2, tail
            while head < level_end and best != 2 * depth:
                node, offset = queue[head] // np.uint32(z), queue[head] % np.uint32(z)
                head += 1
                for edge in range(starts[node], starts[node + 1]):
                    if not deleted[targets[edge]]:
                        moved = np.int64(offset) + shifts[edge]
                        other = targets[edge] * z + (moved - z if moved >= z else moved)
                        if seen[other] == 0:
                            seen[other], queue[tail] = mark, other
                            tail += 1
                        elif seen[other] == mark:
                            best = 2 * depth
        for i in range(tail):
            seen[queue[i]] = 0
        deleted[root], doomed[0], pending = True, root, 1
    return best


@kernel
def closed_walks_through(
    graph: Any, z: int, root: int, half: int, at_node: Array, at_edge: Array
) -> int:
    """Pairs of non-reversing walks of length `half` from a root that meet only as a cycle would.

    They must end at one node and differ in both their first and their last edge. The two tallies
    come in and go out as zeros.
    """
    starts, targets, shifts, reverse = graph
    edges, offsets = np.empty(half, np.int64), np.empty(half, np.int64)
    pairs = 0
    # For each first edge in turn, its walks are paired with those tallied so far, and then tallied
    # themselves. A second round over the first edges clears the tallies.
    for first in range(2 * (starts[root + 1] - starts[root])):
        clearing, first_edge = divmod(first, starts[root + 1] - starts[root])
        for tallying in range(clearing, 2):
            depth, edges[0], offsets[0] = 0, starts[root] + first_edge, 0
            while True:
                edge = edges[depth]
                if depth and edge == starts[targets[edges[depth - 1]] + 1]:
                    depth -= 1
                    edges[depth] += 1
                    if depth == 0:
                        break
                    continue
                if depth and edge == reverse[edges[depth - 1]]:
                    edges[depth] += 1
                    continue
                offset = offsets[depth] + shifts[edge]
                offset -= z if offset >= z else 0
                if depth + 1 < half:
                    depth += 1
                    edges[depth], offsets[depth] = starts[targets[edge]], offset
                    continue
                node, arrival = targets[edge] * z + offset, min(edge, reverse[edge]) * z + offset
                if clearing:
                    at_node[node] = at_edge[arrival] = 0
                elif tallying:
                    at_node[node] += 1
                    at_edge[arrival] += 1
                else:
                    # The earlier walks to this node, less those that came by the same last edge.
                    pairs += at_node[node] - at_edge[arrival]
                edges[depth] += 1
    return pairs

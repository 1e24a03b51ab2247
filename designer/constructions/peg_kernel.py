"""Progressive edge growth, a circulant at a time. With z = 1 it is the original algorithm.

That is from Hu, Eleftheriou and Arnold, "Regular and Irregular Progressive Edge-Growth Tanner
Graphs" (2005). Nodes below J are block rows, node J + l is block column l, and copy i of node v in
the lifted graph is v * z + i.

    degrees[v]                      how many edges node v has so far
    targets[v, e], shifts[v, e]     its edge e joins copy i to copy (i + shift) mod z of the target
    depth, queue                    room for a breadth-first search of the lifted graph
    reach[c]                        the distance of check c from the column's first bit
    merit[c]                        orders checks by distance, then lightness, then chance; -1 bars

A row is full when it has used the whole width of `targets`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import kernel, random_unit
from ..models.arrays import Array

_UNREACHED = 1 << 30
_CANDIDATES_TESTED = 40


class Graph(NamedTuple):
    targets: Array
    shifts: Array
    degrees: Array
    J: int
    z: int
    depth: Array
    queue: Array


@kernel
def _explore(column: int, graph: Any) -> int:
    """Fill in each check's distance from the column's first bit; return the shortest cycle met."""
    targets, shifts, degrees, J, z, depth, queue = graph
    depth[:] = _UNREACHED
    depth[(J + column) * z], queue[0] = 0, (J + column) * z
    head, tail, checks, cycle = 0, 1, 0, _UNREACHED
    while head < tail and (checks < J * z or (z > 1 and cycle == _UNREACHED)):
        node, offset = (queue[head], np.uint32(0)) if z == 1 else divmod(queue[head], np.uint32(z))
        beyond = depth[queue[head]] + 1
        head += 1
        for i in range(degrees[node]):
            moved = offset + shifts[node, i]
            other = np.uint32(targets[node, i] * z + (moved - z if moved >= z else moved))
            if depth[other] == _UNREACHED:
                depth[other], queue[tail] = beyond, other
                tail += 1
                checks += node >= J
            elif depth[other] == beyond:
                cycle = min(cycle, 2 * beyond)
    return cycle


@kernel
def grow_column(column: int, dv: int, graph: Any, random: Array) -> bool:
    """Join the column to the farthest checks, the lightest first. Full rows are passed over."""
    targets, shifts, degrees, J, z, depth, _ = graph
    node, merit = J + column, np.empty(J * z)
    for _ in range(dv):
        _explore(column, graph)
        reach = depth[: J * z].copy()
        for row in range(J):
            barred = degrees[row] == targets.shape[1]
            for i in range(degrees[node]):
                barred |= targets[node, i] == row
            for check in range(row * z, (row + 1) * z):
                merit[check] = -1.0
                if not barred:
                    distance = min(reach[check], 1000) + 1
                    merit[check] = distance * 1e4 - degrees[row] + random_unit(random) / 2
        best, longest = -1, 0
        # A circulant can close a cycle through its own copies, which the distances don't show.
        for attempt in range(_CANDIDATES_TESTED + 1):
            check = int(merit.argmax())
            final = (
                z == 1
                or attempt == _CANDIDATES_TESTED
                or merit[check] < 0
                or reach[check] + 1 <= longest
            )
            if final and best >= 0:
                check = best
            elif merit[check] < 0:
                return False
            row, offset = divmod(check, z)
            targets[node, degrees[node]], shifts[node, degrees[node]] = row, offset
            targets[row, degrees[row]], shifts[row, degrees[row]] = node, (z - offset) % z
            degrees[node] += 1
            degrees[row] += 1
            if final:
                break
            cycle = _explore(column, graph)
            if cycle > longest:
                best, longest = check, cycle
            merit[check] = -1.0
            degrees[node] -= 1
            degrees[row] -= 1
    return True

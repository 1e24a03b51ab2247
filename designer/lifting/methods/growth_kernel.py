"""Reachability in a partly lifted graph. Edges 0 to placed - 1 have their shifts."""

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array


@kernel
def mark_reachable(ends: Array, shifts: Array, placed: int, longest: int, reach: Array) -> int:
    """Mark the copies within `longest` edges of copy 0 of the next edge's row; return the work."""
    z, work = reach.shape[1], reach.size
    reach[:] = 0
    changed = np.full(len(reach), -1)
    reach[ends[0, placed], 0], changed[ends[0, placed]] = 1, 0
    for step in range(longest):
        side = step % 2
        for edge in range(placed):
            source, target = ends[side, edge], ends[1 - side, edge]
            if changed[source] == step and (step < longest - 1 or target == ends[1, placed]):
                shift = shifts[edge] if side == 0 else (z - shifts[edge]) % z
                for into, out in (
                    (reach[target, shift:], reach[source, : z - shift]),
                    (reach[target, :shift], reach[source, z - shift :]),
                ):
                    for i in range(len(into)):
                        into[i] |= out[i]
                changed[target] = step + 1
                work += z
    return work // 12 + placed * longest


@kernel
def ball_is_tree(
    starts: Array, incident: Array, ends: Array, shifts: Array, placed: int, radius: int,
    visited: Array,
) -> bool:  # fmt: skip
    """Whether no two walks from the newest edge's row meet within the radius."""
    z = visited.shape[1]
    visited[:] = 0
    frontier = [(ends[0, placed - 1], 0, -1)]
    for step in range(radius):
        beyond = frontier[:0]
        for node, offset, arrival in frontier:
            for edge in incident[starts[node] : starts[node + 1]]:
                if edge < placed and edge != arrival:
                    other = ends[1 - step % 2, edge]
                    moved = (offset + (1 - 2 * (step % 2)) * shifts[edge]) % z
                    if visited[other, moved]:
                        return False
                    visited[other, moved] = 1
                    beyond.append((other, moved, edge))
        frontier = beyond
    return True

"""List the blocks that a subgroup fixes, and that cover no orbit of pairs too often.

Such a block is a union of the subgroup's orbits on the points, here called pieces. Piece i has the
points `points[starts[i]:starts[i + 1]]`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import hot, kernel
from ..models.arrays import Array


class Pieces(NamedTuple):
    """A block's first piece must be one that `may_lead`."""

    starts: Array
    points: Array
    may_lead: Array


@hot
def _count(block: Array, start: int, stop: int, pair_orbit: Array, room: Array, sign: int) -> bool:
    """Take the pairs that these places add from `room`, or give them back. Whether they fit."""
    fits = True
    for place in range(start, stop):
        for earlier in range(place):
            if block[earlier] != block[place]:
                orbit = pair_orbit[block[place], block[earlier]]
                room[orbit] -= sign
                fits &= room[orbit] >= 0
    return fits


@kernel
def list_blocks(
    pieces: Any, block: Array, begun: int, pair_orbit: Array, room: Array, steps: int, found: Array
) -> int:
    """Complete the first `begun` points of `block`. Returns how many, or -1 for too many."""
    starts, points, may_lead = pieces
    chosen, depth, size, count, piece = np.zeros(len(block) + 1, np.int64), 0, begun, 0, 0
    while piece < len(may_lead) or depth > 0:
        steps -= 1
        if steps < 0 or count == len(found):
            return -1
        if piece == len(may_lead):
            depth -= 1
            piece = chosen[depth]
            stop, size = size, size - (starts[piece + 1] - starts[piece])
            _count(block, size, stop, pair_orbit, room, -1)
        elif size + starts[piece + 1] - starts[piece] <= len(block) and (depth or may_lead[piece]):
            stop = size + starts[piece + 1] - starts[piece]
            for place in range(size, stop):
                block[place] = points[starts[piece] + place - size]
            fits = _count(block, size, stop, pair_orbit, room, 1)
            if fits and stop < len(block):
                chosen[depth], depth, size = piece, depth + 1, stop
            else:
                if fits:
                    found[count] = block
                    count += 1
                _count(block, size, stop, pair_orbit, room, -1)
        piece += 1
    return count

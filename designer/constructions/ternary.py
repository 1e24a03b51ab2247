"""Balanced ternary designs with one repeated point per element and λ = 2 (the paper's Theorem 2).

Each point occurs twice in exactly one block, and every pair is covered twice. A block {a, a, b}
covers its pair twice by itself, so the rows a and b meet nowhere else, which is what girth 12 asks.

The triples follow Bose's construction (see steiner.py, also for the numbering of points). They take
every ordered pair of an idempotent quasigroup, so each pair is covered twice, and blocks with a
repeated point take the place of the vertical ones.
"""

from itertools import combinations, permutations

from ..models.errors import InputError
from .design import Design, require
from .steiner import midpoint, point


def is_balanced_ternary(design: Design) -> bool:
    repeated = sorted(a for block in design.blocks for a, b in combinations(block, 2) if a == b)
    return (
        repeated == list(range(design.points))
        and len(set(map(len, design.blocks))) == len(set(design.degrees())) == 1
        and design.covers_every_pair(2)
    )


def ternary_triple_system(v: int) -> Design:
    """Block size 3. Counting pairs gives v²/3 blocks, so 3 must divide v."""
    order, rest = divmod(v, 3)
    if rest or order < 1:
        raise InputError(f"a balanced ternary design with block size 3 needs 3 to divide v = {v}")
    if order == 2:
        # No idempotent quasigroup has order 2, so three points are added to the design of order 3.
        added = range(3, 6)
        blocks = [*ternary_triple_system(3).blocks, *((x, x, 0) for x in added)]
        blocks += [(old, *pair) for old in (1, 2) for pair in combinations(added, 2)]
    else:
        blocks = [
            (point(x, i), point(x, i), point(x, i + 1)) for x in range(order) for i in range(3)
        ]
        blocks += [
            (point(x, i), point(y, i), point(_idempotent(order, x, y), i + 1))
            for x, y in permutations(range(order), 2)
            for i in range(3)
        ]
    design = Design.of(v, blocks)
    require(is_balanced_ternary(design), f"a balanced ternary design of order {v}")
    return design


def _idempotent(order: int, x: int, y: int) -> int:
    """A quasigroup with x∘x = x. An even order prolongs the odd one along the cells (x, x + 1)."""
    if order % 2:
        return midpoint(order, x, y)
    odd = order - 1
    if x == odd:
        return midpoint(odd, y - 1, y)
    if y == odd:
        return midpoint(odd, x, x + 1)
    return odd if y == (x + 1) % odd else midpoint(odd, x, y)

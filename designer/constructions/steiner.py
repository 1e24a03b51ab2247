"""Steiner triple systems S(2, 3, v), by the constructions of Bose and of Skolem.

Such a system covers every pair of its v points by exactly one triple. Both constructions (see
Lindner and Rodger, Design Theory) put the points on three levels over a commutative quasigroup:
(x, level) is 3x + level. Two points of one level lie in a triple with their product on the next.
That leaves the pairs of (x, level) with (x∘x, level + 1). Vertical triples cover them where
x∘x = x, and triples through Skolem's point at infinity cover the rest.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from ..models.errors import InputError
from .design import Block, Design, require


def point(x: int, level: int) -> int:
    return 3 * x + level % 3


def level_triples(order: int, product: Callable[[int, int], int]) -> Iterator[Block]:
    """Two points of one level, with their product on the next."""
    for x, y in combinations(range(order), 2):
        for level in range(3):
            yield point(x, level), point(y, level), point(product(x, y), level + 1)


def vertical(x: int) -> Block:
    return point(x, 0), point(x, 1), point(x, 2)


def midpoint(odd_order: int, x: int, y: int) -> int:
    """An idempotent commutative quasigroup."""
    return (x + y) * (odd_order + 1) // 2 % odd_order


def half_idempotent(n: int, x: int, y: int) -> int:
    """A commutative quasigroup of order 2n in which x and x + n both square to x."""
    half, odd = divmod((x + y) % (2 * n), 2)
    return half + n * odd


def steiner_triple_system(v: int) -> Design:
    """Bose's for v = 3 mod 6; Skolem's, whose last point is at infinity, for v = 1 mod 6.

    >>> len(steiner_triple_system(9).blocks)
    12
    """
    n = v // 6
    if v > 0 and v % 6 == 3:
        order = 2 * n + 1
        blocks = [*map(vertical, range(order)), *level_triples(order, partial(midpoint, order))]
    elif v > 0 and v % 6 == 1:
        blocks = [*map(vertical, range(n)), *level_triples(2 * n, partial(half_idempotent, n))]
        blocks += [(v - 1, point(n + x, i), point(x, i + 1)) for x in range(n) for i in range(3)]
    else:
        raise InputError(f"a Steiner triple system needs v = 1 or 3 mod 6, not {v}")
    design = Design.of(v, blocks)
    require(design.covers_every_pair(1), f"S(2, 3, {v})")
    return design

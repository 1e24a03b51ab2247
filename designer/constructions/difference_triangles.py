"""(n, 2) difference triangle sets, from Skolem and hooked Skolem sequences.

Such a set is n triples in which no difference occurs twice, so their translates repeat no pair. A
Skolem sequence pairs up positions (a, b) so that b - a takes each value from 1 to n. The triple
(0, b - a, b + n) then has the differences b - a, a + n and b + n, and all 3n of them are distinct.
The sequences are Skolem's for n = 0 or 1 mod 4, and O'Keefe's hooked ones otherwise.
"""

from itertools import chain, combinations

from ..models.errors import whole_number
from .design import Block, require

Pairs = list[tuple[int, int]]


def skolem_pairs(n: int) -> Pairs:
    """Pairs of positions with the differences 1 to n.

    They fill 1..2n if n is 0 or 1 mod 4, and otherwise (hooked) 1..2n - 1 and 2n + 1.
    """
    positions = [*range(1, 2 * whole_number("n", n, 1, 10**6)), 2 * n + (n % 4 > 1)]
    if n < 6:
        pairs = _place(n, frozenset(positions)) or []
    else:
        pairs = [(a + r, b - r) for a, b, count in _nests(n) for r in range(count)]
    differences = sorted(b - a for a, b in pairs)
    valid = differences == list(range(1, n + 1)) and sorted(chain(*pairs)) == positions
    require(valid, f"a Skolem sequence of order {n}")
    return pairs


def _nests(n: int) -> list[tuple[int, int, int]]:
    """Skolem's and O'Keefe's families: each (a, b, count) stands for pairs (a + r, b - r)."""
    s = (n + 1) // 4
    if n % 4 == 1:
        long = [(4 * s + 2, 8 * s + 2, 2 * s), (1, 4 * s, s), (s + 3, 3 * s, s - 2)]
        single = [(s + 1, s + 2), (2 * s + 1, 6 * s + 2), (2 * s + 2, 4 * s + 1)]
    elif n % 4 == 2:
        long = [(1, 4 * s + 1, 2 * s), (4 * s + 4, 8 * s + 3, s - 1), (5 * s + 3, 7 * s + 2, s - 1)]
        single = [(2 * s + 1, 6 * s + 2), (4 * s + 2, 6 * s + 3)]
        single += [(4 * s + 3, 8 * s + 5), (7 * s + 3, 7 * s + 4)]
    else:
        long = [(1, 4 * s - 2, s - 2), (s + 2, 3 * s - 1, s - 2)]
        single = [(s - 1, 3 * s), (s, s + 1), (2 * s, 4 * s - 1)]
        if n % 4 == 0:
            long.append((4 * s, 8 * s, 2 * s))
            single.append((2 * s + 1, 6 * s))
        else:
            long.append((4 * s + 1, 8 * s - 3, 2 * s - 2))
            single += [(2 * s + 1, 6 * s - 1), (4 * s, 8 * s - 1)]
    return long + [(a, b, 1) for a, b in single]


def _place(difference: int, free: frozenset[int]) -> Pairs | None:
    """Below order 6 the nests overlap, so lay the few pairs down widest first."""
    if difference == 0:
        return []
    for a in sorted(free):
        if a + difference in free:
            rest = _place(difference - 1, free - {a, a + difference})
            if rest is not None:
                return [(a, a + difference), *rest]
    return None


def difference_triangle_set(n: int) -> list[Block]:
    """n triples whose 3n differences are distinct and at most 3n + 1.

    >>> difference_triangle_set(1)
    [(0, 1, 3)]
    """
    triples: list[Block] = [(0, b - a, b + n) for a, b in skolem_pairs(n)]
    differences = {y - x for triple in triples for x, y in combinations(triple, 2)}
    valid = len(differences) == 3 * n and min(differences) > 0 and max(differences) <= 3 * n + 1
    require(valid, f"an ({n}, 2) difference triangle set")
    return triples

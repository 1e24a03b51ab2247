"""Configurations (regular designs that repeat no pair) and their parallel classes.

In a configuration all blocks have one size, all points one degree, and two points share at most one
block: that is what doubled rows must do at girth 14. A parallel class is a set of blocks that holds
each point once, so removing one lowers every degree by one. Section V.A of the paper uses both.
"""

from itertools import chain, combinations

from ..models.errors import InputError
from .design import Block, Design, developed, require
from .difference_triangles import difference_triangle_set
from .steiner import half_idempotent, point, steiner_triple_system, vertical


def checked_configuration(design: Design, degree: int) -> Design:
    regular = set(design.degrees()) == {degree} and len(set(map(len, design.blocks))) == 1
    name = f"a configuration of degree {degree} on {design.points} points"
    require(regular and set(design.pair_counts().values()) == {1}, name)
    return design


def cyclic_configuration(points: int, base_blocks: int) -> Design:
    """Theorem 6 of the paper: develop a difference triangle set, for points >= 6n + 3."""
    design = developed(points, difference_triangle_set(base_blocks))
    return checked_configuration(design, 3 * base_blocks)


def punctured_steiner_system(v: int) -> Design:
    """Skolem's S(2, 3, v) without its last point."""
    return checked_configuration(steiner_triple_system(v).without_points(v - 1), (v - 3) // 2)


def parallel_class(v: int) -> list[Block]:
    """Blocks of Skolem's S(2, 3, v) that partition every point but the last; v = 1 mod 6, v >= 13.

    A column x < n is a block of its own. Distinct columns x, y and x∘y make three blocks, so the
    columns from n up are grouped in this way.
    """
    if v % 6 != 1 or v < 13:
        raise InputError(f"this parallel class needs v = 1 mod 6 and v >= 13, not {v}")
    n = v // 6
    groups = _group_upper_columns(n, frozenset(range(2 * n))) or []
    blocks = [vertical(x) for x in range(n) if all(x not in group for group in groups)]
    for x, y, product in groups:
        blocks += [
            tuple(sorted((point(x, i), point(y, i), point(product, i + 1)))) for i in range(3)
        ]
    require(
        sorted(chain.from_iterable(blocks)) == list(range(v - 1)), f"a parallel class for v = {v}"
    )
    return blocks


def _group_upper_columns(n: int, unused: frozenset[int]) -> list[tuple[int, int, int]] | None:
    top = max(unused, default=0)
    if top < n:
        return []
    for x, y in combinations(sorted(unused, reverse=True), 2):
        group = (x, y, half_idempotent(n, x, y))
        if top in group and len(unused & set(group)) == 3:
            rest = _group_upper_columns(n, unused - set(group))
            if rest is not None:
                return [group, *rest]
    return None

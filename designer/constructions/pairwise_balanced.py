"""PBD(v, {3, 5*}): every pair once, in triples and a single block of five.

No Steiner triple system has v = 5 mod 6 points, and this design is the nearest thing. It is the
"6n + 5 construction" (Lindner and Rodger, Design Theory): Bose's three levels, numbered as in
steiner.py, with two more points. Case 5.2 in section V.A of the paper uses it.
"""

from ..models.errors import InputError
from .design import Design, require
from .steiner import level_triples, midpoint, point


def pairwise_balanced_design(v: int) -> Design:
    """For v = 5 mod 6: Bose's three levels with two points at infinity. The long block is first."""
    if v < 5 or v % 6 != 5:
        raise InputError(f"a PBD(v, {{3, 5*}}) needs v = 5 mod 6, not {v}")
    order, near, far = (v - 2) // 3, v - 2, v - 1

    def partner(x: int) -> int:
        return x and (x + 1 if x % 2 else x - 1)

    blocks = [(point(0, 0), point(0, 1), point(0, 2), near, far)]
    # Twisting the product leaves a 6-cycle of pairs on each two partner columns: (x, i) with
    # (partner, i + 1). Its alternate edges go to the two infinite points.
    triples = list(level_triples(order, lambda x, y: partner(midpoint(order, x, y))))
    for x in range(1, order):
        infinite = near if x % 2 else far
        triples += [(infinite, point(x, i), point(partner(x), i + 1)) for i in range(3)]
    design = Design.of(v, [*blocks, *triples])
    require(design.covers_every_pair(1), f"PBD({v}, {{3, 5*}})")
    return design

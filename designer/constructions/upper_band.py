"""[B|T] for dv = 3 and n2 = J - 2: the cases of section V.A of the paper.

Each function returns a design on the J - 2 doubled rows. Its pairs are B and its triples are T.
Every point must lie in dc - 2 blocks, and no two points may share more than one. Each case starts
from a classical design that nearly has these degrees, and removes or shortens a few blocks.
assembly.py adds the two plain rows.
"""

from itertools import combinations

from .configurations import (
    checked_configuration,
    cyclic_configuration,
    parallel_class,
    punctured_steiner_system,
)
from .design import Block, Design, developed
from .pairwise_balanced import pairwise_balanced_design
from .steiner import steiner_triple_system


def _without(block: Block, point: int) -> Block:
    return tuple(other for other in block if other != point)


def _shorten(design: Design, point: int) -> Design:
    """Delete the point from one of its blocks."""
    block = design.block_through(point)
    return design.without_blocks([block]).with_blocks([_without(block, point)])


def opened_hexagon(J: int) -> Design:
    """Cases 1 and 3.2: three points on a 6-cycle leave their blocks and form a new one."""
    system = steiner_triple_system(J - 2)
    third = next(p for p in range(system.points) if p not in system.block_through(0, 1))
    sides = {a: system.block_through(a, b) for a, b in ((0, 1), (1, third), (third, 0))}
    pairs = [_without(block, corner) for corner, block in sides.items()]
    return system.without_blocks(sides.values()).with_blocks([*pairs, (0, 1, third)])


def configuration_less_a_class(J: int) -> Design:
    """Case 2: S(2, 3, J - 1) without a point and a parallel class."""
    design = punctured_steiner_system(J - 1).without_blocks(parallel_class(J - 1))
    return checked_configuration(design, (J - 6) // 2)


def system_less_a_class(J: int) -> Design:
    """Case 3.1: the class misses one point of S(2, 3, J - 2), which leaves one block instead."""
    return _shorten(steiner_triple_system(J - 2).without_blocks(parallel_class(J - 2)), J - 3)


def system_less_two_points(J: int) -> Design:
    """Case 4: the third point on their block keeps one block too many, and leaves it."""
    design = punctured_steiner_system(J).without_points(0)
    degrees = design.degrees()
    return _shorten(design, degrees.index(max(degrees)))


def from_difference_triangles(J: int) -> Design:
    """Case 5.1."""
    return cyclic_configuration(J - 2, (J - 6) // 6)


def split_long_block(J: int) -> Design:
    """Case 5.2: PBD(J - 1, {3, 5*}) without a point of its long block, whose rest is halved."""
    design = pairwise_balanced_design(J - 1)
    a, b, c, d, last = design.blocks[0]
    return design.without_points(last).with_blocks([(a, b), (c, d)])


def trimmed_fano_plane(J: int) -> Design:
    """9×12: drop two blocks of S(2, 3, 7), then even out the two points left with three."""
    plane = steiner_triple_system(J - 2)
    design = plane.without_blocks(plane.blocks[:2])
    degrees = design.degrees()
    light = degrees.index(1)
    heavy = [point for point, degree in enumerate(degrees) if degree == 3]
    one, other = (next(b for b in design.blocks if p in b and light not in b) for p in heavy)
    moved = (*_without(one, heavy[0]), light)
    return design.without_blocks([one, other]).with_blocks([moved, _without(other, heavy[1])])


def configuration_with_its_gaps(J: int) -> Design:
    """10×20: the configuration 8_3, and the four pairs that it misses."""
    design = checked_configuration(developed(J - 2, [(0, 1, 3)]), 3)
    covered = design.pair_counts()
    return design.with_blocks(p for p in combinations(range(J - 2), 2) if p not in covered)

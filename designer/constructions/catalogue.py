"""Which construction applies to which size.

The names of the cases are those of section V.A of the paper, which picks a design by J mod 6 and by
how far dc is from J/2. Listing a construction builds nothing, so it is cheap to ask.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ..models.arrays import Array
from ..models.parameters import Parameters
from . import assembly, upper_band
from .design import Design
from .ternary import ternary_triple_system

# Beyond these a short search under a group finds nothing, and would only delay the answer.
_LARGEST_BLOCK, _MOST_POINTS = 6, 30


@dataclass(frozen=True)
class Construction:
    """`parameters` holds the n2 that it gives and the girth that it allows."""

    name: str
    parameters: Parameters
    build: Callable[[], Array | None]


def constructions_for(size: Parameters) -> Iterator[Construction]:
    """Those of this J, L, dv and dc that allow at least its girth, whatever its n2."""
    for name, n2, girth, build in _all_for(size.J, size.dv, size.dc):
        if girth >= size.girth:
            yield Construction(name, replace(size, n2=n2, girth=girth), build)


def _all_for(
    J: int, dv: int, dc: int
) -> Iterator[tuple[str, int, int, Callable[[], Array | None]]]:
    if dv == 3 and dc == J and J % 3 == 0:
        yield "balanced ternary design", J, 12, lambda: ternary_triple_system(J).to_matrix()
    if 4 <= dv <= _LARGEST_BLOCK and dc * (dv - 1) == 2 * J and J <= _MOST_POINTS:
        yield "balanced ternary design with a prescribed group", J, 12, lambda: _by_orbits(J, dv)
    if (dv, dc) == (3, 4) and J >= 6:
        yield "Example 2", J, 12, lambda: assembly.ring_with_triples(J)
    if dv == 3 and (case := _case_of_section_5(J, dc)):
        name, upper = case
        yield name, J - 2, 14, lambda: assembly.with_two_plain_rows(upper(J), dc)
    if (J, dv, dc) == (15, 3, 6):
        yield "worked example 15×30", 12, 14, assembly.worked_example_15x30
    if (J, dv, dc) == (28, 4, 7):
        yield "worked example 28×49", 21, 14, assembly.worked_example_28x49


def _by_orbits(points: int, block_size: int) -> Array | None:
    from .orbits import ternary_design

    design = ternary_design(points, block_size)
    return None if design is None else design.to_matrix()


def _case_of_section_5(J: int, dc: int) -> tuple[str, Callable[[int], Design]] | None:
    if (J, dc) == (9, 4):
        return "special size 9×12 (Fano plane)", upper_band.trimmed_fano_plane
    if (J, dc) == (10, 6):
        return "special size 10×20 (configuration 8_3)", upper_band.configuration_with_its_gaps
    # (J mod 6, 2·dc - J) -> the name, and the design that gives [B|T]
    cases = {
        (5, 1): ("case 1 (Steiner triple system)", upper_band.opened_hexagon),
        (2, -2): ("case 2 (configuration)", upper_band.configuration_less_a_class),
        (3, -1): ("case 3.1 (parallel class)", upper_band.system_less_a_class),
        (3, 1): ("case 3.2 (Steiner triple system)", upper_band.opened_hexagon),
        (1, -1): ("case 4 (configuration)", upper_band.system_less_two_points),
        (0, -2): ("case 5.1 (difference triangle set)", upper_band.from_difference_triangles),
        (0, 0): ("case 5.2 (pairwise balanced design)", upper_band.split_long_block),
    }
    return cases.get((J % 6, 2 * dc - J)) if J >= 9 else None

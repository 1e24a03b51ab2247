"""Section V: protographs of girth 14.

The theorems only say which sizes to ask about. Each answer comes from the solver of bench.py, and
a row names the range of dc that was tried.
"""

from collections.abc import Iterator, Mapping

from ..codes.code import Code
from ..constructions.steiner import steiner_triple_system
from ..constructions.theorems import theorem_4_row_weights
from ..models.parameters import Parameters
from . import published
from .bench import Bench, triple_sizes
from .report import Row


def theorem_3(bench: Bench) -> Iterator[Row]:
    for J in range(4, bench.max_J + 1):
        sizes = [p for n2 in (J - 1, J) for p in triple_sizes(J, n2, range(4, J + 1))]
        yield from bench.absence(f"J {J}, n2 {J - 1} and {J}, dc 4 to {J}", sizes)


def _both_directions(bench: Bench, allowed: Mapping[int, list[tuple[int, int]]]) -> Iterator[Row]:
    for J, sizes in allowed.items():
        for L, dc in sizes:
            if J * dc == 3 * L:
                yield bench.existence(Parameters(J, L, 3, dc, J - 2))
            else:
                yield Row(f"{J}×{L}, dc {dc}", "exists", "J·dc is not L·dv", "none", False)
        others = set(range(4, J + 1)) - {dc for _, dc in sizes}
        ruled_out = triple_sizes(J, J - 2, sorted(others))
        yield from bench.absence(f"J {J}, every other dc to {J}", ruled_out)


def theorem_4(bench: Bench) -> Iterator[Row]:
    rows = range(4, bench.max_J + 1)
    return _both_directions(
        bench, {J: [(J * dc // 3, dc) for dc in theorem_4_row_weights(J)] for J in rows}
    )


def table_3(bench: Bench) -> Iterator[Row]:
    return _both_directions(
        bench, {J: s for J, s in published.TABLE_III.items() if bench.max_J >= J}
    )


def hexagons(bench: Bench) -> Iterator[Row]:
    from ..codes.matrix.cycles import count_cycles

    for v in range(7, max(8, bench.max_J - 1)):
        if v % 6 in (1, 3):
            graph = Code.from_matrix(steiner_triple_system(v).to_matrix())
            counted, stated = (
                count_cycles(graph, 6, bench.run.budget),
                published.hexagons_in_steiner_system(v + 2),
            )
            yield Row(f"S(2, 3, {v})", str(stated), "-", f"{counted} counted", counted == stated)


def worked_examples(bench: Bench) -> Iterator[Row]:
    for J, L, dv, n2 in published.WORKED_EXAMPLES:
        yield bench.existence(Parameters.checked(J=J, L=L, dv=dv, n2=n2))

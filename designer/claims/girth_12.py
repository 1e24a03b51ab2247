"""Section IV: protographs of girth 12 with a double edge in every row.

The incidence matrix of a balanced ternary design (BTD) is such a protograph, but most such
protographs are not designs. A row speaks of a BTD only where one was built and checked.
"""

from collections.abc import Iterator
from math import comb

from ..constructions.construct import checked_construction
from ..constructions.design import Design
from ..constructions.ternary import is_balanced_ternary
from ..models.checker import shortest_inevitable_cycle
from ..models.encodings.columns import columns_of
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..solvers.problem import Status
from . import published
from .bench import Bench, triple_sizes
from .report import Row

_TABLE_II_LARGEST_DC = 15


def _is_btd(protograph: Protograph) -> bool:
    return is_balanced_ternary(Design.of(protograph.J, columns_of(protograph.matrix)))


def _has_btd_counts(p: Parameters) -> bool:
    return p.J * p.dc == p.L * p.dv and p.dc * (p.dv - 1) - 2 == 2 * (p.J - 1)


def theorem_2(bench: Bench) -> Iterator[Row]:
    for J in range(6, max(6, bench.max_J) + 1, 3):
        (size,) = triple_sizes(J, J, [J], 12)
        built = checked_construction(size)
        witness = shortest_inevitable_cycle(built[1]) if built else None
        length = witness.length if witness else None
        is_btd = built is not None and _is_btd(built[1])
        agrees = is_btd and (length or 0) >= 12
        kind = "true BTD" if is_btd else "no BTD"
        yield Row(
            f"{J}×{size.L}, dv 3", "no cycle below 12", f"checker: length {length}", kind, agrees
        )


def table_2(bench: Bench) -> Iterator[Row]:
    for J, L, dv, dc in published.TABLE_II:
        yield _listed_size(bench, Parameters(J, L, dv, dc, J, 12))
    # The table is said to be complete, so build every size that the counts allow and it omits.
    for dc in range(4, _TABLE_II_LARGEST_DC + 1):
        for dv in range(3, dc):
            J = dc * (dv - 1) // 2
            size = Parameters(J, J * dc // dv, dv, dc, J, 12)
            if _has_btd_counts(size) and (J, size.L, dv, dc) not in published.TABLE_II:
                yield from _omitted_size(size)


def _case(p: Parameters) -> str:
    return f"{p.J}×{p.L}, dv {p.dv}, dc {p.dc}"


def _btd_is_built(size: Parameters) -> bool:
    built = checked_construction(size)
    return built is not None and _is_btd(built[1])


def _listed_size(bench: Bench, size: Parameters) -> Row:
    """With no BTD in hand, the row compares only what one implies: that girth 12 is allowed."""
    if not _has_btd_counts(size):
        return Row(_case(size), "from a BTD", "no BTD has these counts", "none", False)
    status, method, found = bench.solve(size)
    found_btd = found is not None and _is_btd(found)
    kind = status if found is None else "true BTD" if found_btd else "girth-12 protograph only"
    built_btd = _btd_is_built(size)
    compared = "from a BTD" if found_btd or built_btd else "allows girth 12 (BTD not checked)"
    construction = "true BTD" if built_btd else "none known"
    agrees = None if status is Status.UNKNOWN else status is Status.FEASIBLE
    unchecked = None if found_btd or built_btd else f"that a {size.J}×{size.L} BTD exists"
    return Row(_case(size), compared, f"{kind} ({method})", construction, agrees, False, unchecked)


def _omitted_size(size: Parameters) -> Iterator[Row]:
    documented = (size.J, size.dv) in published.TABLE_II_OMISSIONS
    if _btd_is_built(size):
        command = f"design construct --J {size.J} --dv {size.dv} --dc {size.dc} --girth 12"
        yield Row(_case(size), "not listed", "-", f"true BTD: {command}", documented, documented)
    elif documented:
        yield Row(_case(size), "not listed", "-", "the documented BTD was not built", False)


def example_2(bench: Bench) -> Iterator[Row]:
    """Smaller means fewer rows or fewer columns, with J < L; up to 60 columns are tried."""
    rows, columns = published.SMALLEST_AT_GIRTH_12
    for J in range(1, max(rows, columns - 1)):
        sizes = [
            p for p in triple_sizes(J, J, range(4, 180 // J + 1), 12) if rows > J or columns > p.L
        ]
        if sizes:
            yield from bench.absence(f"J {J}, L {sizes[0].L} to {sizes[-1].L}", sizes)
    yield bench.existence(Parameters.checked(J=rows, L=columns, dv=3, n2=rows, girth=12))


def inequality_1(bench: Bench) -> Iterator[Row]:
    """Look for the first size that exists although the inequality says that it can't."""
    for J in range(3, 10):
        for p in triple_sizes(J, J, range(4, 2 * J), 12):
            room, needed = 2 * comb(J, 2), 2 * p.n2 + 3 * (p.L - p.n2)
            if needed > room and (found := bench.solve(p)[2]) is not None:
                rows = " / ".join("".join(map(str, row)) for row in found.tolist())
                case, paper = f"{J}×{p.L}, dv 3, n2 {J}", f"none, as {needed} > {room}"
                yield Row(case, paper, f"exists: {rows}", "none", True, erratum=True)
                return
    yield Row(
        "J up to 9", "necessary", "the documented counterexample was not found", "none", False
    )

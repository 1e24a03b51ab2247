"""Counts for girth 16, 18 and 20 that need no variables. docs/encodings.md has the arguments.

Each holds for the transpose too, so it is written once, for the rows of a `Side`. Saved
certificates refer to them by position.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .parameters import Parameters
from .resources import Resource
from .worked import comb


class Side(NamedTuple):
    """The protograph or its transpose. `name` is the word for its J lines of weight dc."""

    name: str
    crossing_name: str
    J: int
    L: int
    dv: int
    dc: int
    n2: int

    def resource(self, what: str, needed: int, why: str, available: int | None = None) -> Resource:
        """Of its J lines, by default. The texts speak of rows, and are turned for the transpose."""
        if self.name == "columns":
            why = re.sub("row|column", lambda word: "row" if word[0] == "column" else "column", why)
        return Resource(what, needed, self.J if available is None else available, {}, why)


def _sides(p: Parameters) -> tuple[Side, Side]:
    rows = Side("rows", "columns", p.J, p.L, p.dv, p.dc, p.n2)
    return rows, Side("columns", "rows", p.L, p.J, p.dc, p.dv, p.n2)


def long_resources(p: Parameters) -> Iterator[Resource]:
    # With a weight of 1 there is no cycle, and an n2 beyond the lines is refuted by other counts.
    if min(p.dv, p.dc) < 2 or p.n2 > min(p.J, p.L):
        return
    rows, columns = _sides(p)
    for girth, counts in ((16, _for_girth_16), (18, _for_girth_18), (20, _for_girth_20)):
        if p.girth >= girth:
            yield from counts(rows)
            yield from counts(columns)


def four_cycle_resources(p: Parameters) -> Iterator[Resource]:
    """A count for girth 18 that certificates have from formula version 3 on.

    Either there is no 4-cycle, and a row meets all different rows. Or two rows lie on one, and then
    a row that met both in other columns would make T(4,2,2).
    """
    if p.girth >= 18 and p.n2 == 0 and min(p.dv, p.dc) >= 2:
        for s in _sides(p):
            without = 1 + s.dc * (s.dv - 1)
            with_one = 2 + 2 * (s.dv - 2) + 2 * (s.dc - 2) * (s.dv - 1)
            what = f"{s.name}, whether or not two of them lie on a 4-cycle"
            why = (
                "With no 4-cycle, one row and those that it meets all differ. With one, by "
                "T(4,2,2), so do its two rows and those that they meet. Take the smaller number."
            )
            yield s.resource(what, min(without, with_one), why)


def _for_girth_16(s: Side) -> Iterator[Resource]:
    meetings = (s.L - s.n2) * comb(s.dv, 2) + s.n2 * comb(s.dv - 1, 2)
    four_cycles = (s.L - s.n2) * (s.dv // 2) // 2
    why = (
        "Each meeting uses a new pair, except that a 4-cycle uses one pair twice. A 4-cycle "
        "takes two edges in each of two plain columns, and by T(3,3,1) no other uses those."
    )
    what = f"pairs of {s.name}, as no edge lies on two 4-cycles"
    yield s.resource(what, meetings - four_cycles, why, comb(s.J, 2))
    if s.n2 == 0:
        met = s.dc * (s.dv - 1) - s.dc // 2
        why = (
            "A row meets a new row each time, except once for each 4-cycle that it lies on. By "
            "T(3,3,1), no two of those 4-cycles share an edge."
        )
        yield s.resource(
            f"{s.name} around one of them, as no edge lies on two 4-cycles", 1 + met, why
        )
    elif s.dv >= 3:
        needed = rows_around_a_hub(s.dv, s.dc, min(s.n2, s.dc))
        why = (
            "Take the rows of its column, those that its row meets, and those that a plain row of "
            "its column meets. By T(5,1,1) these differ. The last are fewest if that plain row "
            "lies in as many doubled columns as it can, and its other columns pair off in 4-cycles."
        )
        yield s.resource(f"{s.name} around a double edge that lies on no 6-cycle", needed, why)


def rows_around_a_hub(dv: int, dc: int, doubled_columns: int) -> int:
    """The rows needed by a plain row in this many doubled columns, and one of their doubled rows.

    The two share no neighbour outside their common column. More doubled columns never need more.
    """
    own_column, beside_doubled_row = dv - 1, (dc - 2) * (dv - 1)
    plain_columns = dc - doubled_columns
    # Two plain columns on a 4-cycle bring one row fewer.
    beside_hub = (doubled_columns - 1) * (dv - 2) + plain_columns * (dv - 1) - plain_columns // 2
    return own_column + beside_doubled_row + beside_hub


def _rows_near_a_double_edge(s: Side) -> int:
    """Within three steps of its column. From girth 18 they form a tree."""
    columns_at_two_steps = (s.dc - 2) + (s.dv - 2) * (s.dc - 1)
    return (s.dv - 1) + columns_at_two_steps * (s.dv - 1)


def _for_girth_18(s: Side) -> Iterator[Resource]:
    if s.n2 == 0:
        met = s.dc * (s.dv - 1) - 1
        why = "By D(4,4;0), a row lies on one 4-cycle at most, so it meets just one row twice."
        yield s.resource(
            f"{s.name} around one of them, as no line lies on two 4-cycles", 1 + met, why
        )
    else:
        why = (
            "The paths of up to three steps from the column of a double edge end in different "
            "rows, as another cycle there would force one shorter than 18 in every lift."
        )
        yield s.resource(
            f"{s.name} within three steps of a double edge", _rows_near_a_double_edge(s), why
        )
        why = "By D(2,2;1) and D(2,2;2), no two doubled columns share a row."
        what = f"{s.name} to keep its doubled {s.crossing_name} from meeting"
        yield s.resource(what, s.n2 * (s.dv - 1), why)


def _for_girth_20(s: Side) -> Iterator[Resource]:
    if s.n2 == 0:
        why = (
            "Of those from one column, at most two end in any row, or they would hold a theta "
            "graph. Only a 4-cycle, of which it has one at most, leads two back to its own rows."
        )
        paths = s.dv * (s.dc - 1) * (s.dv - 1) - 2
        what = f"{s.name} to end the three-step paths, two at each"
        yield s.resource(what, s.dv + (paths + 1) // 2, why)
    else:
        why = (
            "Those within three steps of its column form a tree. A fourth step from its row into "
            "that tree would close T(7,1,1) or less, so those steps need rows of their own."
        )
        fourth_steps = (s.dc - 2) * (s.dv - 1) * (s.dc - 1) * (s.dv - 1)
        needed = _rows_near_a_double_edge(s) + (fourth_steps + s.dc - 1) // s.dc
        yield s.resource(f"{s.name} around a double edge that lies on no 8-cycle", needed, why)

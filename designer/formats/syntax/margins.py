"""What a table may have besides its entries: a gap, empty cells, a heading and an index."""

from itertools import pairwise

from ..request import Request
from .rows import Row, empty_cell, first_gap
from .tables import Table

# Shorter runs such as 0, 1, 2 are common among edge counts and shifts.
_SHORTEST_HEADING, _SHORTEST_INDEX = 4, 3
_LARGEST_USUAL_COUNT = 3


def refuse_a_second_matrix(rows: list[Row], request: Request) -> None:
    """A table with no stated size can only show where it ends by a gap between its lines."""
    steps = [below.line - above.line for above, below in pairwise(rows)]
    # Double spacing is no gap, and nor is the space under a line of sizes or labels.
    spacing = max(1, min(steps, default=1))
    for row, step in zip(rows[2:], steps[1:], strict=True):
        if step > spacing:
            cause = "a second matrix may start here, after a gap"
            advice = "keep just one, or close the gap if all the rows are one matrix"
            raise request.source.error(row.line - 1, f"{cause}; {advice}")


def refuse_inner_empty_cells(rows: list[Row], request: Request) -> None:
    """Without its empty cells a table may still be even, with each row packed to the left."""
    everywhere = set.intersection(*(set(row.blanks) for row in rows))
    for row in rows:
        for earlier_blanks, place in enumerate(row.blanks):
            has_a_cell_after = place - earlier_blanks < len(row.cells)
            if has_a_cell_after and place not in everywhere:
                raise empty_cell(row, place, request.source)


def with_empty_cells_as_zero_blocks(rows: list[Row], request: Request) -> list[Row]:
    """As papers and spreadsheets leave them. A table that writes -1 too has lost an entry."""
    everywhere = set.intersection(*(set(row.blanks) for row in rows))
    used = set(range(len(rows[0].cells) + len(rows[0].blanks))) - everywhere
    if inside := [place for place in everywhere if min(used) < place < max(used)]:
        cause = f"entry {min(inside) + 1} is empty in every row, so a second matrix may follow it"
        advice = "keep just one, or delete that column if the two sides are one matrix"
        raise request.source.error(rows[0].line, f"{cause}; {advice}")
    if everywhere:
        request.source.warn(
            rows[0].line, f"entry {min(everywhere) + 1} is empty in every row, and was left out"
        )
    if (gap := first_gap(rows)) is None or any(-1 in row.cells for row in rows):
        return rows
    request.source.warn(
        gap[0].line, f"entry {gap[1] + 1} is empty, and every empty cell was read as a zero block"
    )
    filled = []
    for row in rows:
        cells = list(row.cells)
        for place in row.blanks:
            cells.insert(place, -1)
        kept = [cell for place, cell in enumerate(cells) if place not in everywhere]
        filled.append(Row(row.line, kept))
    return filled


def without_labels(table: Table, request: Request) -> list[Row]:
    """A first row or column that counts up may be labels or data, and the user must say which."""
    rows, labels = table.rows, request.labels
    if labels is None and _has_an_empty_corner(rows):
        labels = "both"
        request.source.warn(rows[0].line, "the first row and column were read as labels")
    if labels is None and not table.is_saved:
        _refuse_counting(table, request)
    if labels in ("row", "both"):
        rows = rows[1:]
    if labels in ("column", "both"):
        rows = [Row(row.line, row.cells[1:], tuple(p - 1 for p in row.blanks if p)) for row in rows]
    if not rows or not rows[0].cells:
        raise request.source.error(None, "nothing is left of it without its labels")
    return rows


def _has_an_empty_corner(rows: list[Row]) -> bool:
    """As pandas writes a table with its heading and index."""
    first, *rest = rows
    if not rest or len(first.cells) != len(rest[0].cells) - 1:
        return False
    return _counts(first.cells, 2) and _counts([row.cells[0] for row in rest], 2)


def _refuse_counting(table: Table, request: Request) -> None:
    first, index = table.rows[0].cells, [row.cells[0] for row in table.rows]
    if len(table.rows) == 1 or len(first) == 1:
        return
    if _counts(first[1:], _SHORTEST_HEADING) and _counts(index[1:], _SHORTEST_INDEX):
        labels, counting = "both", "the first row and column count up"
    elif _counts(first, _SHORTEST_HEADING):
        labels, counting = "row", f"the first row counts {first[0]}, {first[1]}, {first[2]}, ..."
    elif _counts(index, _SHORTEST_INDEX):
        labels = "column"
        counting = f"the first column counts {index[0]}, {index[1]}, {index[2]}, ..."
    else:
        return
    usual_counts = set(range(_LARGEST_USUAL_COUNT + 1))
    if table.z is None and all(set(row.cells) <= usual_counts for row in table.rows):
        # This package saves such a protograph with no heading.
        request.source.warn(table.rows[0].line, f"{counting} and was read as edge counts")
        return
    advice = f"give --labels {labels} if those are labels, or --labels none if they are entries"
    raise request.source.error(table.rows[0].line, f"{counting}; {advice}")


def _counts(cells: list[object], shortest: int) -> bool:
    return len(cells) >= shortest and any(cells == list(range(s, s + len(cells))) for s in (0, 1))

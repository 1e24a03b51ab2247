"""Tell the formats that are nothing but rows of numbers apart."""

import re
from contextlib import suppress

from ...code import Code
from ...models.errors import InputError
from ...models.protograph import Protograph
from ..request import Request
from ..syntax.rows import Row, check_height, check_width, first_gap, integers
from ..syntax.statements import Statements
from ..syntax.tables import (
    check_for_a_second_matrix,
    read_table,
    with_gaps_as_zero_blocks,
    without_labels,
)
from .alist import read_alist
from .bare import MOST_PARALLEL_EDGES, read_bare
from .entries import check_names, read_entries, records_in
from .lists import Lists
from .lookalikes import Unread, refuse_ragged, refuse_rows, refuse_text
from .shifts import read_qc

_STATED_PROTOGRAPH = re.compile(r"(?m)^[#%] protograph\b")


def read_numeric(text: str, request: Request) -> Code | Protograph:
    if request.fields and request.variable is None:
        named = Statements(text[:20_000], request.source).numbers
        check_names(text, request)
        records = records_in(text, len(request.fields), request.source)
        return read_entries(*records, request.circulant_size(named), request)
    try:
        return _read_table(text, request)
    except InputError as error:
        if request.format is None and not isinstance(error, Unread):
            refuse_text(text, request)
        raise


def _read_table(text: str, request: Request) -> Code | Protograph:
    source, chosen = request.source, request.format
    table = read_table(text, request)
    rows, z = table.written_out(), table.z
    if request.fields:
        return read_entries(rows, [], z, request)
    if chosen == "positions":
        return Lists(rows, request).as_positions()
    if chosen == "dvb" or (chosen is None and request.n is not None):
        return Lists(rows, request).as_addresses()
    marked = bool(_STATED_PROTOGRAPH.search(text[:2000]))
    is_rectangle = len({len(row.cells) for row in rows}) == 1
    states_z = z is not None and (request.z is None or not table.is_plain)
    headless = marked or request.labels is not None or (states_z and is_rectangle)
    may_have_header = chosen is None and not headless
    if may_have_header and len(rows[0].cells) == 2 and len(rows[-1].cells) <= 4:
        # A narrow alist can look like a list of entries, or a matrix with two columns.
        with suppress(InputError):
            return read_alist(rows, request)
    if chosen is None and not marked and not _has_matching_qc_header(rows):
        refuse_rows(rows, text, z, request)
    if chosen in (None, "alist") and _is_nonbinary_alist(rows):
        cause = (
            f"this is a non-binary alist, over GF({rows[0].cells[2]}); only binary codes are "
            "supported"
        )
        raise source.error(rows[0].line, cause)
    if chosen == "alist":
        return read_alist(rows, request)
    if may_have_header and len(rows) > 1 and len(rows[0].cells) == len(rows[1].cells) == 2:
        if code := _alist_if_it_is_one(rows, request):
            return code
    elif may_have_header and (code := _lists_if_they_are(rows, z, request)):
        return code
    has_corner = len(rows) > 1 and rows[0].blanks[:1] == (0,) and rows[1].blanks[:1] != (0,)
    if chosen == "qc" or (may_have_header and not has_corner and _is_qc(rows, request)):
        if states_z and rows[0].cells[2:] != [z]:
            source.warn(rows[0].line, f"z = {z} is stated too, but this header was followed")
        return read_qc(rows, request)
    if not is_rectangle and len(rows[0].cells) == 2 and not first_gap(rows):
        rows = _below_size_header(rows, request)
    else:
        if table.is_plain:
            check_for_a_second_matrix(rows, text, request)
        rows = rows if marked else without_labels(rows, z, request)
    if z is not None and chosen in (None, "exponent") and not marked:
        rows = with_gaps_as_zero_blocks(rows, request)
    if chosen is None and not first_gap(rows):
        refuse_ragged(rows, text, request)
    return read_bare(rows, table.name, z, marked, request)


def _lists_if_they_are(rows: list[Row], z: int | None, request: Request) -> Code | None:
    """Whatever can be a table of shifts below z is that."""
    if _has_matching_qc_header(rows) or any(tuple in map(type, row.cells) for row in rows):
        return None
    largest, is_ragged = (
        max(max(row.cells) for row in rows),
        len(rows[0].cells) != len(rows[-1].cells),
    )
    if largest <= 3 or (z is not None and largest < max(z, len(rows) * 1.1) and not is_ragged):
        return None
    lists = Lists(rows, request)
    if z is None and lists.look_like_addresses():
        return lists.as_addresses()
    return lists.as_positions() if lists.look_like_positions() and not request.for_lifting else None


def _is_nonbinary_alist(rows: list[Row]) -> bool:
    widths = [len(row.cells) for row in rows[:4]]
    return len(widths) == 4 and widths[:2] == [3, 2] and widths[2:] == rows[0].cells[:2]


def _alist_if_it_is_one(rows: list[Row], request: Request) -> Code | None:
    """Two numbers on each of two lines start an alist, unless every line has two."""
    if any(len(row.cells) != 2 for row in rows):
        return read_alist(rows, request)
    if rows[0].cells == [2, len(rows) - 1]:
        cause = "a size header or a row? Delete this line, or give --format protograph"
        raise request.source.error(rows[0].line, cause)
    return None


def _has_matching_qc_header(rows: list[Row]) -> bool:
    header, *body = rows
    if len(header.cells) != 3 or tuple in map(type, header.cells) or not body:
        return False
    L, J, _ = header.cells
    return len(body[0].cells) == L and len(body) in (J, J + 1)


def _is_qc(rows: list[Row], request: Request) -> bool:
    header, *body = rows
    if len(header.cells) != 3 or tuple in map(type, header.cells) or min(header.cells) < 1:
        return False
    L, J, z = header.cells
    if not body:
        return max(L, z) > MOST_PARALLEL_EDGES
    if len(body[0].cells) != 3:
        return True
    if 3 not in (L, J) or (len(body) - J not in (0, 1) if L == 3 else len(body) != L):
        return L == 3 and z > MOST_PARALLEL_EDGES and request.z is None
    if request.z not in (None, z):
        return False
    set_apart = body[0].line > header.line + 1
    has_shifts = any(isinstance(cell, tuple) or cell < 0 for row in body for cell in row.cells)
    if has_shifts or z > MOST_PARALLEL_EDGES or (set_apart and L == 3):
        return True
    if L != 3 or any(cell >= z for row in body for cell in row.cells):
        return False
    raise request.source.error(
        header.line,
        "this line may be a .qc header or a row: give --format qc or --format protograph",
    )


def _below_size_header(rows: list[Row], request: Request) -> list[Row]:
    header, *body = rows
    sizes, width = integers(header, request.source), len(body[0].cells)
    columns, height = sizes[::-1] if width == sizes[1] != sizes[0] else sizes
    if all(len(row.cells) != columns for row in body):
        raise request.source.error(
            header.line,
            f"2 entries here but {width} on line {body[0].line}, and it isn't a size header",
        )
    check_width(body, columns, request.source)
    check_height(body, height, header, request.source)
    return body

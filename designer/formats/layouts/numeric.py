"""Tell the formats that are nothing but rows of numbers apart."""

import re
from contextlib import suppress
from dataclasses import replace

from ...codes.code import Code
from ...models.errors import InputError
from ...models.protograph import Protograph
from ..request import Request
from ..syntax.margins import (
    refuse_a_second_matrix,
    refuse_inner_empty_cells,
    with_empty_cells_as_zero_blocks,
    without_labels,
)
from ..syntax.rows import Row, check_height, check_width, first_gap, integers
from ..syntax.tables import Table, read_table
from .alist import read_alist
from .bare import MOST_PARALLEL_EDGES, read_bare, read_named_list
from .entries import check_heading, entries_text, read_entry_lines
from .lookalikes import Unread, refuse_lists, refuse_ragged, refuse_rows, refuse_text
from .shifts import read_qc

_STATED_PROTOGRAPH = re.compile(r"(?m)^[#%] protograph\b")
_PRINTED_SIZE = re.compile(r"(?m)^# protograph ([0-9]{1,9})×")


def read_numeric(text: str, request: Request) -> Code | Protograph:
    if request.fields:
        entries = entries_text(text, request)
        check_heading(entries or text, request)
        if entries is not None:
            return read_entry_lines(entries, request)
    try:
        return _read_table(text, request)
    except InputError as error:
        if request.format is None and not isinstance(error, Unread):
            refuse_text(text, request)
        raise


def _read_table(text: str, request: Request) -> Code | Protograph:
    table = read_table(text, request)
    if request.format is None and _STATED_PROTOGRAPH.search(text[:2000]):
        table, request = replace(table, is_saved=True), replace(request, format="protograph")
    # A printed protograph has lines that rule off its blocks, but its heading says where it ends.
    if (printed := _PRINTED_SIZE.search(text)) and int(printed[1]) == len(table.rows):
        table = replace(table, is_plain=False)
    if named := read_named_list(table, request):
        return named
    if alist := _whole_alist(table, request):
        return alist
    if request.format is None and not table.is_saved and not _has_matching_qc_header(table.rows):
        refuse_rows(table.rows, text, table.z, request)
        refuse_lists(table, request)
    if headed := _read_by_header(table, request):
        return headed
    rows = _entries_of(table, request)
    if request.format is None and not first_gap(rows):
        refuse_ragged(rows, text, request)
    return read_bare(replace(table, rows=rows), request)


def _may_have_header(table: Table, request: Request) -> bool:
    """Even rows beside a stated z are shifts from the first on."""
    states_z = table.z is not None and (request.z is None or not table.is_plain)
    is_rectangle = len({len(row.cells) for row in table.rows}) == 1
    return request.format is None and request.labels is None and not (states_z and is_rectangle)


def _whole_alist(table: Table, request: Request) -> Code | None:
    """It can look like a list of entries or of positions, but only an alist reads as one."""
    if _may_have_header(table, request) and len(table.rows[0].cells) == 2:
        with suppress(InputError):
            return read_alist(table.rows, request)
    return None


def _read_by_header(table: Table, request: Request) -> Code | Protograph | None:
    """An alist or a .qc file, or None if the first line is the header of neither."""
    rows = table.rows
    if request.format in (None, "alist") and _is_nonbinary_alist(rows):
        cause = f"this is a non-binary alist, over GF({rows[0].cells[2]})"
        raise request.source.error(rows[0].line, f"{cause}; only binary codes are supported")
    if request.format == "alist":
        return read_alist(rows, request)
    if request.format == "qc":
        return read_qc(rows, request)
    if not _may_have_header(table, request):
        return None
    if len(rows) > 1 and len(rows[0].cells) == len(rows[1].cells) == 2:
        return _alist_if_it_is_one(rows, request)
    if not _is_qc(rows, request):
        return None
    if request.z is None and table.z not in (None, rows[0].cells[2]):
        cause = f"this header has z = {rows[0].cells[2]}, but z = {table.z} is stated too"
        raise request.source.error(rows[0].line, f"{cause}; --format qc follows the header")
    return read_qc(rows, request)


def _entries_of(table: Table, request: Request) -> list[Row]:
    """The rows without their line of sizes or their labels."""
    rows = table.rows
    is_rectangle = len({len(row.cells) for row in rows}) == 1
    if not is_rectangle and len(rows[0].cells) == 2 and not first_gap(rows):
        return _below_size_header(rows, request)
    if table.is_plain:
        refuse_a_second_matrix(rows, request)
    rows = without_labels(table, request)
    if table.z is not None and request.format in (None, "exponent"):
        rows = with_empty_cells_as_zero_blocks(rows, request)
    refuse_inner_empty_cells(rows, request)
    return rows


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
    if header.blanks[:1] == (0,) and body[0].blanks[:1] != (0,):
        return False  # a heading beside an empty corner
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

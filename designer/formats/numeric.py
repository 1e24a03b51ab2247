"""Tell the formats that are nothing but rows of numbers apart."""

import re
from contextlib import suppress

from ..code import Code
from ..models.errors import InputError
from ..models.protograph import Protograph
from .alist import read_alist
from .protographs import read_counts
from .request import Request
from .rows import Row, check_height, check_width, integers, read_rows
from .shifts import read_exponents, read_qc

_STATED_Z = re.compile(r"(?im)^[#% \t]*z *= *([0-9]{1,18})[ \t;]*$")
_STATED_PROTOGRAPH = re.compile(r"(?m)^[#%] protograph\b")
_MOST_PARALLEL_EDGES = 10


def read_numeric(text: str, request: Request) -> Code | Protograph:
    source, chosen = request.source, request.format
    rows = read_rows(text, source)
    if not rows:
        raise source.error(None, "it holds no matrix")
    marked = bool(_STATED_PROTOGRAPH.search(text[:2000]))
    stated_z = _STATED_Z.search(text[:2000])
    headless = marked or (stated_z and len({len(row.cells) for row in rows}) == 1)
    if chosen == "qc" or (chosen is None and not headless and _is_qc(rows, request)):
        return read_qc(rows, request)
    if chosen == "alist":
        return read_alist(rows, request)
    if len(rows) > 1 and len(rows[0].cells) == 2:
        two_wide = all(len(row.cells) == 2 for row in rows)
        if chosen is None and not headless and len(rows[1].cells) == 2:
            if not two_wide:
                return read_alist(rows, request)
            with suppress(InputError):
                return read_alist(rows, request)
            if rows[0].cells == [2, len(rows) - 1]:
                raise source.error(
                    rows[0].line,
                    "a size header or a row? Delete this line, or give --format protograph",
                )
        if not two_wide:
            rows = _below_size_header(rows, request)
    z = request.z or (int(stated_z[1]) if stated_z else None)
    if chosen == "matrix":
        return Code.from_matrix(read_counts(rows, request).matrix)
    if chosen == "protograph" or (chosen is None and marked):
        return read_counts(rows, request)
    if chosen == "exponent" or z is not None:
        return read_exponents(rows, z, request)
    if any(isinstance(cell, tuple) or cell == -1 for row in rows for cell in row.cells):
        return read_exponents(rows, None, request)
    check_width(rows, len(rows[0].cells), source)
    if might_be_shifts([row.cells for row in rows]):
        raise source.error(
            None,
            "these entries look more like shifts than edge counts: give --z (to lift, --format "
            "exponent) if they are, or --format protograph if not",
        )
    return read_counts(rows, request)


def might_be_shifts(matrix: list[list[int]]) -> bool:
    """Large entries, or the zero first row and column that shifts are usually normalised to."""
    largest = max(map(max, matrix))
    normalised = not any(matrix[0]) and not any(row[0] for row in matrix)
    return largest > (3 if normalised else _MOST_PARALLEL_EDGES)


def _is_qc(rows: list[Row], request: Request) -> bool:
    header, *body = rows
    if len(header.cells) != 3 or tuple in map(type, header.cells) or min(header.cells) < 1:
        return False
    L, J, z = header.cells
    if not body:
        return max(L, z) > _MOST_PARALLEL_EDGES
    if len(body[0].cells) != 3:
        return True
    if 3 not in (L, J) or (len(body) - J not in (0, 1) if L == 3 else len(body) != L):
        return L == 3 and z > _MOST_PARALLEL_EDGES and request.z is None
    if request.z not in (None, z):
        return False
    set_apart = body[0].line > header.line + 1
    has_shifts = any(isinstance(cell, tuple) or cell < 0 for row in body for cell in row.cells)
    if has_shifts or z > _MOST_PARALLEL_EDGES or (set_apart and L == 3):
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

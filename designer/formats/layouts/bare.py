"""What a bare table of numbers means: a parity-check matrix, shifts, or edge counts."""

import re
from pathlib import Path

import numpy as np

from ...codes.code import Code
from ...models.errors import InputError
from ...models.protograph import Protograph
from ..request import Request
from ..structure import with_circulants
from ..syntax.margins import refuse_a_second_matrix
from ..syntax.rows import Row, check_width, integers
from ..syntax.tables import Table
from .addresses import read_addresses
from .entries import read_entries
from .lists import Lists, read_positions
from .lookalikes import refuse_as_shifts
from .protographs import read_counts
from .shifts import read_exponents

MOST_PARALLEL_EDGES, _MOST_USUAL_EDGES = 10, 3
# Shifts that are normalised have zeros in their first row and column: half of a 3×4 table.
_MOST_ZERO_SHIFTS = 0.6
# Protographs this wide exist, 5G's among them, but most such files of zeros and ones are an H.
WIDE_FOR_A_PROTOGRAPH = 40
_NAME_OF_H = re.compile(
    r"H[xzXZ]?(?:[_\-.]?[0-9].*|_?(?i:mat|matrix|sparse|dense|full))?|(?i:pcm|parity_?check\w*)"
)


def is_name_of_h(name: str) -> bool:
    return bool(_NAME_OF_H.fullmatch(name))


def read_named_list(table: Table, request: Request) -> Code | Protograph | None:
    """Entries, positions or addresses, which are read only when an option names them."""
    if request.fields:
        return read_entries(table.rows, [], table.z, request)
    is_addresses = request.format == "dvb" or (request.format is None and request.n is not None)
    if request.format != "positions" and not is_addresses:
        return None
    if table.is_plain:
        refuse_a_second_matrix(table.rows, request)
    lists = Lists(table.rows, request)
    return read_addresses(lists, request) if is_addresses else read_positions(lists, request)


def read_bare(table: Table, request: Request) -> Code | Protograph:
    rows = table.rows
    if request.format == "protograph":
        return read_counts(rows, request)
    check_width(rows, len(rows[0].cells), request.source)
    if request.format == "matrix":
        return _parity_check_matrix(rows, request)
    if request.format != "exponent" and all(set(row.cells) <= {0, 1} for row in rows):
        return _read_zeros_and_ones(table, request)
    if request.format == "exponent" or table.is_saved:
        return read_exponents(rows, table.z, request)
    has_shifts = any(isinstance(cell, tuple) or cell == -1 for row in rows for cell in row.cells)
    if not has_shifts:
        _refuse_another_field(table, request)
    if has_shifts or table.z is not None:
        refuse_as_shifts(table, request)
        return read_exponents(rows, table.z, request)
    if _might_be_shifts([row.cells for row in rows]):
        cause = "these entries look more like shifts than edge counts"
        advice = "give --z (to lift, --format exponent) if they are, or else --format protograph"
        raise request.source.error(None, f"{cause}: {advice}")
    return read_counts(rows, request)


def _refuse_another_field(table: Table, request: Request) -> None:
    """Entries from 0 up, some of them above 1, may be a parity-check matrix over GF(q)."""
    matrix = np.array([row.cells for row in table.rows])
    is_wide = matrix.shape[1] >= WIDE_FOR_A_PROTOGRAPH
    if table.z is not None or matrix.max() > MOST_PARALLEL_EDGES:
        # As shifts, so many zeros would be identities that close 4-cycles everywhere.
        if len(matrix) > 2 and np.mean(matrix == 0) > _MOST_ZERO_SHIFTS:
            raise not_binary(table.name, request)
    elif is_name_of_h(table.name) or (is_wide and not table.is_like_saved_counts):
        raise not_binary(table.name, request)
    elif is_wide:
        cause = "its entries are not binary, and were read as the edge counts of a protograph"
        request.source.warn(None, f"{cause}; codes over other fields are not supported")


def not_binary(name: str, request: Request) -> InputError:
    return request.source.error(
        None,
        f"{name or 'the matrix'} has entries that are not binary, and codes over other fields are "
        "not supported; give --format protograph if they are edge counts, or --format exponent if "
        "they are shifts and each 0 is an identity",
    )


def _might_be_shifts(matrix: list[list[int]]) -> bool:
    """Large entries, or the zero first row and column that shifts are usually normalised to."""
    largest = max(map(max, matrix))
    normalised = not any(matrix[0]) and not any(row[0] for row in matrix)
    return largest > (_MOST_USUAL_EDGES if normalised else MOST_PARALLEL_EDGES)


def _parity_check_matrix(rows: list[Row], request: Request) -> Code:
    for row in rows:
        if not set(integers(row, request.source)) <= {0, 1}:
            raise request.source.error(row.line, "a parity-check matrix holds only zeros and ones")
    return Code.from_matrix(np.array([bytearray(row.cells) for row in rows], np.uint8))


def _read_zeros_and_ones(table: Table, request: Request) -> Code | Protograph:
    source, rows, z = request.source, table.rows, table.z
    file_name = Path(source.name).name.partition(".")[0]
    is_named = is_name_of_h(table.name) or is_name_of_h(file_name)
    if table.is_saved:
        # This package saves small shifts so, and other people save H so.
        may_be_h = is_named or request.z is not None or len(rows[0].cells) >= WIDE_FOR_A_PROTOGRAPH
        if not may_be_h or len(rows) % (z or 1) or len(rows[0].cells) % (z or 1):
            return read_exponents(rows, z, request)
    if z is None and request.for_lifting:
        return read_counts(rows, request)
    if z is None and not is_named and not request.needs_code:
        advice = "if it is the parity-check matrix H, give --format matrix"
        source.warn(None, f"it was read as a protograph; {advice}")
        return read_counts(rows, request)

    if len(rows) > len(rows[0].cells) and not request.transpose:
        advice = "give --transpose if each line is a bit, or --format matrix if each is a check"
        raise source.error(None, f"it has more rows than columns; {advice}")
    try:
        code = with_circulants(_parity_check_matrix(rows, request), z or 1)
    except InputError as error:
        advice = "give --format exponent for shifts, or --format matrix and no --z for H"
        raise source.error(None, f"{error}; {advice}") from None
    if not is_named:
        other = "--format exponent reads shifts" if z else "if it is a protograph, lift it first"
        source.warn(None, f"its zeros and ones were read as H; {other}")
    return code

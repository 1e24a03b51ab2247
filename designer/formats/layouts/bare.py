"""What a bare table of numbers means: a parity-check matrix, shifts, or edge counts."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...code import Code
from ...models.errors import InputError
from ...models.protograph import Protograph
from ..request import Request
from ..structure import with_circulants
from ..syntax.rows import Row, check_width, integers
from .protographs import read_counts
from .shifts import read_exponents

MOST_PARALLEL_EDGES = 10
# Protographs this wide exist, 5G's among them, but most such files of zeros and ones are an H.
WIDE_FOR_A_PROTOGRAPH = 40
_NAME_OF_H = re.compile(
    r"H[xzXZ]?(?:[_\-.]?[0-9].*|_?(?i:mat|matrix|sparse|dense|full))?|(?i:pcm|parity_?check\w*)"
)


def is_name_of_h(name: str) -> bool:
    return bool(_NAME_OF_H.fullmatch(name))


def read_bare(
    rows: list[Row], name: str, z: int | None, is_marked: bool, request: Request
) -> Code | Protograph:
    """`is_marked` means that the file calls itself a protograph."""
    source, chosen = request.source, request.format
    if chosen == "protograph" or (chosen is None and is_marked):
        return read_counts(rows, request)
    check_width(rows, len(rows[0].cells), source)
    if chosen == "matrix":
        return _parity_check_matrix(rows, request)
    is_binary = all(set(row.cells) <= {0, 1} for row in rows)
    if chosen is None and is_binary and (code := _as_h_if_sensible(rows, name, z, request)):
        return code
    has_shifts = any(isinstance(cell, tuple) or cell == -1 for row in rows for cell in row.cells)
    if chosen == "exponent" or z is not None or has_shifts:
        return read_exponents(rows, z, request)
    if might_be_shifts([row.cells for row in rows]):
        raise source.error(
            None,
            "these entries look more like shifts than edge counts: give --z (to lift, --format "
            "exponent) if they are, or else --format protograph",
        )
    if is_binary and not request.for_lifting:
        source.warn(
            None,
            "it was read as a protograph; if it is the parity-check matrix H, give --format matrix",
        )
    elif is_name_of_h(name) and not is_binary:
        source.warn(
            None,
            f"{name} is not binary, and was read as edge counts; codes over other fields are not "
            "supported",
        )
    return read_counts(rows, request)


def might_be_shifts(matrix: list[list[int]]) -> bool:
    """Large entries, or the zero first row and column that shifts are usually normalised to."""
    largest = max(map(max, matrix))
    normalised = not any(matrix[0]) and not any(row[0] for row in matrix)
    return largest > (3 if normalised else MOST_PARALLEL_EDGES)


def _parity_check_matrix(rows: list[Row], request: Request) -> Code:
    for row in rows:
        if not set(integers(row, request.source)) <= {0, 1}:
            raise request.source.error(row.line, "a parity-check matrix holds only zeros and ones")
    return Code.from_matrix(np.array([bytearray(row.cells) for row in rows], np.uint8))


def _as_h_if_sensible(rows: list[Row], name: str, z: int | None, request: Request) -> Code | None:
    source, width = request.source, len(rows[0].cells)
    is_named = is_name_of_h(name) or is_name_of_h(Path(source.name).name.partition(".")[0])
    if z is None:
        if not (is_named or request.needs_code) or request.for_lifting:
            return None
        if not is_named:
            source.warn(
                None, "its zeros and ones were read as H; if it is a protograph, lift it first"
            )
        return _parity_check_matrix(rows, request)
    # A tiny table with a stated z is as this package writes shifts.
    if request.z is not None or is_named or width >= WIDE_FOR_A_PROTOGRAPH:
        with suppress(InputError):
            code = with_circulants(_parity_check_matrix(rows, request), z)
            if not is_named:
                source.warn(
                    None,
                    f"it was read as H, made of circulants of size {z}; --format exponent reads it "
                    "as shifts",
                )
            return code
        source.warn(
            None,
            f"it is not made of circulants of size {z}, so its zeros and ones were read as shifts; "
            "if it is H, give --format matrix and no --z",
        )
    return None

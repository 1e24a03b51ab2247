"""Matrix Market files."""

import re

import numpy as np
import scipy.sparse

from ...codes.code import Code
from ...codes.matrix.circulants import check_code_size
from ...models.errors import InputError, whole_number
from ...models.protograph import Protograph
from ..request import Request
from ..syntax.rows import check_height, check_width, integers, numbered_lines, plain_rows
from .variables import UNNAMED, read_variables


def read_matrix_market(text: str, request: Request) -> Code | Protograph:
    """Read here and not by SciPy, so that pasted forms work and errors name their line."""
    source = request.source
    banner = re.search(r"(?i)%%MatrixMarket\W+matrix\W+(\w+)\W+(\w+)\W+([\w-]+)", text[:2000])
    if banner and banner[2].lower() == "complex":
        raise source.error(1, "it is a complex matrix, and only binary codes are supported")
    rows = plain_rows(list(numbered_lines(text, source)), source)
    if not banner or not rows:
        raise source.error(1, "expected a %%MatrixMarket line and the matrix's size")
    if (order := re.search(r"(?im)^%.*\bfield\W+GF\(([0-9^]+)\)", text[:2000])) and order[1] != "2":
        line = text.count("\n", 0, order.start()) + 1
        raise source.error(
            line, f"this matrix is over GF({order[1]}); only binary codes are supported"
        )
    layout, field, symmetry = (word.lower() for word in banner.groups())
    if layout not in ("coordinate", "array") or symmetry not in ("general", "symmetric"):
        raise source.error(1, f"a {symmetry} matrix in {layout} layout is not supported")
    (header, *body), listed = rows, layout == "coordinate"
    check_width([header], 2 + listed, source)
    with request.blame(header.line):
        m, n = (whole_number("a size", size, 1, 2**62) for size in integers(header, source)[:2])
        check_code_size(m, n)
        if symmetry == "symmetric" and m != n:
            raise InputError("a symmetric matrix must be square")
    check_width(body, 3 - (field == "pattern") if listed else 1, source)
    stored = m * n if symmetry == "general" else n * (n + 1) // 2
    check_height(body, header.cells[2] if listed else stored, header, source)
    if listed:
        places: set[int] = set()
        for count, row in enumerate(body, 1):
            j, l = integers(row, source)[:2]
            places.add(j * n + l)
            if not (1 <= j <= m and 1 <= l <= n) or len(places) < count:
                raise source.error(row.line, f"this entry is repeated or outside {m}×{n}")
        entries = np.array([[*row.cells, 1][:3] for row in body], np.int64).reshape(-1, 3)
        matrix = scipy.sparse.coo_array(
            (entries[:, 2], (entries[:, 0] - 1, entries[:, 1] - 1)), (m, n)
        )
    else:
        by_column = np.divmod(np.arange(m * n), m) if symmetry == "general" else np.triu_indices(n)
        values = [integers(row, source)[0] for row in body]
        matrix = scipy.sparse.coo_array((values, by_column[::-1]), (m, n))
    if symmetry == "symmetric":
        matrix = matrix + matrix.T - scipy.sparse.diags_array(matrix.diagonal(), dtype=np.int64)
    name = "protograph" if re.search(r"(?m)^% ?protograph$", text[:2000]) else UNNAMED
    return read_variables({name: matrix}, request)

"""Find the matrix among the named values of a workspace, an archive or a JSON object."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse

from ...code import Code
from ...matrix.circulants import check_code_size
from ...models.errors import InputError
from ...models.protograph import Protograph, check_protograph_size
from ..layouts.bare import WIDE_FOR_A_PROTOGRAPH, is_name_of_h, might_be_shifts
from ..layouts.entries import read_entries
from ..layouts.lookalikes import refuse_rows
from ..layouts.shifts import read_exponents
from ..request import Number, Request
from ..structure import with_circulants
from ..syntax.rows import Row

UNNAMED = "the matrix"
_SCALARS, _MOST_CELLS = ((), (1,), (1, 1)), 1_000


def read_variables(variables: dict[str, Any], request: Request) -> Code | Protograph:
    """Zeros and ones are a parity-check matrix, unless the file or the caller says protograph."""
    marks = _whole_numbers(variables.pop("punctured", []), "punctured")
    variables.pop("permutation", None)  # from `convert --systematic`; H is complete without it
    if "z" in variables and "H" in variables and request.variable != "shifts":
        variables.pop("shifts", None)  # the same matrix, as this package saves it
    variables = dict(part for item in variables.items() for part in _flattened(*item))
    sizes = [n for n, own in variables.items() if Number(n, 0).is_z and own.shape in _SCALARS]
    numbers = [Number(n, int(_whole_numbers(variables.pop(n), n)[0])) for n in sizes]
    name = _choose(variables, request)
    z = request.circulant_size(numbers, name)
    if unused := [other for other in variables if other != name and request.variable is None]:
        request.source.warn(
            None, f"{name} was read, and not {', '.join(unused[:12])}; --variable picks another"
        )
    matrix = variables[name]
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or 0 in matrix.shape:
        raise InputError(f"{name} is not a two-dimensional matrix of numbers")
    sparse = scipy.sparse.issparse(matrix)
    ones = matrix.nnz if sparse else int(np.count_nonzero(matrix))
    check_code_size(matrix.shape[0], matrix.shape[1], ones)
    if not sparse and matrix.dtype.kind == "f":
        matrix = np.where(np.isfinite(matrix), matrix, -1)  # NaN or inf for a zero block
    entries = _whole_numbers(matrix.tocoo().data if sparse else matrix, name)
    if request.fields and not sparse:
        return read_entries(_as_rows(matrix), [], z, request)
    punctured = [int(mark) - 1 for mark in marks]
    as_protograph = name == "protograph" or request.format == "protograph"
    is_binary = entries.min(initial=0) >= 0 and entries.max(initial=0) <= 1
    if is_binary and not as_protograph and request.format != "exponent":
        code = Code.from_matrix(matrix.astype(np.int8))
        return with_circulants(code, z, punctured) if z or punctured else code
    if (
        not as_protograph
        and sparse
        and (is_name_of_h(name) or z or entries.min() < 0)
        and request.format != "exponent"
    ):
        raise _not_binary(name)
    check_protograph_size(*matrix.shape)
    rows = _as_rows(matrix.toarray() if sparse else matrix)
    dense = [row.cells for row in rows]
    if request.format is None and not as_protograph:
        refuse_rows(rows, "", z, request)
    if not as_protograph and (
        z or entries.min() < 0 or might_be_shifts(dense) or request.format == "exponent"
    ):
        return read_exponents(rows, z, request)
    if not as_protograph and is_name_of_h(name):
        raise _not_binary(name)
    if not as_protograph and matrix.shape[1] >= WIDE_FOR_A_PROTOGRAPH:
        request.source.warn(
            None,
            "its entries are not binary, and were read as edge counts; other fields are not "
            "supported",
        )
    return Protograph(dense, punctured)


def _as_rows(matrix: Any) -> list[Row]:
    return [Row(j + 1, cells) for j, cells in enumerate(matrix.astype(np.int64).tolist())]


def _not_binary(name: str) -> InputError:
    return InputError(
        f"{name} has entries that are not binary, and codes over other fields are not supported; "
        "give --format protograph for edge counts, or --format exponent for shifts"
    )


def _whole_numbers(values: Any, name: str) -> Any:
    values = np.ravel(values)
    is_float = values.dtype.kind == "f"
    if values.dtype.kind not in "biuf" or (
        is_float and not ((abs(values) < 2**53) & (values % 1 == 0)).all()
    ):
        raise InputError(f"{name} holds something other than whole numbers")
    return values


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """MATLAB's structs and cell arrays give a variable for each field and cell."""
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value.ravel()[0][field])
    elif value.dtype.names or (value.dtype.kind == "O" and value.ndim):
        marks = "()" if value.dtype.names else "{}"
        for index, part in enumerate(value.ravel(order="F")[:_MOST_CELLS], 1):
            yield from _flattened(f"{name}{marks[0]}{index}{marks[1]}", part)
    else:
        yield name, value


def _choose(variables: dict[str, Any], request: Request) -> str:
    if chosen := request.pick([name for name in variables if name != UNNAMED]):
        return chosen
    for name in ("protograph", "H"):
        if name in variables:
            return name
    shapes = {n: v.shape for n, v in variables.items() if v.ndim == 2 and v.dtype.kind in "biuf"}
    # A vector or a lone number counts only where there is nothing larger.
    for least_side, least_size in ((2, 4), (1, 2), (1, 1)):
        names = [
            n for n, (j, l) in shapes.items() if min(j, l) >= least_side and j * l >= least_size
        ]
        if len(names) == 1:
            return names[0]
        if names:
            raise InputError(
                f"it holds several matrices; choose with --variable among {', '.join(names)}"
            )
    raise InputError(
        "it holds no two-dimensional matrix of numbers among "
        f"{', '.join(variables) or 'its contents'}"
    )

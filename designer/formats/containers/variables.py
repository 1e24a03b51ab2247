"""Find the matrix among the named values of a workspace, an archive or a JSON object."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from ...codes.code import Code
from ...codes.matrix.circulants import check_code_size
from ...models.errors import InputError
from ...models.protograph import Protograph, check_protograph_size
from ..layouts.bare import not_binary, read_bare, read_named_list
from ..layouts.lookalikes import refuse_lists, refuse_rows
from ..request import Number, Request
from ..structure import with_circulants
from ..syntax.rows import Row
from ..syntax.tables import Table

UNNAMED = "the matrix"
_CONTAINER_FORMATS = ("npy", "npz", "mat", "mtx", "octave", "json")
_SCALARS, _MOST_CELLS = ((), (1,), (1, 1)), 1_000


def read_variables(variables: dict[str, Any], request: Request) -> Code | Protograph:
    """Zeros and ones are a parity-check matrix, unless the file or the caller says protograph."""
    punctured = [int(l) - 1 for l in _whole_numbers(variables.pop("punctured", []), "punctured")]
    arrays, sizes = _arrays_and_sizes(variables, request)
    name = _choose(arrays, request)
    z = request.circulant_size(sizes, name)
    if unused := [other for other in arrays if other != name and request.variable is None]:
        others = ", ".join(unused[:12])
        request.source.warn(None, f"{name} was read, and not {others}; --variable picks another")

    matrix = _checked(arrays[name], name)
    if name == "protograph" or request.format == "protograph":
        return Protograph([row.cells for row in _as_rows(matrix)], punctured)
    is_list = request.fields or request.n or request.format in ("positions", "dvb")
    is_table = request.format == "exponent" or (is_list and not scipy.sparse.issparse(matrix))
    if not is_table and _is_binary(matrix):
        code = Code.from_matrix(matrix.astype(np.int8))
        return with_circulants(code, z, punctured) if z or punctured else code
    if not is_table and scipy.sparse.issparse(matrix):
        raise not_binary(name, request)
    table = Table(
        _as_rows(matrix), name, z, neighbours=_neighbours(arrays, name),
        is_like_saved_counts=name == UNNAMED and _is_like_a_saved_protograph(matrix),
    )  # fmt: skip
    return _with_puncturing(_read_dense(table, request), punctured)


def _arrays_and_sizes(
    variables: dict[str, Any], request: Request
) -> tuple[dict[str, Any], list[Number]]:
    """Every field and cell under a name of its own, and apart from them the values of z."""
    variables.pop("permutation", None)  # from `convert --systematic`; H is complete without it
    if "z" in variables and "H" in variables and request.variable != "shifts":
        variables.pop("shifts", None)  # the same matrix, as this package saves it
    arrays, sizes = {}, []
    for variable in variables.items():
        for name, value in _flattened(*variable):
            if Number(name, 0).is_z and value.shape in _SCALARS:
                sizes.append(Number(name, int(_whole_numbers(value, name)[0])))
            else:
                arrays[name] = value
    return arrays, sizes


def _checked(matrix: Any, name: str) -> Any:
    """Whole numbers within the limits, with -1 for NaN and inf."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or 0 in matrix.shape:
        raise InputError(f"{name} is not a two-dimensional matrix of numbers")
    if scipy.sparse.issparse(matrix):
        check_code_size(matrix.shape[0], matrix.shape[1], matrix.nnz)
        _whole_numbers(matrix.tocoo().data, name)
        return matrix
    check_code_size(matrix.shape[0], matrix.shape[1], int(np.count_nonzero(matrix)))
    if matrix.dtype.kind == "f":
        matrix = np.where(np.isfinite(matrix), matrix, -1)
    _whole_numbers(matrix, name)
    return matrix


def _is_binary(matrix: Any) -> bool:
    entries = matrix.tocoo().data if scipy.sparse.issparse(matrix) else matrix
    return bool(entries.min(initial=0) >= 0 and entries.max(initial=0) <= 1)


def _is_like_a_saved_protograph(matrix: Any) -> bool:
    """An .npy can't say what it holds. From girth 10 on, a row has one double edge at most."""
    is_small = matrix.dtype == np.int64 and matrix.min() >= 0 and matrix.max() <= 2
    return bool(is_small and (matrix == 2).sum(axis=1).max() <= 1)


def _as_rows(matrix: Any) -> list[Row]:
    check_protograph_size(*matrix.shape)
    dense = matrix.toarray() if scipy.sparse.issparse(matrix) else matrix
    return [Row(j + 1, cells) for j, cells in enumerate(dense.astype(np.int64).tolist())]


def _neighbours(arrays: dict[str, Any], name: str) -> dict[str, list[Row]]:
    found = {}
    for other, value in arrays.items():
        if other != name and value.shape == arrays[name].shape:
            with suppress(InputError):
                found[other] = _as_rows(_checked(value, other))
    return found


def _read_dense(table: Table, request: Request) -> Code | Protograph:
    if request.format in _CONTAINER_FORMATS:
        request = replace(request, format=None)  # it says nothing of what the numbers mean
    if named := read_named_list(table, request):
        return named
    if request.format is None:
        refuse_rows(table.rows, "", table.z, request)
        refuse_lists(table, request)
    return read_bare(table, request)


def _with_puncturing(value: Code | Protograph, punctured: list[int]) -> Code | Protograph:
    if not punctured:
        return value
    if isinstance(value, Protograph):
        return Protograph(value.matrix, punctured)
    edges = value.edge_rows, value.edge_columns, value.edge_shifts
    return Code((value.J, value.L), value.z, *edges, punctured)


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

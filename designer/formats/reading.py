"""`read`, and the loading of whatever a library call is handed."""

import os
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..codes.matrix.circulants import MAX_LENGTH
from ..codes.table import Table
from ..findings.result import Result
from ..models.errors import InputError, one_of, whole_number
from ..models.protograph import Protograph
from .detection import READ_FORMATS, parse
from .files import PathLike, display_name, read_bytes
from .request import Loaded, ReadingOptions, Request
from .structure import with_circulants
from .text import Source

_LARGEST_BINARY_PROTOGRAPH = 500
_LARGEST_RANKED = 20_000  # columns


def read(
    path: PathLike,
    *,
    z: int | None = None,
    format: str | None = None,
    **options: Unpack[ReadingOptions],
) -> Code | Protograph | Table:
    """Read a code, a protograph or a table. A saved design gives a `Family`, a kind of code.

    `z` is needed where the file holds shifts but no circulant size. "-" is standard input.
    """
    return load_value(os.fspath(path), z=z, format=format, **options)


def load_value(given: Any, **options: Any) -> Code | Protograph | Table:
    loaded = _load(given, **options)
    return loaded if isinstance(loaded, Table) else loaded.value


def load(given: Any, **options: Any) -> Loaded:
    """Accept a path, a result, an object or a matrix."""
    if isinstance(loaded := _load(given, **options), Table):
        raise InputError(
            f"{_name_of(given)} is a table of codes, for k from {loaded.least_k} to "
            f"{loaded.most_k}. Take one with `design standard FILE --k K --n N -o code.json`"
        )
    return loaded


def load_table(given: Any) -> Table:
    if not isinstance(value := load_value(given, for_lifting=True), Table):
        raise InputError(
            f"{_name_of(given)} is no table for a range of k; `design optimize --k A:B` makes one"
        )
    return value


def _name_of(given: Any) -> str:
    return display_name(given) if isinstance(given, str | os.PathLike) else "this"


def _load(
    given: Any, *, z: int | None = None, format: str | None = None, for_lifting: bool = False,
    needs_code: bool = False, **options: Unpack[ReadingOptions],
) -> Loaded | Table:  # fmt: skip
    z = None if z is None else whole_number("z", z, 1, MAX_LENGTH)
    if format is not None:
        one_of("format", format, READ_FORMATS)
    is_path = isinstance(given, str | os.PathLike)
    source = Source(display_name(given) if is_path else "the matrix")
    request = Request(source, z, format, for_lifting, needs_code).given(**options)
    if request.scaled_from and not for_lifting:
        if z is None:
            raise InputError(
                "scaled_from is the z that a table was made for: give the z you want too"
            )
        options["scaled_from"], made_for = None, request.scaled_from
        return Loaded(_scaled(load_code(given, z=made_for, format=format, **options), z))
    if not is_path:
        return _as_asked(_from_memory(given, request), request, settle=False)
    data = read_bytes(given)
    with request.blame(None):
        return _as_asked(parse(data, request), request, settle=True)


def _scaled(code: Code, z: int) -> Code:
    """As WiMAX does: in proportion, rounded down."""
    _refuse_rate_matching(code, "--scaled-from")
    edges = code.edge_rows, code.edge_columns, code.edge_shifts.astype(np.int64) * z // code.z
    return _with_decoder_of(code, Code((code.J, code.L), z, *edges, code.punctured))


def _refuse_rate_matching(value: Code | Protograph, option: str) -> None:
    if isinstance(value, Family) and not value.is_plain:
        raise InputError(
            f"{option} would lose this design's rate matching and layer order; "
            "`design convert --flat` writes a bare matrix that takes it"
        )


def _with_decoder_of(given: Code | Protograph, code: Code) -> Code:
    """For a code that came from the given one, which had no rate matching."""
    if isinstance(given, Family) and given.decoder:
        return Family(code, decoder=given.decoder)
    return code


def _as_asked(loaded: Loaded | Table, request: Request, settle: bool) -> Loaded | Table:
    if isinstance(loaded, Table):
        if request.z or request.transpose or request.puncture is not None:
            raise InputError(
                "--z, --transpose and --puncture are for one code, and this is a table; "
                "`design standard FILE --k K --n N` takes a code from it"
            )
        return loaded
    value = _turned(loaded.value, request)
    value = _punctured(_settle(value, request) if settle else value, request)
    each = (_punctured(_turned(own, request), request) for own in loaded.listed)
    listed = tuple(own for own in each if isinstance(own, Protograph))
    return replace(loaded, value=value, listed=listed)


def load_code(given: Any, **options: Any) -> Code:
    """Like `load`, where only a code will do; an array is then a parity-check matrix."""
    if isinstance(given, list) or hasattr(given, "ndim"):
        options = options | {"format": "matrix"}
    value = load(given, needs_code=True, **options).value
    if isinstance(value, Protograph):
        raise InputError(f"{_name_of(given)} is a protograph: lift it first")
    return value


def load_family(given: Any, **options: Any) -> Family:
    return Family.of(load_code(given, **options))


def _from_memory(given: Any, request: Request) -> Loaded | Table:
    if isinstance(given, Table):
        return given
    if isinstance(given, Code | Protograph):
        return Loaded(given)
    if isinstance(given, Result):
        if given.table is not None:
            return given.table
        if (value := given.code or given.protograph) is None:
            raise InputError(f"this result holds no matrix; its status is {given.status}")
        listed = () if given.code else given.protographs
        return Loaded(value, given.parameters.get("girth"), listed)
    if isinstance(given, list | tuple) and given and all(isinstance(p, Protograph) for p in given):
        return Loaded(given[0], listed=tuple(given))
    if hasattr(given, "tocoo") or request.format == "matrix":
        return Loaded(with_circulants(Code.from_matrix(given), request.z))
    return Loaded(Protograph(given))


def _turned(value: Code | Protograph, request: Request) -> Code | Protograph:
    if not request.transpose:
        return value
    _refuse_rate_matching(value, "--transpose")
    if value.punctured and request.puncture is None:
        raise InputError(
            "--transpose would lose its puncturing, which is of the other side; "
            "add --puncture none to drop that"
        )
    if isinstance(value, Protograph):
        return Protograph(value.matrix.T)
    return Code(
        (value.L, value.J), value.z, value.edge_columns, value.edge_rows, -value.edge_shifts
    )


def _punctured(value: Code | Protograph, request: Request) -> Code | Protograph:
    """The user's list takes the place of the file's."""
    if request.puncture is None:
        return value
    columns = value.mother.L if isinstance(value, Family) else value.L
    if max(request.puncture, default=0) >= columns:
        size = f" of size z = {value.z}" if isinstance(value, Code) else ""
        raise InputError(f"--puncture counts block columns from 0, and there are {columns}{size}")
    if isinstance(value, Protograph):
        return Protograph(value.matrix, request.puncture)
    if value.z == 1 and value.n > _LARGEST_BINARY_PROTOGRAPH and request.puncture:
        request.source.warn(None, "it has no circulants, so --puncture took out single bits")
    if isinstance(value, Family):
        return value.with_punctured(request.puncture)
    edges = value.edge_rows, value.edge_columns, value.edge_shifts
    return Code((value.J, value.L), value.z, *edges, request.puncture)


def _warn_if_absurd(value: Code | Protograph, request: Request) -> None:
    rows, columns = (
        (value.edge_rows, value.edge_columns) if isinstance(value, Code) else value.edges()
    )
    empty_rows, empty = value.J - len(np.unique(rows)), value.L - len(np.unique(columns))
    fault = ""
    if 2 * empty >= value.L:
        fault = f"{empty} of its {value.L} columns are empty"
    elif value.J > value.L:
        fault = "it has more rows than columns"
        if not empty_rows and not empty:
            advice = "leave out --transpose" if request.transpose else "give --transpose"
            request.source.warn(None, f"{fault}; if it is the transpose, {advice}")
            return
    elif value.J == value.L and isinstance(value, Code) and not request.for_lifting:
        fault = "it has no information bits" * (value.n <= _LARGEST_RANKED and value.k == 0)
    if fault:
        request.source.warn(None, f"as it was read {fault}, so it may not be in this layout")


def _settle(value: Code | Protograph, request: Request) -> Code | Protograph:
    _warn_if_absurd(value, request)
    if isinstance(value, Protograph):
        if request.z is not None:
            raise InputError("this is a protograph, which has no shifts for --z to apply to")
        return value
    is_rate_matched = isinstance(value, Family) and not value.is_plain
    if (value.z > 1 or is_rate_matched) and request.z not in (None, value.z):
        raise InputError(f"it says z = {value.z}, but --z says {request.z}")
    small = request.for_lifting and value.n <= _LARGEST_BINARY_PROTOGRAPH
    if value.z > 1 or value.punctured or is_rate_matched or small:
        return value
    code = with_circulants(value, request.z)
    if request.puncture and request.z is None and code.z > 1:
        request.source.warn(
            None, f"--puncture counts the blocks that were found, of z = {code.z}; --z changes that"
        )
    return _with_decoder_of(value, code)

"""`read`: recognise a matrix file by its content, since extensions lie."""

import os
import re
from dataclasses import dataclass
from typing import Any

from ..code import Code
from ..matrix.circulants import MAX_LENGTH
from ..models.errors import InputError, one_of, whole_number
from ..models.protograph import Protograph
from ..result import Result
from .files import PathLike, display_name, read_bytes
from .json_forms import read_document
from .numeric import read_numeric
from .protographs import is_template, read_template
from .report import CODE_HEADING
from .request import Request
from .shifts import is_5g_table, read_5g_table
from .structure import with_circulants
from .text import Source, decode, parse_json, plain_characters

READ_FORMATS = (
    "alist", "qc", "exponent", "protograph", "matrix", "template", "sionna", "json", "qccsc",
    "mtx", "npz", "npy", "mat",
)  # fmt: skip
_MAGIC = {"npy": b"\x93NUMPY", "npz": b"PK\x03\x04", "mat": b"MATLAB "}
_LARGEST_BINARY_PROTOGRAPH = 500
_JSON_OBJECT = re.compile(r'\s*\{\s*(?:"|\}|$)')


@dataclass(frozen=True)
class Loaded:
    """`girth` is the target of the result that the matrix came from."""

    value: Code | Protograph
    girth: int | None = None


def read(path: PathLike, *, z: int | None = None, format: str | None = None) -> Code | Protograph:
    """Read a code or a protograph; a saved result gives its code, if it has one.

    `z` is needed where the file holds shifts but no circulant size. "-" is standard input.
    """
    return load(os.fspath(path), z=z, format=format).value


def load(
    given: Any, *, z: int | None = None, format: str | None = None, for_lifting: bool = False
) -> Loaded:
    """Accept whatever a library call may be handed: a path, a result, an object or a matrix."""
    z = None if z is None else whole_number("z", z, 1, MAX_LENGTH)
    if format is not None:
        one_of("format", format, READ_FORMATS)
    if isinstance(given, Loaded):
        return given
    if isinstance(given, Code | Protograph):
        return Loaded(given)
    if isinstance(given, Result):
        if given.protograph is None:
            raise InputError(f"this result holds no matrix; its status is {given.status}")
        return Loaded(given.code or given.protograph, given.parameters.get("girth"))
    if hasattr(given, "tocoo") or (format == "matrix" and not isinstance(given, str | os.PathLike)):
        return Loaded(with_circulants(Code.from_matrix(given), z))
    if not isinstance(given, str | os.PathLike):
        return Loaded(Protograph(given))
    request = Request(Source(display_name(given)), z, format, for_lifting)
    data = read_bytes(given)
    with request.blame(None):
        loaded = _parse(data, request)
        return Loaded(_settle(loaded.value, request), loaded.girth)


def _parse(data: bytes, request: Request) -> Loaded:
    chosen = request.format
    kind = next((name for name, magic in _MAGIC.items() if data.startswith(magic)), None)
    if kind == "mat" and b"MAT-file" not in data[:40]:
        kind = None
    if kind := chosen if chosen in _MAGIC else kind:
        from .containers import read_container

        return Loaded(read_container(data, kind, request))
    text = plain_characters(decode(data, request.source))
    if chosen in ("json", "qccsc") or _JSON_OBJECT.match(text):
        return Loaded(*read_document(parse_json(text, request.source)))
    if chosen == "mtx" or "%%matrixmarket" in text[:2000].lower():
        from .containers import read_matrix_market

        return Loaded(read_matrix_market(text, request))
    # A printed result shows its protograph and then its code; keep the line numbers of the code.
    before, heading, after = text.partition("\n" + CODE_HEADING)
    if heading:
        text = "\n" * before.count("\n") + heading + after
    if chosen == "sionna" or (chosen is None and is_5g_table(text)):
        return Loaded(read_5g_table(text, request))
    if chosen == "template" or (chosen in (None, "protograph") and is_template(text)):
        return Loaded(read_template(text, request))
    return Loaded(read_numeric(text, request))


def _settle(value: Code | Protograph, request: Request) -> Code | Protograph:
    if value.J > value.L:
        request.source.warn(None, "it has more rows than columns; it may be the transpose")
    if isinstance(value, Protograph):
        if request.z is not None:
            raise InputError("this is a protograph, which has no shifts for --z to apply to")
        return value
    if value.z > 1 and request.z not in (None, value.z):
        raise InputError(f"it says z = {value.z}, but --z says {request.z}")
    small = request.for_lifting and value.n <= _LARGEST_BINARY_PROTOGRAPH
    if value.z == 1 and not value.punctured and not small:
        return with_circulants(value, request.z)
    return value


def load_code(given: Any, *, z: int | None = None, format: str | None = None) -> Code:
    """Like `load`, where only a code will do; an array is then a parity-check matrix."""
    if isinstance(given, list) or hasattr(given, "ndim"):
        format = "matrix"
    value = load(given, z=z, format=format).value
    if isinstance(value, Protograph):
        name = display_name(given) if isinstance(given, str | os.PathLike) else "this"
        raise InputError(
            f"{name} is a protograph: lift it first, or give --format matrix if it is H"
        )
    return value

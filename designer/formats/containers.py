"""Matrix Market, NumPy's .npy, SciPy's .npz and MATLAB's .mat. Nothing from a file is unpickled."""

import inspect
import io
import pickle
import re
import sys
import zipfile
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from ..code import Code
from ..matrix.circulants import check_code_size
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph, check_protograph_size
from ..solvers.child import start_module
from .files import MAX_FILE_BYTES
from .numeric import might_be_shifts
from .request import Request
from .rows import Row, check_height, check_width, integers, numbered_lines, plain_rows
from .shifts import read_exponents

_MOST_UNPACKED_BYTES = 800_000_000
_MAT_HEADER_BYTES = 116


def read_matrix_market(text: str, request: Request) -> Code | Protograph:
    """Read here and not by SciPy, so that pasted forms work and errors name their line."""
    source = request.source
    banner = re.search(r"(?i)%%MatrixMarket\W+matrix\W+(\w+)\W+(\w+)\W+([\w-]+)", text[:2000])
    rows = plain_rows(list(numbered_lines(text, source)), source)
    if not banner or not rows:
        raise source.error(1, "expected a %%MatrixMarket line and the matrix's size")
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
    name = "protograph" if re.search(r"(?m)^% ?protograph$", text[:2000]) else "H"
    return _interpret({name: matrix}, request)


def read_container(data: bytes, kind: str, request: Request) -> Code | Protograph:
    try:
        variables = {"npy": _npy_variables, "npz": _npz_variables, "mat": _mat_variables}[kind](
            data
        )
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds on damaged files
        raise InputError(f"it can't be read as .{kind}: {error}") from None
    return _interpret(variables, request)


def _npy_variables(data: bytes) -> dict[str, Any]:
    stream = io.BytesIO(data)
    old = np.lib.format.read_magic(stream) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(stream)
    if not dtype.hasobject and np.prod(shape, dtype=float) * dtype.itemsize > len(data):
        raise InputError(f"its header claims a shape of {shape}, more than the file holds")
    return {"matrix": np.load(io.BytesIO(data), allow_pickle=False)}


def _npz_variables(data: bytes) -> dict[str, Any]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"it unpacks past the limit of {_MOST_UNPACKED_BYTES:,} bytes")
        variables = {
            name.removesuffix(".npy"): _npy_variables(archive.read(name))["matrix"]
            for name in archive.namelist()
        }
    if "format" not in variables or "shape" not in variables:
        return variables
    check_code_size(*map(int, variables["shape"]))
    extras: dict[str, Any] = {
        name: variables[name] for name in ("z", "punctured") if name in variables
    }
    name = "protograph" if "is_protograph" in variables else "H"
    return {name: _sound(scipy.sparse.load_npz(io.BytesIO(data))), **extras}


def _sound(matrix: Any) -> Any:
    """SciPy's routines trust the indices of a compressed matrix, and crash on bad ones."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _mat_variables(data: bytes) -> dict[str, Any]:
    """In a child process, because SciPy's reader can crash outright on a damaged file."""
    with start_module(__name__) as process:
        reply = process.communicate(data)[0]
    variables = pickle.loads(reply) if process.returncode == 0 else "it is damaged"
    if isinstance(variables, str):
        raise InputError(f"it can't be read as .mat: {variables}")
    return variables


def _load_mat(data: bytes) -> dict[str, Any] | str:
    try:
        for _, shape, kind in scipy.io.whosmat(io.BytesIO(data)):
            dense = kind not in ("sparse", "logical")
            check_code_size(max(shape), max(shape), int(np.prod(shape, dtype=float)) * dense)
        # SciPy 1.15 added this argument, and later versions warn if it is left out.
        has_choice = "spmatrix" in inspect.signature(scipy.io.loadmat).parameters
        options = {"spmatrix": False} if has_choice else {}
        variables = scipy.io.loadmat(io.BytesIO(data), **options)
        return {name: _sound(v) for name, v in variables.items() if not name.startswith("__")}
    except NotImplementedError:
        return "version 7.3 is HDF5; save it with -v7"
    except Exception as error:
        return str(error)


def _interpret(variables: dict[str, Any], request: Request) -> Code | Protograph:
    """Zeros and ones are a parity-check matrix, unless the file or the caller says protograph."""
    z, marks = variables.pop("z", None), np.ravel(variables.pop("punctured", []))
    names: list[str] = [name for name in ("protograph", "H") if name in variables] or [
        name
        for name, value in variables.items()
        if np.ndim(value) == 2 and (value.shape != (1, 1) or len(variables) == 1)
    ]
    if not names or (len(names) > 1 and names[0] != "protograph"):
        raise InputError(f"expected one matrix, or one named H, but found {sorted(variables)}")
    matrix = variables[names[0]]
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or 0 in matrix.shape:
        raise InputError("it holds no two-dimensional matrix of numbers")
    check_code_size(*matrix.shape)
    sparse = scipy.sparse.issparse(matrix)
    entries = matrix.tocoo().data if sparse else matrix
    for values in (entries, marks, np.ravel(1 if z is None else z)):
        if values.dtype.kind not in "biuf" or (
            (values.dtype.kind == "f" and not (np.abs(values) < 2**53).all()) or (values % 1).any()
        ):
            raise InputError("it holds something other than whole numbers")
    z = request.z or (int(np.ravel(z)[0]) if np.size(z) == 1 and z is not None else None)
    punctured = [int(mark) - 1 for mark in marks]
    as_protograph = names[0] == "protograph" or request.format == "protograph"
    if not as_protograph and entries.min(initial=0) >= 0 and entries.max(initial=0) <= 1:
        from .structure import with_circulants

        code = Code.from_matrix(matrix.astype(np.int8))
        return with_circulants(code, z, punctured) if z or punctured else code
    check_protograph_size(*matrix.shape)
    dense = (matrix.toarray() if sparse else matrix).astype(np.int64).tolist()
    if not as_protograph and (z or entries.min() < 0 or might_be_shifts(dense)):
        return read_exponents([Row(j + 1, cells) for j, cells in enumerate(dense)], z, request)
    return Protograph(dense, punctured)


def write_container(value: Code | Protograph, kind: str) -> bytes:
    is_code = isinstance(value, Code)
    matrix = value.to_sparse() if isinstance(value, Code) else scipy.sparse.csr_matrix(value.matrix)
    extras: dict[str, Any] = {"z": value.z} if isinstance(value, Code) else {}
    if value.punctured:
        extras["punctured"] = np.array(value.punctured) + 1
    stream = io.BytesIO()
    if kind == "mtx":
        comment = "" if is_code else "protograph"
        scipy.io.mmwrite(stream, matrix.astype(np.int64), comment, "integer", symmetry="general")
    elif kind == "npy":
        if matrix.shape[0] * matrix.shape[1] * matrix.dtype.itemsize > MAX_FILE_BYTES:
            raise InputError("a dense .npy of this matrix would be too large to read; use .npz")
        np.save(stream, matrix.toarray())
    elif kind == "npz":
        # The members of scipy.sparse.save_npz, which ignores the extra ones on loading.
        members = {name: getattr(matrix, name) for name in ("data", "indices", "indptr", "shape")}
        extras |= {} if is_code else {"is_protograph": True}
        np.savez_compressed(stream, format=b"csr", **members, **extras)
    else:
        main = {"H": matrix.astype(float)} if is_code else {"protograph": matrix.toarray() * 1.0}
        doubles = {name: np.asarray(extra, float) for name, extra in extras.items()}
        scipy.io.savemat(stream, main | doubles, do_compression=True)
        # SciPy's header holds the time, which would make equal codes give unequal files.
        stream.getbuffer()[:_MAT_HEADER_BYTES] = b"MATLAB 5.0 MAT-file".ljust(_MAT_HEADER_BYTES)
    return stream.getvalue()


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(_load_mat(sys.stdin.buffer.read())))

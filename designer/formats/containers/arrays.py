"""NumPy's .npy, SciPy's .npz and MATLAB's .mat. Nothing from a file is unpickled."""

import inspect
import io
import pickle
import struct
import sys
import zipfile
import zlib
from math import prod
from typing import IO, Any

import numpy as np
import scipy.io
import scipy.sparse

from ...codes.code import Code
from ...codes.matrix.circulants import MAX_ONES, check_code_size
from ...models.arrays import Array
from ...models.errors import InputError
from ...models.protograph import Protograph
from ...solvers.child import start_module
from ..files import MAX_FILE_BYTES
from ..layouts.hardware import shift_table
from ..sending import VARIABLES
from .variables import UNNAMED

_MOST_UNPACKED_BYTES = 800_000_000
_MOST_UNPACKED_MAT_BYTES = _MOST_UNPACKED_BYTES // 2  # it is copied from the child process
_MAT_HEADER_BYTES, _MAT_COMPRESSED = 116, 15
_ENTRIES_AT_A_TIME = 4_000_000
_EXTRAS = ("z", "punctured", "permutation", *VARIABLES)


def container_variables(data: bytes, kind: str) -> dict[str, Any]:
    try:
        return {"npy": _npy_variables, "npz": _npz_variables, "mat": _mat_variables}[kind](data)
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds on damaged files
        raise InputError(f"it can't be read as .{kind}: {error}") from None


def _npy_variables(data: bytes) -> dict[str, Any]:
    return {UNNAMED: _read_array(io.BytesIO(data), len(data))}


def _read_array(stream: IO[bytes], size: int) -> Array:
    """The header is checked against the limits before anything is unpacked."""
    old = np.lib.format.read_magic(stream) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(stream)
    if not dtype.hasobject and prod(shape) * dtype.itemsize > size:
        raise InputError(f"its header claims a shape of {shape}, more than the file holds")
    if len(shape) < 2 and prod(shape) > MAX_ONES:
        raise InputError(f"a list of {prod(shape):,} entries is past the limit of {MAX_ONES:,}")
    nonzero = 0
    while prod(shape) > MAX_ONES and (part := stream.read(_ENTRIES_AT_A_TIME * dtype.itemsize)):
        nonzero += int(np.count_nonzero(np.frombuffer(part, dtype)))
        if nonzero > MAX_ONES:
            raise InputError(f"it is past the limit of {MAX_ONES:,} entries that are not zero")
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def _npz_variables(data: bytes) -> dict[str, Any]:
    variables = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"it unpacks past the limit of {_MOST_UNPACKED_BYTES:,} bytes")
        for member in archive.infolist():
            with archive.open(member) as stream:
                variables[member.filename.removesuffix(".npy")] = _read_array(
                    stream, member.file_size
                )
    if "format" not in variables or "shape" not in variables:
        return variables
    rows, columns = map(int, variables["shape"])
    check_code_size(rows, columns)
    extras = {name: variables[name] for name in _EXTRAS if name in variables}
    name = "protograph" if "is_protograph" in variables else UNNAMED
    variables.clear()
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
        _check_unpacked_size(data)
        for _, shape, kind in scipy.io.whosmat(io.BytesIO(data)):
            dense = kind not in ("sparse", "logical")
            check_code_size(max(shape), max(shape), int(np.prod(shape, dtype=float)) * dense)
        # SciPy 1.15 added this argument, and later versions warn if it is left out.
        has_choice = "spmatrix" in inspect.signature(scipy.io.loadmat).parameters
        options = {"spmatrix": False} if has_choice else {}
        variables = scipy.io.loadmat(io.BytesIO(data), **options)
        return {name: _sound(v) for name, v in variables.items() if not name.startswith("__")}
    except NotImplementedError:
        return "version 7.3 is HDF5; save it again with save(..., '-v7')"
    except Exception as error:
        return str(error)


def _check_unpacked_size(data: bytes) -> None:
    """After the header, each variable has a type and a length; a packed one holds those again."""
    tag, place, total = struct.Struct(">II" if data[126:128] == b"MI" else "<II"), 128, 0
    while data[126:128] in (b"MI", b"IM") and place + tag.size <= len(data):
        kind, length = tag.unpack_from(data, place)
        place += tag.size
        if kind == _MAT_COMPRESSED:
            total += tag.unpack(zlib.decompressobj().decompress(data[place : place + 999], 8))[1]
        place += length
    if total > _MOST_UNPACKED_MAT_BYTES:
        raise InputError(f"it unpacks past the limit of {_MOST_UNPACKED_MAT_BYTES:,} bytes")


def write_container(
    value: Code | Protograph, kind: str, name: str, variables: dict[str, Any]
) -> bytes:
    """`name` is the variable's in a .mat file. Indices are saved counted from 1."""
    is_code = isinstance(value, Code)
    matrix = value.to_sparse() if isinstance(value, Code) else scipy.sparse.csr_matrix(value.matrix)
    extras: dict[str, Any] = ({"z": value.z} if isinstance(value, Code) else {}) | variables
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
        main = {name: matrix.astype(bool)} if is_code else {"protograph": matrix.toarray() * 1.0}
        if isinstance(value, Code) and value.z > 1:
            table = shift_table(value)
            extras["shifts"] = table[..., 0] if table.shape[2] == 1 else table
        doubles = {key: np.asarray(extra, float) for key, extra in extras.items()}
        scipy.io.savemat(stream, main | doubles, do_compression=True)
        # SciPy's header holds the time, which would make equal codes give unequal files.
        stream.getbuffer()[:_MAT_HEADER_BYTES] = b"MATLAB 5.0 MAT-file".ljust(_MAT_HEADER_BYTES)
    return stream.getvalue()


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps(_load_mat(sys.stdin.buffer.read())))

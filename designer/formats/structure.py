"""Recover the circulants of a plain parity-check matrix."""

from collections.abc import Iterable
from math import gcd, isqrt

import numpy as np

from ..codes.code import Code
from ..models.errors import InputError


def _folded(plain: Code, z: int, punctured: Iterable[int]) -> Code | None:
    if plain.m % z or plain.n % z or plain.ones % z:
        return None
    rows, columns = plain.edge_rows, plain.edge_columns
    first = np.flatnonzero(rows % z == 0)
    if len(first) * z != plain.ones:
        return None
    shape = plain.m // z, plain.n // z
    keys = (rows // z * shape[1] + columns // z) * z + (columns - rows) % z
    # Each of these keys can occur z times at most, so the count above leaves room for no other.
    if not np.isin(keys[:1000], keys[first]).all() or not np.isin(keys, keys[first]).all():
        return None
    return Code(shape, z, rows[first] // z, columns[first] // z, columns[first] % z, punctured)


def with_circulants(plain: Code, z: int | None = None, punctured: Iterable[int] = ()) -> Code:
    """The same matrix in blocks of size z, or in the largest blocks that it has."""
    if z is not None:
        if (code := _folded(plain, z, punctured)) is None:
            raise InputError(f"the matrix is not made of circulants of size {z}")
        return code
    common = gcd(plain.m, plain.n, plain.ones)
    small = [d for d in range(1, isqrt(common) + 1) if common % d == 0]
    sizes = [1] if punctured else sorted({*small, *(common // d for d in small)}, reverse=True)
    return next(code for size in sizes if (code := _folded(plain, size, punctured)))

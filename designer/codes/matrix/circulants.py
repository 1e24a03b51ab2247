"""A binary matrix stored as its circulants.

Three arrays of equal length list the circulants, sorted by block row, block column and shift. They
are the edges of the protograph, so memory doesn't grow with z.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...models.errors import InputError, whole_number

if TYPE_CHECKING:
    import scipy.sparse

MAX_LENGTH = 20_000_000
MAX_ONES = 80_000_000


def check_code_size(rows: int, columns: int, ones: int = 0) -> None:
    if max(rows, columns) > MAX_LENGTH:
        raise InputError(
            f"a {rows:,}×{columns:,} matrix is past the limit of {MAX_LENGTH:,} a side"
        )
    if ones > MAX_ONES:
        raise InputError(f"a matrix with {ones:,} ones is past the limit of {MAX_ONES:,}")


class CirculantMatrix:
    """A J×L array of z×z blocks, each a sum of circulants. Any binary matrix is one with z = 1.

    Circulant i sits in block (edge_rows[i], edge_columns[i]). Its shift s puts row r's one in
    column (r + s) mod z.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        z: int,
        edge_rows: Any,
        edge_columns: Any,
        edge_shifts: Any,
    ) -> None:
        self.z = whole_number("z", z, 1, MAX_LENGTH)
        self.J = whole_number("the number of rows", shape[0], 1, MAX_LENGTH)
        self.L = whole_number("the number of columns", shape[1], 1, MAX_LENGTH)
        check_code_size(self.m, self.n, len(edge_rows) * self.z)
        rows, columns = np.asarray(edge_rows, np.int64), np.asarray(edge_columns, np.int64)
        if ((rows < 0) | (rows >= self.J) | (columns < 0) | (columns >= self.L)).any():
            raise InputError(f"an entry lies outside the {self.J}×{self.L} matrix")
        keys = np.sort((rows * self.L + columns) * self.z + np.asarray(edge_shifts, np.int64) % z)
        blocks, self.edge_shifts = np.divmod(keys, self.z)
        self.edge_rows, self.edge_columns = np.divmod(blocks, self.L)
        if len(repeats := np.flatnonzero(keys[1:] == keys[:-1])):
            j, l = divmod(int(blocks[repeats[0]]), self.L)
            raise InputError(f"block ({j}, {l}) holds the same shift twice")
        for array in (self.edge_rows, self.edge_columns, self.edge_shifts):
            array.flags.writeable = False

    @property
    def n(self) -> int:
        return self.L * self.z

    @property
    def m(self) -> int:
        return self.J * self.z

    @property
    def ones(self) -> int:
        return len(self.edge_rows) * self.z

    def to_sparse(self) -> "scipy.sparse.csr_matrix":
        """H as a csr_matrix of uint8, the type that the `ldpc` package accepts."""
        import scipy.sparse

        offsets, z = np.arange(self.z, dtype=np.int32), np.int32(self.z)
        rows, columns, shifts = (
            array.astype(np.int32)[:, None]
            for array in (self.edge_rows, self.edge_columns, self.edge_shifts)
        )
        places = (rows * z + offsets).ravel(), (columns * z + (offsets + shifts) % z).ravel()
        return scipy.sparse.csr_matrix((np.ones(self.ones, np.uint8), places), (self.m, self.n))

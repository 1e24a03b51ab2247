"""A binary code given by a quasi-cyclic parity-check matrix."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from ..models.protograph import Protograph, check_protograph_size, checked_punctured
from .matrix.circulants import MAX_LENGTH, CirculantMatrix, check_code_size

MOST_BLOCKS_SPELT_OUT = 120_000


class Code(CirculantMatrix):
    """The code of a parity-check matrix. `punctured` lists the block columns that are not sent."""

    def __init__(
        self,
        shape: tuple[int, int],
        z: int,
        edge_rows: Any,
        edge_columns: Any,
        edge_shifts: Any,
        punctured: Iterable[int] = (),
    ) -> None:
        super().__init__(shape, z, edge_rows, edge_columns, edge_shifts)
        self.punctured = checked_punctured(punctured, self.L)

    @classmethod
    def from_shifts(
        cls, shifts: Sequence[Sequence[Sequence[int]]], z: int, punctured: Iterable[int] = ()
    ) -> "Code":
        """`shifts[j][l]` lists the shifts of block (j, l)."""
        z = whole_number("z", z, 1, MAX_LENGTH)
        try:
            widths = {len(row) for row in shifts}
            edges = [
                (j, l, whole_number(f"a shift of block ({j}, {l})", shift, 0, 2**62))
                for j, row in enumerate(shifts)
                for l, block in enumerate(row)
                for shift in block
            ]
        except TypeError:
            raise InputError("shifts must be a list of rows, each a list of lists") from None
        if len(widths) != 1:
            raise InputError("shifts must have at least one row, and rows of equal length")
        rows, columns, values = np.array(edges, np.int64).reshape(-1, 3).T
        return cls((len(shifts), widths.pop()), z, rows, columns, values, punctured)

    @classmethod
    def from_matrix(cls, matrix: Any, punctured: Iterable[int] = ()) -> "Code":
        """A plain parity-check matrix, dense or sparse, of zeros and ones."""
        import scipy.sparse

        try:
            entries = scipy.sparse.coo_array(matrix, copy=True)
            rows, columns = entries.shape
        except (ValueError, TypeError):
            raise InputError("a parity-check matrix must be a matrix of zeros and ones") from None
        check_code_size(rows, columns)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        if len(bad := np.flatnonzero(entries.data != 1)):
            place = f"({entries.row[bad[0]]}, {entries.col[bad[0]]})"
            raise InputError(f"entry {place} of a parity-check matrix is {entries.data[bad[0]]}")
        return cls((rows, columns), 1, entries.row, entries.col, np.zeros(entries.nnz), punctured)

    @property
    def shifts(self) -> list[list[list[int]]]:
        check_protograph_size(self.J, self.L)
        blocks: list[list[list[int]]] = [[[] for _ in range(self.L)] for _ in range(self.J)]
        for j, l, shift in zip(self.edge_rows, self.edge_columns, self.edge_shifts, strict=True):
            blocks[j][l].append(int(shift))
        return blocks

    @cached_property
    def protograph(self) -> Protograph:
        check_protograph_size(self.J, self.L)
        matrix = np.zeros((self.J, self.L), np.int64)
        np.add.at(matrix, (self.edge_rows, self.edge_columns), 1)
        return Protograph(matrix, self.punctured)

    @cached_property
    def girth(self) -> int | None:
        """By breadth-first search of the lifted graph; None if it has no cycle."""
        from .matrix.cycles import girth

        return girth(self)

    @cached_property
    def rank(self) -> int:
        """Over GF(2)."""
        from .matrix.rank import rank

        return rank(self)

    @cached_property
    def parity_is_last(self) -> bool:
        """Whether the last m columns are invertible, so that the information can come first."""
        return self.J <= self.L and self.blocks(np.arange(self.L - self.J, self.L)).k == 0

    @cached_property
    def hidden(self) -> int:
        """The dimension of the codewords that lie wholly in the punctured bits."""
        return self.blocks(np.array(self.punctured)).k if self.punctured else 0

    def blocks(
        self, columns: Array, rows: int | None = None, punctured: Iterable[int] = ()
    ) -> "Code":
        """These block columns, which must rise, in the first block rows."""
        edges = np.isin(self.edge_columns, columns) & (self.edge_rows < (rows or self.J))
        places = self.edge_rows[edges], np.searchsorted(columns, self.edge_columns[edges])
        return Code(
            (rows or self.J, len(columns)), self.z, *places, self.edge_shifts[edges], punctured
        )

    @property
    def k(self) -> int:
        return self.n - self.rank

    @property
    def rate(self) -> float:
        """Information bits per transmitted bit."""
        return self.k / self.sent

    @property
    def sent(self) -> int:
        """The number of transmitted bits."""
        return self.n - len(self.punctured) * self.z

    def transmitted(self) -> Array:
        """For each of the n bits, whether it is sent."""
        return np.repeat(~np.isin(np.arange(self.L), self.punctured), self.z)

    @property
    def is_too_large_to_spell(self) -> bool:
        """A plain matrix has far too many empty blocks to list them all."""
        return self.J * self.L > MOST_BLOCKS_SPELT_OUT

    def to_json(self) -> dict[str, Any]:
        """The matrix alone. A large one is a list of row, column and shift for each circulant."""
        if not self.is_too_large_to_spell:
            return {"z": self.z, "girth": self.girth, "shifts": self.shifts}
        triples = np.column_stack([self.edge_rows, self.edge_columns, self.edge_shifts])
        return {"z": self.z, "shape": [self.J, self.L], "circulants": triples.ravel().tolist()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self.identity() == other.identity()

    def __hash__(self) -> int:
        return hash(self.identity())

    def identity(self) -> bytes:
        """Bytes that are equal exactly for equal codes, on any machine."""
        sizes = [self.J, self.L, self.z, len(self.punctured), *self.punctured]
        parts = [np.array(sizes), self.edge_rows, self.edge_columns, self.edge_shifts]
        return np.concatenate(parts).astype("<i8").tobytes()

    def __repr__(self) -> str:
        return f"<Code n = {self.n}, {self.J}×{self.L} blocks of z = {self.z}>"

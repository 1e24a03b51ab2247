"""The paper's block structure.

A B T     doubled rows; A has the double edges on its diagonal
F G O     plain rows; O is zero
"""

from dataclasses import dataclass

import numpy as np

from .arrays import Array


@dataclass(frozen=True)
class Blocks:
    """The order of rows and columns that shows the blocks, and where they divide."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    n2: int
    mixed_columns: int

    def arranged(self, matrix: Array) -> Array:
        return matrix[np.ix_(self.rows, self.columns)]

    def regions(self) -> dict[str, tuple[range, range]]:
        """The rows and columns of each non-empty block, in the arranged matrix."""
        bands = range(self.n2), range(self.n2, len(self.rows))
        middle = self.n2 + self.mixed_columns
        strips = range(self.n2), range(self.n2, middle), range(middle, len(self.columns))
        return {
            name: (band, strip)
            for names, band in zip(("ABT", "FGO"), bands, strict=True)
            for name, strip in zip(names, strips, strict=True)
            if band and strip
        }


def find_blocks(matrix: Array) -> Blocks | None:
    """None if there is a triple edge or a line with two double edges."""
    rows, columns = (line.tolist() for line in np.nonzero(matrix == 2))
    if matrix.max() > 2 or len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        return None
    plain_rows = sorted(set(range(matrix.shape[0])) - set(rows))
    plain_columns = sorted(set(range(matrix.shape[1])) - set(columns))
    reaches_down = matrix[plain_rows].sum(axis=0)
    mixed = [l for l in plain_columns if reaches_down[l]]
    top = [l for l in plain_columns if not reaches_down[l]]
    return Blocks((*rows, *plain_rows), (*columns, *mixed, *top), len(rows), len(mixed))


def in_block_order(matrix: Array) -> Array:
    blocks = find_blocks(matrix)
    return matrix if blocks is None else blocks.arranged(matrix)

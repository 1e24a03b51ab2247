"""Dense matrices over GF(2). Bit c of a row is bit c % 64 of its word c // 64."""

from typing import Any

import numpy as np
from numba.extending import intrinsic

from ...compiling.jit import inlined, kernel
from ...models.arrays import Array


def _population(_typing: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, given: builder.ctpop(given[0])


count_ones: Any = intrinsic(_population)


@inlined
def has_bit(matrix: Array, row: int, column: int) -> bool:
    return matrix[row, column >> 6] >> np.uint64(column & 63) & np.uint64(1) != 0


@inlined
def flip_bit(matrix: Array, row: int, column: int) -> None:
    matrix[row, column >> 6] ^= np.uint64(1) << np.uint64(column & 63)


@kernel
def clear_column(matrix: Array, pivot_row: int, column: int, holders: Array) -> None:
    """Add the pivot row to every other row that has this column. `holders` is scratch."""
    count = 0
    for row in range(len(matrix)):
        holders[count] = row
        count += has_bit(matrix, row, column) & (row != pivot_row)
    source = matrix[pivot_row].copy()
    for i in range(count):
        row = holders[i]
        for word in range(len(source)):
            matrix[row, word] ^= source[word]


@kernel
def reduce_columns(matrix: Array, columns: Array, pivots: Array) -> None:
    """Gauss-Jordan on these columns in turn. `pivots[row]` is a row's column, or -1 for none."""
    holders = np.empty(len(matrix) + 1, np.uint32)
    for column in columns:
        for row in range(len(matrix)):
            if pivots[row] < 0 and has_bit(matrix, row, column):
                pivots[row] = column
                clear_column(matrix, row, column, holders)
                break


@kernel
def null_space(reduced: Array, pivots: Array, free: Array) -> Array:
    """A row for each free column: the solution that is one there and zero at the others."""
    basis = np.zeros((len(free), reduced.shape[1]), np.uint64)
    for i in range(len(free)):
        flip_bit(basis, i, free[i])
        for row in range(len(reduced)):
            if pivots[row] >= 0:
                bit = np.uint64(has_bit(reduced, row, free[i]))
                basis[i, pivots[row] >> 6] |= bit << np.uint64(pivots[row] & 63)
    return basis

"""A systematic generator matrix, by dense elimination."""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from ...solvers.budget import Budget
from .circulants import CirculantMatrix
from .dense_kernel import null_space, reduce_columns

_WORDS_PER_CALL = 300_000_000


class Generator(NamedTuple):
    """Row i of the packed `rows` is the codeword whose only information bit is `information[i]`."""

    rows: Array
    information: Array


def elimination_effort(matrix: CirculantMatrix) -> float:
    return 0.8e-12 * matrix.m**2 * matrix.n + 1.5e-9 * matrix.m * matrix.n


def packed(bits: Array) -> Array:
    """Zeros and ones along the last axis, as 64-bit words."""
    padding = [(0, 0)] * (bits.ndim - 1) + [(0, -bits.shape[-1] % 64)]
    return np.packbits(np.pad(bits, padding), axis=-1, bitorder="little").view("<u8")


def unpacked(words: Array, length: int) -> Array:
    return np.unpackbits(words.view(np.uint8), axis=-1, count=length, bitorder="little")


def generator(matrix: CirculantMatrix, parity_first: Array, budget: Budget) -> Generator:
    """`parity_first` orders the columns: the earliest that are independent become parity bits."""
    ones = matrix.to_sparse().tocoo()
    dense = np.zeros((matrix.m, (matrix.n + 63) // 64), np.uint64)
    masks = np.uint64(1) << (ones.col & 63).astype(np.uint64)
    np.bitwise_or.at(dense, (ones.row, ones.col >> 6), masks)
    pivots, step = np.full(matrix.m, -1), 1 + _WORDS_PER_CALL // dense.size
    for start in range(0, matrix.n, step):
        budget.check()
        reduce_columns(dense, parity_first[start : start + step].astype(np.int64), pivots)
    free = np.setdiff1d(np.arange(matrix.n), pivots)
    return Generator(null_space(dense, pivots, free), free)

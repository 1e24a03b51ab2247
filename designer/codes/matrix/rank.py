"""Rank over GF(2), by either of two exact methods.

Sparse elimination (elimination_kernel.py) takes any matrix: the rank is the number of pivots in its
triangle plus the rank of its gap rows. Polynomials (polynomials.py) suit a few large circulants.
The estimates of work only choose between the two, and never affect the answer.
"""

from typing import Any, NamedTuple

import numpy as np

from ...models.arrays import Array
from ...models.errors import InputError
from ...solvers.budget import Budget
from .circulants import CirculantMatrix
from .elimination_kernel import extend_basis, reduce_gap, triangulate

MAX_ELIMINATION_BYTES = 1_200_000_000
_WORDS_PER_CALL = 200_000_000


class Triangle(NamedTuple):
    """The places of the pivots. The first `before_gap` needed no row to be set aside."""

    rows: Array
    columns: Array
    before_gap: int

    @classmethod
    def of(cls, matrix: Any, first: int) -> "Triangle":
        """With pivots in the columns from `first` on."""
        by_row = matrix[:, first:] if first else matrix
        by_column = by_row.tocsc()
        rows, columns, before_gap = triangulate(
            by_row.indptr, by_row.indices, by_column.indptr, by_column.indices
        )
        return cls(rows, columns + np.int32(first), before_gap)


class Elimination:
    """A sparse matrix as a triangle of pivots plus a few dense gap rows; the kernel has the terms.

    The gap's pivots are the last columns that will do. `to_solve` keeps the basis's sources.
    """

    def __init__(self, matrix: Any, budget: Budget, first: int = 0, to_solve: bool = False) -> None:
        """The triangle's pivots lie in the columns from `first` on."""
        n, self.triangle = matrix.shape[1], Triangle.of(matrix, first)
        rows, columns, _ = self.triangle
        self.gap = gap = np.setdiff1d(np.flatnonzero(np.diff(matrix.indptr)), rows, True)
        words = len(gap) // 64 + 1
        if 8 * words * (n + len(gap)) > MAX_ELIMINATION_BYTES:
            raise InputError(
                f"eliminating this matrix is past the limit of {MAX_ELIMINATION_BYTES:,} bytes"
            )
        bits = np.zeros((n, words), np.uint64)
        reduce_gap(matrix.indptr, matrix.indices, rows, columns, gap, bits)
        self.basis = np.zeros((len(gap), 2 * words if to_solve else words), np.uint64)
        self.owner = np.full(len(gap), -1)
        step = 1 + _WORDS_PER_CALL // (words * len(gap) + 1)
        for stop in range(n, 0, -step):
            budget.check()
            extend_basis(
                bits, np.arange(stop - 1, max(stop - step, 0) - 1, -1), self.basis, self.owner
            )
        self.pivot_rows = np.sort(np.concatenate([rows, gap[self.owner >= 0]]))
        self.pivot_columns = np.sort(np.concatenate([columns, self.owner[self.owner >= 0]]))
        self.rank = len(self.pivot_rows)


def rank(code: CirculantMatrix, budget: Budget | None = None) -> int:
    """Takes whichever method promises fewer word operations."""
    budget = budget or Budget()
    gap = code.m * max(0.06, 1 - 2.7 * code.n / max(1, code.ones))
    by_elimination = gap / 64 * (code.ones + gap * code.n / 8)
    by_polynomials = code.J**2 * code.L * code.z * (code.z / 64 + 20) / 2
    fits = 8 * code.J * code.L * (code.z // 64 + 2) <= MAX_ELIMINATION_BYTES
    if fits and code.z > 1 and (by_polynomials < by_elimination or gap * code.n / 8 > 5e8):
        from .polynomials import polynomial_rank

        return polynomial_rank(code, budget)
    return Elimination(code.to_sparse(), budget).rank

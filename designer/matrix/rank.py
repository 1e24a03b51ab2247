"""Rank over GF(2), by either of two exact methods.

Sparse elimination (elimination_kernel.py) takes any matrix: the rank is the number of pivots in its
triangle plus the rank of its gap rows. Polynomials (polynomials.py) suit a few large circulants.
The estimates of work only choose between the two, and never affect the answer.
"""

import numpy as np

from ..models.errors import InputError
from ..solvers.budget import Budget
from .circulants import CirculantMatrix
from .elimination_kernel import extend_basis, reduce_gap, triangulate

MAX_ELIMINATION_BYTES = 1_200_000_000
_WORDS_PER_CALL = 200_000_000


class Elimination:
    """H as a triangle of pivots plus a few dense gap rows.

    `gap_bits[c]` is column c of the reduced gap rows, and `gap_pivots` are columns that span them.
    `gap_rows` are as many gap rows, which are independent of each other and of the triangle.
    """

    def __init__(self, code: CirculantMatrix, budget: Budget, first: int = 0) -> None:
        """Only columns from `first` on are pivots, and the rank is theirs."""
        self.matrix = by_row = code.to_sparse()
        part = by_row[:, first:] if first else by_row
        by_column = part.tocsc()
        self.pivot_rows, self.pivot_columns, gap = triangulate(
            part.indptr, part.indices, by_column.indptr, by_column.indices
        )
        self.pivot_columns += first
        words = len(gap) // 64 + 1
        if 8 * words * (code.n + len(gap)) > MAX_ELIMINATION_BYTES:
            raise InputError(
                f"eliminating this matrix is past the limit of {MAX_ELIMINATION_BYTES:,} bytes"
            )
        self.gap_bits = np.zeros((code.n, words), np.uint64)
        reduce_gap(
            by_row.indptr, by_row.indices, self.pivot_rows, self.pivot_columns, gap, self.gap_bits
        )
        basis, owner = np.zeros((len(gap), words), np.uint64), np.full(len(gap), -1)
        step = 1 + _WORDS_PER_CALL // (words * len(gap) + 1)
        for start in range(first, code.n, step):
            budget.check()
            extend_basis(self.gap_bits, start, min(code.n, start + step), basis, owner)
        self.gap_pivots, self.gap_rows = owner[owner >= 0], gap[owner >= 0]
        self.rank = len(self.pivot_rows) + len(self.gap_pivots)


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
    return Elimination(code, budget).rank

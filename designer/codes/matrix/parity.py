"""Find the parity bits of a codeword, for a parity-check matrix of any rank.

Substitution gives the triangle's pivots. If there is a gap, its syndrome then gives the other
parity bits by a dense product, and the triangle is gone through again.
"""

from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from ...models.arrays import Array
from ...solvers.budget import Budget
from .elimination_kernel import close_gap, substitute
from .rank import Elimination, Triangle


class ParitySolver:
    """The `information` columns are the first k whenever the others have the rank of H."""

    def __init__(self, matrix: Any, budget: Budget) -> None:
        m, n = matrix.shape
        first = max(0, n - m)
        self._matrix = without_staircases(matrix, first)
        form = Elimination(self._matrix, budget, first, to_solve=True)
        # Only now is it known how many rows are redundant, and so where the parity should start.
        if form.rank < m and form.triangle.columns.min(initial=n) < n - form.rank:
            form = Elimination(self._matrix, budget, n - form.rank, to_solve=True)
        self._form, self.independent_checks = form, form.pivot_rows
        self.information = np.delete(np.arange(n), form.pivot_columns)

    def complete(self, words: Array) -> None:
        """In place, for sliced words that hold their information."""
        form, matrix = self._form, (self._matrix.indptr, self._matrix.indices)
        substitute(*matrix, form.triangle.rows, form.triangle.columns, words)
        if len(form.gap):
            close_gap(*matrix, form.gap, form.basis, form.owner, words)
            substitute(*matrix, form.triangle.rows, form.triangle.columns, words)


def without_staircases(matrix: Any, first: int) -> Any:
    """A triangular matrix of the same code, if the parity part is a dual diagonal; else `matrix`.

    Parity columns of weight 2 chain rows together, and cancel in the sum of a chain. Where that sum
    has a single parity bit left, it can replace one of the chain's rows.
    """
    m, triangle = matrix.shape[0], Triangle.of(matrix, first)
    core = np.delete(np.arange(m), triangle.rows[: triangle.before_gap])
    parity = matrix[core][:, first:].tocsc()
    steps = parity[:, np.diff(parity.indptr) == 2]
    if not steps.nnz:
        return matrix
    _, chains = connected_components(steps @ steps.T, directed=False)
    heads = core[np.unique(chains, return_index=True)[1]][chains]
    added = scipy.sparse.csr_matrix(((heads != core).astype(np.uint8), (heads, core)), (m, m))
    summed = (matrix + added @ matrix).tocsr()  # an overflow of uint8 keeps the parity
    summed.data &= 1
    summed.eliminate_zeros()
    return summed if len(Triangle.of(summed, first).rows) == m else matrix

"""Structured elimination of a sparse matrix over GF(2).

After Richardson and Urbanke, "Efficient Encoding of Low-Density Parity-Check Codes" (2001).
Reordering alone makes most rows a triangle, with no fill-in. The few rows left over, the gap, are
cleared of the triangle's columns and then eliminated as dense bits.

    row_starts, row_members         the columns of each row, in compressed sparse row form
    column_starts, column_members   the same for the rows of each column
    rows[i], columns[i]             the place of pivot i
    gap[i]                          the row of H that is gap row i
    bits[c]                         column c of the gap rows; row i is bit i % 64 of word i // 64
    basis[i]                        a sum of such columns whose lowest set bit is i
    owner[i]                        the column that gave basis[i], or -1 while there is none
"""

import numpy as np

from ..jit import kernel
from ..models.arrays import Array


@kernel
def triangulate(
    row_starts: Array, row_members: Array, column_starts: Array, column_members: Array
) -> tuple[Array, Array, Array]:
    """Pivot on the lightest column, setting its other rows aside as the gap.

    Returns the pivot rows, the pivot columns and the gap rows. No pivot row holds the column of an
    earlier pivot.
    """
    m, n = len(row_starts) - 1, len(column_starts) - 1
    weight = np.empty(n, np.int32)
    # Columns by weight, in linked stacks whose stale entries are skipped.
    top = np.full(m + 2, -1, np.int32)
    below, held = np.empty(n + len(row_members), np.int32), np.empty(n + len(row_members), np.int32)
    for column in range(n):
        weight[column] = column_starts[column + 1] - column_starts[column]
        below[column], held[column], top[weight[column]] = top[weight[column]], column, column
    rows, columns, gap = np.empty(m, np.int32), np.empty(m, np.int32), np.empty(m, np.int32)
    removed = np.zeros(m, np.bool_)
    entries, pivots, gaps, lightest = n, 0, 0, 1
    while lightest <= m:
        if top[lightest] < 0:
            lightest += 1
            continue
        column, top[lightest] = held[top[lightest]], below[top[lightest]]
        if weight[column] != lightest:
            continue
        for row in column_members[column_starts[column] : column_starts[column + 1]]:
            if not removed[row]:
                removed[row] = True
                if weight[column] == 1:
                    rows[pivots], columns[pivots] = row, column
                    pivots += 1
                else:
                    gap[gaps] = row
                    gaps += 1
                for other in row_members[row_starts[row] : row_starts[row + 1]]:
                    weight[other] -= 1
                    below[entries], held[entries] = top[weight[other]], other
                    top[weight[other]] = entries
                    entries += 1
                    lightest = max(1, min(lightest, weight[other]))
    return rows[:pivots], columns[:pivots], gap[:gaps]


@kernel
def reduce_gap(
    row_starts: Array, row_members: Array, rows: Array, columns: Array, gap: Array, bits: Array
) -> None:
    """Fill `bits[column]` with that column of the gap rows, once cleared of the pivots."""
    for i in range(len(gap)):
        for column in row_members[row_starts[gap[i]] : row_starts[gap[i] + 1]]:
            bits[column, i >> 6] |= np.uint64(1) << np.uint64(i & 63)
    for i in range(len(rows)):
        pivot = bits[columns[i]]
        for column in row_members[row_starts[rows[i]] : row_starts[rows[i] + 1]]:
            if column != columns[i]:
                target = bits[column]
                for word in range(len(pivot)):
                    target[word] ^= pivot[word]
        pivot[:] = 0


@kernel
def extend_basis(bits: Array, start: int, stop: int, basis: Array, owner: Array) -> None:
    """Add columns to a basis kept by lowest set bit; `owner` notes where each came from."""
    vector = np.empty(bits.shape[1], np.uint64)
    missing = (owner < 0).sum()
    for column in range(start, stop):
        if missing == 0:
            return
        for word in range(len(vector)):
            vector[word] = bits[column, word]
        for i in range(len(owner)):
            if vector[i >> 6] >> np.uint64(i & 63) & np.uint64(1):
                tail, known = vector[i >> 6 :], basis[i, i >> 6 :]
                if owner[i] < 0:
                    for word in range(len(tail)):
                        known[word] = tail[word]
                    owner[i] = column
                    missing -= 1
                    break
                for word in range(len(tail)):
                    tail[word] ^= known[word]

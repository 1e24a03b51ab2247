"""Structured elimination of a sparse matrix over GF(2).

After Richardson and Urbanke, "Efficient Encoding of Low-Density Parity-Check Codes" (2001).
Reordering alone makes most rows a triangle, with no fill-in. The few rows left over, the gap, are
cleared of the triangle's columns and then eliminated as dense bits.

    row_starts, row_members         the columns of each row, in compressed sparse row form
    column_starts, column_members   the same for the rows of each column
    rows[i], columns[i]             the place of pivot i
    gap[i]                          the row of H that is gap row i
    bits[c]                         column c of the gap rows; row i is bit i % 64 of word i // 64
    basis[i]                        a sum of such columns whose lowest set bit is i; and perhaps,
                                    in as many words again, bit j for each owner[j] in that sum
    owner[i]                        the column that gave basis[i], or -1 while there is none
"""

import numpy as np

from ...compiling.jit import inlined, kernel
from ...compiling.simd import lowest_bit
from ...models.arrays import Array, Scalar


@kernel
def triangulate(
    row_starts: Array, row_members: Array, column_starts: Array, column_members: Array
) -> tuple[Array, Array, int]:
    """Pivot on the lightest column, setting its other rows aside as the gap.

    Returns the pivot rows, the pivot columns, and how many came before any row was set aside. No
    pivot row holds the column of an earlier pivot.
    """
    m, n = len(row_starts) - 1, len(column_starts) - 1
    weight = np.empty(n, np.int32)
    # Columns by weight, in linked stacks whose stale entries are skipped.
    top = np.full(m + 2, -1, np.int32)
    below, held = np.empty(n + len(row_members), np.int32), np.empty(n + len(row_members), np.int32)
    for column in range(n):
        weight[column] = column_starts[column + 1] - column_starts[column]
        below[column], held[column], top[weight[column]] = top[weight[column]], column, column
    rows, columns, removed = np.empty(m, np.int32), np.empty(m, np.int32), np.zeros(m, np.bool_)
    entries, pivots, before_gap, lightest = n, 0, m, 1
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
                    before_gap = min(before_gap, pivots)
                for other in row_members[row_starts[row] : row_starts[row + 1]]:
                    weight[other] -= 1
                    below[entries], held[entries] = top[weight[other]], other
                    top[weight[other]] = entries
                    entries += 1
                    lightest = max(1, min(lightest, weight[other]))
    return rows[:pivots], columns[:pivots], min(before_gap, pivots)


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
def extend_basis(bits: Array, columns: Array, basis: Array, owner: Array) -> None:
    """Add these columns to the basis. If it is twice as wide as `bits`, it notes its sources."""
    words, vector = bits.shape[1], np.empty(basis.shape[1], np.uint64)
    missing = (owner < 0).sum()
    for column in columns:
        if missing == 0:
            return
        vector[:] = 0
        for word in range(words):
            vector[word] = bits[column, word]
        word = 0
        while word < words:
            if vector[word] == 0:
                word += 1
                continue
            i = 64 * word + lowest_bit(vector[word])
            tail, known = vector[word:], basis[i, word:]
            if owner[i] < 0:
                if len(vector) > words:
                    vector[words + word] |= np.uint64(1) << np.uint64(i & 63)
                for later in range(len(tail)):
                    known[later] = tail[later]
                owner[i] = column
                missing -= 1
                break
            for later in range(len(tail)):
                tail[later] ^= known[later]


@inlined
def _parity(starts: Array, members: Array, row: int, bits: Array) -> Scalar:
    total = np.uint64(0)
    for edge in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
        total ^= bits[np.uint64(members[edge])]
    return total


@kernel
def substitute(starts: Array, members: Array, rows: Array, columns: Array, words: Array) -> None:
    """Set each pivot's bit so that its row holds, from the last pivot back. `words` are sliced."""
    for bits in words:
        for i in range(len(rows) - 1, -1, -1):
            bits[np.uint64(columns[i])] ^= _parity(starts, members, rows[i], bits)


@kernel
def close_gap(
    starts: Array, members: Array, gap: Array, basis: Array, owner: Array, words: Array
) -> None:
    """Flip the owners whose columns add up to the gap rows' syndrome. `words` are sliced."""
    sources = 64 * (basis.shape[1] // 2)
    sums = np.zeros(2 * sources, np.uint64)  # the syndrome, and then the flips
    for bits in words:
        sums[:] = 0
        for i in range(len(gap)):
            sums[i] = _parity(starts, members, gap[i], bits)
        for i in range(len(gap)):
            frames = sums[i]
            for word in range(basis.shape[1] if frames else 0):
                ones = basis[i, word]
                while ones:
                    sums[64 * word + lowest_bit(ones)] ^= frames
                    ones &= ones - np.uint64(1)
        for i in range(len(gap)):
            if owner[i] >= 0:
                bits[owner[i]] ^= sums[sources + i]

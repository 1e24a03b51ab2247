"""Trials of a search for light codewords, on information sets that are made of whole checks.

A trial orders the columns of H, and eliminates. The earliest independent ones become parity bits,
and each other column is then written as a sum of those. Sums of one or two information columns of
one group are matched by hashing on a window of parity bits, as in Stern's "A Method for Finding
Codewords of Small Weight" (1989). So a trial meets the words whose information bits lie in at most
two groups.

`columns[w, i]` is word w of the i-th column, so that one step of elimination runs along arrays.
"""

from typing import Any, NamedTuple

import numpy as np

from ..codes.matrix.dense_kernel import count_ones, flip_bit
from ..compiling.jit import inlined, kernel, random_unit
from ..models.arrays import Array, Scalar

# Sums that are still sparse would nearly all match, so each gets only this many partners.
_MOST_PARTNERS = 6
_LARGEST_GROUP = 24  # of a heavier check, only columns this near each other are paired
_ONE = np.uint64(1)


class Circulants(NamedTuple):
    """As in a `Code`. `sent[l]` is 1 if block column l has weight."""

    rows: Array
    columns: Array
    shifts: Array
    sent: Array
    J: int
    z: int


@kernel
def _order_of_bits(code: Any, appeal: Array, random: Array) -> tuple[Array, Array]:
    """The bits, those that should be parity first; and each bit's group, which is a check of it.

    The block rows are shuffled, and a bit takes its check in the first of them that it meets.
    """
    z, blocks = code.z, len(code.sent)
    turn_of_row, lot_of_check = np.empty(code.J), np.empty(code.J * z)
    for row in range(code.J):
        turn_of_row[row] = random_unit(random)
    for check in range(code.J * z):
        lot_of_check[check] = -np.log(1 - random_unit(random))
    first_edge, first_turn = np.full(blocks, -1), np.full(blocks, 2.0)
    for edge in range(len(code.rows)):
        # The small part breaks the tie between parallel edges.
        turn = turn_of_row[code.rows[edge]] + 1e-9 * random_unit(random)
        if turn < first_turn[code.columns[edge]]:
            first_edge[code.columns[edge]], first_turn[code.columns[edge]] = edge, turn
    group = np.zeros(blocks * z, np.int64)
    for block in range(blocks):
        edge = first_edge[block]
        for offset in range(z if edge >= 0 else 0):
            group[block * z + offset] = code.rows[edge] * z + (offset - code.shifts[edge]) % z
    keys = np.empty(blocks * z)
    for bit in range(blocks * z):
        jitter = 1 + 0.01 * random_unit(random)  # which shuffles the bits within a group
        keys[bit] = lot_of_check[group[bit]] * appeal[bit // z] * jitter
    return np.argsort(keys), group


@kernel
def _eliminated(code: Any, order: Array) -> tuple[Array, Array]:
    """The columns in this order, and for each the row that it is the pivot of, or -1."""
    z, n = code.z, len(order)
    width = (code.J * z + 63) // 64
    place_of_bit, columns = np.empty(n, np.int64), np.zeros((width, n), np.uint64)
    for place in range(n):
        place_of_bit[order[place]] = place
    for edge in range(len(code.rows)):
        for offset in range(z):
            check = code.rows[edge] * z + offset
            bit = code.columns[edge] * z + (offset + code.shifts[edge]) % z
            columns[check >> 6, place_of_bit[bit]] ^= _ONE << np.uint64(check & 63)
    pivot_row, used, masks = np.full(n, -1), np.zeros(width, np.uint64), np.empty(n, np.uint64)
    for place in range(n):
        word = 0
        while word < width and columns[word, place] & ~used[word] == 0:
            word += 1
        if word == width:
            continue
        unused = columns[word, place] & ~used[word]
        lowest = unused & (~unused + _ONE)
        used[word] |= lowest
        shift = count_ones(lowest - _ONE)
        pivot_row[place] = 64 * word + np.int64(shift)
        # In each later column, a one in the pivot row comes to stand for this whole column.
        columns[word, place] ^= lowest
        later, holds = columns[word, place + 1 :], masks[place + 1 :]
        for i in range(len(later)):
            holds[i] = np.uint64(0) - (later[i] >> shift & _ONE)
        for other in range(width):
            rest, later = columns[other, place], columns[other, place + 1 :]
            if rest:
                for i in range(len(later)):
                    later[i] ^= holds[i] & rest
    return columns, pivot_row


@kernel
def _sums_within_groups(information: Array, group_at: Array, zero: int) -> Array:
    """Pairs of places: the `zero` column twice, each column with that one, and two of one group."""
    places = information[np.argsort(group_at[information])]
    pairs = np.empty((1 + _LARGEST_GROUP * len(places), 2), np.int64)
    pairs[0, 0], pairs[0, 1], count = zero, zero, 1
    for i in range(len(places)):
        for j in range(i, min(i + _LARGEST_GROUP, len(places))):
            if group_at[places[j]] != group_at[places[i]]:
                break
            pairs[count, 0], pairs[count, 1] = places[i], zero if j == i else places[j]
            count += 1
    return pairs[:count]


@inlined
def _has_row(columns: Array, place: Scalar, row: int) -> bool:
    return columns[row >> 6, place] >> np.uint64(row & 63) & _ONE != 0


@kernel
def grouped_trial(
    code: Any, appeal: Array, heaviest: int, slack: int, random: Array, found: Array, weights: Array
) -> tuple[int, int]:
    """Fill `found` and `weights` with words of weight up to `heaviest`; their number and the work.

    A block of low `appeal` is seldom information. A word more than `slack` above another is not
    kept. The work is that of the matching, and is 0 only if the code has no word but zero.
    """
    order, group = _order_of_bits(code, appeal, random)
    columns, pivot_row = _eliminated(code, order)
    parity, information = np.flatnonzero(pivot_row >= 0), np.flatnonzero(pivot_row < 0)
    width, n = columns.shape
    sent, sent_rows = np.zeros(n + 1, np.int64), np.zeros((1, width), np.uint64)
    # The information columns, each in one piece, and at place n a column of zeros.
    sums = np.zeros((n + 1, width), np.uint64)
    for place in range(n):
        sent[place] = code.sent[order[place] // code.z]
        if pivot_row[place] < 0:
            for word in range(width):
                sums[place, word] = columns[word, place]
        elif sent[place]:
            flip_bit(sent_rows, 0, pivot_row[place])
    pairs = _sums_within_groups(information, group[order], n)
    # Neighbours in the order share their groups, so a word is likelier to miss them all.
    size = min(int(np.log2(len(pairs))) + 1, len(parity) // 3)
    window, keys = pivot_row[parity[len(parity) // 2 :][:size]], np.zeros(n + 1, np.uint32)
    for column in information:
        for i in range(size):
            keys[column] |= np.uint32(_has_row(columns, column, window[i])) << i
    latest, earlier = np.full(1 << size, -1, np.int32), np.empty(len(pairs), np.int32)
    partners, count, compared = np.empty(1 + _MOST_PARTNERS, np.int32), 0, 0
    for pair in range(1, len(pairs)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        key = keys[a] ^ keys[b]
        # Each sum is tried alone, which is with pair 0, and then with earlier sums of its key.
        partners[0], known, found_partners = 0, latest[key], 1
        earlier[pair], latest[key] = known, pair
        while known >= 0 and found_partners < len(partners):
            partners[found_partners], known = known, earlier[known]
            found_partners += 1
        for partner in partners[:found_partners]:
            c, d = pairs[partner, 0], pairs[partner, 1]
            if (c != n and c in (a, b)) or (d != n and d in (a, b)):
                continue  # what is left of these two is a single sum
            compared += 1
            weight = sent[a] + sent[b] + sent[c] + sent[d]
            for word in range(width):
                total = sums[a, word] ^ sums[b, word] ^ sums[c, word] ^ sums[d, word]
                weight += np.int64(count_ones(total & sent_rows[0, word]))
            if weight > heaviest:
                continue
            slot = count
            if count == len(found):
                slot = int(weights.argmax())
                if weight >= weights[slot]:
                    continue
            found[slot, :], weights[slot] = 0, weight
            for place in (a, b, c, d):
                if place < n:
                    flip_bit(found, slot, order[place])
                    for other in parity:
                        if _has_row(columns, place, pivot_row[other]):
                            flip_bit(found, slot, order[other])
            count, heaviest = min(count + 1, len(found)), min(heaviest, weight + slack)
    return count, compared

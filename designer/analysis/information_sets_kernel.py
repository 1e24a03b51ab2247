"""One trial of Stern's search for light codewords, on a systematic generator matrix.

`rows` is that matrix, packed, and `information[i]` is the column where only row i has a one. A
light word probably has few ones in the information set, and none in a small window of the other
columns. So sums of up to two rows from each of two halves are matched on the window, by hashing.

After Stern, "A Method for Finding Codewords of Small Weight" (1989), and Canteaut and Chabaud, "A
New Algorithm for Finding Minimum-Weight Words in a Linear Code" (1998).
"""

from typing import Any, NamedTuple

import numpy as np

from ..codes.matrix.dense_kernel import clear_column, count_ones, has_bit
from ..compiling.jit import inlined, kernel, random_below, random_unit
from ..models.arrays import Array

# Rows that are still sparse would nearly all match, so each pair gets only this many partners.
_MOST_PARTNERS = 6


class Search(NamedTuple):
    rows: Array
    information: Array
    sent: Array
    random: Array
    found: Array
    weights: Array


@kernel
def exchange_columns(search: Any, appeal: Array, exchanges: int) -> None:
    """Walk to a nearby information set (Canteaut and Chabaud), by Metropolis on `appeal`."""
    rows, information, random = search.rows, search.information, search.random
    holders = np.empty(len(rows) + 1, np.uint32)
    for _ in range(exchanges):
        row = random_below(random, len(rows))
        for _ in range(200):
            column = random_below(random, len(appeal))
            if has_bit(rows, row, column):
                if random_unit(random) * appeal[information[row]] < appeal[column]:
                    information[row] = column
                    clear_column(rows, row, column, holders)
                break


@inlined
def _shuffle_front(values: Array, count: int, random: Array) -> None:
    for i in range(count):
        other = i + random_below(random, len(values) - i)
        values[i], values[other] = values[other], values[i]


@kernel
def stern_trial(
    search: Any, appeal: Array, half: int, heaviest: int, slack: int
) -> tuple[int, int]:
    """Fill `found` and `weights` with words of weight up to `heaviest`; their number and the work.

    Each side takes up to `half` rows, below 1,024. `sent` masks the bits that have weight. A word
    more than `slack` above another is not kept.
    """
    rows, information, sent, random, found, weights = search
    (k, width), n = rows.shape, len(appeal)
    half = min(half, (k + 1) // 2)
    # The rows of columns with little appeal are the likeliest to be in a light word.
    ranks = np.empty(k)
    for row in range(k):
        ranks[row] = random_unit(random) * appeal[information[row]]
    order = np.argsort(ranks)[: 2 * half]
    _shuffle_front(order, len(order), random)
    # Each side ends with a zero row, so that its pairs include single rows and the empty sum.
    sides = np.zeros((2, half + 1, width), np.uint64)
    for i in range(min(k, 2 * half)):
        for word in range(width):
            sides[i % 2, i // 2, word] = rows[order[i], word]
    pairs = half * (half + 1) // 2 + 1
    is_parity = np.ones(n, np.bool_)
    is_parity[information] = False
    window = np.flatnonzero(is_parity)
    size = min(int(np.log2(pairs)) + 1, len(window) // 3)
    _shuffle_front(window, size, random)
    keys = np.zeros((2, half + 1), np.uint32)
    for side in range(2):
        for i in range(half):
            for place in range(size):
                keys[side, i] |= np.uint32(has_bit(sides[side], i, window[place])) << place
    # Pair (a, b) is numbered a·1024 + b, and `earlier` chains those with the same key.
    latest = np.full(1 << size, -1, np.int32)
    earlier, names, filled = np.empty(pairs, np.int32), np.empty(pairs, np.int32), 0
    for a in range(half + 1):
        for b in range(min(a + 1, half), half + 1):
            key = keys[0, a] ^ keys[0, b]
            earlier[filled], names[filled], latest[key] = latest[key], a * 1024 + b, filled
            filled += 1
    count, compared, total = 0, 0, np.empty(width, np.uint64)
    for c in range(half + 1):
        for d in range(min(c + 1, half), half + 1):
            entry = latest[keys[1, c] ^ keys[1, d]]
            for _ in range(_MOST_PARTNERS):
                if entry < 0:
                    break
                a, b, entry = names[entry] >> 10, names[entry] & 1023, earlier[entry]
                compared += 1
                weight = np.int64(0)
                for word in range(width):
                    both = sides[0, a, word] ^ sides[0, b, word]
                    both ^= sides[1, c, word] ^ sides[1, d, word]
                    weight += np.int64(count_ones(both & sent[word]))
                if weight > heaviest:
                    continue
                ones = np.int64(0)
                for word in range(width):
                    total[word] = sides[0, a, word] ^ sides[0, b, word]
                    total[word] ^= sides[1, c, word] ^ sides[1, d, word]
                    ones += np.int64(count_ones(total[word]))
                slot = count if count < len(found) else weights.argmax()
                if ones and (count < len(found) or weight < weights[slot]):
                    found[slot], weights[slot] = total, weight
                    count = min(count + 1, len(found))
                    heaviest = min(heaviest, int(weight) + slack)
    return count, 2 * pairs + 4 * compared

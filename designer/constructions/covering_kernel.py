"""Choose candidates that cover every item exactly twice, depth first.

Sets of items are rows of 64-bit words. `once[c]` has the items that candidate c covers at all, and
`twice[c]` those that it covers twice. A candidate may be chosen more than once.
"""

import numpy as np

from ..compiling.jit import hot, kernel
from ..compiling.simd import lowest_bit
from ..models.arrays import Array

NONE_EXISTS, OUT_OF_STEPS = -1, -2


@hot
def _has(words: Array, row: int, item: int) -> bool:
    return words[row, item >> 6] >> (item & 63) & 1 != 0


@hot
def _scarcest_item(once: Array, fitting: Array, full: Array, counts: Array) -> int:
    """Of those not yet covered twice; -1 if there is none."""
    for item in range(len(counts)):
        counts[item] = 0
    for candidate in fitting:
        for word in range(once.shape[1]):
            rest = once[candidate, word]
            while rest:
                counts[64 * word + lowest_bit(rest)] += 1
                rest &= rest - 1
    scarcest = -1
    for item in range(len(counts)):
        is_open = full[item >> 6] >> (item & 63) & 1 == 0
        if is_open and (scarcest < 0 or counts[item] < counts[scarcest]):
            scarcest = item
    return scarcest


@kernel
def cover_twice(once: Array, twice: Array, items: int, steps: int, chosen: Array) -> int:
    """Returns how many are in `chosen`, which must have room for any answer and one more."""
    levels, (total, words) = len(chosen), once.shape
    # At each level: the candidates that still fit, and the items covered at all and twice.
    fitting, sizes = np.empty((levels, total), np.int32), np.zeros(levels, np.int64)
    begun, full = np.zeros((levels, words), np.int64), np.zeros((levels, words), np.int64)
    item, place, counts = np.zeros(levels, np.int64), sizes.copy(), np.zeros(items, np.int64)
    fitting[0], sizes[0], level, is_new = np.arange(total), total, 0, True
    while level >= 0:
        if is_new:
            item[level] = _scarcest_item(once, fitting[level, : sizes[level]], full[level], counts)
            if item[level] < 0:
                return level
            place[level], is_new = sizes[level], False
            steps -= 5 * sizes[level] + items
        place[level] -= 1
        if place[level] < 0:
            level -= 1
            continue
        candidate = fitting[level, place[level]]
        if not _has(once, candidate, item[level]):
            continue
        if steps < 0:
            return OUT_OF_STEPS
        chosen[level], size = candidate, 0
        for word in range(words):
            again = begun[level, word] & once[candidate, word] | twice[candidate, word]
            full[level + 1, word] = full[level, word] | again
            begun[level + 1, word] = begun[level, word] | once[candidate, word]
        for other in fitting[level, : sizes[level]]:
            clash = 0
            for word in range(words):
                clash |= once[other, word] & full[level + 1, word]
                clash |= twice[other, word] & begun[level + 1, word]
            fitting[level + 1, size] = other
            size += clash == 0
        steps -= sizes[level] * words + 10
        # Every answer with this candidate lies below, so the later ones go without it.
        sizes[level] -= 1
        fitting[level, place[level]] = fitting[level, sizes[level]]
        level, is_new = level + 1, True
        sizes[level] = size
    return NONE_EXISTS

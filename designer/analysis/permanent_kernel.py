"""Sums of the J×J permanents of J + 1 columns.

Such a sum is one permanent, with an extra row (bit J of a mask) for the column that is left out.
Column l has the edges `starts[l]` to `starts[l + 1]`, with their `rows` and `shifts`. Columns are
taken in turn; `masks` holds each set of rows that they can have used, `counts` the number of ways,
and `slots` is a hash table of those sets.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import kernel
from ..models.arrays import Array


class Tables(NamedTuple):
    slots: Array
    masks: Array
    counts: Array


@kernel
def new_tables(states: int) -> Tables:
    return Tables(
        np.full(4 * states, -1, np.int32), np.empty((2, states), np.int64), np.empty((2, states))
    )


@kernel
def narrow_order(subset: Array, starts: Array, rows: Array, J: int) -> tuple[Array, Array]:
    """Order columns so that few rows are half done, with the rows finished after each."""
    count = len(subset)
    order, masks = subset.copy(), np.zeros(count, np.int64)
    for i in range(count):
        for edge in range(starts[order[i]], starts[order[i] + 1]):
            masks[i] |= 1 << rows[edge]
    opened = 0
    for i in range(count):
        best, fewest = i, 1 << 30
        for k in range(i, count):
            fresh, score = masks[k] & ~opened, 0
            while fresh:
                fresh, score = fresh & (fresh - 1), score + 1
            if score < fewest:
                best, fewest = k, score
        order[i], order[best], masks[i], masks[best] = order[best], order[i], masks[best], masks[i]
        opened |= masks[i]
    finished, untouched = np.empty(count, np.int64), (1 << J) - 1
    for i in range(count - 1, -1, -1):
        finished[i] = untouched
        untouched &= ~masks[i]
    return order, finished


@kernel
def permanent_sum(
    subset: Array, starts: Array, rows: Array, sent: Array, J: int, tables: Any
) -> tuple[float, int]:
    """The sum (-1 if the states overflow the tables) and the work. `slots` stays all -1."""
    slots, masks, counts = tables
    order, finished = narrow_order(subset, starts, rows, J)
    masks[0, 0], counts[0, 0] = 0, 1.0
    states, work = 1, 0
    for i in range(len(order)):
        old, new, made, column = i & 1, 1 - (i & 1), 0, order[i]
        choices = starts[column + 1] - starts[column] + sent[column]
        size = 16
        while size < 2 * states * choices and size < len(slots):
            size *= 2
        for state in range(states):
            for edge in range(starts[column], starts[column] + choices):
                bit = 1 << (rows[edge] if edge < starts[column + 1] else J)
                mask = masks[old, state] | bit
                if masks[old, state] & bit or mask & finished[i] != finished[i]:
                    continue
                slot = (mask * 0x2545F4914F6CDD1D >> 40) & (size - 1)
                while slots[slot] >= 0 and masks[new, slots[slot]] != mask:
                    slot = (slot + 1) & (size - 1)
                if slots[slot] < 0:
                    if made == masks.shape[1]:
                        slots[:size] = -1
                        return -1.0, work
                    slots[slot], masks[new, made], counts[new, made] = made, mask, 0.0
                    made += 1
                counts[new, slots[slot]] += counts[old, state]
        slots[:size] = -1
        work += states * choices + len(order)
        states = made
    return (counts[len(order) & 1, 0] if states else 0.0), work


@kernel
def permanent_codeword(
    subset: Array, starts: Array, rows: Array, shifts: Array, J: int, most_work: int, bits: Array
) -> int:
    """Add each term of each polynomial permanent to `bits[place in subset]`; the work, or -1."""
    order, finished = narrow_order(subset, starts, rows, J)
    count, z = len(order), bits.shape[1]
    cursor, masks, powers = (
        np.empty(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
    )
    depth, cursor[0], left_out, work = 0, starts[order[0]], 0, 0
    while depth >= 0:
        edge, end = cursor[depth], starts[order[depth] + 1]
        cursor[depth] += 1
        work += 1
        if work > most_work:
            return -1
        if edge > end:
            depth -= 1
            continue
        bit = 1 << (rows[edge] if edge < end else J)
        mask = masks[depth] | bit
        if masks[depth] & bit or mask & finished[depth] != finished[depth]:
            continue
        power = powers[depth] + (shifts[edge] if edge < end else 0)
        left_out = left_out if edge < end else order[depth]
        if depth + 1 == count:
            bits[np.searchsorted(subset, left_out), -power % z] ^= 1
        else:
            depth += 1
            cursor[depth], masks[depth], powers[depth] = starts[order[depth]], mask, power
    return work

"""Go through sums of the rows of a packed generator matrix, and keep the lightest."""

from typing import Any, NamedTuple

import numpy as np

from ...codes.matrix.dense_kernel import count_ones
from ...compiling.jit import hot, kernel
from ...models.arrays import Array

HEAVIEST, COUNT = range(2)  # the fields of Haul.state
SIZE, BRANCHES = range(2)  # the fields of Cursor.state
FINISHED = -1  # as a SIZE


class Haul(NamedTuple):
    """The `words` of weight HEAVIEST, which falls when a lighter one is met.

    `sent` masks the bits that have weight. COUNT goes on when `words` is full.
    """

    sent: Array
    words: Array
    state: Array


@hot
def _offer(word: Array, haul: Any) -> None:
    weight = np.int64(0)
    for i in range(len(word)):
        weight += np.int64(count_ones(word[i] & haul.sent[i]))
    state = haul.state
    if weight < state[HEAVIEST]:
        state[HEAVIEST], state[COUNT] = weight, 0
    if weight == state[HEAVIEST]:
        if state[COUNT] < len(haul.words):
            for i in range(len(word)):
                haul.words[state[COUNT], i] = word[i]
        state[COUNT] += 1


@kernel
def offer_every_sum(rows: Array, start: int, stop: int, haul: Any) -> None:
    """Sum number i is that of the rows named by the ones of i's Gray code. Number 0 is zero."""
    word = np.zeros(rows.shape[1], np.uint64)
    before = (start - 1) ^ ((start - 1) >> 1)
    for row in range(len(rows)):
        if before >> row & 1:
            for i in range(len(word)):
                word[i] ^= rows[row, i]
    for number in range(start, stop):
        row = count_ones((number & -number) - 1)  # the one place where the Gray code changes
        for i in range(len(word)):
            word[i] ^= rows[row, i]
        _offer(word, haul)


class Tails(NamedTuple):
    """The pairs of rows `first[i]` < `second[i]`, in order. Row k is zero, so singles are there.

    Those whose first row is r or later begin at `starts[r]`. A *lead* is up to 64 sent parity bits
    of a word. `unsent` is how many rows have an information bit that adds no weight.
    """

    first: Array
    second: Array
    leads: Array
    starts: Array
    unsent: int


class Cursor(NamedTuple):
    """A head is the rising rows `chosen[:SIZE]`. Those of `chosen[:s]` sum to `sums[s]`."""

    state: Array
    chosen: Array
    sums: Array
    leads: Array


@kernel
def offer_short_sums(
    rows: Array, leads: Array, tails: Any, cursor: Any, share: Any, haul: Any, steps: int
) -> int:
    """Offer each head of up to len(`chosen`) rows with each tail after it; the steps that are left.

    Heads of `share.depth` rows are numbered, and shared out with all that begin with them. The
    shorter ones belong to part 0. It can be paused, and ends with a SIZE of FINISHED.
    """
    state, chosen, sums, lead_sums = cursor
    k, size, word = len(rows) - 1, state[SIZE], np.empty(rows.shape[1], np.uint64)
    while size != FINISHED and steps > 0:
        is_ours = True
        if size == share.depth:
            is_ours = state[BRANCHES] % share.parts == share.part
            state[BRANCHES] += 1
        next_row = chosen[size - 1] + 1 if size else 0
        steps -= 20  # a head takes as long as this many tails
        if is_ours and (size >= share.depth or share.part == 0):
            start, head = tails.starts[next_row], lead_sums[size]
            # Besides its lead, a word has a one for each row that it sums, unless that is unsent.
            room = haul.state[HEAVIEST] - max(0, size + 1 - tails.unsent)
            own = tails.leads[start:]
            steps -= len(own)
            for tail in range(len(own)):
                if np.int64(count_ones(head ^ own[tail])) <= room:
                    first, second = tails.first[start + tail], tails.second[start + tail]
                    for i in range(len(word)):
                        word[i] = sums[size, i] ^ rows[first, i] ^ rows[second, i]
                    _offer(word, haul)
                    steps -= 2 * len(word) + 4
        # On to the next head. The last row is left for the tails.
        if is_ours and size < len(chosen) and next_row < k - 1:
            chosen[size] = next_row
            size += 1
        else:
            while size > 0 and chosen[size - 1] == k - 2:
                size -= 1
            if size == 0:
                size = FINISHED
                break
            chosen[size - 1] += 1
        lead_sums[size] = lead_sums[size - 1] ^ leads[chosen[size - 1]]
        for i in range(len(word)):
            sums[size, i] = sums[size - 1, i] ^ rows[chosen[size - 1], i]
    state[SIZE] = size
    return steps

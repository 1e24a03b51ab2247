"""Reject lifts that plainly have too many light words, without returning to Python for each."""

from typing import Any

import numpy as np

from ...analysis.information_sets_kernel import Circulants, grouped_trial
from ...codes.matrix.dense_kernel import has_bit
from ...compiling.jit import kernel
from ...models.arrays import Array

_WORDS_PER_TRIAL = 8


@kernel
def first_to_survive(
    code: Any, lifts: Array, appeal: Array, costs: Array, to_beat: float, trials: int, random: Array
) -> tuple[int, int]:
    """The first row of `lifts` whose words cost no more than `to_beat`, or else their number.

    A word of weight w costs `costs[w]`. It also returns the number of trials that were made.
    """
    n, made = len(code.sent) * code.z, 0
    found = np.empty((_WORDS_PER_TRIAL, (n + 63) // 64), np.uint64)
    weights = np.empty(_WORDS_PER_TRIAL, np.int64)
    names = np.empty(_WORDS_PER_TRIAL * trials, np.int64)
    for lift in range(len(lifts)):
        own = Circulants(code.rows, code.columns, lifts[lift], code.sent, code.J, code.z)
        cost, known = 0.0, 0
        for _ in range(trials):
            made += 1
            count, _ = grouped_trial(
                own, appeal, len(costs) - 1, len(costs), random, found, weights
            )
            for word in range(count):
                # The rotations of a word have the same blocks, and so the same name.
                name = 0
                for bit in range(n):
                    if has_bit(found, word, bit):
                        name = name * 1_000_003 + bit // code.z + 1
                if name not in names[:known]:
                    names[known], known = name, known + 1
                    cost += costs[weights[word]]
            if cost > to_beat:
                break
        if cost <= to_beat:
            return lift, made
    return len(lifts), made

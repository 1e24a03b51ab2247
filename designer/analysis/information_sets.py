"""Light codewords from random information sets. It finds words, and proves nothing.

Any rotation of a word will do, so circulants of size z make the search z times as quick. Light
words lean on the columns of low degree, and so those are kept out of the information set more
often than the rest.
"""

import numpy as np

from ..codes.code import Code
from ..codes.matrix.dense import Generator, generator, packed, unpacked
from ..compiling.jit import random_state
from ..models.arrays import Array
from ..solvers.budget import Budget
from .information_sets_kernel import Search, exchange_columns, stern_trial

_WORDS_PER_TRIAL = 24
# A column's appeal is its degree to one of these powers; 3 was the quickest on the standards.
_BIASES = (3.0, 2.0, 3.0, 1.0)
_TRIALS_PER_BIAS = 6
# A half of 512 rows has 2^17 pairs, whose table still fits the processor's cache.
_FIRST_HALF, _HALF_GROWTH, _LARGEST_HALF = 128, 8, 512
_EFFORT_PER_STEP, _EFFORT_PER_WORD, _EFFORT_PER_FIND = 2.6e-9, 2e-10, 6e-5


def _degrees(code: Code) -> Array:
    return np.repeat(np.bincount(code.edge_columns, minlength=code.L), code.z) + 0.5


def first_generator(code: Code, rng: np.random.Generator, budget: Budget) -> Generator:
    return generator(code, np.argsort(rng.exponential(_degrees(code) ** 0.7)), budget)


class InformationSetSearch:
    """One thread's search, which can be paused and resumed."""

    def __init__(self, code: Code, start: Generator, rng: np.random.Generator) -> None:
        self._n, self._degrees = code.n, _degrees(code)
        self._search = Search(
            start.rows.copy(), start.information.copy(), packed(code.transmitted()),
            random_state(rng), np.empty((_WORDS_PER_TRIAL, start.rows.shape[1]), np.uint64),
            np.empty(_WORDS_PER_TRIAL, np.int64),
        )  # fmt: skip
        self._trials = 0

    def run(
        self, effort: float, heaviest: int, slack: int, budget: Budget, stop_at: int = -1
    ) -> list[Array]:
        """The ones of the words found in this effort, or until one is `stop_at` light."""
        words: list[tuple[int, Array]] = []
        search = self._search
        # Enough exchanges to move a few ones of any light word.
        exchanges = min(2 + len(search.rows) // 6, 400)
        while effort > 0 and len(search.rows) and not budget.expired:
            appeal = self._degrees ** _BIASES[self._trials // _TRIALS_PER_BIAS % len(_BIASES)]
            # Very light words need few rows, so the first trials are small and quick.
            half = min(_LARGEST_HALF, _FIRST_HALF + _HALF_GROWTH * self._trials)
            self._trials += 1
            exchange_columns(search, appeal, exchanges)
            count, steps = stern_trial(search, appeal, half, heaviest, slack)
            effort -= (
                2e-5
                + steps * _EFFORT_PER_STEP * (1 + search.rows.shape[1] / 40)
                + count * _EFFORT_PER_FIND
            )
            effort -= exchanges * (search.rows.size + 10 * len(search.rows)) * _EFFORT_PER_WORD / 2
            for row, weight in zip(search.found[:count], search.weights.tolist(), strict=False):
                heaviest = min(heaviest, weight + slack)
                words.append((weight, np.flatnonzero(unpacked(row, self._n))))
            if heaviest - slack <= stop_at and count:
                break
        words.sort(key=lambda word: word[0])
        return [bits for weight, bits in words if weight <= heaviest]

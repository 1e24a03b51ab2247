"""Light codewords from information sets that are made of whole checks. It proves nothing.

A check meets a codeword twice or not at all. So if the checks of one block row are each put wholly
into the information set or left out of it, a word of weight w stays clear of that set about as
often as w/2 random bits would. At a high rate that is hundreds of times as often as w bits.

Any rotation of a word will do, so circulants of size z make the search z times as quick again.
"""

import numpy as np

from ..codes.code import Code
from ..codes.matrix.dense import unpacked
from ..compiling.jit import random_state
from ..models.arrays import Array
from ..solvers.budget import Budget
from .information_sets_kernel import Circulants, grouped_trial

# Each word takes longer to check and file than a small trial, and a caller that stops needs few.
_WORDS_PER_TRIAL, _WORDS_AT_A_STOP = 24, 3
# Light words lean on the columns of low degree, so a column's appeal as information is its degree
# to these powers in turn. Other words are mostly punctured bits, so one more trial shuns those.
_POWERS = (3.0, 2.0, 3.0, 1.0, 0.0)
_APPEAL_IF_PUNCTURED = 0.1
_EFFORT_PER_STEP, _EFFORT_PER_FIND = 2e-8, 6e-5  # as timed


def trial_effort(m: int, n: int) -> float:
    """For a matrix of this size, as timed."""
    return 1e-5 + 1.5e-7 * n + 1e-12 * m**2 * n


class InformationSetSearch:
    """One thread's search, which can be paused and resumed. `trials` counts its information sets.

    `is_trivial` says that elimination left no information bit.
    """

    def __init__(self, code: Code, rng: np.random.Generator) -> None:
        sent = np.ones(code.L, np.int64)
        sent[list(code.punctured)] = 0
        # Copies, since Numba would compile the kernels again for arrays that are read-only.
        edges = code.edge_rows.copy(), code.edge_columns.copy(), code.edge_shifts.copy()
        self._circulants = Circulants(*edges, sent, code.J, code.z)
        degrees = np.bincount(code.edge_columns, minlength=code.L) + 0.5
        self._appeals = [degrees**power for power in _POWERS]
        if code.punctured:
            self._appeals.insert(1, np.where(sent, degrees, _APPEAL_IF_PUNCTURED))
        self._found = np.empty((_WORDS_PER_TRIAL, (code.n + 63) // 64), np.uint64)
        self._weights = np.empty(_WORDS_PER_TRIAL, np.int64)
        self._n, self._random = code.n, random_state(rng)
        self._trial_effort = trial_effort(code.m, code.n)
        self.trials, self.is_trivial = 0, False

    def run(
        self, effort: float, heaviest: int, slack: int, budget: Budget, stop_at: int = -1
    ) -> tuple[list[Array], float]:
        """The ones of the words found in this effort, or until one is `stop_at` light; the work."""
        words: list[tuple[int, Array]] = []
        spent = 0.0
        while spent < effort and not self.is_trivial and not budget.expired:
            appeal = self._appeals[self.trials % len(self._appeals)]
            self.trials += 1
            count, steps = grouped_trial(
                self._circulants, appeal, heaviest, slack, self._random, self._found, self._weights
            )
            self.is_trivial = steps == 0
            spent += self._trial_effort + steps * _EFFORT_PER_STEP + count * _EFFORT_PER_FIND
            for row, weight in zip(self._found[:count], self._weights.tolist(), strict=False):
                heaviest = min(heaviest, weight + slack)
                words.append((weight, np.flatnonzero(unpacked(row, self._n))))
            if count and heaviest - slack <= stop_at:
                break
        words.sort(key=lambda word: word[0])
        if words and words[0][0] <= stop_at:
            del words[_WORDS_AT_A_STOP:]
        return [bits for weight, bits in words if weight <= heaviest], spent

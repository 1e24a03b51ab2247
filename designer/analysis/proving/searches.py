"""What the three complete searches have in common."""

from typing import NamedTuple, Protocol

import numpy as np

from ...codes.code import Code
from ...codes.matrix.dense import packed, unpacked
from ...models.arrays import Array
from ...solvers.budget import Budget
from .sums_kernel import COUNT, Haul

# A code with more lightest words in one part still has its distance proved, but not their number.
_MOST_WORDS_OF_A_PART = 5_000


class PartDone(NamedTuple):
    """`words` holds the lightest that it met: all of them, if `has_every_word`."""

    words: list[Array]
    effort: float
    is_finished: bool
    has_every_word: bool = True


class CompleteSearch(Protocol):
    """If a codeword weighs `heaviest` or less, its parts meet a rotation of every lightest word.

    It is sent to workers, so it holds values alone. `effort` is an estimate for all the parts.
    """

    @property
    def name(self) -> str: ...

    @property
    def heaviest(self) -> int: ...

    @property
    def effort(self) -> float: ...

    def search(self, part: int, parts: int, most_effort: float, budget: Budget) -> PartDone:
        """Only a search whose effort is a mere guess stops at `most_effort`."""


def new_haul(code: Code, heaviest: int) -> Haul:
    sent = packed(code.transmitted())
    words = np.empty((_MOST_WORDS_OF_A_PART, len(sent)), np.uint64)
    return Haul(sent, words, np.array([heaviest, 0]))


def finished_part(code: Code, haul: Haul, effort: float) -> PartDone:
    count = int(haul.state[COUNT])
    words = [np.flatnonzero(unpacked(row, code.n)) for row in haul.words[:count]]
    return PartDone(words, effort, is_finished=True, has_every_word=count == len(words))

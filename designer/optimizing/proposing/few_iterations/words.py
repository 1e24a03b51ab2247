"""Light codewords of the members of a family, from the shortest to the longest."""

from dataclasses import replace

import numpy as np

from ....analysis.codewords import Orbit
from ....analysis.distance import DistanceSearch
from ....codes.code import Code
from ....codes.matrix.dense import elimination_effort
from ....models.arrays import Array
from ....running.run import Run

_SLACK = 3  # words that are heavier than the lightest by more than this add little
# A word that avoids the heavy columns gains little weight later, so it may start this far behind.
_SLACK_TO_EXTEND, _MOST_EXTENDED = 12, 200
_LEAST_ELIMINATIONS, _MOST_FOR_THOSE = 5, 2.0  # one for each way of weighing the columns
_EFFORT_PER_CIRCULANT = 1.5e-5  # of an extension, as timed


class NestedWords:
    """Ask for each member in turn. `spent` counts the work.

    A long member of a low rate has so many checks that a short search finds next to nothing. But
    each of its words starts with a word of the shorter members. So if it `extends`, which takes
    later rows that each end in an identity, their light words are completed and weighed. Its own
    search then runs only if the effort pays for an elimination.
    """

    def __init__(self, effort: float, run: Run, rng: np.random.Generator, extends: bool) -> None:
        """`effort` is for each member."""
        self._effort, self._run, self._rng, self._extends = effort, run, rng, extends
        self._earlier: tuple[int, list[Orbit]] | None = None
        self.spent = 0.0

    def of(self, code: Code) -> tuple[Orbit, ...]:
        run = replace(self._run, seed=int(self._rng.integers(2**62)))
        slack = _SLACK_TO_EXTEND if self._extends else _SLACK
        search = DistanceSearch(code, run, slack, folds=False)
        if self._earlier is not None:
            search.add(extended(*self._earlier, code))
            self.spent += _EFFORT_PER_CIRCULANT * len(code.edge_rows)
        effort, eliminating = self._effort, elimination_effort(code)
        if self._extends and self._earlier is None:
            # All the later members rest on this search, so it must get to try information sets.
            effort = max(effort, min(_LEAST_ELIMINATIONS * eliminating, _MOST_FOR_THOSE))
        if self._earlier is None or eliminating <= effort:
            self.spent += search.find(effort) + min(eliminating, effort)
        words = list(search.words)
        if self._extends and words:
            self._earlier = code.J, words[:_MOST_EXTENDED]
        return tuple(word for word in words if word.weight <= words[0].weight + _SLACK)


def extended(rows: int, words: list[Orbit], code: Code) -> list[Array]:
    """From words of the first `rows` of this code, the ones of those that it makes of them."""
    blocks = np.zeros((len(words), code.L, code.z), bool)
    for own, word in zip(blocks, words, strict=True):
        own.flat[list(word.bits)] = True
    edges = zip(code.edge_rows, code.edge_columns, code.edge_shifts, strict=True)
    for row, column, shift in edges:
        parity = code.L - code.J + row
        if row >= rows and column != parity:
            blocks[:, parity] ^= np.roll(blocks[:, column], -shift, axis=1)
    return [np.flatnonzero(own) for own in blocks]

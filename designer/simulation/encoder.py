"""A systematic encoder for any parity-check matrix, whatever its rank."""

from typing import Any

import numpy as np

from ..formats.reading import load_code
from ..matrix.rank import Elimination
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from ..solvers.budget import Budget


class Encoder:
    """A message's k bits appear unchanged at `information_positions`.

    Those are the first k whenever the other columns have the rank of H.

    >>> Encoder([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).encode([1]).tolist()
    [1, 1, 1]
    """

    def __init__(self, code: Any) -> None:
        self.code = load_code(code)
        form = Elimination(self.code, Budget())
        information_first = Elimination(self.code, Budget(), first=self.code.n - form.rank)
        if information_first.rank == form.rank:
            form = information_first
        self._form = form
        self.independent_checks = np.sort(np.concatenate([form.pivot_rows, form.gap_rows]))
        parity = np.concatenate([form.pivot_columns, form.gap_pivots])
        self.information_positions = np.setdiff1d(np.arange(self.code.n), parity)
        self.k = len(self.information_positions)
        # The gap's pivot columns, reduced so that each has a leading bit of its own.
        self._reduced: dict[int, tuple[int, int]] = {}
        for index, column in enumerate(form.gap_pivots):
            vector, sources = self._reduce(_as_integer(form.gap_bits[column]), 1 << index)
            self._reduced[vector.bit_length()] = vector, sources

    def _reduce(self, vector: int, sources: int) -> tuple[int, int]:
        while known := self._reduced.get(vector.bit_length()):
            vector, sources = vector ^ known[0], sources ^ known[1]
        return vector, sources

    def encode(self, messages: Any) -> Array:
        """One message of k bits, or a row for each of many."""
        bits = np.asarray(messages)
        if bits.ndim not in (1, 2) or bits.shape[-1] != self.k or not np.isin(bits, (0, 1)).all():
            raise InputError(f"a message must be {self.k} bits, each 0 or 1")
        form, rows = self._form, np.atleast_2d(bits)
        words = np.zeros((self.code.n, len(rows)), np.uint8)
        words[self.information_positions] = rows.T
        for word in words.T:
            syndrome = np.bitwise_xor.reduce(form.gap_bits[np.flatnonzero(word)], axis=0)
            _, sources = self._reduce(_as_integer(syndrome), 0)
            word[form.gap_pivots] = [sources >> i & 1 for i in range(len(form.gap_pivots))]
        starts, members = form.matrix.indptr, form.matrix.indices
        for row, column in zip(form.pivot_rows[::-1], form.pivot_columns[::-1], strict=True):
            words[column] = np.bitwise_xor.reduce(words[members[starts[row] : starts[row + 1]]])
        if (form.matrix @ words & 1).any():
            raise CheckFailed("an encoded word fails a parity check")
        return words.T[0] if bits.ndim == 1 else words.T


def _as_integer(words: Array) -> int:
    return int.from_bytes(words.tobytes(), "little")

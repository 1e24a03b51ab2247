"""A systematic encoder for any parity-check matrix, whatever its rank, with its rate matching."""

from typing import Any

import numpy as np

from ..codes.code import Code
from ..codes.family import Member
from ..codes.matrix.parity import ParitySolver
from ..codes.matrix.sliced_kernel import no_ones, rows_of, slice_into
from ..codes.retransmissions import Transmission, bits_of, checked_versions
from ..formats.reading import load_family
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from ..solvers.budget import Budget


class Encoder:
    """A message's k bits appear unchanged at `information_positions` of its word of `code`.

    Those are the first k that are no fillers, whenever the other columns have the rank of H.

    >>> Encoder([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).encode([1]).tolist()
    [1, 1, 1]
    """

    def __init__(self, code: Any) -> None:
        self.code = load_family(code)
        # One encoder serves every length, so that each word starts with the shorter ones.
        self._encoder = MotherEncoder(self.code.whole.code, self.code.whole.unfilled)
        self.information_positions = self._encoder.information
        self.k = len(self.information_positions)

    def encode(self, messages: Any) -> Array:
        """One message of k bits, or a row for each of many. A word has a bit for each column."""
        return self._encoder.encode(messages)[..., : self.code.n]

    def send(self, messages: Any, n: int | None = None, rv: int = 0) -> Array:
        """n bits of `transmit` from the start of redundancy version `rv`, wrapping round.

        The default n is the longest member's.
        """
        (version,) = checked_versions([rv])
        sent = bits_of(self.code, Transmission(self.code.sent if n is None else n, version))
        return self._encoder.encode(messages)[..., sent]


def information_of(member: Member) -> Array:
    """The places of a message's bits in its word."""
    if member.information_is_first:
        return member.unfilled[: member.k]
    return MotherEncoder(member.code, member.unfilled).information


class MotherEncoder:
    """Words of a code in which all but the `free` bits are zero."""

    def __init__(self, code: Code, free: Array) -> None:
        self._matrix, self._free = code.to_sparse(), free
        self._solver = ParitySolver(self._matrix[:, free], Budget())
        self.information = free[self._solver.information]

    def encode(self, messages: Any) -> Array:
        bits, k = np.asarray(messages), len(self.information)
        if bits.ndim not in (1, 2) or bits.shape[-1] != k or not np.isin(bits, (0, 1)).all():
            raise InputError(f"a message must be {k} bits, each 0 or 1")
        rows = np.atleast_2d(bits).astype(np.uint8, order="C")
        slice_into(sliced := no_ones(len(rows), k), rows)
        words = rows_of(self.encode_sliced(sliced), np.arange(len(rows)))
        if (self._matrix @ words.T & 1).any():
            raise CheckFailed("an encoded word fails a parity check")
        return words[0] if bits.ndim == 1 else words

    def encode_sliced(self, messages: Array) -> Array:
        free = np.zeros((len(messages), len(self._free)), np.uint64)
        free[:, self._solver.information] = messages
        self._solver.complete(free)
        words = np.zeros((len(messages), self._matrix.shape[1]), np.uint64)
        words[:, self._free] = free
        return words

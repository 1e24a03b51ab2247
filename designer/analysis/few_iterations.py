"""A model of a decoder that stops after few iterations: PEXIT in its own schedule, for just those.

It guides searches, and no reported figure comes from it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..channels.modulations import ways_of_sending
from ..models.arrays import Array
from .few_iterations_kernel import DB_PER_ROW, LOWEST_DB, ROWS, Decoding, Length
from .pexit import dual_table, information_of, variance_of
from .pexit_kernel import SOFT


class Sending(NamedTuple):
    """A length of a family, as far as the model needs it. `sent` and `counted` list bits."""

    rows: int
    columns: int
    z: int
    sent: Array
    fillers: Array
    counted: Array


def length_model(sending: Sending, information_at: Callable[[float], Array]) -> Length:
    """`information_at(db)` gives the mutual information of each bit of a symbol.

    A block's bits may fare differently. They are taken to be alike, with their mean information.
    """
    z, width = sending.z, sending.columns
    planes = variance_of(
        np.array([information_at(LOWEST_DB + DB_PER_ROW * i) for i in range(ROWS)])
    )
    kinds, kind_of_bit = ways_of_sending(sending.sent, width * z, planes.shape[1])
    shares = np.zeros((len(kinds) + 1, width))  # of each block's bits; the last are the fillers
    kind_of_bit[sending.fillers] = len(kinds)
    np.add.at(shares, (kind_of_bit, np.arange(width * z) // z), 1 / z)
    information = np.column_stack([information_of(planes @ kinds.T), np.ones(ROWS)])
    weights = np.bincount(sending.counted // z, minlength=width).astype(float)
    return Length(sending.rows, variance_of(np.einsum("dk,kl->dl", information, shares)), weights)


def decoding_model(
    iterations: int, layered: bool, wrong_bits: float, cap: float = 60.0, late_fade: float = 0.0
) -> Decoding:
    return Decoding(
        iterations, layered, float(wrong_bits), float(cap), float(late_fade), dual_table(), SOFT
    )

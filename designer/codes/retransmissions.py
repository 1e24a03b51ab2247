"""Redundancy versions: the four places in a design's order of sending where a transmission starts.

5G's are at blocks 0, 17, 33 and 56 of graph 1's 66, and at 0, 13, 25 and 43 of graph 2's 50 (3GPP
TS 38.212, Table 5.4.2.1-2). One rule gives both, and so serves for every design.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..models.arrays import Array
from ..models.errors import InputError, whole_number
from .family import Family, Member, positions
from .matrix.circulants import MAX_LENGTH

MAX_TRANSMISSIONS = 16
_STARTS_IN_HUNDREDTHS = (0, 26, 50, 85)  # of the blocks that are not punctured, to the nearest


class Transmission(NamedTuple):
    n: int
    version: int


def checked_versions(listed: Sequence[object]) -> tuple[int, ...]:
    if not 1 <= len(listed) <= MAX_TRANSMISSIONS:
        raise InputError(f"rv takes from 1 to {MAX_TRANSMISSIONS} versions, not {len(listed)}")
    return tuple(whole_number("a redundancy version", version, 0, 3) for version in listed)


def version_starts(blocks: int) -> tuple[int, ...]:
    """Among this many blocks that are not punctured.

    >>> version_starts(66), version_starts(50)
    ((0, 17, 33, 56), (0, 13, 25, 43))
    """
    return tuple((blocks * hundredths + 50) // 100 for hundredths in _STARTS_IN_HUNDREDTHS)


def circular_buffer(family: Family) -> Array:
    """The order of sending, with each range of fillers after the nearest bit below it."""
    buffer = positions(family.transmit)
    for start, stop in family.fillers:
        earlier = np.flatnonzero(buffer < start)
        place = earlier[buffer[earlier].argmax()] + 1 if len(earlier) else 0
        buffer = np.insert(buffer, place, np.arange(start, stop))
    return buffer


def bits_of(family: Family, transmission: Transmission) -> Array:
    """The mother's columns that are sent, in order. Fillers count toward a start, as in 5G."""
    mother, n = family.mother, whole_number("the bits sent", transmission.n, 1, MAX_LENGTH)
    start = version_starts(mother.L - len(mother.punctured))[transmission.version] * mother.z
    buffer = circular_buffer(family)
    buffer = np.roll(buffer[~np.isin(buffer // mother.z, mother.punctured)], -start)
    return np.resize(buffer[~np.isin(buffer, positions(family.fillers))], n)


def member_after(family: Family, transmissions: Sequence[Transmission]) -> Member:
    """As a receiver has it once it has added up all of these."""
    sent = np.concatenate([bits_of(family, own) for own in transmissions])
    versions = tuple(own.version for own in transmissions)
    return replace(family.member_sending(sent), versions=versions)

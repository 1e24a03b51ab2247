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


def bits_of(family: Family, transmission: Transmission) -> Array:
    """The mother's columns that are sent, in order. Fillers count toward a start, as in 5G."""
    mother, n = family.mother, whole_number("the bits sent", transmission.n, 1, MAX_LENGTH)
    blocks = np.setdiff1d(np.arange(mother.L), mother.punctured)
    passed = blocks[: (len(blocks) * _STARTS_IN_HUNDREDTHS[transmission.version] + 50) // 100]
    fillers = np.isin(positions(family.fillers) // mother.z, passed).sum()
    start, order = len(passed) * mother.z - fillers, positions(family.transmit)
    return order[(start + np.arange(n)) % len(order)]


def member_after(family: Family, transmissions: Sequence[Transmission]) -> Member:
    """As a receiver has it once it has added up all of these."""
    sent = np.concatenate([bits_of(family, own) for own in transmissions])
    versions = tuple(own.version for own in transmissions)
    return replace(family.member_sending(sent), versions=versions)

"""Cut a quasi-cyclic code down to exactly k information bits in n sent bits.

The last information bits become fillers, and the last parity bits are not sent. The mother's
information comes first, and its last block of each kind is one that is sent.
"""

import numpy as np

from ....codes.code import Code
from ....codes.family import Family, ranges_of


def rate_matched(mother: Code, n: int, k: int) -> Family:
    fillers = np.arange(k, mother.n - mother.m)
    sent = np.setdiff1d(np.flatnonzero(mother.transmitted()), fillers)[:n]
    return Family(mother, fillers=ranges_of(fillers), transmit=ranges_of(sent))

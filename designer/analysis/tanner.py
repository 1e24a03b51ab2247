"""A code's Tanner graph as flat lists, for the searches that grow a set of bits."""

from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..models.arrays import Array


class Tanner(NamedTuple):
    """Check c has `bits[check_starts[c]:check_starts[c + 1]]`, and likewise for a bit's checks."""

    check_starts: Array
    bits: Array
    bit_starts: Array
    checks: Array


class Limits(NamedTuple):
    """Of a depth-first search for sets of bits, of which this thread takes `part` of `parts`."""

    largest: int
    largest_degree: int
    most_unsatisfied: int
    part: int
    parts: int


def tanner_graph(code: Code) -> Tanner:
    by_check = code.to_sparse()
    by_bit = by_check.tocsc()
    lists = by_check.indptr, by_check.indices, by_bit.indptr, by_bit.indices
    return Tanner(*(part.astype(np.uint32) for part in lists))

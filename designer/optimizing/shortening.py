"""Cut a quasi-cyclic code down to exactly k information bits in n sent bits.

The last information bits become fillers, and the last parity bits are not sent. The mother's
information comes first, and its last block of each kind is one that is sent.
"""

import numpy as np

from ..code import Code
from ..family import Family, ranges_of
from .brief import Brief


def rate_matched(mother: Code, n: int, k: int) -> Family:
    fillers = np.arange(k, mother.n - mother.m)
    sent = np.setdiff1d(np.flatnonzero(mother.transmitted()), fillers)[:n]
    return Family(mother, fillers=ranges_of(fillers), transmit=ranges_of(sent))


def cut_matrix(family: Family) -> Code:
    """A matrix of the same code, without the fillers and the spare parity bits.

    Each spare bit goes together with one of its checks, which is first added to its others.
    """
    mother, member = family.mother, family.member()
    if member.is_plain:
        return mother
    z, spare = mother.z, np.arange(member.sent[-1] + 1, mother.n)
    counts = mother.protograph.matrix[:, -1]
    edge = np.flatnonzero(mother.edge_columns == mother.L - 1)
    edge = edge[counts[mother.edge_rows[edge]].argmin()]
    spare_checks = mother.edge_rows[edge] * z + (spare - mother.edge_shifts[edge]) % z
    matrix = mother.to_sparse()
    matrix = matrix + matrix[:, spare] @ matrix[spare_checks]
    matrix.data %= 2
    checks, bits = (
        np.delete(np.arange(mother.m), spare_checks),
        np.setdiff1d(member.unfilled, spare),
    )
    punctured = np.flatnonzero(~mother.transmitted()[bits]).tolist()
    return Code.from_matrix(matrix[checks][:, bits], punctured)


def handed_matrix(brief: Brief, family: Family) -> Code:
    """The result's `code`. A design for one rate has exactly n sent bits in it."""
    return family.member().shortened if brief.is_nested else cut_matrix(family)

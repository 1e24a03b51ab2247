"""Cut a quasi-cyclic code down to exactly k information bits in n sent bits.

Spare information bits are fixed at zero, which removes their columns. A spare parity bit goes
together with one of its checks. If it had just two, that check is added to the other, which leaves
the rest of the code as it was.
"""

import numpy as np

from ..code import Code


def shortened(mother: Code, n: int, k: int) -> Code:
    """The mother's information comes first, and its last block of each kind is sent."""
    z, information = mother.z, mother.n - mother.m
    spare_parity = mother.sent - information - (n - k)
    if information == k and spare_parity == 0:
        return mother
    matrix = mother.to_sparse()
    edges = np.flatnonzero(mother.edge_columns == mother.L - 1)
    offsets = np.arange(z - spare_parity, z)
    spare_checks = mother.edge_rows[edges[0]] * z + (offsets - mother.edge_shifts[edges[0]]) % z
    if len(set(mother.edge_rows[edges].tolist())) == len(edges) == 2:
        matrix = matrix + matrix[:, mother.n - spare_parity :] @ matrix[spare_checks]
        matrix.data %= 2
    checks = np.setdiff1d(np.arange(mother.m), spare_checks)
    bits = np.r_[:k, information : mother.n - spare_parity]
    punctured = np.flatnonzero(~mother.transmitted()[bits]).tolist()
    return Code.from_matrix(matrix[checks][:, bits], punctured)

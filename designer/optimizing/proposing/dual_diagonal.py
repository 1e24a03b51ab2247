"""Wi-Fi's parity part: a column of weight 3, and then a staircase of identities."""

import numpy as np

from ...codes.code import Code

FEWEST_ROWS = 3  # for the column of weight 3


def dual_diagonal(rows: int, z: int) -> Code:
    """The equal outer shifts of the first column cancel, which makes encoding easy.

    >>> dual_diagonal(3, 5).shifts
    [[[1], [0], []], [[0], [0], [0]], [[1], [], [0]]]
    """
    steps = np.arange(1, rows)
    edge_rows = np.r_[0, rows // 2, rows - 1, steps - 1, steps]
    edge_columns = np.r_[0, 0, 0, steps, steps]
    return Code((rows, rows), z, edge_rows, edge_columns, np.r_[1, 0, 1, 0 * steps, 0 * steps])

"""What the graph alone says of the weights of codewords."""

import numpy as np

from ...codes.code import Code

_MOST_BLOCKS_ELIMINATED = 200_000  # which takes milliseconds


def all_weights_are_even(code: Code) -> bool:
    """True if some block rows add up to a check on every sent bit, and on no other."""
    is_sent = code.transmitted()[:: code.z]
    if (np.bincount(code.edge_columns, minlength=code.L) % 2 == is_sent).all():
        return True
    if code.J * code.L > _MOST_BLOCKS_ELIMINATED:
        return False
    basis: list[int] = []
    for row in code.protograph.matrix % 2:
        if left := _reduced(row, basis):
            basis.append(left)
    return _reduced(is_sent, basis) == 0


def _reduced(bits: np.ndarray, basis: list[int]) -> int:
    vector = int.from_bytes(np.packbits(bits.astype(bool)).tobytes())
    for known in basis:
        vector = min(vector, vector ^ known)
    return vector


def tree_bound(code: Code) -> int:
    """Tanner's bound: each check of a word's bit holds another, and the girth keeps them apart."""
    degree = int(np.bincount(code.edge_columns, minlength=code.L).min())
    if code.punctured:
        return 0
    if degree < 2 or code.girth is None:
        return 1
    if code.girth % 4 == 2:
        # A tree from a bit, with (girth - 2)/4 further layers of bits.
        return 1 + sum(degree * (degree - 1) ** layer for layer in range(code.girth // 4))
    # A tree from a check, with girth/4 layers of bits.
    return sum(2 * (degree - 1) ** layer for layer in range(code.girth // 4))

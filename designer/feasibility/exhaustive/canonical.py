"""One matrix for each isomorphism class, whatever search found it."""

from collections import Counter
from functools import lru_cache
from math import factorial, prod
from threading import get_ident
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from . import canonical_kernel as compiled


class Canonical(NamedTuple):
    """`automorphisms` counts the pairs of a row and a column permutation that keep the matrix."""

    matrix: Array
    automorphisms: int

    @property
    def key(self) -> bytes:
        """Among matrices of one size, equal exactly for isomorphic ones."""
        return self.matrix.astype(np.uint8).tobytes()


def as_lists(matrix: Array) -> Array:
    """In the kernel's form, with every column of one kind."""
    J, L = matrix.shape
    degrees = matrix.sum(axis=0)
    lists = np.full((L, 1 + degrees.max()), J, np.int16)
    lists[:, 0] = 0
    rows = np.repeat(np.tile(np.arange(J), L), matrix.T.ravel())
    lists[:, 1:][np.arange(degrees.max()) < degrees[:, None]] = rows
    return lists


def as_matrix(lists: Array, J: int) -> Array:
    L = len(lists)
    cells = lists[:, 1:].astype(np.int64) * L + np.arange(L)[:, None]
    return np.bincount(cells.ravel(), minlength=(J + 1) * L)[: J * L].reshape(J, L)


def canonical(matrix: Array) -> Canonical:
    """
    >>> canonical(np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])).automorphisms
    6
    """
    (J, L), lists = matrix.shape, as_lists(matrix)
    labeller = _labeller(J, L, lists.shape[1], get_ident())
    compiled.label_whole(lists, np.zeros(J, np.int64), labeller)
    of_rows = prod(labeller.factors[: labeller.counts[compiled.FACTORS]].tolist())
    equal_columns = Counter(map(bytes, lists)).values()
    return Canonical(
        as_matrix(labeller.best.columns, J), of_rows * prod(map(factorial, equal_columns))
    )


@lru_cache(maxsize=4)
def _labeller(J: int, L: int, width: int, _thread: int) -> compiled.Labeller:
    return compiled.new_labeller(J, L, width)

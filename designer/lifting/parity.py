"""The shifts that make a code encodable, which a new lift keeps.

`Protograph.edges` goes column by column, so the edges of the last J columns come last. The edges
before them are called free.
"""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice
from math import inf
from typing import NamedTuple

import numpy as np

from ..analysis.encoding import encoding_cost
from ..codes.code import Code
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from ..models.parameters import MAX_GIRTH
from ..models.protograph import Protograph
from ..solvers.budget import Budget
from .walks.counts import WalkCounts
from .walks.forms import Forms, can_list, short_walk_forms

# Kept shifts rule out only a few sizes in a row, and trying one takes a rank.
_MOST_SIZES_TRIED = 50


class KeptParity:
    """The last J block columns of a code, which are invertible."""

    def __init__(self, code: Code, is_linear: bool) -> None:
        self._part = part = _last_columns(code)
        self.is_linear, self.own_z = is_linear, code.z
        order = np.lexsort((part.edge_rows, part.edge_columns))
        self.shifts = part.edge_shifts[order]
        self.free_edges = len(code.edge_rows) - len(self.shifts)
        # No walk below MAX_GIRTH sums to this much, so here the shifts act as at any large z.
        self.large_z = MAX_GIRTH // 2 * (int(self.shifts.max()) + 1) + 1
        self.is_encodable_at = cache(self._is_encodable_at)

    @classmethod
    def of(cls, code: Code, z: int | None) -> "KeptParity | None":
        """None if a lift of this code to z has no parity part to keep."""
        has_information_edges = (code.edge_columns < code.L - code.J).any()
        if code.z == 1 or not has_information_edges or not code.parity_is_last:
            return None
        is_linear = encoding_cost(code).gap == 0
        return cls(code, is_linear) if is_linear or z == code.z else None

    def by_edge(self, z: int) -> dict[int, int]:
        return dict(enumerate((self.shifts % z).tolist(), self.free_edges))

    def after(self, free_shifts: Array) -> Array:
        """The shifts of all the edges."""
        return np.concatenate([free_shifts, self.shifts])

    def girth_at(self, z: int) -> float:
        """Of these columns alone."""
        part = self._at(z)
        return 0 if part is None else part.girth or inf

    def split(self, forms: Forms) -> "SplitForms":
        free = Forms(forms[:, : self.free_edges])
        constants = forms[:, self.free_edges :] @ self.shifts
        is_open = np.diff(free.indptr) > 0
        return SplitForms(self, Forms(free[is_open]), constants[is_open], constants[~is_open])

    def confirm(self, code: Code) -> None:
        """From the finished matrix alone."""
        if _last_columns(code) != self._at(code.z):
            raise CheckFailed("the lift does not have the parity shifts that were to be kept")
        if not self._is_as_encodable(code):
            raise CheckFailed("the lift is not as encodable as the code that it was made from")

    def _at(self, z: int) -> Code | None:
        """None if two shifts of one block fall together, or the matrix is too large."""
        part = self._part
        try:
            return Code((part.J, part.L), z, part.edge_rows, part.edge_columns, part.edge_shifts)
        except InputError:
            return None

    def _is_encodable_at(self, z: int) -> bool:
        part = self._at(z)
        return part is not None and self._is_as_encodable(part)

    def _is_as_encodable(self, code: Code) -> bool:
        if self.is_linear and encoding_cost(code).gap > 0:
            return False
        return code.parity_is_last


class SplitForms(NamedTuple):
    """`forms` are over the free edges, and the kept shifts add `constants` to them.

    `settled` has the sums of the walks in which no free shift is left.
    """

    kept: KeptParity
    forms: Forms
    constants: Array
    settled: Array

    def admits(self, z: int) -> bool:
        return bool((self.settled % z).all()) and self.kept.is_encodable_at(z)


def first_admitted(sizes: Iterable[int], admits: Callable[[int], bool]) -> int | None:
    return next(filter(admits, islice(sizes, _MOST_SIZES_TRIED)), None)


def allowed_girth(protograph: Protograph, kept: KeptParity, most: int, budget: Budget) -> int:
    """The largest girth up to `most` that the kept shifts are shown to allow at a large z.

    A walk through other columns can have a settled sum too, so showing it takes a list of walks.
    """
    counts = WalkCounts(protograph)
    for girth in range(int(min(most, kept.girth_at(kept.large_z))), 4, -2):
        budget.check()
        walks = counts.closed_walks(girth)
        forms = short_walk_forms(protograph, girth, walks) if can_list(walks, girth) else None
        if forms is not None and kept.split(forms).settled.all():
            return girth
    return 4


def _last_columns(code: Code) -> Code:
    return code.blocks(np.arange(code.L - code.J, code.L))

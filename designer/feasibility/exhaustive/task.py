"""From parameters to the task of the ordered search, and from its answers back to matrices."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...models.arrays import Array
from ...models.irregular import OPEN, AnyParameters
from ...models.parameters import Parameters
from ...models.patterns import Pattern
from .board import ANY, Task
from .canonical import as_matrix
from .plans import plans_for, reach_of


class Arrangement:
    """The lines sorted into kinds, by their degrees and their fixed entries."""

    def __init__(self, p: AnyParameters, barred: tuple[Pattern, ...]) -> None:
        if isinstance(p, Parameters):
            row_degrees, column_degrees = np.full(p.J, p.dc), np.full(p.L, p.dv)
            given = np.full((p.J, p.L), OPEN)
        else:
            row_degrees, column_degrees = np.array(p.row_degrees), np.array(p.column_degrees)
            given = np.array(p.given)
        row_kinds, column_kinds = _kinds(row_degrees, given), _kinds(column_degrees, given.T)
        self._rows, self._columns = np.concatenate(row_kinds), np.concatenate(column_kinds)
        sizes, leaders = [len(kind) for kind in row_kinds], [kind[0] for kind in column_kinds]
        self.task = Task(
            row_degrees[self._rows], np.repeat(np.cumsum([0, *sizes[:-1]]), sizes),
            column_degrees[leaders], np.array([len(kind) for kind in column_kinds]),
            np.ascontiguousarray(given[self._rows][:, leaders].T),
            ANY if p.n2 is None else p.n2, reach_of(barred), plans_for(barred),
        )  # fmt: skip

    def matrix(self, lists: Array) -> Array:
        """With each line in a place of its kind. The lists are sorted by kind."""
        matrix = np.empty((len(self._rows), len(self._columns)), np.int64)
        matrix[np.ix_(self._rows, self._columns)] = as_matrix(lists, len(self._rows))
        return matrix


def _kinds(degrees: Array, given: Array) -> list[Sequence[int]]:
    """The heaviest first, as those are the hardest to place."""
    lines = defaultdict(list)
    for line, (degree, entries) in enumerate(zip(degrees.tolist(), given.tolist(), strict=True)):
        lines[-degree, *entries].append(line)
    return [lines[kind] for kind in sorted(lines)]

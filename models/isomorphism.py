"""Isomorphisms of protographs, by colour refinement and individualisation.

networkx's matchers stall on block designs, and the bindings of nauty and bliss are under the GPL.
Nodes are the rows followed by the columns, and rows only ever map to rows.
"""

from collections.abc import Iterator

import numpy as np

from .arrays import Array

_MARK = np.uint64(0x9E3779B97F4A7C15)


def _mix(values: Array) -> Array:
    values = (values ^ (values >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(29))


class ColouredGraph:
    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix
        J, L = matrix.shape
        rows, columns = np.nonzero(matrix)
        self._heads = np.concatenate([rows, columns + J])
        self._tails = np.concatenate([columns + J, rows])
        self._weights = _mix(np.tile(matrix[rows, columns], 2).astype(np.uint64)) | np.uint64(1)
        self.work = 0
        self.colours = self._refined(np.repeat(np.array([1, 2], np.uint64), [J, L]))

    def _refined(self, colours: Array) -> Array:
        classes = 0
        while classes < (classes := len(set(colours.tolist()))):
            around = np.zeros_like(colours)
            np.add.at(around, self._heads, _mix(colours + _MARK)[self._tails] * self._weights)
            colours = _mix(colours + around)
            self.work += 1000 + len(self._heads)
        return colours

    def individualised(self, colours: Array, node: int) -> Array:
        marked = colours.copy()
        marked[node : node + 1] += _MARK
        return self._refined(marked)


class Undecided(Exception):
    """The work allowed for an isomorphism search ran out."""


def find_isomorphism(
    one: ColouredGraph, other: ColouredGraph, work: float, rng: np.random.Generator | None = None
) -> Array | None:
    """The image in `other` of each node of `one`, or None; with `rng`, a random one of them.

    A unit of work takes some 30 ns. Raises Undecided when it is spent.
    """
    J, limit = len(one.matrix), one.work + other.work + work * (2 if one is other else 1)
    path = [one.colours]
    branches: list[Iterator[Array]] = [iter([other.colours])]
    while branches and one.matrix.shape == other.matrix.shape:
        if one.work + other.work > limit:
            raise Undecided
        colours, wanted = next(branches[-1], None), path[len(branches) - 1]
        if colours is None:
            branches.pop()
        elif np.array_equal(np.sort(colours), np.sort(wanted)):
            _, classes, sizes = np.unique(wanted, return_inverse=True, return_counts=True)
            unsettled = np.flatnonzero(sizes[classes] > 1)
            if len(unsettled):
                if len(path) == len(branches):
                    path.append(one.individualised(wanted, unsettled[0]))
                choices = np.flatnonzero(colours == wanted[unsettled[0]])
                branches.append(_each(other, colours, rng.permutation(choices) if rng else choices))
            else:
                image = np.argsort(colours)[classes]
                if np.array_equal(other.matrix[np.ix_(image[:J], image[J:] - J)], one.matrix):
                    return image
    return None


def _each(graph: ColouredGraph, colours: Array, nodes: Array) -> Iterator[Array]:
    for node in nodes:
        yield graph.individualised(colours, node)


def are_isomorphic(one: Array, other: Array, work: float = np.inf) -> bool | None:
    """None if the work ran out."""
    try:
        return find_isomorphism(ColouredGraph(one), ColouredGraph(other), work) is not None
    except Undecided:
        return None

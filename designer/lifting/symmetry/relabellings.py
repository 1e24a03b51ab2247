"""How the symmetries of a protograph act on its shifts, once those of a forest are made zero."""

from contextlib import suppress
from itertools import combinations

import numpy as np

from ...models.arrays import Array
from ...models.isomorphism import ColouredGraph, Undecided, find_isomorphism
from ...models.protograph import Protograph
from .automorphisms import edge_image

_RANDOM_SYMMETRIES, _WORK_FOR_ONE = 12, 3e5
_MOST_SWAPS = 200


def basic_cycles(protograph: Protograph) -> tuple[list[int], Array]:
    """The edges off the earliest spanning forest, and the form of the cycle that each closes.

    Rotating the copies of each node can make the forest's shifts zero, and changes no cycle's sum.
    So the shift of such an edge is then the sum of its cycle.
    """
    rows, columns = protograph.edges()
    nodes, edges = protograph.J + protograph.L, len(rows)
    # For each node: its tree so far, and the form of the path to it from that tree's root.
    tree, path = np.arange(nodes), np.zeros((nodes, edges), np.int64)
    free, cycles = [], []
    for edge, (row, column) in enumerate(zip(rows, columns + protograph.J, strict=True)):
        closing = path[row] - path[column]
        closing[edge] += 1
        if tree[row] == tree[column]:
            free.append(edge)
            cycles.append(closing)
        else:
            joined = tree == tree[column]
            path[joined] += closing
            tree[joined] = tree[row]
    return free, np.array(cycles, np.int64).reshape(len(free), edges)


def edge_symmetries(protograph: Protograph) -> list[Array]:
    """Swaps of parallel edges and of equal rows or columns, and a few symmetries at random."""
    matrix, (rows, columns) = protograph.matrix, protograph.edges()
    found, node_images = [], list[Array]()
    for edge in np.flatnonzero((np.diff(rows) == 0) & (np.diff(columns) == 0)).tolist():
        found.append(_swap(len(rows), edge, edge + 1))
    for offset, lines in ((0, matrix), (protograph.J, matrix.T)):
        for one, other in combinations(range(len(lines)), 2):
            if len(node_images) < _MOST_SWAPS and np.array_equal(lines[one], lines[other]):
                node_images.append(_swap(sum(matrix.shape), offset + one, offset + other))
    graph, rng = ColouredGraph(matrix), np.random.default_rng(0)
    with suppress(Undecided):
        for _ in range(_RANDOM_SYMMETRIES):
            if (image := find_isomorphism(graph, graph, _WORK_FOR_ONE, rng)) is not None:
                node_images.append(image)
    return found + [edge_image(protograph, image) for image in node_images]


def _swap(size: int, one: int, other: int) -> Array:
    image = np.arange(size)
    image[[one, other]] = other, one
    return image


def maps_of_a_prefix(maps: list[Array], size: int, most: int) -> list[Array]:
    """Short products of those `maps` whose first `size` values depend on those alone."""
    corners = [own[:size, :size] for own in maps if not own[:size, size:].any()]
    generators = {corner.tobytes(): corner for corner in corners}
    found = [np.eye(size, dtype=np.int64)]
    seen = {found[0].tobytes()}
    for known in found:  # which grows on the way
        for generator in generators.values():
            if len(found) >= most:
                return found
            if (product := generator @ known).tobytes() not in seen:
                seen.add(product.tobytes())
                found.append(product)
    return found

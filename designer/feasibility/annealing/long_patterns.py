"""Anneal a girth-14 protograph on to a larger girth, keeping its double edges and its symmetry."""

import numpy as np

from ...compiling.jit import random_state
from ...models.arrays import Array
from ...models.parameters import Parameters
from ...models.protograph import Protograph
from ...models.symmetry import Symmetry
from ...solvers.budget import Budget
from .long_patterns_kernel import Walks, swap_steps

_MOST_WALKS = 2_000_000
_WALKS_PER_CALL = 3_000_000
# Costs count walks, and grow with the girth, so one run cools through a wide range.
_HOTTEST, _COLDEST = 0.1, 3.0


def remove_long_patterns(
    matrix: Array, parameters: Parameters, work: float, rng: np.random.Generator, budget: Budget,
    order: int = 1,
) -> Array | None:  # fmt: skip
    """With an `order`, a symmetry must carry each column to the next, in runs of that length."""
    p, depth = parameters, parameters.girth // 2 - 1
    levels = [p.dv]
    for level in range(1, depth):
        levels.append(levels[-1] * ((p.dc if level % 2 else p.dv) - 1))
    if sum(levels) > _MOST_WALKS:
        return None
    row_of, column_of = (side.copy() for side in Protograph(matrix).edges())
    if order > 1:
        # Put the edges of each column in the order of their images in the one before.
        image = np.array(Symmetry((order,) * (p.J // order)).image)
        by_orbit = row_of.reshape(p.L // order, order, p.dv)
        for power in range(1, order):
            by_orbit[:, power] = image[by_orbit[:, power - 1]]
    row_edges = np.argsort(row_of).reshape(p.J, p.dc)
    voltages = rng.integers(2**58, size=len(row_of))
    scratch = np.empty(sum(levels), np.int64), np.empty(sum(levels), np.int64)
    table = np.empty(4 << levels[-1].bit_length(), np.int64)
    walks = Walks(p.dv, depth, row_of, row_edges, voltages, *scratch, table)
    clean, random = np.zeros(p.L // order, np.bool_), random_state(rng)
    steps = 1 + _WALKS_PER_CALL // (4 * sum(levels) + 100)
    for beta in np.geomspace(_HOTTEST, _COLDEST, max(4, int(work / (4 * _WALKS_PER_CALL)))):
        budget.check()
        if swap_steps(walks, order, clean, beta, steps, random):
            found = np.zeros_like(matrix)
            np.add.at(found, (row_of, column_of), 1)
            return found
    return None

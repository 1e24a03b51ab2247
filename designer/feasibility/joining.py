"""Make one protograph of several parts.

Exchanging the ends of two single edges in different parts keeps every weight and every double
edge. It only lengthens the cycles through those edges, so it seldom makes a short pattern; an
exchange that does is undone. Fixed entries take no part.
"""

from dataclasses import replace

import numpy as np

from ..findings.existence import Joined
from ..models.arrays import Array
from ..models.irregular import OPEN, AnyParameters, IrregularParameters
from ..models.null_walks import offending_cells
from ..models.protograph import Component, Protograph
from ..solvers.budget import Budget
from .answer import Answer

# An exchange fails only beside a double edge or at a bridge, so a few tries nearly always do.
_TRIES = 40


def is_connected(matrix: Array) -> bool:
    return len(Protograph(matrix).components()) == 1


def joined(answer: Answer, parameters: AnyParameters, budget: Budget) -> Answer:
    """The answer with its matrix connected, or as it was if that can't be done."""
    if answer.matrix is None:
        return answer
    first, *others = Protograph(answer.matrix).components()
    if not others:
        return answer
    matrix, rng = answer.matrix.copy(), np.random.default_rng(0)
    is_open = np.ones(matrix.shape, bool)
    if isinstance(parameters, IrregularParameters):
        is_open = parameters.given == OPEN
    for part in others:
        if not _join(matrix, is_open, first, part, parameters.girth, rng, budget):
            return answer
        first = Component(first.rows + part.rows, first.columns + part.columns)
    return replace(answer, verdict=Joined(answer.verdict, 1 + len(others)), matrix=matrix)


def _join(
    matrix: Array, is_open: Array, one: Component, other: Component, girth: int,
    rng: np.random.Generator, budget: Budget,
) -> bool:  # fmt: skip
    singles = np.argwhere((matrix == 1) & is_open)
    choices = [singles[np.isin(singles[:, 0], part.rows)] for part in (one, other)]
    if min(map(len, choices)) == 0:
        return False
    both = np.ix_(one.rows + other.rows, one.columns + other.columns)
    for _ in range(_TRIES):
        rows, columns = np.array([rng.choice(edges) for edges in choices]).T
        if not is_open[rows, columns[::-1]].all():
            continue
        matrix[rows, columns], matrix[rows, columns[::-1]] = 0, 1
        # A new pattern uses a new edge, and so passes through one of these rows.
        if is_connected(matrix[both]) and not offending_cells(matrix, girth, budget, rows.tolist()):
            return True
        matrix[rows, columns], matrix[rows, columns[::-1]] = 1, 0
    return False

"""Attempts that anneal, with and without a symmetry."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..findings.existence import FoundByAnnealing
from ..models.arrays import Array
from ..models.null_walks import offending_cells
from ..models.parameters import Parameters
from ..models.symmetry import Symmetry
from ..solvers.budget import Budget
from .answer import Answer
from .joining import is_connected, joined

if TYPE_CHECKING:
    from .protograph_annealer import Walker

_LOOKUPS_PER_WORK = 6e8
# Small tight sets need the warmer ones, and large sets the colder.
_BETAS = (7.0, 5.5, 9.0, 6.2, 4.5, 8.0)
_FIRST_TRIAL = 1.5e6


def plain_attempt(parameters: Parameters, work: float, seed: int, budget: Budget) -> Answer | None:
    from .protograph_annealer import Landscape

    rng, lookups = np.random.default_rng(seed), work * _LOOKUPS_PER_WORK
    walker = Landscape(parameters).walker(rng)
    matrix = None if walker is None else _run(walker, lookups, budget)
    if matrix is not None and parameters.girth > 14:
        from .long_pattern_annealer import remove_long_patterns

        matrix = remove_long_patterns(matrix, parameters, lookups, rng, budget)
    if matrix is None:
        return None
    answer = Answer(FoundByAnnealing(), matrix)
    if parameters.connected:
        answer = joined(answer, parameters, budget)
        if answer.matrix is None or not is_connected(answer.matrix):
            return None
    return answer


def symmetric_attempt(
    parameters: Parameters, symmetries: Sequence[Symmetry], work: float, seed: int, budget: Budget
) -> Answer | None:
    """Successive halving: most draws of short orbits are hopeless, and a short run shows which."""
    from .protograph_annealer import Landscape

    rng, lookups = np.random.default_rng(seed), work * _LOOKUPS_PER_WORK
    parameters = replace(parameters, girth=max(10, parameters.girth))
    landscapes: dict[Symmetry, Landscape] = {}
    walkers = []
    for draw in range(int(np.clip(lookups / (4 * _FIRST_TRIAL), 4, 3e7 / parameters.J**3 + 4))):
        budget.check()
        symmetry = symmetries[draw and int(rng.integers(len(symmetries)))]
        if symmetry not in landscapes:
            landscapes[symmetry] = Landscape(parameters, symmetry)
        if walker := landscapes[symmetry].walker(rng):
            walkers.append(walker)
    while walkers:
        for walker in walkers:
            matrix = _run(walker, lookups / 4 / len(walkers), budget)
            if matrix is None or (parameters.connected and not is_connected(matrix)):
                continue
            if parameters.girth <= 14 or not offending_cells(matrix, parameters.girth, budget):
                return Answer(FoundByAnnealing(walker.landscape.symmetry.order), matrix)
        walkers = sorted((w for w in walkers if w.least), key=lambda w: w.least)[
            : len(walkers) // 4
        ]
    return None


def _run(walker: "Walker", lookups: float, budget: Budget) -> Array | None:
    for beta in _BETAS:
        if (matrix := walker.run(beta, lookups / len(_BETAS), budget)) is not None:
            return matrix
    return None

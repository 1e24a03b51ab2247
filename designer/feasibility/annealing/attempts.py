"""Attempts that anneal, with and without a symmetry."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice
from math import ceil
from typing import Protocol, TypeVar

import numpy as np

from ...findings.existence import FoundByAnnealing
from ...models.arrays import Array
from ...models.null_walks import offending_cells
from ...models.parameters import Parameters
from ...models.symmetry import Symmetry
from ...running.halving import halving_rounds
from ...solvers.budget import Budget
from ..answer import Answer
from ..joining import is_connected, joined

_LOOKUPS_PER_WORK = 6e8
_FIRST_TRIAL = 1.5e6
_FIRST_TRIAL_PER_ROW_PAIR, _WORK_OF_A_DRAW, _KEPT_WALKERS = 500, 3e5, 48


class _Walker(Protocol):
    least: float

    def search(self, work: float, budget: Budget) -> Array | None: ...


W = TypeVar("W", bound=_Walker)


def plain_attempt(parameters: Parameters, work: float, seed: int, budget: Budget) -> Answer | None:
    rng, lookups = np.random.default_rng(seed), work * _LOOKUPS_PER_WORK
    search = _for_girth_16 if parameters.girth == 16 else _for_other_girths
    if (matrix := search(parameters, lookups, rng, budget)) is None:
        return None
    answer = Answer(FoundByAnnealing(), matrix)
    if parameters.connected:
        answer = joined(answer, parameters, budget)
        if answer.matrix is None or not is_connected(answer.matrix):
            return None
    return answer


def _for_girth_16(
    parameters: Parameters, lookups: float, rng: np.random.Generator, budget: Budget
) -> Array | None:
    from .girth_16 import Girth16Walker, draw_hubs

    # Most of a run's fate lies in its start, so half of the work goes to many short ones.
    trial, walkers = _FIRST_TRIAL_PER_ROW_PAIR * parameters.J**2, list[Girth16Walker]()
    for _ in range(max(3, int(lookups / (trial + _WORK_OF_A_DRAW)))):
        if len(walkers) > _KEPT_WALKERS and rng.random() < 0.5:
            hubs: list[list[int]] | None = walkers[rng.integers(_KEPT_WALKERS // 4)].hubs
        else:
            hubs = draw_hubs(parameters, rng)
        if hubs is not None:
            walker = Girth16Walker(parameters, hubs, rng)
            if (matrix := walker.search(trial, budget)) is not None:
                return matrix
            walkers = sorted([walker, *walkers], key=lambda own: own.least)[: _KEPT_WALKERS + 1]
    return next((matrix for _, matrix in _halve(walkers, lookups, budget)), None)


def _for_other_girths(
    parameters: Parameters, lookups: float, rng: np.random.Generator, budget: Budget
) -> Array | None:
    from .landscape import Landscape
    from .long_girth_plans import planned_walker

    matrix = None
    if parameters.girth >= 18 and (walker := planned_walker(parameters, rng)):
        matrix = walker.search(lookups / 4, budget)
    if matrix is None and (walker := Landscape(parameters).walker(rng)):
        matrix = walker.search(lookups, budget)
    if matrix is None or parameters.girth <= 14:
        return matrix
    from .long_patterns import remove_long_patterns

    return remove_long_patterns(matrix, parameters, lookups, rng, budget)


def symmetric_attempt(
    parameters: Parameters, symmetries: Sequence[Symmetry], work: float, seed: int, budget: Budget
) -> Answer | None:
    from .landscape import Landscape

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
    for walker, matrix in _halve(walkers, lookups, budget):
        if parameters.connected and not is_connected(matrix):
            continue
        if parameters.girth <= 14 or _allows(matrix, parameters.girth, budget):
            return Answer(FoundByAnnealing(walker.landscape.symmetry.order), matrix)
    return None


def _allows(matrix: Array, girth: int, budget: Budget) -> bool:
    """Row by row, since a dense matrix takes seconds a row and mostly fails at the first."""
    return not any(offending_cells(matrix, girth, budget, [row]) for row in range(len(matrix)))


def free_orbit_attempt(
    parameters: Parameters, orders: Sequence[int], work: float, seed: int, budget: Budget
) -> Answer | None:
    """For girth 16 and up, under symmetries that fix no line; their orders divide J, L and n2."""
    from .landscape import Landscape
    from .long_patterns import remove_long_patterns

    rng = np.random.default_rng(seed)
    # Small quotients are searched at once, and may well hold nothing; so each gets many starts.
    starts = len(orders) * ceil(work**0.5 * 2)
    lookups = work * _LOOKUPS_PER_WORK / starts
    for order in islice(cycle(orders), starts):
        landscape = Landscape(parameters, Symmetry((order,) * (parameters.J // order)))
        walker = landscape.walker(rng, spare_short_orbits=False)
        matrix = None if walker is None else walker.search(lookups / 4, budget)
        if matrix is not None:
            matrix = remove_long_patterns(matrix, parameters, lookups, rng, budget, order)
        if matrix is not None and (is_connected(matrix) or not parameters.connected):
            return Answer(FoundByAnnealing(order), matrix)
    return None


def _halve(walkers: list[W], lookups: float, budget: Budget) -> Iterator[tuple[W, Array]]:
    """Successive halving: most draws are hopeless, and a short run shows which."""
    rounds = halving_rounds(
        walkers, lambda w: w.least or None, keep=lambda size: size // 4, until=0
    )
    for _ in rounds:
        for walker in walkers:
            if (matrix := walker.search(lookups / 4 / len(walkers), budget)) is not None:
                yield walker, matrix

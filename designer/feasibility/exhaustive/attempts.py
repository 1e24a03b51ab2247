"""The ordered search as an attempt, which each round takes up where the last one left off."""

from typing import TYPE_CHECKING

from ...findings.existence import FoundByOrderedSearch, RefutedByOrderedSearch
from ...models.arrays import Array
from ...models.errors import InputError
from ...models.irregular import AnyParameters
from ...running.cluster import Workers
from ...running.run import Progress, silent
from ...solvers.budget import Budget
from ..answer import Answer
from ..joining import is_connected, joined
from .board import MAX_COLUMNS, MAX_ROWS

if TYPE_CHECKING:
    from .search import OrderedSearch


def is_small_enough(parameters: AnyParameters) -> bool:
    return parameters.J <= MAX_ROWS and parameters.L <= MAX_COLUMNS


def check_size(parameters: AnyParameters, what: str) -> None:
    if not is_small_enough(parameters):
        raise InputError(
            f"{what} takes up to {MAX_ROWS} rows and {MAX_COLUMNS} columns, and this protograph is "
            f"{parameters.J}×{parameters.L}"
        )


class ExhaustiveAttempt:
    def __init__(
        self, parameters: AnyParameters, workers: Workers | None = None, progress: Progress = silent
    ) -> None:
        self._parameters, self._workers, self._progress = parameters, workers, progress
        self._search: OrderedSearch | None = None
        self._found: Array | None = None

    def decide(self, effort: float, budget: Budget) -> Answer | None:
        from .search import OrderedSearch  # loads Numba

        p = self._parameters
        self._search = search = self._search or OrderedSearch(p)
        if self._found is None:
            for matrix in search.matrices(budget, effort, self._workers, self._progress):
                whole: Array | None = matrix
                if p.connected:
                    whole = joined(Answer(FoundByOrderedSearch(), matrix), p, budget).matrix
                if whole is not None and (not p.connected or is_connected(whole)):
                    self._found = whole
                    break
        if self._found is not None:
            return Answer(FoundByOrderedSearch(), self._found)
        return Answer(RefutedByOrderedSearch(search.extended)) if search.is_finished else None

    def refute(self, effort: float, budget: Budget) -> Answer | None:
        """Its protograph ignores the seed, so one is held back while others may find their own."""
        answer = self.decide(effort, budget)
        return answer if answer and answer.matrix is None else None

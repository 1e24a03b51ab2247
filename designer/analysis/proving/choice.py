"""Which of the three complete searches is the cheapest for a weight."""

from functools import cached_property

from ...codes.code import Code
from ...codes.matrix.dense import elimination_effort
from ...solvers.budget import Budget
from ..clusters import ClusterGraph
from .enumeration import MAX_ENUMERATED_K, Enumeration
from .growing import Forecast, Growing
from .searches import CompleteSearch
from .short_sums import Matrix, ShortSums, spread_generators

# Past these a table of all pairs of rows is too large, and clusters are far ahead anyway.
_LARGEST_K, _LARGEST_N = 600, 20_000
# Setting up the generator matrices takes about this, and as long as so many eliminations.
_EFFORT_TO_SET_UP, _ELIMINATIONS = 5e-3, 8


class Choice:
    def __init__(self, code: Code, budget: Budget) -> None:
        self._code, self._budget = code, budget

    @cached_property
    def graph(self) -> ClusterGraph:
        return ClusterGraph.of(self._code)

    def cheapest(self, weight: int, limit: int, forecast: Forecast) -> CompleteSearch:
        """It searches up to `weight`, and on toward `limit` as far as that costs nothing."""
        setting_up = _EFFORT_TO_SET_UP + _ELIMINATIONS * elimination_effort(self._code)
        if (effort := forecast.effort_at(weight)) < setting_up:
            return Growing(self.graph, weight, effort)
        return min(self.every_search(weight, limit, forecast), key=lambda search: search.effort)

    def every_search(self, weight: int, limit: int, forecast: Forecast) -> list[CompleteSearch]:
        code, matrices = self._code, self._matrices
        searches: list[CompleteSearch] = []
        searches.append(Growing(self.graph, weight, forecast.effort_at(weight)))
        if matrices:
            searches.append(ShortSums.cheapest(code, matrices, weight, limit))
        if matrices and len(matrices[0].information) <= MAX_ENUMERATED_K:
            searches.append(Enumeration(code, matrices[0].rows[:-1], limit))
        return searches

    @cached_property
    def _matrices(self) -> list[Matrix]:
        code = self._code
        if code.n - code.m > _LARGEST_K or code.n > _LARGEST_N or not 0 < code.k <= _LARGEST_K:
            return []
        return [Matrix.of(code, own) for own in spread_generators(code, self._budget)]

"""Which attempts to make on given degrees: counts, then rounds on the cell model.

Single edges go first, where n2 allows. Up to girth 12 they need no pair rule at all, so that model
is tiny. Then the lines are left unordered, which finds sooner, and ordered, which refutes sooner.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ...findings.existence import FixedPattern, Shortage
from ...models.checker import shortest_inevitable_cycle
from ...models.encodings.catalogue import SINGLE_EDGES, fits, model_size
from ...models.irregular import IrregularParameters
from ...models.irregular_counting import scarce_irregular_resource
from ...solvers.budget import Budget
from ...solvers.problem import Settings, Status
from ..answer import Answer, Attempt
from ..exact.attempts import exact_attempt
from ..exhaustive.attempts import ExhaustiveAttempt, is_small_enough

_FIRST_WORK = 0.25
# CP-SAT spends about this much work for each product of a loose model, without a conflict.
_WORK_PER_PRODUCT = 1e-5
_SMALL_MODEL = 40_000


def count_irregular(p: IrregularParameters) -> Answer | None:
    if scarce := scarce_irregular_resource(p):
        return Answer(Shortage(scarce, scarce.fixed))
    if p.fixed and (witness := shortest_inevitable_cycle(p.given.clip(0), below=p.girth)):
        return Answer(FixedPattern(witness))
    return None


class IrregularStrategy:
    def __init__(self, parameters: IrregularParameters, backend: str, seed: int = 0) -> None:
        self.parameters, self.backend = parameters, backend
        self._unconnected = replace(parameters, connected=False)
        self._rng = np.random.default_rng([seed, parameters.n2 or 0])
        self._rounds, self._ordered = 0, ExhaustiveAttempt(parameters)
        self._try_single_edges = parameters.n2 in (None, int((parameters.given == 2).sum()))

    def count(self, _budget: Budget) -> Answer | None:
        """Every back end gets these, as they need no solver."""
        return count_irregular(self.parameters)

    def next_round(self) -> list[list[Attempt]]:
        """Batches of attempts, to be raced in turn. None are left when nothing fits."""
        size = model_size(self._unconnected)
        solver = "cpsat" if self.backend == "auto" else self.backend
        work = max(_FIRST_WORK, size * _WORK_PER_PRODUCT) * 2.0 ** min(self._rounds, 30)
        # A child process starts afresh every round, so give it rounds worth starting.
        work *= 1 if solver == "cpsat" else 8
        self._rounds += 1
        singles: list[Attempt] = []
        if self._try_single_edges and fits(self._unconnected, SINGLE_EDGES):
            singles = [partial(self._single_edges, solver, self._settings(work))]
        whole = self._exact(solver, "unordered cells", work / 2)
        whole += self._exact(solver, "cells", work)
        # Below girth 12 the model is nearly a flow problem, which the LP relaxation settles.
        if solver == "cpsat" and (self.parameters.girth < 12 or self._rounds % 2 == 0):
            whole += self._exact(solver, "cells", work / 2, relaxation=True)
        if self.backend == "auto" and self._rounds > 2 and size <= _SMALL_MODEL:
            whole += self._exact("sat", "cells", 2 * work)
        if self.backend == "auto" and self._rounds > 1 and is_small_enough(self.parameters):
            whole.insert(0, partial(self._ordered.decide, work / 2))
        return [batch for batch in (singles, whole) if batch]

    def _settings(self, work: float, relaxation: bool = False) -> Settings:
        """The cells are always shuffled: in their natural order the edges form separate blocks."""
        return Settings(int(self._rng.integers(1, 2**30)), work, relaxation)

    def _exact(
        self, solver: str, encoding: str, work: float, relaxation: bool = False
    ) -> list[Attempt]:
        if not fits(self._unconnected, encoding):
            return []
        settings = self._settings(work, relaxation)
        return [partial(exact_attempt, self.parameters, solver, encoding, settings)]

    def _single_edges(self, solver: str, settings: Settings, budget: Budget) -> Answer | None:
        """That single edges won't do refutes nothing, as heavier ones may."""
        answer = exact_attempt(self.parameters, solver, SINGLE_EDGES, settings, budget)
        if answer and answer.status is Status.INFEASIBLE:
            self._try_single_edges = False
            return None
        return answer

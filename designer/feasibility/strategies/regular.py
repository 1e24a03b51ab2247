"""Which attempts to make on one parameter set: rounds of them, each with twice the work."""

from dataclasses import replace
from functools import partial
from math import gcd

import numpy as np

from ...models.counting import simple_shortage
from ...models.encodings.catalogue import MAX_CANDIDATE_ENTRIES, column_model_size, fits
from ...models.encodings.cells import cell_model_size
from ...models.encodings.columns import candidate_count
from ...models.hub_counting import MOST_LOADS
from ...models.parameters import Parameters
from ...models.rules import LARGEST_EXACT_GIRTH
from ...models.symmetry import Symmetry, symmetries
from ...solvers.budget import Budget
from ...solvers.problem import Settings, Status
from ..annealing import attempts as annealing_attempts
from ..answer import Answer, Attempt
from ..exact import attempts as solver_attempts
from ..exact.counting import refute_by_counting, refute_by_hub_counting, refute_by_row_counting
from ..exhaustive.attempts import ExhaustiveAttempt, is_small_enough

BACKENDS = ("auto", "cpsat", "sat", "ilp", "anneal", "exhaustive")
_FIRST_WORK = 0.25
# Below this CP-SAT answers sooner than Numba loads.
_TINY_COLUMN_MODEL = 8_000
_SMALL_COLUMN_MODEL = 80_000
_SMALL_CELL_MODEL = 12_000
# Candidates for each column in a sampled model. With 6 some loose sets took three times as long.
_SAMPLED = 16
# The count by hubs solves a program for each list of loads, and most lists take some 30 ms.
_HUB_LOADS_BY_ROUND = {2: 20, 4: MOST_LOADS}
# From this girth the ordered search refutes most sets at once, so it goes before all the rest.
_GIRTH_FOR_ORDERED_FIRST, _FIRST_ORDERED_WORK = 18, 0.02


class Strategy:
    def __init__(
        self, parameters: Parameters, backend: str, order: int | None = None, seed: int = 0
    ) -> None:
        """With an `order`, only protographs that have a cyclic symmetry of that order count."""
        self.parameters, self.backend, self.order = parameters, backend, order
        self._unconnected = replace(parameters, connected=False)
        self._rng = np.random.default_rng([seed, parameters.n2])
        self._shuffle = seed != 0
        self._rounds = 0
        self._ordered = ExhaustiveAttempt(parameters)
        self._open_symmetries: list[Symmetry] | None = None

    def count(self, budget: Budget) -> Answer | None:
        """A back end on its own gets only the counts without which its model can't be built."""
        if self.backend == "auto" or simple_shortage(self.parameters):
            return refute_by_counting(self.parameters, budget)
        return None

    def next_round(self) -> list[list[Attempt]]:
        """Batches of attempts, to be raced in turn. None are left when nothing fits."""
        first, work = self._rounds == 0, _FIRST_WORK * 2.0 ** min(self._rounds, 30)
        self._rounds += 1
        if self.order is not None:
            batches = [self._symmetric(work)]
        elif self.backend == "auto":
            batches = self._automatic(work, first)
        elif self.backend == "anneal":
            batches = [self._plain_anneal(work) + ([] if first else self._symmetric_anneal(work))]
        else:
            batches = [self._sampled(work), self._single_solver(work, first)]
        return [batch for batch in batches if batch]

    def _automatic(self, work: float, first: bool) -> list[list[Attempt]]:
        p = self._unconnected
        columns = column_model_size(p) if p.girth >= 10 else np.inf
        small_cells = cell_model_size(p) <= _SMALL_CELL_MODEL * (1 if p.girth >= 10 else 100)
        if first:
            quick = []
            if columns <= _TINY_COLUMN_MODEL and p.girth <= 14:
                quick = self._exact("cpsat", "columns", work / 5, relaxation=False)
            elif p.girth >= _GIRTH_FOR_ORDERED_FIRST and is_small_enough(p):
                quick = [partial(self._ordered.refute, _FIRST_ORDERED_WORK)]
            elif small_cells and p.girth < 10 and p.J * p.L <= 100:
                quick = self._exact("cpsat", "cells", work / 5)
            return [quick, [*self._plain_anneal(work), partial(refute_by_row_counting, p)]]
        attempts = self._exact("cpsat", "cells", work / 4, relaxation=False) if small_cells else []
        if is_small_enough(p):
            ordered = self._ordered.refute if self._rounds == 2 else self._ordered.decide
            attempts.insert(0, partial(ordered, work / 2 if p.girth >= 16 else work / 4))
        if self._rounds in _HUB_LOADS_BY_ROUND:
            attempts.insert(
                0, partial(refute_by_hub_counting, p, _HUB_LOADS_BY_ROUND[self._rounds])
            )
        attempts += self._plain_anneal(2 * work) + self._symmetric_anneal(2 * work)
        if small_cells and work >= 4 and p.girth <= LARGEST_EXACT_GIRTH:
            attempts += self._exact("sat", "cells", work)
        if columns <= _SMALL_COLUMN_MODEL * max(1.0, work / 2):
            attempts += self._exact("cpsat", "columns", work / 4, relaxation=self._rounds % 2 == 1)
        # Nothing else at girth 16 searches the symmetries that fix a line, so these start early.
        if work >= 2 or p.girth == 16:
            attempts += self._symmetric_exact("cpsat", work / 2)
        return [attempts]

    def _sampled(self, work: float) -> list[Attempt]:
        """Only where that halves the column model, and only in the first rounds."""
        p = self.parameters
        is_worth_it = candidate_count(p) > 2 * _SAMPLED * p.L and self._rounds <= 3
        if p.girth < 10 or not is_worth_it or _SAMPLED * p.L * p.dv**2 > MAX_CANDIDATE_ENTRIES:
            return []
        settings = Settings(self._fresh_seed(), work, relaxation=False)
        return [partial(solver_attempts.sampled_attempt, p, self.backend, _SAMPLED, settings)]

    def _single_solver(self, work: float, first: bool) -> list[Attempt]:
        backend = self.backend
        # A child process starts afresh every round, so give it rounds worth starting.
        work *= 1 if backend == "cpsat" else 8
        attempts = self._exact(backend, "columns", work, relaxation=False)
        if backend == "cpsat" and attempts:
            attempts += self._exact(backend, "columns", work, relaxation=not first)
        if not first or not attempts:
            attempts += self._exact(backend, "unordered cells", work / 2) if not attempts else []
            attempts += self._exact(backend, "cells", work / 2)
            # Orbit models are small and settle tight sets soonest, so they go first.
            attempts[:0] = self._symmetric_exact(backend, 4 * work) if backend == "cpsat" else []
        return attempts

    def _symmetric(self, work: float) -> list[Attempt]:
        solver = "cpsat" if self.backend == "auto" else self.backend
        attempts = self._symmetric_anneal(work) if self.backend in ("auto", "anneal") else []
        return attempts + (self._symmetric_exact(solver, 4 * work) if solver != "anneal" else [])

    def _fresh_seed(self) -> int:
        return int(self._rng.integers(1, 2**30))

    def _exact(
        self, backend: str, encoding: str, work: float, relaxation: bool = True
    ) -> list[Attempt]:
        if not fits(self._unconnected, encoding):
            return []
        # Seed 0 keeps the candidates in their natural order, which suits the first try best.
        settings = Settings(self._fresh_seed() if self._shuffle else 0, work, relaxation)
        self._shuffle = True
        return [
            partial(solver_attempts.exact_attempt, self.parameters, backend, encoding, settings)
        ]

    def _plain_anneal(self, work: float) -> list[Attempt]:
        return [
            partial(annealing_attempts.plain_attempt, self.parameters, work, self._fresh_seed())
        ]

    def _symmetries(self) -> list[Symmetry]:
        """The row permutations not yet refuted, the likeliest first."""
        p = self.parameters
        if self._open_symmetries is None:
            orders = [self.order] if self.order else range(2, p.J + 1)
            fitting = p.n2 <= min(p.J, p.L)
            found = [s for order in orders if fitting for s in symmetries(p, order)]
            if self.order is None:
                found = [s for s in found if _is_promising(s, p)]
                found.sort(key=lambda s: s.cycles.count(1) + len(s.cycles) / 2)
            self._open_symmetries = found
        return list(self._open_symmetries)

    def _symmetric_anneal(self, work: float) -> list[Attempt]:
        if not (candidates := self._symmetries()):
            return []
        p, seed = self.parameters, self._fresh_seed()
        attempts: list[Attempt] = []
        common = gcd(p.J, p.L, p.n2)
        orders = [q for q in range(common, 1, -1) if common % q == 0 and self.order in (None, q)]
        if p.girth >= 16 and orders:
            own = work / 4 if p.girth == 16 else work
            attempts.append(partial(annealing_attempts.free_orbit_attempt, p, orders, own, seed))
        if p.girth == 16 and self.backend == "auto" and self._orbit_models_fit():
            return attempts
        # Above girth 14 this one can only hope that its protograph has no longer pattern.
        share = 1 if p.girth <= 14 else 0.1
        return [
            *attempts,
            partial(annealing_attempts.symmetric_attempt, p, candidates, share * work, seed),
        ]

    def _orbit_models_fit(self) -> bool:
        return column_model_size(self.parameters) <= MAX_CANDIDATE_ENTRIES

    def _symmetric_exact(self, backend: str, work: float) -> list[Attempt]:
        if not self._orbit_models_fit():
            return []
        chosen = self._symmetries()[: max(1, int(2 * work))]
        settings = Settings(self._fresh_seed(), work**0.5 / 3, relaxation=False)
        return [partial(self._try_symmetry, backend, symmetry, settings) for symmetry in chosen]

    def _try_symmetry(
        self, backend: str, symmetry: Symmetry, settings: Settings, budget: Budget
    ) -> Answer | None:
        answer = solver_attempts.symmetric_attempt(
            self.parameters, backend, symmetry, settings, budget
        )
        if answer and answer.status is Status.UNKNOWN:
            assert self._open_symmetries is not None
            self._open_symmetries.remove(symmetry)
            return None
        return answer


def _is_promising(symmetry: Symmetry, parameters: Parameters) -> bool:
    """Rows in short cycles can only meet in short orbits of columns, so there must be few."""
    short = sum(length for length in symmetry.cycles if length < symmetry.order)
    return short <= max(4, parameters.J // 3)

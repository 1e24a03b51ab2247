"""Search a space with few free variables by sieving, over many sizes and multipliers.

With all variables but one fixed, each form rules out one value of the last, so a pass over the
forms finds every value that is left. The idea is Tasdighi and Boutillon's, from "Integer Ring
Sieve for Constructing Compact QC-LDPC Codes with Girths 8, 10, and 12" (2020).
"""

from functools import lru_cache
from math import inf, isqrt, log

import numpy as np

from ...compiling.jit import random_state
from ...findings.lifts import Origin
from ...models.protograph import Protograph
from ...running.sharing import Rota, promise
from ..residues_kernel import division_tables
from ..symmetry.space import MAX_MULTIPLIER_Z, ShiftSpace
from ..walks.forms import Forms, incidence
from . import sieve_kernel as compiled
from .method import Shifts

MOST_FREE_VARIABLES = 10
_WORK_PER_TRY = 2e7
_SIZES_WEIGHED = 40
# So small a space has a lift at only a few lucky z, and trying every z takes seconds.
_MOST_VARIABLES_TO_EXHAUST, _SHARE_TO_EXHAUST = 4, 0.15
_cached_tables = lru_cache(maxsize=256)(division_tables)


def log_odds(forms: float, free_variables: int, z: int) -> float:
    """About the log of the chance that one unit of sieving at z finds a lift.

    Each form vanishes with probability 1/z, and those that prune early come almost free.
    """
    hardness = forms / z
    pruned = min(0.3 * hardness, (free_variables - 2) * log(z))
    return min(0.0, log(z) - hardness + pruned)


class Sieve:
    def __init__(
        self, protograph: Protograph, space: ShiftSpace, forms: Forms, rng: np.random.Generator
    ) -> None:
        self._ends = incidence(protograph).ends
        self._space, self._forms, self._rng = space, forms, rng
        self._random = random_state(rng)
        self._free_variables = space.free_variables
        is_small = self._free_variables <= _MOST_VARIABLES_TO_EXHAUST
        self.steady_share = _SHARE_TO_EXHAUST if is_small else None
        self._untried: dict[int, list[int]] = {}
        self._spent: dict[int, float] = {}

    def advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        """Take the z with the best gain times odds for the work it has already had."""
        top = min(sizes.stop, MAX_MULTIPLIER_Z)
        easy = self._forms.shape[0] // 3
        if not self._spent and easy > sizes.start:
            top = min(top, easy + 20 * self._space.order)
        candidates = []
        for z in range(top - 1, sizes.start - 1, -1):
            if self._space.admits(z) and self._untried.get(z) != []:
                candidates.append(z)
                if len(candidates) >= _SIZES_WEIGHED and z < 0.8 * top:
                    break
        if not candidates:
            first_look, self._spent[0] = not self._spent, 0
            return (0 if first_look else inf), None
        count, free = self._forms.shape[0], self._free_variables

        def promise_of(z: int) -> float:
            work_so_far = self._spent.get(z, 0) + _WORK_PER_TRY
            return promise(sizes.stop - z, 0.6 * log_odds(count, free, z), work_so_far)

        z = Rota(promise_of, candidates).take()
        spent, found = self.try_size(z, work)
        self._spent[z] = self._spent.get(z, 0) + spent
        return spent + 2e3 * len(candidates), found

    def is_exhausted(self, z: int) -> bool:
        return self._untried.get(z) == []

    def try_size(self, z: int, work: float) -> tuple[float, Shifts | None]:
        """Give each multiplier a turn, and drop those whose search ends."""
        space, forms = self._space, self._forms
        if z not in self._untried:
            self._untried[z] = space.multipliers(z, self._rng).tolist()
        queue, spent = self._untried[z], 0.0
        for _ in range(len(queue)):
            multiplier = queue.pop(0)
            unknowns = compiled.free_variables(space.edges, space.nodes, self._ends, z, multiplier)
            free, strides = (part[: compiled.MOST_VARIABLES] for part in unknowns)
            system = compiled.substitute(
                forms.indptr, forms.indices, forms.data, space.edges, free, z, multiplier
            )
            solution = np.zeros(len(free), np.int64)
            state, effort = compiled.sieve(
                *system,
                strides,
                _cached_tables(z),
                min(work, _WORK_PER_TRY),
                self._random,
                solution,
            )
            spent += effort + 2 * forms.nnz + 4 * len(free) * forms.shape[0] + 3e4
            if state == compiled.FOUND:
                values = np.zeros(space.variables, np.int64)
                values[free] = solution
                origin = Origin("sieve", space.order, multiplier)
                return spent, Shifts(z, space.shifts(z, multiplier, values), origin)
            if state == compiled.UNFINISHED:
                queue.append(multiplier)
            if spent >= work:
                break
        return spent, None


def is_viable(space: ShiftSpace, forms: Forms, rng: np.random.Generator) -> bool:
    """False if some walk sums to zero whatever the variables are, as one that σ rotates does."""
    z = _large_prime(space.order)
    if z is None:
        return False
    multiplier = int(space.multipliers(z, rng)[0])
    alive = np.zeros(forms.shape[0], np.bool_)
    for _ in range(4):
        alive |= forms @ space.shifts(z, multiplier, rng.integers(z, size=space.variables)) % z != 0
    return bool(alive.all())


@lru_cache
def _large_prime(order: int) -> int | None:
    sizes = range((MAX_MULTIPLIER_Z - 1) // order * order + 1, 1000, -order)
    return next((z for z in sizes if all(z % d for d in range(2, isqrt(z) + 1))), None)

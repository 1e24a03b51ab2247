"""One protograph size and symmetry, competing with the others for lifting time.

It keeps a pool of the protographs with the fewest short walks.
"""

from dataclasses import dataclass
from itertools import islice
from math import inf, log

import numpy as np

from ..lifting.methods.method import WORK_PER_EFFORT, Shifts
from ..lifting.methods.sieve import Sieve, log_odds
from ..lifting.symmetry.space import MAX_MULTIPLIER_Z, roots_of_unity
from ..lifting.walks.counts import WalkCounts
from ..lifting.walks.forms import short_walk_forms
from ..models.protograph import Protograph
from ..running.sharing import promise
from ..solvers.budget import Budget
from .supply import Supply

_MOST_EXHAUSTED_VARIABLES = 4
_TURN = 0.02 * WORK_PER_EFFORT
_DRAW_WORK = 1e-3 * WORK_PER_EFFORT
_DRAWS_RANKED = 3
_SHORTLIST = 4
# A protograph exhausted at one z is kept for the others while the pool's forms stay below this.
_FORMS_KEPT = 300_000
_SIZES_WEIGHED = 8
# Below 1, because the odds are only an estimate and the unlikely deserve some tries too.
_TRUST = 0.7
_DRY_DRAWS_BEFORE_GIVING_UP = 150


@dataclass
class _Entry:
    protograph: Protograph
    forms: int
    sieve: Sieve


class Arm:
    def __init__(self, supply: Supply, walks: float, rng: np.random.Generator) -> None:
        self.supply, self._walks, self._rng = supply, walks, rng
        # Spectra already tried. Threads pass on the new ones between rounds.
        self.seen: set[bytes] = set()
        self.newly_seen: set[bytes] = set()
        self._forms, self._least_z = walks / supply.order, 2
        self._pool: list[_Entry] = []
        self._spent: dict[int, float] = {}
        self._lifting_work = self._drawing_work = 0.0
        self._dry_draws = 0
        self._handicap = 0.0
        self._ranked: tuple[float, list[tuple[float, int]]] | None = None

    def penalise(self) -> None:
        """Its last code was of no use."""
        self._handicap += 1
        self._ranked = None

    def promise(self, ceiling: float) -> float:
        """The log of the length to be gained per unit of work, less what it has had already."""
        return max(self._sizes(ceiling), default=(-inf, 0))[0]

    def _sizes(self, ceiling: float) -> list[tuple[float, int]]:
        if self._ranked is None or self._ranked[0] != ceiling:
            L, order, free = self.supply.parameters.L, self.supply.order, self.supply.free_variables
            top = int(min((ceiling - 1) / L, MAX_MULTIPLIER_Z, self._forms / 2 + 10 * order))
            usable = (
                z
                for z in range(top, self._least_z - 1, -1)
                if len(roots_of_unity(order, z))
                and (
                    self._dry_draws < _DRY_DRAWS_BEFORE_GIVING_UP
                    or not all(entry.sieve.is_exhausted(z) for entry in self._pool)
                )
            )
            ranked = []
            for z in islice(usable, _SIZES_WEIGHED):
                odds = log_odds(self._forms, free, z)
                gain, work = min(ceiling, 2 * L * top) - L * z, self._spent.get(z, 0) + _TURN
                odds = _TRUST * odds - self._handicap - self._penalty_for_no_draw()
                ranked.append((promise(gain, odds, work), z))
            self._ranked = ceiling, ranked
        return self._ranked[1]

    def _penalty_for_no_draw(self) -> float:
        """Until it has a protograph. Small factors of the order spoil most draws."""
        if self._pool:
            return 0.0
        order, girth = self.supply.order, self.supply.parameters.girth
        prior = sum(girth / d**2 for d in (2, 3) if order % d == 0 and 2 * d < girth)
        return prior + log(1 + self._dry_draws)

    def play(
        self, ceiling: float, budget: Budget
    ) -> tuple[float, tuple[Protograph, Shifts] | None]:
        _, z = max(self._sizes(ceiling))
        spent, found = 0.0, None
        open_entries = [entry for entry in self._pool if not entry.sieve.is_exhausted(z)]
        keen = (
            self._drawing_work < self._lifting_work / 8
            and self._dry_draws < _DRY_DRAWS_BEFORE_GIVING_UP
        )
        if keen or not open_entries:
            spent = self._replenish(z, budget)
            self._drawing_work += spent
            open_entries = [entry for entry in self._pool if not entry.sieve.is_exhausted(z)]
        if open_entries and z >= self._least_z:
            entry = open_entries[self._rng.integers(min(_SHORTLIST, len(open_entries)))]
            work, shifts = entry.sieve.try_size(z, _TURN)
            self._lifting_work += work
            spent += work
            found = None if shifts is None else (entry.protograph, shifts)
        self._spent[z] = self._spent.get(z, 0) + spent
        self._ranked = None
        return spent, found

    def _replenish(self, z: int, budget: Budget) -> float:
        """Draw a few protographs and admit the one with the fewest short walks."""
        girth, spent = self.supply.parameters.girth, _DRAWS_RANKED * _DRAW_WORK
        draws = [self.supply.draw(self._rng, budget) for _ in range(_DRAWS_RANKED)]
        fresh = [draw for draw in draws if draw and draw.spectrum not in self.seen]
        self._dry_draws += _DRAWS_RANKED
        if not fresh:
            return spent
        draw = min(fresh, key=lambda draw: draw.score)
        self.seen.add(draw.spectrum)
        self.newly_seen.add(draw.spectrum)
        protograph, space = draw.protograph, draw.space()
        forms = short_walk_forms(protograph, girth, self._walks, space)
        spent += 3 * _DRAW_WORK + 700 * self._forms
        if forms is None:
            return spent
        if not self._pool:
            self._forms, self._least_z = forms.shape[0], WalkCounts(protograph).least_z(girth)
        self._dry_draws, self._forms = 0, 0.8 * self._forms + 0.2 * forms.shape[0]
        small = self.supply.free_variables <= _MOST_EXHAUSTED_VARIABLES
        sieve = Sieve(protograph, space, forms, self._rng)
        self._pool.append(_Entry(protograph, forms.shape[0], sieve))
        self._pool.sort(key=lambda entry: (entry.sieve.is_exhausted(z), entry.forms))
        del self._pool[max(_SHORTLIST, int(_FORMS_KEPT / self._forms)) if small else _SHORTLIST :]
        return spent

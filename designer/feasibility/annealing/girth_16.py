"""Local search on the rules for girth 16. It can find a protograph but never refute one.

A plain row in a doubled column is a *hub*. How the doubled columns share their hubs decides how
much room is left, and single moves can hardly change it. So each walker draws that once.
"""

from itertools import combinations
from math import ceil, inf

import numpy as np

from ...compiling.jit import random_state
from ...models.arrays import Array
from ...models.long_counting import rows_around_a_hub
from ...models.parameters import Parameters
from ...solvers.budget import Budget
from . import girth_16_kernel as compiled
from .breakout_kernel import BARRED, ROW_WEIGHT, WEIGHT
from .hub_columns import draw_hub_columns
from .landscape import padded

_WORK_PER_CALL = 5_000_000


class Girth16Walker:
    """One run, which can be paused and resumed."""

    def __init__(
        self, parameters: Parameters, hubs: list[list[int]], rng: np.random.Generator
    ) -> None:
        """`hubs[i]` lists the plain rows of doubled column i."""
        self._parameters = p = parameters
        self.hubs = hubs
        self._doubled = np.zeros((p.J, p.n2), np.int64)
        bonds = np.zeros((p.J, p.J), np.int32)
        for row, own in enumerate(hubs):
            self._doubled[row, row], self._doubled[own, row] = 2, 1
            bonds[row, own] = bonds[own, row] = 1
        meets = (self._doubled @ self._doubled.T > 0) & ~np.eye(p.J, dtype=bool)
        # A doubled row may not meet a row that one of its hubs meets in a doubled column.
        closing = np.zeros((p.J, p.J), np.int64)
        closing[: p.n2] = bonds[: p.n2] @ meets
        is_barred = meets | (closing + closing.T > 0)
        weights = np.full((2, p.J, p.J), WEIGHT)
        np.fill_diagonal(weights[0], ROW_WEIGHT)
        room = np.where(is_barred, 0, 1)
        np.fill_diagonal(room, p.dc - self._doubled.sum(axis=1))
        pairs = np.zeros((5, p.J + 1, padded(p.J)), np.int64)
        pairs[compiled.ROOM, : p.J, : p.J] = room
        prices = pairs[compiled.PRICE]
        prices[: p.J, : p.J] = weights[0] * (room <= 0)
        prices[p.J, : p.J], prices[p.J, p.J :] = prices.diagonal()[: p.J], BARRED
        prices[p.J, sorted(set().union(*hubs))] = BARRED
        np.fill_diagonal(prices[: p.J], BARRED)
        faults = np.zeros((5, weights.size), np.int64)
        faults[compiled.WEIGHT] = faults[compiled.BASE_WEIGHT] = weights.ravel()
        self._state = compiled.State(
            edges=np.full((p.L - p.n2, p.dv, 5), -1, np.int64),
            columns_of=np.empty((p.J, p.L - p.n2), np.int64),
            pairs=pairs,
            faults=faults,
            bonds=-np.sort(-np.where(bonds, np.arange(p.J), -1)),
            totals=np.array([0, 0, 1]),
            first_plain=p.n2,
        )
        self._random = random_state(rng)
        compiled.fill(self._state, draw_hub_columns(p, hubs, rng), self._random)
        self.least: float = inf

    def search(self, work: float, budget: Budget) -> Array | None:
        """Go on for about `work` table look-ups; the matrix once it obeys."""
        p = self._parameters
        per_step = 100 + 2 * p.dv * padded(p.J)
        while work > 0:
            budget.check()
            steps = max(1, int(min(work, _WORK_PER_CALL)) // per_step)
            self.least = min(self.least, compiled.repair(self._state, steps, self._random))
            if self.least == 0:
                plain = np.zeros((p.J, p.L - p.n2), np.int64)
                plain[self._state.edges[:, :, compiled.ROW], np.arange(p.L - p.n2)[:, None]] = 1
                return np.hstack([self._doubled, plain])
            work -= steps * per_step
        return None


def draw_hubs(p: Parameters, rng: np.random.Generator) -> list[list[int]] | None:
    """The plain rows of each doubled column; None if the loads that were drawn can't serve them."""
    room, hubs = _draw_hub_loads(p, rng), []
    taken: set[tuple[int, int]] = set()  # two doubled columns meet at most once
    for _ in range(p.n2):
        own: list[int] = []
        for hub in np.lexsort((rng.random(len(room)), -room)).tolist():
            is_open = room[hub] > 0 and all((min(hub, h), max(hub, h)) not in taken for h in own)
            if len(own) < p.dv - 2 and is_open:
                own.append(hub)
        if len(own) < p.dv - 2:
            return None
        room[own] -= 1
        taken.update(combinations(sorted(own), 2))
        hubs.append([p.n2 + hub for hub in own])
    return hubs


def _draw_hub_loads(p: Parameters, rng: np.random.Generator) -> Array:
    """For each plain row, the most doubled columns that it may lie in."""
    edges, loads = p.n2 * (p.dv - 2), np.zeros(p.plain_rows, np.int64)
    heaviest = min(p.dc, p.n2)
    lightest = next(
        (f for f in range(1, heaviest) if rows_around_a_hub(p.dv, p.dc, f) <= p.J), heaviest
    )
    if edges <= 0 or not 0 < edges <= heaviest * p.plain_rows:
        return loads
    # Some hubs may be full, and the rest share what is left about equally.
    full = int(rng.integers(edges // heaviest + 1)) if rng.random() < 0.35 else 0
    loads[:full], left = heaviest, edges - full * heaviest
    fewest = ceil(left / heaviest)
    most = max(fewest, min(p.plain_rows - full, left // lightest))
    count = fewest + int((most - fewest + 1) * rng.random() ** 1.5)
    loads[full : full + count] = np.bincount(np.arange(left) % max(1, count))
    for _ in range(rng.geometric(rng.choice([0.35, 0.08])) - 1):
        giver, taker = rng.integers(full + count, size=2)
        if loads[giver] > lightest and loads[taker] < heaviest:
            loads[giver] -= 1
            loads[taker] += 1
    if p.dv > 3:
        # A little spare room, since two doubled columns can't share two hubs.
        loads[: full + count + p.dv] += rng.integers(2)
    return loads.clip(max=p.dc)

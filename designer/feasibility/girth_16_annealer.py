"""Simulated annealing on the rules for girth 16. It can find a protograph but never refute one.

A plain row in a doubled column is a *hub*. How the doubled columns share their hubs decides how
much room is left, and single moves can hardly change it. So each walker draws that once.
"""

from itertools import combinations
from math import ceil, inf

import numpy as np

from ..jit import random_state
from ..models.arrays import Array
from ..models.long_counting import rows_around_a_hub
from ..models.parameters import Parameters
from ..solvers.budget import Budget
from .girth_16_annealer_kernel import State, anneal_steps

_WORK_PER_CALL = 5_000_000


class Girth16Walker:
    """One annealing run, which can be paused and resumed."""

    def __init__(
        self, parameters: Parameters, hubs: list[list[int]], rng: np.random.Generator
    ) -> None:
        """`hubs[i]` lists the plain rows of doubled column i."""
        self._parameters = p = parameters
        self._doubled = np.zeros((p.J, p.n2), np.int64)
        bonds = np.zeros((p.J, p.J), np.int32)
        for row, own in enumerate(hubs):
            self._doubled[row, row], self._doubled[own, row] = 2, 1
            bonds[row, own] = bonds[own, row] = 1
        meets = (self._doubled @ self._doubled.T > 0) & ~np.eye(p.J, dtype=bool)
        # A doubled row may not meet a row that one of its hubs meets in a doubled column.
        closing = np.zeros((p.J, p.J), np.int64)
        closing[: p.n2] = bonds[: p.n2] @ meets
        self._state = State(
            rows=np.full((p.L - p.n2, p.dv), -1, np.int32),
            twins=np.full((p.L - p.n2, p.dv, 2), -1, np.int32),
            room=(p.dc - self._doubled.sum(axis=1)).astype(np.int32),
            meetings=np.zeros((p.J, p.J), np.int32),
            owners=np.zeros((p.J, p.J), np.int32),
            bonds=-np.sort(-np.where(bonds, np.arange(p.J, dtype=np.int32), -1)),
            harm=(meets | (closing + closing.T > 0)).astype(np.int32),
        )
        self._random, self._faults = random_state(rng), 0
        # Tight sets need as many 4-cycles as they can have, and loose ones move better with few.
        self._bonus = int(rng.integers(3))
        self.least: float = inf

    def run(self, beta: float, work: float, budget: Budget) -> Array | None:
        """Anneal at one temperature for `work` table look-ups; the matrix once it obeys."""
        p = self._parameters
        per_step = 2 * p.J * p.dv
        while work > 0:
            budget.check()
            steps = max(1, int(min(work, _WORK_PER_CALL)) // per_step)
            self._faults, least = anneal_steps(
                self._state, p.n2, self._faults, beta, self._bonus, steps, self._random
            )
            self.least = min(self.least, least)
            if self._faults == 0:
                plain = np.zeros((p.J, p.L - p.n2), np.int64)
                plain[self._state.rows, np.arange(p.L - p.n2)[:, None]] = 1
                return np.hstack([self._doubled, plain])
            work -= steps * per_step
        return None


def draw_walker(p: Parameters, rng: np.random.Generator) -> Girth16Walker | None:
    """None if the hubs that were drawn can't serve the doubled columns."""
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
    return Girth16Walker(p, hubs, rng)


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
    for _ in range(rng.geometric(0.35) - 1):
        giver, taker = rng.integers(full + count, size=2)
        if loads[giver] > lightest and loads[taker] < heaviest:
            loads[giver] -= 1
            loads[taker] += 1
    if p.dv > 3:
        # A little spare room, since two doubled columns can't share two hubs.
        loads[: full + count + p.dv] += rng.integers(2)
    return loads.clip(max=p.dc)

"""Simulated annealing on the rules for girth 16. It can find a protograph but never refute one.

A plain row in a doubled column is a *hub*. How the doubled columns share their hubs decides how
much room is left, and single moves can hardly change it. So each walker draws that once.
"""

from itertools import combinations
from math import ceil, inf

import numpy as np

from ..jit import random_state
from ..models.arrays import Array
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
            bonds=bonds,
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
    edges = p.n2 * (p.dv - 2)
    fewest, most = ceil(edges / min(p.dc, max(1, p.n2))), min(p.plain_rows, edges)
    loads = np.zeros(p.plain_rows, np.int64)
    if not 0 < fewest <= most:
        return loads
    # A heavier hub meets fewer rows, which helps where rows are scarce.
    count = fewest + int((most - fewest + 1) * rng.random() ** 3)
    loads[:count] = np.bincount(np.arange(edges) % count)
    if p.dv > 3:
        loads[: count + p.dv] += rng.integers(2)
    for _ in range(rng.geometric(0.4) - 1):
        giver, taker = rng.integers(count, size=2)
        if loads[giver] > 0 and loads[taker] < p.dc:
            loads[giver] -= 1
            loads[taker] += 1
    return loads.clip(max=p.dc)

"""Search every size and cyclic symmetry at once, giving time to whichever promises most."""

from collections.abc import Iterator
from functools import partial
from math import gcd, inf

import numpy as np

from ..feasibility.exact.counting import counting_allows
from ..lifting.methods.method import WORK_PER_EFFORT, Shifts
from ..lifting.walks.forms import can_list
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..models.symmetry import Symmetry
from ..running.run import Run
from ..running.sharing import Rota
from ..solvers.budget import Budget
from ..solvers.race import run_all
from .arm import Arm
from .demands import Demands
from .leaderboard import Leaderboard
from .supply import Supply

_ROUND_EFFORT = 0.25
_LARGEST_ORDER = 100
_QUOTIENT_SIZES = _SIZES_PER_ORDER = 3
_MOST_ROWS = 150
# Each is lifted by the sieve, which needs few unknowns.
_MOST_FREE_VARIABLES = 12
# Arms keep a few lists of forms each, so this many times fewer than one lift may hold.
_LISTS_IN_MEMORY = 40


def generic_walks(dv: int, dc: int, girth: int) -> float:
    """Closed walks below the girth; nearly the same for every protograph of these weights."""
    return sum(((dv - 1) * (dc - 1)) ** half / (2 * half) for half in range(1, girth // 2))


def supplies(demands: Demands, budget: Budget) -> Iterator[Supply]:
    """For each order, the smallest sizes that counting allows: they have the fewest unknowns."""
    dv, dc, girth, allowed_n2, max_J, _ = demands
    for order in range(2, _LARGEST_ORDER + 1):
        if not can_list(_LISTS_IN_MEMORY * generic_walks(dv, dc, girth) / order, girth):
            continue
        sizes = 0
        for J in _row_counts(dv, dc, order):
            if min(max_J, _MOST_ROWS) < J or sizes == _SIZES_PER_ORDER:
                break
            cycles = (order,) * (J // order)
            values = [n2 for n2 in range(0, J + 1, order) if n2 in allowed_n2]
            sets = [Parameters(J, J * dc // dv, dv, dc, n2, girth) for n2 in values]
            allowed = [p for p in sets if counting_allows(p, budget)]
            sizes += bool(allowed)
            for p in allowed:
                if (supply := Supply(p, Symmetry(cycles))).free_variables <= _MOST_FREE_VARIABLES:
                    yield supply


def _row_counts(dv: int, dc: int, order: int) -> list[int]:
    """The rows fall into full cycles. The columns may also have one short cycle, if the symmetry
    moves its edges freely."""
    short = [order // d for d in range(2, min(dv, order - 1) + 1) if dv % d == order % d == 0]
    counts = range(order, order * _QUOTIENT_SIZES * dv // gcd(dv, dc) + 1, order)
    return [J for J in counts if J * dc % dv == 0 and J * dc // dv % order in (0, *short)]


class SymmetricSearch:
    def __init__(self, demands: Demands, run: Run) -> None:
        shapes = list(supplies(demands, run.budget))
        walks = generic_walks(demands.dv, demands.dc, demands.girth)
        generators = [np.random.default_rng([run.seed, thread]) for thread in range(run.threads)]
        self._arms = [[Arm(supply, walks, rng) for supply in shapes] for rng in generators]

    def run(self, board: Leaderboard, effort: float, budget: Budget) -> None:
        while effort > 0 and any(arm.promise(board.ceiling) > -inf for arm in self._arms[0]):
            effort -= _ROUND_EFFORT
            rounds = run_all(
                [partial(_play_round, arms, board.ceiling, budget) for arms in self._arms]
            )
            for arm, protograph, shifts in sorted(
                (found for found in rounds if found), key=lambda found: -found[1].L * found[2].z
            ):
                if not board.offer(protograph, shifts, arm.supply.order):
                    arm.penalise()
            for copies in zip(*self._arms, strict=True):
                news = set().union(*(arm.newly_seen for arm in copies))
                for arm in copies:
                    arm.seen |= news
                    arm.newly_seen.clear()


def _play_round(
    arms: list[Arm], ceiling: float, budget: Budget
) -> tuple[Arm, Protograph, Shifts] | None:
    left, best = _ROUND_EFFORT * WORK_PER_EFFORT, None
    rota = Rota(lambda arm: arm.promise(ceiling), arms)
    for (arm,) in rota.turns():
        budget.check()
        spent, found = arm.play(ceiling, budget)
        if found:
            best, ceiling = (arm, *found), found[0].L * found[1].z
            rota.rank_again()
        if (left := left - spent - 500 * len(arms)) <= 0:
            break
    return best

"""Search for Tanner graphs on which a large linear group acts, as coset graphs.

A random graph has about as many short cycles at any length. If a group of order N acts on it, they
come N at a time, and the odds of having none are the N-th root of what they were. So each pair of
a group and a quotient is a lottery with known odds and a known number of tickets, and the work goes
to the one that promises the most length for its price.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice
from math import exp, inf, isqrt, log, prod

import numpy as np

from ..compiling.jit import random_state
from ..feasibility.joining import is_connected
from ..lifting.methods.method import WORK_PER_EFFORT, Shifts
from ..models.protograph import Protograph
from ..running.run import Run
from ..running.sharing import Rota, promise
from ..solvers.budget import Budget
from ..solvers.race import run_all
from .coset_graph import quasi_cyclic
from .coset_walks import Programs
from .cosets_kernel import Pools, fill_second_letter, try_choices
from .demands import Demands
from .leaderboard import Leaderboard
from .linear_groups import Group, groups
from .quotients import Quotient, quotients

_LARGEST_GROUP, _MOST_RESIDUES, _MOST_WALKS = 250_000, 60, 40_000
# Expected orbits of short cycles. Above these the odds are nil, and below them the code is long.
_MOST_CYCLES, _FEWEST_CYCLES = 29.0, 2.5
_TURN = 0.15 * WORK_PER_EFFORT
_WORK_PER_STEP, _WORK_PER_TABLE_ENTRY = 6.5, 6.0
_LARGEST_POOL, _MOST_TABLE_ENTRIES = 160, 12_000_000
# Below 1, because the odds are only an estimate.
_TRUST = 0.8

Found = tuple[Protograph, Shifts]


@dataclass
class _Lottery:
    group: Group
    quotient: Quotient
    programs: Programs
    n: int
    cycles: float
    tickets: float
    drawn: float = 0.0
    turns: int = 0
    per_turn: float = 0.0

    def promise(self, ceiling: float) -> float:
        """The log of the length that a turn would gain, on average."""
        if self.n >= ceiling or self.drawn > 3 * self.tickets:
            return -inf
        per_turn = self.per_turn
        if not self.turns:
            # A test ends at the first two equal marks, and most choices need no test.
            test = _WORK_PER_STEP * 3 * self.group.size**0.5
            per_turn = _TURN / test * (100 if self.programs.is_split else 3)
        fresh = min(per_turn, self.tickets) * exp(-self.drawn / self.tickets)
        odds = min(0.0, log(fresh) - self.cycles)
        overdue = log(1 + self.drawn * exp(-self.cycles))
        gain = min(ceiling, 2 * self.n) - self.n
        return promise(gain, _TRUST * odds - overdue, (1 + self.turns) ** (1 - _TRUST))


def _expected_cycles(group: Group, programs: Programs, demands: Demands) -> float:
    """Orbits of short cycles. A closed walk of the quotient gives one if its word has low order."""
    longest, branching, total = demands.girth // 2 - 1, (demands.dv - 1) * (demands.dc - 1), 0.0
    for half in range(1, longest + 1):
        closing = sum(group.elements_by_order[k] for k in range(1, longest // half + 1))
        # A word that cancels in the abelian part is that much likelier to be trivial.
        closing_words = closing + programs.abelian_share * (group.abelian_part - 1)
        total += branching**half / (2 * half) * closing_words / group.size
    # Commutators and other special words close more often, above all in small groups. This fits
    # the wins counted for (3,6) at girth 14 in seven groups.
    return 1.2 * total + 10 / group.matrices.q


def _lotteries(demands: Demands, ceiling: float, budget: Budget) -> Iterator[_Lottery]:
    branching, depth = (demands.dv - 1) * (demands.dc - 1), demands.girth // 2 - 1
    if demands.dc * branching ** ((depth - 1) / 2) > _MOST_WALKS:
        return
    walks = branching**depth / (2 * depth)
    largest = min(_LARGEST_GROUP, walks / _FEWEST_CYCLES, ceiling * demands.dv)
    candidates = list(groups(walks / _MOST_CYCLES, largest, _MOST_RESIDUES))
    for quotient in quotients(demands.dv, demands.dc) if candidates else []:
        programs, stabilisers = Programs(quotient, demands.girth), quotient.stabilisers_lcm
        for group in candidates:
            budget.check()
            n = group.size * len(quotient.edges) // demands.dv
            # Stabilisers alone generate no more of an abelian quotient than their orders allow.
            if n >= ceiling or (not programs.is_split and stabilisers % group.abelian_part):
                continue
            choices = prod(float(group.choices(order)) for order in quotient.unknowns)
            J = n * demands.dv // demands.dc // group.largest_order(stabilisers)
            if choices and demands.max_J >= J:
                # The group's own automorphisms relabel the graph too.
                tickets = 1 + choices / group.size / quotient.relabellings
                if (cycles := _expected_cycles(group, programs, demands)) < _MOST_CYCLES:
                    yield _Lottery(group, quotient, programs, n, cycles, tickets)


def _play(lottery: _Lottery, rng: np.random.Generator) -> tuple[float, float, Found | None]:
    """Returns the tickets drawn, the work, and a code if one of them won."""
    group, programs = lottery.group, lottery.programs
    orders = lottery.quotient.unknowns + (1,) * programs.is_split
    kinds = sorted(set(orders))
    pool = min(
        _LARGEST_POOL,
        2 + isqrt(group.size),
        2 + int((4 * lottery.tickets) ** (1 / len(orders))) * 2,
        _MOST_TABLE_ENTRIES // (2 * len(kinds) * group.size),
    )
    width = np.uint16 if group.size <= 2**16 else np.uint32
    tables = np.empty((1 + 2 * pool * len(kinds), group.size), width)
    tables[0], elements = (
        np.arange(group.size),
        [(o, e) for o in kinds for e in group.draw(o, pool, rng)],
    )
    for number, (order, element) in enumerate(elements):
        group.multiply(int(element), tables[1 + 2 * number])
        fill_second_letter(tables[1 + 2 * number], order, tables[2 + 2 * number])
    chosen = np.zeros(len(orders), np.int64)
    pools = Pools(tables, np.array([pool * kinds.index(order) for order in orders]), pool)
    most, allowed = min(2 * lottery.tickets, pool ** len(orders) / 2), _TURN / _WORK_PER_STEP
    is_found, drawn, steps = try_choices(
        programs.parts, pools, most, allowed, random_state(rng), chosen
    )
    work = 1e6 + _WORK_PER_STEP * steps + _WORK_PER_TABLE_ENTRY * tables.size / min(group.m, 3)
    if not is_found:
        return drawn, work, None
    letters = tables[1 + 2 * chosen], tables[2 + 2 * chosen]
    return drawn, work, quasi_cyclic(group, lottery.quotient, *letters)


class CosetSearch:
    def __init__(self, demands: Demands, run: Run) -> None:
        self._demands, self._lotteries = demands, list[_Lottery]()
        self._generators = [np.random.default_rng([run.seed, 1, i]) for i in range(run.threads)]

    def run(self, board: Leaderboard, effort: float, budget: Budget) -> float:
        """Returns the seconds of work that it had no use for."""
        self._lotteries = self._lotteries or list(_lotteries(self._demands, board.ceiling, budget))
        rota, ceiling = Rota(lambda own: own.promise(board.ceiling), self._lotteries), board.ceiling
        # Each thread plays the best lottery, or the next if that promises nearly as much.
        for near in rota.turns(len(self._generators), within=1.0):
            if effort <= 0:
                break
            budget.check()
            played = list(islice(cycle(near), len(self._generators)))
            turns = run_all(
                [partial(_play, *both) for both in zip(played, self._generators, strict=True)]
            )
            effort -= max(work for _, work, _ in turns) / WORK_PER_EFFORT
            for lottery, (drawn, work, found) in zip(played, turns, strict=True):
                lottery.drawn, lottery.turns = lottery.drawn + drawn, lottery.turns + 1
                lottery.per_turn = drawn * _TURN / work
                if found and not self._is_kept(board, *found):
                    lottery.cycles += 1
            if ceiling != board.ceiling:
                ceiling = board.ceiling
                rota.rank_again()
        return max(0.0, effort)

    def _is_kept(self, board: Leaderboard, protograph: Protograph, shifts: Shifts) -> bool:
        if protograph.n2 not in self._demands.allowed_n2 or not is_connected(protograph.matrix):
            return False
        return board.offer(protograph, shifts, 1)

"""Lifts of an all-ones protograph with the shifts a_i·γ_j, where both factors are symmetric.

The form is Tasdighi and Boutillon's, from "Integer Ring Sieve for Constructing Compact QC-LDPC
Codes with Girths 8, 10, and 12". Row factors that are orbits of a multiplier make many walks give
the same equation. Here the column factors may be orbits of a second multiplier too, and there may
be more rows or columns than are needed, of which some are dropped.

Each choice of z, row factors and column multiplier is an *arm*. Arms are drawn at random below the
best z, and the work goes to those whose searches have come closest.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, product
from math import inf, log

import numpy as np

from ..findings.lifts import Origin
from ..jit import random_state
from ..models.arrays import Array
from ..models.protograph import Protograph
from . import product_kernel as compiled
from .family import MAX_MULTIPLIER_Z
from .method import Shifts

_MOST_WALKS, _MOST_COLUMNS = 60_000, 64
_MOST_TABLE_CELLS = 50_000_000
_SPARE_COLUMNS = 4
_FIRST_TURN, _LONGEST_TURN = 3e5, 4e7
_DRAWING_SHARE = 0.25
_MULTIPLIERS_OF_AN_ORDER, _ROW_FACTORS_OF_A_SIZE = 3, 4
_MOST_ARMS = 3_000
# A set that is one more orbit short is about e^4 times less likely to be completed. Odds are only
# estimates, so they count for less than the work that an arm has had.
_LOG_ODDS_PER_ORBIT, _TRUST = 4.0, 0.6


def fits_product_form(protograph: Protograph, girth: int) -> bool:
    short, long = sorted(protograph.matrix.shape)
    if not (protograph.matrix == 1).all() or short < 3 or long > _MOST_COLUMNS:
        return False
    longest = girth // 2 - 1
    return (
        2 <= longest <= compiled.MOST_COLUMNS_OF_A_WALK
        and (3 * (short - 1)) ** longest <= 3 * _MOST_WALKS
    )


@lru_cache(maxsize=8)
def walk_crossings(rows: int, girth: int) -> Array:
    """The closed walks below the girth that start in column 0 and pass column 1, shortest first."""

    def closed(choices: int, length: int) -> Iterator[tuple[int, ...]]:
        walks = product(range(choices), repeat=length)
        return (w for w in walks if all(w[i] != w[i - 1] for i in range(length)))

    found: dict[bytes, Array] = {}
    for length in range(2, girth // 2):
        row_walks = np.array(list(closed(rows, length)))
        steps = np.eye(rows, dtype=np.int8)[row_walks]
        steps = steps - np.roll(steps, 1, axis=1)
        for columns in closed(length, length):
            others = list(dict.fromkeys(c for c in columns if c > 1))
            # The other columns are numbered as they appear.
            if columns[0] == 0 and 1 in columns and others == list(range(2, 2 + len(others))):
                places = np.eye(compiled.MOST_COLUMNS_OF_A_WALK, dtype=np.int8)[list(columns)]
                found |= {walk.tobytes(): walk for walk in places.T @ steps}
    return np.array(list(found.values()))


@dataclass
class _Arm:
    """The column factors are orbits of h, which has order q, and perhaps zero."""

    z: int
    row_factors: Array
    rules: tuple[Array, Array]
    h: int
    q: int
    has_zero: bool
    expected: float  # the log of its odds, before any try
    reached: Array
    spent: float = 0.0

    def promise(self, ceiling: int) -> float:
        odds = self.expected
        if self.spent:
            short = int(np.argmax(self.reached > 0))
            odds = (odds + min(0.0, log(self.reached[short] + 1) - _LOG_ODDS_PER_ORBIT * short)) / 2
        return log(ceiling - self.z) + _TRUST * odds - log(self.spent + _FIRST_TURN)


def _broken_equations(rules: Array, rest: Array, z: int, most_columns: int) -> Array:
    """For each number of random columns, how many equations they would break on average."""
    sizes, broken = np.arange(most_columns + 1), np.zeros(most_columns + 1)
    for others, number in enumerate(np.bincount((rest > 0).sum(axis=1)[rules[:, 2]])):
        # An equation in k columns is a rule for each of the k(k - 1) choices of x and γ.
        orderings = np.prod([np.maximum(sizes - i, 0) for i in range(others + 2)], axis=0)
        broken += number * orderings / ((others + 2) * (others + 1) * z)
    return broken


def _log_odds(broken: Array, z: int, q: int, has_zero: bool, columns: int) -> float:
    """That one descent succeeds: each orbit after the first has z/q candidates to break nothing."""
    steps = np.diff(broken[has_zero : columns + q : q], prepend=0)[1:] / q
    return float(-steps[0] + np.minimum(0, log(z / q) - steps[1:]).sum())


class ProductSearch:
    leaps = True

    def __init__(self, protograph: Protograph, girth: int, rng: np.random.Generator) -> None:
        self._rows, self._columns = sorted(protograph.matrix.shape)
        self._edges = protograph.edges()[:: 1 if protograph.J <= protograph.L else -1]
        self._crossings = walk_crossings(self._rows, girth)
        self._rng, self._random = rng, random_state(rng)
        self._arms: list[tuple[float, int, _Arm]] = []  # a heap, the most promising first
        self._tickets, self._drawn = count(), set[tuple[int, ...]]()
        self._ceiling, self._drawing, self._growing = 0, 0.0, 0.0
        self._chosen = np.zeros(2 * self._columns + _SPARE_COLUMNS, np.int64)

    def advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        sizes = range(max(sizes.start, 3), min(sizes.stop, MAX_MULTIPLIER_Z))
        if not sizes:
            return inf, None
        if sizes.stop != self._ceiling or len(self._arms) > _MOST_ARMS:
            self._ceiling, arms, self._arms = sizes.stop, sorted(self._arms), []
            for _, _, arm in arms[: _MOST_ARMS // 2]:
                self._keep(arm)
        start, found = self._drawing + self._growing, None
        while found is None and self._drawing + self._growing < start + work:
            if self._arms and self._drawing > _DRAWING_SHARE * (self._drawing + self._growing):
                arm = heapq.heappop(self._arms)[2]
                spent, found = self._play(arm, min(max(arm.spent, _FIRST_TURN), _LONGEST_TURN))
                self._growing += spent
            else:
                self._draw(sizes)
        return self._drawing + self._growing - start, found

    def _keep(self, arm: _Arm) -> None:
        if arm.z < self._ceiling and (arm.reached.any() or not arm.spent):
            heapq.heappush(self._arms, (-arm.promise(self._ceiling), next(self._tickets), arm))

    def _play(self, arm: _Arm, work: float) -> tuple[float, Shifts | None]:
        work += 12.0 * arm.z + len(arm.rules[1]) * arm.z / 20  # for setting up
        state, spent = compiled.grow(
            *arm.rules, arm.z, arm.h, arm.q, arm.has_zero, self._columns, work, self._random,
            self._chosen, arm.reached,
        )  # fmt: skip
        arm.spent += spent
        if state == compiled.UNFINISHED:
            self._keep(arm)
        if state != compiled.FOUND:
            return spent, None
        rows, columns = self._edges
        shifts = arm.row_factors[rows] * self._chosen[columns] % arm.z
        return spent, Shifts(arm.z, shifts, Origin("sieve", 0))

    def _draw(self, sizes: range) -> None:
        """Add the arms of one z. Most are near the best, and some far below."""
        z = max(sizes.start, int(sizes.stop * (1 - 0.45 * self._rng.random() ** 2)))
        z = min(z, sizes[-1])
        orders = compiled.orders(z, self._columns + _SPARE_COLUMNS)
        self._drawing += 1e5 + 3.0 * z * (self._columns + _SPARE_COLUMNS)
        multipliers = list(self._column_multipliers(z, orders))
        for factors in self._row_factors(z, orders):
            if (name := (z, *sorted(factors.tolist()))) in self._drawn:
                continue
            self._drawn.add(name)
            rules = compiled.make_rules(self._crossings, factors, z)
            self._drawing += 2e4 + 150.0 * len(self._crossings)
            if len(rules[0]) == 0 or len(rules[1]) * z > _MOST_TABLE_CELLS:
                continue
            broken = _broken_equations(*rules, z, len(self._chosen))
            for h, q, has_zero in multipliers:
                odds = _log_odds(broken, z, q, has_zero, self._columns)
                self._keep(
                    _Arm(z, factors, rules, h, q, has_zero, odds, np.zeros(self._columns, np.int64))
                )
                self._drawing += 3e4

    def _row_factors(self, z: int, orders: Array) -> Iterator[Array]:
        """Whole orbits, with or without zero, and at most one row too many."""
        rng, J = self._rng, self._rows
        for q in range(J + 1, 1, -1):
            multipliers = rng.permutation(np.flatnonzero(orders == q))[:_ROW_FACTORS_OF_A_SIZE]
            for a, has_zero in product(multipliers.tolist(), (0, 1)):
                orbits = -(-(J - has_zero) // q)
                if orbits * q + has_zero <= J + (q > 2):
                    leaders = [1, *rng.integers(2, z, orbits - 1).tolist()]
                    members = [leader * pow(a, i, z) % z for leader in leaders for i in range(q)]
                    if orbits == 1 and not has_zero and sum(members) % z == 0:
                        # The orbit of x -> ax + 1. It is the same but for a factor of a - 1, which
                        # need not be a unit.
                        members = (np.cumsum(members) % z).tolist()
                    yield np.array([0] * has_zero + members)[:J]
        if rng.random() < 0.05:
            yield np.array([0, 1, *rng.integers(2, z, J - 2)])

    def _column_multipliers(self, z: int, orders: Array) -> Iterator[tuple[int, int, bool]]:
        L = self._columns
        for q in np.unique(orders)[:1:-1].tolist():
            groups: dict[int, int] = {}
            for h in self._rng.permutation(np.flatnonzero(orders == q))[:12].tolist():
                groups[hash(frozenset(pow(h, i, z) for i in range(q)))] = h
            # Zero is worth having only if it saves a whole orbit.
            has_zero = L % q == 1
            if has_zero or -L % q <= _SPARE_COLUMNS:
                yield from (
                    (h, q, has_zero) for h in list(groups.values())[:_MULTIPLIERS_OF_AN_ORDER]
                )
        yield 1, 1, True

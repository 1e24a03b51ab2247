"""Lifts of an all-ones protograph with the shifts a_i·γ_j, where both factors are symmetric.

The form is Tasdighi and Boutillon's, from "Integer Ring Sieve for Constructing Compact QC-LDPC
Codes with Girths 8, 10, and 12" (2020).

Row factors that are orbits of a multiplier make many walks give
the same equation. Here the column factors may be orbits of a second multiplier too, and there may
be more rows or columns than are needed, of which some are dropped.

Each choice of z, row factors and column multiplier is an *arm*. Arms are drawn at random below the
best z, and the work goes to those whose searches have come closest.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import permutations, product
from math import comb, gcd, inf, log

import numpy as np

from ...compiling.jit import random_state
from ...findings.lifts import Origin
from ...models.arrays import Array
from ...models.protograph import Protograph
from ...running.sharing import Rota, promise
from ..methods.method import Shifts
from ..symmetry.space import MAX_MULTIPLIER_Z
from . import rules_kernel as compiled
from .beam import Orbits, Outcome, Tables, beam_pass, make_tables

_MOST_WALKS, _MOST_COLUMNS = 60_000, 64
_SPARE_COLUMNS = 4
_FIRST_TURN = 5e5
# Many passes of a slowly widening beam found lifts sooner than a few wide ones.
_FIRST_WIDTH, _WIDENING, _WIDEST = 14, 1.6, 50_000
# After a few seconds most sizes have been drawn, and the share falls.
_DRAWING_SHARE, _DRAWING_BEFORE_LESS = 0.35, 1e9
_MULTIPLIERS_OF_AN_ORDER, _ROW_FACTORS_OF_A_SIZE = 3, 4
_SHARE_OF_THE_WINNER = 4
_MOST_ARMS = 3_000
# The odds of a pass grow with the work that an arm has had. With a half, that work then comes to be
# in proportion to the gain times the odds per unit of work.
_TRUST = 0.5
# A beam does far better than the one descent that first odds are for. This gets each kind a try.
_HOPE = 7.0
# benchmarks/fitting.py fits these to the passes that succeed.
_LOG_ODDS_PER_ORBIT, _MOST_LOG_CLIQUES = 2.0, 4.0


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


class _Rows:
    """Row factors mod z, and the equations that they give the column factors."""

    def __init__(self, factors: Array, z: int, crossings: Array, most_columns: int) -> None:
        self.factors, self.z = factors, z
        self.rules, self._rest = compiled.make_rules(crossings, factors, z)
        # For each number of random columns, how many equations they would break on average.
        sizes, self.broken = np.arange(most_columns + 1), np.zeros(most_columns + 1)
        for others, number in enumerate(np.bincount((self._rest > 0).sum(1)[self.rules[:, 2]])):
            # An equation in k columns is a rule for each of the k(k - 1) choices of x and γ.
            orderings = np.prod([np.maximum(sizes - i, 0) for i in range(others + 2)], axis=0)
            self.broken += number * orderings / ((others + 2) * (others + 1) * z)

    @cached_property
    def tables(self) -> Tables:
        return make_tables(self.rules, self._rest, self.z)


@dataclass
class _Arm:
    rows: _Rows
    orbits: Orbits
    log_odds: float  # that a pass succeeds
    width: float = _FIRST_WIDTH
    spent: float = 0.0

    @cached_property
    def kind(self) -> tuple[int, int, bool]:
        """Arms of one kind have about the same equations, and so the same error in their odds."""
        needs_look_ups = self.rows.rules[:, 0].max() > 1
        return round(2 * log(len(self.rows.rules))), self.orbits.q, bool(needs_look_ups)

    def next_pass(self, random: Array) -> Generator[float, None, Outcome]:
        return beam_pass(self.rows.tables, self.orbits, int(self.width), random)

    def merit(self) -> float:
        return promise(1, _TRUST * min(0.0, self.log_odds), self.spent + _FIRST_TURN)


def _odds_before_a_pass(rows: _Rows, orbits: Orbits) -> float:
    """Of one descent: each orbit after the first has z/q candidates to break nothing."""
    q, first = orbits.q, int(orbits.has_zero)
    steps = (np.diff(rows.broken[first : first + orbits.number * q + 1 : q]) / q).tolist()
    later = enumerate(steps[1:], start=1)
    return float(-steps[0] + sum(min(0, log(rows.z / q / place) - step) for place, step in later))


def _odds_after_a_pass(rows: _Rows, orbits: Orbits, outcome: Outcome) -> float:
    """The beam's scores allow for the equations in one or two missing orbits, but not in more."""
    q, broken, missing = orbits.q, rows.broken, outcome.missing
    end = orbits.has_zero + orbits.number * q
    size = end - missing * q
    by_one_more = np.diff(broken)
    by_a_pair = by_one_more[size] - by_one_more[size - q]
    allowed_for = missing * by_one_more[size] + comb(missing, 2) * by_a_pair
    log_cliques = outcome.log_cliques + allowed_for - (broken[end] - broken[size]) / q
    return float(min(log_cliques, _MOST_LOG_CLIQUES) - _LOG_ODDS_PER_ORBIT * missing)


def _up_to_affine_maps(factors: list[int], z: int) -> tuple[int, ...]:
    """Row factors with the same name give the same lifts."""
    images = [sorted(factors)]
    for origin, unit in permutations(factors, 2):
        if gcd(unit - origin, z) == 1:
            scale = pow(unit - origin, -1, z)
            images.append(sorted((factor - origin) * scale % z for factor in factors))
    return z, *min(images)


class _Queue(Rota[_Arm]):
    """The arms whose z is below the ceiling."""

    def __init__(self) -> None:
        # An untried arm falls back when others of its kind have disappointed by this much.
        super().__init__(self._promise, tolerance=0.5)
        self.ceiling, self.spent = 0, 0.0
        # For each kind of arm, how first passes changed the merit.
        self.surprises: dict[object, list[float]] = defaultdict(list)

    def set_ceiling(self, ceiling: int) -> None:
        if ceiling != self.ceiling or len(self) > _MOST_ARMS:
            self.ceiling = ceiling
            self.rank_again(_MOST_ARMS // 2)

    def _promise(self, arm: _Arm) -> float:
        if arm.rows.z >= self.ceiling:
            return -inf
        seen = self.surprises[arm.kind]
        hope = 0 if arm.spent else (sum(seen) + _HOPE) / (len(seen) + 0.5)
        return _TRUST * log(self.ceiling - arm.rows.z) + arm.merit() + hope


class ProductSearch:
    steady_share: float | None = 1.5

    def __init__(self, protograph: Protograph, girth: int, rng: np.random.Generator) -> None:
        self._rows, self._columns = sorted(protograph.matrix.shape)
        self._edges = protograph.edges()[:: 1 if protograph.J <= protograph.L else -1]
        self._girth, self._crossings = girth, walk_crossings(self._rows, girth)
        self._rng, self._random = rng, random_state(rng)
        # Their odds err in different ways, so these share the work by their success alone.
        self._single_columns, self._whole_orbits = _Queue(), _Queue()
        self._last_to_win = self._single_columns
        self._drawn, self._drawing = set[tuple[int, ...]](), 0.0
        self._playing: tuple[_Arm, Generator[float, None, Outcome]] | None = None

    @property
    def _spent(self) -> float:
        return self._drawing + self._single_columns.spent + self._whole_orbits.spent

    def advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        sizes = range(max(sizes.start, 3), min(sizes.stop, MAX_MULTIPLIER_Z))
        if not sizes:
            return inf, None
        queues = self._single_columns, self._whole_orbits
        for queue in queues:
            queue.set_ceiling(sizes.stop)
        if self._playing and self._playing[0].rows.z not in sizes:
            self._playing = None
        start, found = self._spent, None
        while found is None and self._spent < start + work:
            share = _DRAWING_SHARE / (1 + self._drawing / _DRAWING_BEFORE_LESS)
            if self._playing:
                found = self._go_on(*self._playing)
            elif any(queues) and self._drawing > share * self._spent:
                arm = min(filter(None, queues), key=self._turn_of).take()
                self._playing = arm, arm.next_pass(self._random)
            else:
                self._draw(sizes)
        return self._spent - start, found

    def _turn_of(self, queue: _Queue) -> float:
        return queue.spent / (_SHARE_OF_THE_WINNER if queue is self._last_to_win else 1)

    def _queue_of(self, arm: _Arm) -> _Queue:
        return self._single_columns if arm.orbits.q == 1 else self._whole_orbits

    def _go_on(self, arm: _Arm, search: Generator[float, None, Outcome]) -> Shifts | None:
        queue = self._queue_of(arm)
        try:
            work = next(search)
            arm.spent += work
            queue.spent += work
            return None
        except StopIteration as end:
            outcome: Outcome = end.value
        self._playing = None
        if outcome.columns is not None:
            self._last_to_win, (rows, columns) = queue, self._edges
            shifts = arm.rows.factors[rows] * outcome.columns[columns] % arm.rows.z
            return Shifts(arm.rows.z, shifts, Origin("sieve", 0))
        if not outcome.saw_every_set:
            odds = _odds_after_a_pass(arm.rows, arm.orbits, outcome)
            if arm.width == _FIRST_WIDTH:
                before = replace(arm, spent=0.0).merit()
                arm.log_odds = odds
                queue.surprises[arm.kind].append(arm.merit() - before)
            else:
                arm.log_odds = (arm.log_odds + odds) / 2
            arm.width = min(arm.width * _WIDENING, _WIDEST)
            queue.add(arm)
        return None

    def _draw(self, sizes: range) -> None:
        """Add the arms of one z. Most are near the best, and some far below."""
        z = max(sizes.start, int(sizes.stop * (1 - 0.45 * self._rng.random() ** 2)))
        z = min(z, sizes[-1])
        orders = compiled.orders(z, self._columns + _SPARE_COLUMNS)
        self._drawing += 1e5 + 3.0 * z * (self._columns + _SPARE_COLUMNS)
        choices = list(self._column_orbits(z, orders))
        for factors in self._row_factors(z, orders):
            self._drawing += 2e3 * self._rows**2
            if (name := _up_to_affine_maps(factors.tolist(), z)) in self._drawn:
                continue
            self._drawn.add(name)
            rows = _Rows(factors, z, self._crossings, self._columns + _SPARE_COLUMNS)
            self._drawing += 1e5 + 150.0 * len(self._crossings)
            for orbits in choices if len(rows.rules) else []:
                arm = _Arm(rows, orbits, _odds_before_a_pass(rows, orbits))
                self._queue_of(arm).add(arm)
                self._drawing += 3e4

    def _row_factors(self, z: int, orders: Array) -> Iterator[Array]:
        """Whole orbits, with or without zero, and at most one row too many."""
        rng, J = self._rng, self._rows
        # Above girth 8, rows in one orbit are few and the best; of the others there is no end.
        most_orbits = J if self._girth <= 8 or rng.random() < 0.25 else 1
        for q in range(J + 1, 1, -1):
            multipliers = rng.permutation(np.flatnonzero(orders == q))[:_ROW_FACTORS_OF_A_SIZE]
            for a, has_zero in product(multipliers.tolist(), (0, 1)):
                orbits = -(-(J - has_zero) // q)
                if orbits * q + has_zero <= J + (q > 2) and orbits <= most_orbits:
                    leaders = [1, *rng.integers(2, z, orbits - 1).tolist()]
                    members = [leader * pow(a, i, z) % z for leader in leaders for i in range(q)]
                    if orbits == 1 and not has_zero and sum(members) % z == 0:
                        # The orbit of x -> ax + 1. It is the same but for a factor of a - 1, which
                        # need not be a unit.
                        members = (np.cumsum(members) % z).tolist()
                    yield np.array([0] * has_zero + members)[:J]
        if rng.random() < 0.05:
            yield np.array([0, 1, *rng.integers(2, z, J - 2)])

    def _column_orbits(self, z: int, orders: Array) -> Iterator[Orbits]:
        L = self._columns
        for q in np.unique(orders)[:1:-1].tolist():
            groups: dict[int, int] = {}
            for h in self._rng.permutation(np.flatnonzero(orders == q))[:12].tolist():
                group = frozenset(pow(h, i, z) for i in range(q))
                # The columns x, y, -x and -y would close an 8-cycle.
                if self._girth <= 8 or z - 1 not in group:
                    groups[hash(group)] = h
            # Zero is worth having only if it saves a whole orbit.
            has_zero = L % q == 1
            if has_zero or -L % q <= _SPARE_COLUMNS:
                for h in list(groups.values())[:_MULTIPLIERS_OF_AN_ORDER]:
                    yield Orbits(h, q, -(-(L - has_zero) // q), has_zero)
        yield Orbits(1, 1, L - 1, True)

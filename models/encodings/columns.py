"""A variable per candidate column, or per orbit of columns under a prescribed symmetry.

This removes the order of the columns from the search, but grows as C(J, dv). Girth 10 and up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations
from math import comb

import numpy as np

from designer.solvers.budget import Budget

from ..arrays import Array
from ..parameters import Parameters
from ..rules import Rules
from ..symmetry import Symmetry
from .base import Encoding
from .connectivity import require_connected_rows
from .short_cycles import forbid_six_cycles_on_double_edges

Column = tuple[int, ...]  # its rows in order, the row of a double edge twice


def candidate_count(parameters: Parameters) -> int:
    p = parameters
    open_rows = len(Rules(p).rows_open_to_doubled_columns())
    return comb(p.J, p.dv) + p.n2 * comb(open_rows, max(p.dv - 2, 0))


def random_candidates(parameters: Parameters, each: int, rng: np.random.Generator) -> list[Column]:
    """This many for each column of the protograph."""
    p = parameters
    open_rows = np.array(Rules(p).rows_open_to_doubled_columns())

    def draws(rows: Array, size: int, count: int) -> list[list[int]]:
        return rng.permuted(np.tile(rows, (count, 1)), axis=1)[:, : max(size, 0)].tolist()

    columns = draws(np.arange(p.J), p.dv, each * (p.L - p.n2))
    for double in range(p.n2):
        columns += [[double, double, *rows] for rows in draws(open_rows, p.dv - 2, each)]
    return [tuple(sorted(column)) for column in columns]


def columns_of(matrix: Array) -> list[Column]:
    return [tuple(np.repeat(np.arange(len(column)), column).tolist()) for column in matrix.T]


def _double(column: Column) -> int | None:
    return None if len(set(column)) == len(column) else max(column, key=column.count)


class ColumnEncoding(Encoding[Parameters]):
    name = "columns"

    def __init__(
        self,
        parameters: Parameters,
        budget: Budget,
        symmetry: Symmetry | None = None,
        *,
        only: Iterable[Column] | None = None,
    ) -> None:
        """`only` leaves out the other candidates, which is the same as setting them to zero."""
        super().__init__(parameters, budget)
        self.rules = Rules(parameters)
        self.symmetry = symmetry or Symmetry.trivial(parameters.J)
        self.orbits: dict[int, list[Column]] = {}
        # For the first row, pair or triple of each orbit: how much of it each variable uses.
        self._usage: dict[Column, dict[int, int]] = defaultdict(dict)
        self._doubles: dict[int, dict[int, int]] = defaultdict(dict)
        self._known_orbits: dict[Column, tuple[Column, int]] = {}
        self._add_candidates(self._candidates() if only is None else sorted(set(only)))
        self._place_double_edges()
        self._fix_row_weights()
        if self.rules.limits_every_pair:
            self._count_unused_capacity(self._fill_pair_capacities())
        elif self.rules.limits_pairs:
            self._respect_pair_capacities()
        self._use_triples_once()
        if self.rules.keeps_short_cycles_apart:
            self._keep_four_cycles_apart()
            self._keep_double_edges_off_six_cycles()
        if parameters.connected:
            self._connect_rows()

    def _candidates(self) -> Iterator[Column]:
        p = self.parameters
        for double in range(p.n2 if p.dv >= 2 else 0):
            others = [row for row in self.rules.rows_open_to_doubled_columns() if row != double]
            for singles in combinations(others, p.dv - 2):
                yield tuple(sorted((double, double, *singles)))
        yield from combinations(range(p.J), p.dv)

    def _is_candidate(self, column: Column, double: int | None) -> bool:
        if len(column) != self.parameters.dv or double is None:
            return len(column) == self.parameters.dv
        open_rows = self.rules.rows_open_to_doubled_columns()
        return (
            double < self.parameters.n2
            and len(set(column)) == len(column) - 1
            and all(row == double or row in open_rows for row in column)
        )

    def _leader(self, rows: Column) -> tuple[Column, int]:
        """The first member of the orbit of these rows, and the orbit's size."""
        if rows not in self._known_orbits:
            orbit = self.symmetry.orbit(rows)
            self._known_orbits.update(dict.fromkeys(orbit, (min(orbit), len(orbit))))
        return self._known_orbits[rows]

    def _add_candidates(self, candidates: Iterable[Column]) -> None:
        seen: set[Column] = set()
        triple_rows = self.rules.rows_with_unique_triples()
        may_repeat = not triple_rows and not (
            self.rules.limits_every_pair and self.parameters.dv > 2
        )
        for column in candidates:
            self.budget.check()
            if column in seen or not self._is_candidate(column, double := _double(column)):
                continue
            orbit = self.symmetry.orbit(column)
            seen.update(orbit[1:])
            rows = sorted(set(column))
            uses: list[tuple[Column, int]] = [((row,), 1) for row in column]
            if self.rules.limits_pairs:
                uses += [(pair, self.rules.load(double, *pair)) for pair in combinations(rows, 2)]
            uses += [(t, 1) for t in combinations([r for r in rows if r in triple_rows], 3)]
            totals: dict[tuple[Column, int], int] = defaultdict(int)
            for subset, amount in uses:
                totals[self._leader(subset)] += amount * len(orbit)
            if len(orbit) > 1 and any(
                total > size * self._limit(leader) for (leader, size), total in totals.items()
            ):
                continue
            copies = self.parameters.dc if may_repeat and double is None else 1
            variable = self.problem.integer(0, copies)
            self.orbits[variable] = orbit
            for (leader, size), total in totals.items():
                self._usage[leader][variable] = total // size
            if double is not None:
                (first,), size = self._leader((double,))
                self._doubles[first][variable] = len(orbit) // size

    def _limit(self, rows: Column) -> int:
        if len(rows) == 2:
            return self.rules.capacity(*rows)
        return self.parameters.dc if len(rows) == 1 else 1

    def _leading(self, size: int) -> Iterator[Column]:
        for rows in combinations(range(self.parameters.J), size):
            self.budget.check()
            if self._leader(rows)[0] == rows:
                yield rows

    def _place_double_edges(self) -> None:
        for (row,) in self._leading(1):
            if row < self.parameters.n2:
                self.problem.exactly("one double edge", self._doubles[row], 1)

    def _fix_row_weights(self) -> None:
        for row in self._leading(1):
            self.problem.exactly("row weight", self._usage[row], self.parameters.dc)

    def _respect_pair_capacities(self) -> None:
        for pair in self._leading(2):
            self.problem.at_most("pair capacity", self._usage[pair], self._limit(pair))

    def _fill_pair_capacities(self) -> dict[Column, int]:
        """Each pair's capacity is used by columns or by its own "unused" variable."""
        unused = {pair: self.problem.integer(0, self._limit(pair)) for pair in self._leading(2)}
        for pair, variable in unused.items():
            terms = {**self._usage[pair], variable: 1}
            self.problem.exactly("pair capacity", terms, self._limit(pair))
        return unused

    def _count_unused_capacity(self, unused: dict[Column, int]) -> None:
        """Implied, but it lets a solver see a row run out of partners long before it does.

        It is the sum of a row's pair equations less dv - 1 times its weight equation.
        """
        p = self.parameters
        for (row,) in self._leading(1):
            terms: Counter[int] = Counter()
            total = -(p.dv - 1) * p.dc
            for other in range(p.J):
                if other != row:
                    pair, _ = self._leader((min(row, other), max(row, other)))
                    terms.update(self._usage[pair])
                    terms[unused[pair]] += 1
                    total += self._limit(pair)
            terms.subtract({v: (p.dv - 1) * c for v, c in self._usage[row,].items()})
            if row < p.n2:
                # Its own double edge always adds -dv, so move that constant across.
                terms.update({v: p.dv * c for v, c in self._doubles[row].items()})
                total += p.dv
            self.problem.exactly("unused capacity of a row", terms, total)

    def _use_triples_once(self) -> None:
        for rows, terms in self._usage.items():
            if len(rows) == 3 and sum(terms.values()) > 1:
                self.problem.at_most("triple used once", terms, 1)

    def _split_usage(self, rows: Column) -> tuple[dict[int, int], dict[int, int]]:
        """How the plain columns use these rows, and how the doubled ones do."""
        plain: dict[int, int] = {}
        doubled: dict[int, int] = {}
        for variable, amount in self._usage.get(rows, {}).items():
            (plain if _double(self.orbits[variable][0]) is None else doubled)[variable] = amount
        return plain, doubled

    def _keep_four_cycles_apart(self) -> None:
        """T(3,3,1): of three rows in a plain column, at most one pair meets twice."""
        p = self.parameters
        twice = {pair: self.problem.boolean() for pair in self._leading(2) if pair[0] >= p.n2}

        def twice_among(pairs: Iterable[Column]) -> Counter[int]:
            return Counter(twice[self._leader(tuple(sorted(pair)))[0]] for pair in pairs)

        for pair, variable in twice.items():
            plain = self._split_usage(pair)[0]
            self.problem.at_most("rows meet twice", {**plain, variable: -1}, 1)
        for rows in [rows for rows in self._usage if len(rows) == 3]:
            self.budget.check()
            used = {v: 2 * amount for v, amount in self._split_usage(rows)[0].items()}
            self.problem.at_most(
                "4-cycles apart", {**used, **twice_among(combinations(rows, 2))}, 3
            )
        # At girth 16 this is implied, as each 4-cycle takes two of the row's edges.
        most = 1 if self.rules.one_short_cycle_a_line else p.dc // 2
        for (row,) in self._leading(1):
            if row >= p.n2:
                pairs = [(row, other) for other in range(p.n2, p.J) if other != row]
                self.problem.at_most("4-cycles through a row", twice_among(pairs), most)

    def _keep_double_edges_off_six_cycles(self) -> None:
        p = self.parameters
        if p.n2 == 0 or p.dv < 3:
            return
        plain, doubled, either = {}, {}, {}
        for pair in self._leading(2):
            plain[pair], doubled[pair] = (
                self._any_of(part, pair) for part in self._split_usage(pair)
            )
            either[pair] = self._any_of(dict.fromkeys((plain[pair], doubled[pair]), 1), pair)

        def lookup(table: dict[Column, int], row: int, other: int) -> int:
            return table[self._leader((min(row, other), max(row, other)))[0]]

        # A doubled row lies in no doubled column but its own.
        bonds = {(i, r): doubled[i, r] for i, r in doubled if i < p.n2 <= r}
        forbid_six_cycles_on_double_edges(
            self.problem, bonds, p.J, partial(lookup, plain), partial(lookup, either), self.budget
        )
        if self.rules.one_short_cycle_a_line:
            for (row,) in self._leading(1):
                if row >= p.n2:
                    self.problem.at_most("doubled columns apart", self._split_usage((row,))[1], 1)

    def _any_of(self, usage: dict[int, int], pair: Column) -> int:
        """A Boolean that holds if any of the pair's capacity is used so."""
        used = self.problem.boolean()
        self.problem.at_most("lines meet", {**usage, used: -self._limit(pair)}, 0)
        return used

    def _connect_rows(self) -> None:
        witnesses = defaultdict(list)
        for variable, orbit in self.orbits.items():
            for column in orbit:
                for pair in combinations(sorted(set(column)), 2):
                    witnesses[pair].append(variable)
        require_connected_rows(self.problem, self.parameters.J, witnesses, self.budget)

    def decode(self, values: Sequence[int]) -> Array:
        chosen = [c for v, orbit in self.orbits.items() for c in orbit * values[v]]
        return np.array([np.bincount(c, minlength=self.parameters.J) for c in chosen]).T

    def exclude(self, matrix: Array, cells: Iterable[tuple[int, int]]) -> None:
        columns = columns_of(matrix)
        wanted = Counter(columns[l] for l in {l for _, l in cells})
        fewer = []
        for variable, orbit in self.orbits.items():
            if copies := max(wanted[column] for column in orbit):
                fewer.append(self.problem.boolean())
                most = self.problem.bounds[variable][1]
                self.problem.at_most("excluded", {variable: 1, fewer[-1]: most - copies + 1}, most)
        self.problem.clause("excluded", fewer)

    def pin(self, matrix: Array) -> None:
        """Leave only solutions isomorphic to this matrix, which must be in block order."""
        copies = Counter(columns_of(matrix))
        for variable, orbit in self.orbits.items():
            self.problem.exactly("pinned", {variable: 1}, copies[orbit[0]])

    def legend(self) -> dict[int, str]:
        return {v: f"copies of the column with rows {list(o[0])}" for v, o in self.orbits.items()}

"""The cell model for given degrees and fixed entries.

The regular model knows where the double edges are. Here the solver places them, so each line has
a Boolean "is doubled", and each pair of rows a Boolean "meets only once" that takes away all but
one unit of the pair's capacity. The rules themselves are those of rules.py. Certificates depend
on the order of the variables and constraints.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, product
from math import comb

from designer.solvers.budget import Budget

from ..irregular import OPEN, IrregularParameters
from ..rules import PatternRules
from .connectivity import connectivity_size
from .grid import Cell, CellGrid, Swap
from .short_cycles import short_cycle_rules_size


def irregular_model_size(parameters: IrregularParameters, largest_entry: int | None = None) -> int:
    p, rules = parameters, PatternRules(parameters.girth)
    weights = rules.largest_entry_within(min(max(p.column_degrees), max(p.row_degrees)))
    if largest_entry is not None:
        weights = min(weights, largest_entry)
    has_doubles = (weights >= 2 and p.n2 != 0) or bool((p.given == 2).any())
    limits_pairs = rules.limits_every_pair or (rules.limits_pairs and has_doubles)
    pairs = comb(p.J, 2) * p.L * (2 if has_doubles else 1) if limits_pairs else 0
    heavy = sum(degree >= 3 for degree in p.column_degrees) if rules.limits_every_pair else 0
    paths = connectivity_size(p.J) + comb(p.J, 2) * p.L if p.connected else 0
    cycles = (
        short_cycle_rules_size(p.J, p.L, p.J * has_doubles) if rules.keeps_short_cycles_apart else 0
    )
    return p.J * p.L * weights + pairs + comb(heavy, 2) * p.J + paths + cycles


class IrregularEncoding(CellGrid[IrregularParameters]):
    def __init__(
        self,
        parameters: IrregularParameters,
        budget: Budget,
        *,
        ordered: bool = True,
        largest_entry: int | None = None,
    ) -> None:
        """`largest_entry` caps the open entries, so that the model refutes only that much."""
        super().__init__(parameters, budget)
        p = parameters
        self.rules = PatternRules(p.girth)
        self.cells = {
            cell: self._weights(cell, largest_entry) for cell in product(range(p.J), range(p.L))
        }
        self._fix_line_weights(p.row_degrees, p.column_degrees)
        if p.n2 is not None:
            self._count_double_edges(p.n2)
        if self.rules.one_double_a_line:
            # line -> the Boolean that says it is doubled, for the lines that can be
            self._doubled_rows = self._allow_one_double_a_line(axis=0)
            self._doubled_columns = self._allow_one_double_a_line(axis=1)
        if self.rules.keeps_doubled_lines_apart:
            self._keep_doubled_lines_apart()
        if self.rules.limits_pairs:
            self._filled = {cell: self._any_weight(cell) for cell, w in self.cells.items() if w}
            for row, other in combinations(range(p.J), 2):
                self._respect_pair_capacity(row, other)
            self._use_triples_once()
        if self.rules.keeps_short_cycles_apart:
            self._keep_short_cycles_apart(self.rules)
        if ordered:
            self._order_lines()
        if p.connected:
            self._connect_rows()

    def _weights(self, cell: Cell, cap: int | None) -> dict[int, int]:
        self.budget.check()
        p, given = self.parameters, int(self.parameters.given[cell])
        degree = min(p.row_degrees[cell[0]], p.column_degrees[cell[1]])
        largest = self.rules.largest_entry_within(degree)
        if given == 0:
            return {}
        if given != OPEN:
            variable = self.problem.integer(1, 1)
            if given > largest:
                self.problem.clause("fixed entry too large", [-variable])
            return {given: variable}
        allowed = range(1, (largest if cap is None else min(largest, cap)) + 1)
        weights = {w: self.problem.boolean() for w in allowed if not (w == 2 and p.n2 == 0)}
        if len(weights) > 1:
            self.problem.at_most("one weight a cell", dict.fromkeys(weights.values(), 1), 1)
        return weights

    def _any_weight(self, cell: Cell) -> int:
        """A Boolean that holds exactly if the cell is filled."""
        weights = list(self.cells[cell].values())
        if len(weights) == 1:
            return weights[0]
        filled = self.problem.boolean()
        self.problem.clause("filled", [-filled, *weights])
        for variable in weights:
            self.problem.clause("filled", [-variable, filled])
        return filled

    def _allow_one_double_a_line(self, axis: int) -> dict[int, int]:
        """A line's double edges add up to a Boolean, so there is at most one."""
        doubles: dict[int, dict[int, int]] = defaultdict(dict)
        for cell, weights in self.cells.items():
            if 2 in weights:
                doubles[cell[axis]][weights[2]] = 1
        doubled = {line: self.problem.boolean() for line in doubles}
        for line, terms in doubles.items():
            self.problem.exactly("one double edge a line", {**terms, doubled[line]: -1}, 0)
        return doubled

    def _keep_doubled_lines_apart(self) -> None:
        for (row, column), weights in self.cells.items():
            if 1 in weights and row in self._doubled_rows and column in self._doubled_columns:
                joined = [weights[1], self._doubled_rows[row], self._doubled_columns[column]]
                self.problem.clause("doubled lines apart", [-v for v in joined])

    def _both(self, one: Cell, other: Cell) -> int:
        """A Boolean that holds if both cells are filled. Only upper bounds use it."""
        both = self.problem.boolean()
        self.problem.clause("lines meet", [-self._filled[one], -self._filled[other], both])
        return both

    def _respect_pair_capacity(self, row: int, other: int) -> None:
        self.budget.check()
        p = self.parameters
        shared = [
            l
            for l in range(p.L)
            if self.cells[row, l] and self.cells[other, l] and p.column_degrees[l] >= 2
        ]
        # Two rows can't meet more often than either has edges, whatever the girth.
        possible = min(len(shared), p.row_degrees[row], p.row_degrees[other])
        most = self.rules.most_meetings(either_doubled=False)
        capacity = possible if most is None else min(most, possible)
        reasons = list(self._reasons_to_meet_once(row, other, shared))
        if possible <= 1 or (capacity == possible and not reasons):
            return
        loads = {self._both((row, l), (other, l)): 1 for l in shared}
        if reasons:
            once = self.problem.boolean()
            for reason in reasons:
                self.problem.clause("sole meeting", [*(-v for v in reason), once])
            loads[once] = capacity - 1
        self.problem.at_most("pair capacity", loads, capacity)

    def _reasons_to_meet_once(self, row: int, other: int, shared: list[int]) -> Iterator[list[int]]:
        """Sets of Booleans. If all of one set hold, the two rows meet at most once."""
        if self.rules.most_meetings(either_doubled=True) == 1:
            yield from ([self._doubled_rows[j]] for j in (row, other) if j in self._doubled_rows)
        for l in shared:
            if self.rules.is_sole_meeting(in_double_edge=False):
                if l in self._doubled_columns:
                    yield [self._doubled_columns[l], self._filled[row, l], self._filled[other, l]]
            elif self.rules.is_sole_meeting(in_double_edge=True):
                for holder, partner in ((row, other), (other, row)):
                    if 2 in self.cells[holder, l]:
                        yield [self.cells[holder, l][2], self._filled[partner, l]]

    def _use_triples_once(self) -> None:
        p, most = self.parameters, self.rules.most_meetings(either_doubled=False)
        if most is None:
            return
        heavy = [l for l, degree in enumerate(p.column_degrees) if degree > most]
        for one, other in combinations(heavy, 2):
            self.budget.check()
            rows = [j for j in range(p.J) if self.cells[j, one] and self.cells[j, other]]
            if len(rows) > most:
                shared = {self._both((j, one), (j, other)): 1 for j in rows}
                self.problem.at_most("triple used once", shared, most)

    def _swaps(self) -> Iterator[Swap]:
        p = self.parameters
        for one, other in _twins(p.row_degrees, p.given.tolist()):
            yield {one: other, other: one}, {}
        for one, other in _twins(p.column_degrees, p.given.T.tolist()):
            yield {}, {one: other, other: one}


def _twins(degrees: Iterable[int], given: Iterable[list[int]]) -> Iterator[tuple[int, int]]:
    """Successive lines of the same degree with the same entries fixed, to the same values."""
    alike = defaultdict(list)
    for line, (degree, entries) in enumerate(zip(degrees, given, strict=True)):
        alike[degree, tuple(entries)].append(line)
    for lines in alike.values():
        yield from pairwise(lines)

"""A Boolean per cell and weight, and a product per pair of cells in a line.

It takes any girth and any dv. With its lines ordered it is the better model for small refutations.
"""

from collections.abc import Iterator
from itertools import combinations, product
from math import comb

from designer.solvers.budget import Budget

from ..arrays import Array
from ..parameters import Parameters
from ..rules import Rules
from .connectivity import connectivity_size
from .grid import Cell, CellGrid, Swap
from .short_cycles import short_cycle_rules_size


def cell_model_size(parameters: Parameters) -> int:
    p, rules = parameters, Rules(parameters)
    pairs = comb(p.J, 2) * p.L if rules.limits_pairs else 0
    triples = comb(p.L, 2) * len(rules.rows_with_unique_triples())
    paths = connectivity_size(p.J) + comb(p.J, 2) * p.L if p.connected else 0
    cycles = short_cycle_rules_size(p.J, p.L, p.n2) if rules.keeps_short_cycles_apart else 0
    return p.J * p.L * rules.largest_entry + pairs + triples + paths + cycles


class CellEncoding(CellGrid[Parameters]):
    def __init__(self, parameters: Parameters, budget: Budget, *, ordered: bool = True) -> None:
        super().__init__(parameters, budget)
        self.rules = Rules(parameters)
        self.ordered = ordered
        self.cells = {
            cell: self._weights(*cell) for cell in product(range(parameters.J), range(parameters.L))
        }
        self._fix_line_weights([parameters.dc] * parameters.J, [parameters.dv] * parameters.L)
        if not self.rules.doubles_on_diagonal:
            self._count_double_edges(parameters.n2)
        if self.rules.limits_pairs:
            self._respect_pair_capacities()
        self._use_triples_once()
        if self.rules.keeps_short_cycles_apart:
            self._keep_short_cycles_apart(self.rules)
        if ordered:
            self._order_lines()
        if parameters.connected:
            self._connect_rows()

    def _weights(self, row: int, column: int) -> dict[int, int]:
        self.budget.check()
        if not self.rules.doubles_on_diagonal:
            weights = {w: self.problem.boolean() for w in range(1, self.rules.largest_entry + 1)}
            self.problem.at_most("one weight a cell", dict.fromkeys(weights.values(), 1), 1)
            return weights
        if column < self.parameters.n2 and row == column:
            return {2: self.problem.integer(1, 1)}
        if column < self.parameters.n2 and row not in self.rules.rows_open_to_doubled_columns():
            return {}
        return {1: self.problem.boolean()}

    def _both(self, one: Cell, other: Cell) -> int:
        """A Boolean that holds if both cells are filled. Only upper bounds use it."""
        both = self.problem.boolean()
        filled = [*self.cells[one].values(), *self.cells[other].values()]
        self.problem.clause("lines meet", [*(-v for v in filled), both])
        return both

    def _respect_pair_capacities(self) -> None:
        p = self.parameters
        for row, other in combinations(range(p.J), 2):
            self.budget.check()
            loads = {
                self._both((row, l), (other, l)): self.rules.load(
                    l if l < p.n2 else None, row, other
                )
                for l in range(p.L)
                if self.cells[row, l] and self.cells[other, l]
            }
            self.problem.at_most("pair capacity", loads, self.rules.capacity(row, other))

    def _use_triples_once(self) -> None:
        rows = self.rules.rows_with_unique_triples()
        if len(rows) >= 3:
            for one, other in combinations(range(self.parameters.n2, self.parameters.L), 2):
                self.budget.check()
                shared = {self._both((row, one), (row, other)): 1 for row in rows}
                self.problem.at_most("triple used once", shared, 2)

    def _swaps(self) -> Iterator[Swap]:
        """Exchanges of neighbouring lines that carry solutions to solutions."""
        p = self.parameters
        pinned = p.n2 if self.rules.doubles_on_diagonal else 0
        for i in range(pinned - 1):
            yield {i: i + 1, i + 1: i}, {i: i + 1, i + 1: i}
        for j in range(pinned, p.J - 1):
            yield {j: j + 1, j + 1: j}, {}
        for l in range(pinned, p.L - 1):
            yield {}, {l: l + 1, l + 1: l}

    def pin(self, matrix: Array) -> None:
        """Leave only solutions isomorphic to this matrix, which must be in block order."""
        values = {v: int(matrix[c] == w) for c in self.cells for w, v in self.cells[c].items()}
        swaps = [self._moved_variables(swap) for swap in self._swaps()] if self.ordered else []
        settled = False
        while not settled:
            self.budget.check()
            settled = True
            for pairs in swaps:
                if [values[v] for v, _ in pairs] < [values[image] for _, image in pairs]:
                    settled = False
                    for v, image in pairs:
                        values[v], values[image] = values[image], values[v]
        for variable, value in values.items():
            self.problem.exactly("pinned", {variable: 1}, value)

"""A Boolean per cell and weight, and a product per pair of cells in a line.

It takes any girth and any dv. With its lines ordered it is the better model for small refutations.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from math import comb

import numpy as np

from designer.solvers.budget import Budget

from ..arrays import Array
from ..parameters import Parameters
from ..rules import Rules
from .base import Encoding
from .connectivity import connectivity_size, require_connected_rows

Cell = tuple[int, int]
Swap = tuple[dict[int, int], dict[int, int]]  # the rows and the columns that change places


def cell_model_size(parameters: Parameters) -> int:
    p, rules = parameters, Rules(parameters)
    pairs = comb(p.J, 2) * p.L if rules.limits_pairs else 0
    triples = comb(p.L, 2) * len(rules.rows_with_unique_triples())
    paths = connectivity_size(p.J) + comb(p.J, 2) * p.L if p.connected else 0
    return p.J * p.L * rules.largest_entry + pairs + triples + paths


class CellEncoding(Encoding):
    name = "cells"

    def __init__(self, parameters: Parameters, budget: Budget, *, ordered: bool = True) -> None:
        super().__init__(parameters, budget)
        self.ordered = ordered
        # cell -> weight -> the Boolean that says the cell has exactly this weight
        self.cells = {
            cell: self._weights(*cell) for cell in product(range(parameters.J), range(parameters.L))
        }
        self._fix_line_weights()
        if not self.rules.doubles_on_diagonal:
            self._count_double_edges()
        if self.rules.limits_pairs:
            self._respect_pair_capacities()
        self._use_triples_once()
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

    def _fix_line_weights(self) -> None:
        p = self.parameters
        for row in range(p.J):
            terms = {v: w for l in range(p.L) for w, v in self.cells[row, l].items()}
            self.problem.exactly("row weight", terms, p.dc)
        for column in range(p.L):
            terms = {v: w for j in range(p.J) for w, v in self.cells[j, column].items()}
            self.problem.exactly("column weight", terms, p.dv)

    def _count_double_edges(self) -> None:
        doubles = {weights[2]: 1 for weights in self.cells.values()}
        self.problem.exactly("double edges", doubles, self.parameters.n2)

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

    def _connect_rows(self) -> None:
        witnesses = defaultdict(list)
        for pair in combinations(range(self.parameters.J), 2):
            self.budget.check()
            for column in range(self.parameters.L):
                shared = self.problem.boolean()
                for row in pair:
                    self.problem.clause(
                        "shared column", [-shared, *self.cells[row, column].values()]
                    )
                witnesses[pair].append(shared)
        require_connected_rows(self.problem, self.parameters.J, witnesses, self.budget)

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

    def _moved_variables(self, swap: Swap) -> list[tuple[int, int]]:
        rows, columns = swap
        p = self.parameters
        cells = {*product(rows, range(p.L)), *product(range(p.J), columns)}
        pairs = [
            (variable, self.cells[rows.get(j, j), columns.get(l, l)][weight])
            for j, l in cells
            for weight, variable in self.cells[j, l].items()
        ]
        return sorted((variable, image) for variable, image in pairs if variable < image)

    def _order_lines(self) -> None:
        """No swap may increase the variables lexicographically; the greatest solution obeys."""
        for swap in self._swaps():
            self.budget.check()
            differs_earlier: list[int] = []
            for variable, image in self._moved_variables(swap):
                equal = self.problem.boolean()
                for rest in ([variable, -image], [variable, equal], [-image, equal]):
                    self.problem.clause("lines in order", [*differs_earlier, *rest])
                differs_earlier = [-equal]

    def decode(self, values: Sequence[int]) -> Array:
        entries = [sum(w * values[v] for w, v in cell.items()) for cell in self.cells.values()]
        return np.array(entries).reshape(self.parameters.J, self.parameters.L)

    def exclude(self, matrix: Array, cells: Iterable[Cell]) -> None:
        self.problem.clause("excluded", sorted({-self.cells[c][int(matrix[c])] for c in cells}))

    def pin(self, matrix: Array) -> None:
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

    def legend(self) -> dict[int, str]:
        return {v: f"entry {c} is {w}" for c in self.cells for w, v in self.cells[c].items()}

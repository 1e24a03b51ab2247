"""What the regular and the irregular cell models share: a Boolean per cell and weight.

Symmetry is broken by the lex-leader method. Read the cells' Booleans in the order of their numbers
as one word. A swap of lines that carries solutions to solutions may be required not to increase
that word, because the greatest solution obeys every such requirement at once.
"""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product

import numpy as np

from ..arrays import Array
from ..rules import PatternRules
from .base import Encoding, P
from .connectivity import require_connected_rows
from .short_cycles import CellCycles

Cell = tuple[int, int]
Swap = tuple[dict[int, int], dict[int, int]]  # the rows and the columns that change places


class CellGrid(Encoding[P]):
    name = "cells"
    # cell -> weight -> the Boolean that says the cell has exactly this weight, row by row
    cells: dict[Cell, dict[int, int]]

    @abstractmethod
    def _swaps(self) -> Iterator[Swap]:
        """Exchanges of lines that carry solutions to solutions."""

    def _fix_line_weights(self, row_degrees: Sequence[int], column_degrees: Sequence[int]) -> None:
        p = self.parameters
        for row, degree in enumerate(row_degrees):
            terms = {v: w for l in range(p.L) for w, v in self.cells[row, l].items()}
            self.problem.exactly("row weight", terms, degree)
        for column, degree in enumerate(column_degrees):
            terms = {v: w for j in range(p.J) for w, v in self.cells[j, column].items()}
            self.problem.exactly("column weight", terms, degree)

    def _count_double_edges(self, n2: int) -> None:
        doubles = {weights[2]: 1 for weights in self.cells.values() if 2 in weights}
        self.problem.exactly("double edges", doubles, n2)

    def _keep_short_cycles_apart(self, rules: PatternRules) -> None:
        shape = self.parameters.J, self.parameters.L
        cycles = CellCycles(self.problem, self.cells, shape, self.budget)
        cycles.keep_four_cycles_apart(also_at_lines=rules.one_short_cycle_a_line)
        cycles.keep_double_edges_off_six_cycles()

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

    def legend(self) -> dict[int, str]:
        return {v: f"entry {c} is {w}" for c in self.cells for w, v in self.cells[c].items()}

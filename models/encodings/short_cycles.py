"""The rules from girth 16, which keep 2-cycles, 4-cycles and 6-cycles apart.

They come on top of the rules for girth 14, and docs/encodings.md shows that they then equal the two
patterns of length 14. Every new Boolean is forced true by what it stands for, and is otherwise only
bounded from above, so it may be left false wherever that is so.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations
from math import comb

from designer.solvers.budget import Budget
from designer.solvers.problem import Problem

Pair = tuple[int, int]
# cell -> weight -> the Boolean that says the cell has exactly this weight
Cells = Mapping[Pair, Mapping[int, int]]


def short_cycle_rules_size(rows: int, columns: int, doubled_rows: int) -> int:
    """Of the rules on cells."""
    return 2 * comb(rows, 2) * columns + doubled_rows * rows**2 // 4


def forbid_six_cycles_on_double_edges(
    problem: Problem, bonds: Mapping[Pair, int], rows: int,
    meets_singly: Callable[[int, int], int], meets: Callable[[int, int], int], budget: Budget,
) -> None:  # fmt: skip
    """T(5,1,1). `bonds[i, r]` says that row r lies in the column of row i's double edge.

    Then no row may meet both r and, in a column where i has a single edge, i.
    """
    for (row, partner), bond in bonds.items():
        budget.check()
        for third in range(rows):
            if third not in (row, partner):
                closing = [bond, meets_singly(row, third), meets(partner, third)]
                problem.clause("double edge on no 6-cycle", [-v for v in closing])


class CellCycles:
    """Adds the rules to a cell model, regular or not."""

    def __init__(self, problem: Problem, cells: Cells, shape: Pair, budget: Budget) -> None:
        self._problem, self._cells, self._budget = problem, cells, budget
        self._J, self._L = shape
        self._meets: dict[Pair, int] = defaultdict(problem.boolean)
        self._meets_singly: dict[Pair, int] = defaultdict(problem.boolean)

    def keep_four_cycles_apart(self, *, also_at_lines: bool) -> None:
        """T(3,3,1), and with `also_at_lines` D(4,4;0)."""
        on_cell: dict[Pair, dict[int, int]] = defaultdict(dict)
        on_line: dict[int, dict[int, int]] = defaultdict(dict)  # a column l is ~l
        for row, other in combinations(range(self._J), 2):
            self._budget.check()
            shared = [
                l for l in range(self._L) if 1 in self._cells[row, l] and 1 in self._cells[other, l]
            ]
            if len(shared) < 2:
                continue
            twice, meetings = self._problem.boolean(), {}
            for column in shared:
                meeting = self._implied([self._cells[j, column][1] for j in (row, other)])
                on_cycle = self._implied([meeting, twice])
                meetings[meeting] = on_line[~column][on_cycle] = 1
                on_cell[row, column][on_cycle] = on_cell[other, column][on_cycle] = 1
            self._problem.at_most("rows meet twice", {**meetings, twice: -1}, 1)
            on_line[row][twice] = on_line[other][twice] = 1
        for terms in (on_line if also_at_lines else on_cell).values():
            self._problem.at_most("4-cycles apart", terms, 1)

    def keep_double_edges_off_six_cycles(self) -> None:
        doubled = {row for (row, _), weights in self._cells.items() if 2 in weights}
        bonds: dict[Pair, int] = defaultdict(self._problem.boolean)
        for column in range(self._L if doubled else 0):
            self._budget.check()
            edges = [(j, w, v) for j in range(self._J) for w, v in self._cells[j, column].items()]
            for (row, weight, one), (other, other_weight, two) in combinations(edges, 2):
                if row == other:
                    continue
                self._problem.clause("lines meet", [-one, -two, self._meets[row, other]])
                for holder, own_weight, partner in (
                    (row, weight, other),
                    (other, other_weight, row),
                ):
                    if holder in doubled:
                        table = bonds if own_weight == 2 else self._meets_singly
                        self._problem.clause("lines meet", [-one, -two, table[holder, partner]])
        forbid_six_cycles_on_double_edges(
            self._problem, bonds, self._J, lambda i, j: self._meets_singly[i, j],
            lambda i, j: self._meets[min(i, j), max(i, j)], self._budget,
        )  # fmt: skip

    def _implied(self, causes: Iterable[int]) -> int:
        effect = self._problem.boolean()
        self._problem.clause("implied", [*(-v for v in causes), effect])
        return effect

"""The hard rules of a family's protograph: a first one by CP-SAT, and briefs that none can meet.

Besides the user's limits, each information column has two edges in the core and three in the
shortest member, and each row has two edges.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....lifting.walks.counts import WalkCounts
from ....models.arrays import Array
from ....models.counting import fewest_checks
from ....models.irregular import OPEN
from ....models.null_walks import offending_cells
from ....models.parameters import MAX_DV
from ....models.protograph import Protograph
from ....solvers.backends import solve_problem
from ....solvers.budget import Budget
from ....solvers.problem import Problem, Settings, Status
from ...brief import MAX_BLOCK_COLUMNS, Brief
from ...span import NO_LIMIT
from ..dual_diagonal import FEWEST_ROWS
from ..shifts import GIRTH_OF_SINGLE_EDGES, largest_entry
from .annealing_kernel import IN_CORE, IN_ROW, Timing
from .shape import Shape

_MOST_PUNCTURED_IN_A_TABLE = 2  # as in 5G, and as 3GPP asks of a graph for 6G
# As timed for a usual shape. A round of excluding patterns is one call of CP-SAT.
EFFORT_OF_A_ROUND = 0.05
# A refutation comes before the search, so it must be quick.
_MOST_SHAPES_SOLVED, _MOST_CELLS_SOLVED = 60, 2_000


class Limits(NamedTuple):
    """In block edges. `edges[i]` is for the first `rows[i]` rows."""

    rows: Array
    edges: Array
    core: int
    information: int
    entry: int
    row_degree: int
    column_degree: int
    in_shortest: int


def limits_of(brief: Brief, shape: Shape, entry: int) -> Limits:
    needs, rows = brief.needs(shape.z), shape.rows
    if brief.span is not None:
        rows = [need.blocks + len(shape.frame.mother.punctured) for need in needs]
    entry, column_degree = largest_entry(brief, entry), brief.column_degree
    in_shortest = min(brief.information_degree, column_degree, entry * rows[0])
    return Limits(
        np.array(rows), np.array([need.edges for need in needs]), shape.core, shape.information,
        entry, brief.max_row_degree or NO_LIMIT, column_degree,
        max(in_shortest, brief.min_column_degree or 0),
    )  # fmt: skip


def timing_of(brief: Brief, shape: Shape, limits: Limits) -> Timing | None:
    """None unless the clocks are limited."""
    clocks = np.array([need.clocks for need in brief.needs(shape.z)])
    if brief.latency is None or clocks.min() == NO_LIMIT:
        return None
    return Timing(limits.rows, clocks, brief.decoder.iterations, brief.latency)


def has_inevitable_cycles_to_avoid(brief: Brief) -> bool:
    return (brief.girth or 0) > GIRTH_OF_SINGLE_EDGES


class Rules:
    """The hard rules, as a problem with a variable for each open cell."""

    def __init__(self, shape: Shape, limits: Limits, rng: np.random.Generator) -> None:
        self._limits, self._given = limits, shape.fixed_entries.clip(min=0)
        self._rng, self.problem = rng, Problem()
        places = rng.permutation(np.argwhere(shape.fixed_entries == OPEN)).tolist()
        self._cells = {(j, l): self.problem.integer(0, limits.entry) for j, l in places}
        J, L = self._given.shape
        for l in range(limits.information):
            self._total(range(limits.core), [l], min(IN_CORE, limits.core), NO_LIMIT)
            self._total(range(limits.rows[0]), [l], limits.in_shortest, NO_LIMIT)
        for l in range(L):
            self._total(range(J), [l], 0, limits.column_degree)
        for j in range(J):
            self._total([j], range(L), IN_ROW, limits.row_degree)
        for rows, edges in zip(limits.rows.tolist(), limits.edges.tolist(), strict=True):
            self._total(range(rows), range(L), 0, edges)

    def _total(self, rows: Sequence[int], columns: Sequence[int], least: int, most: int) -> None:
        terms = {self._cells[j, l]: 1 for j in rows for l in columns if (j, l) in self._cells}
        known = int(self._given[np.ix_(rows, columns)].sum())
        self.problem.between("a limit of the family", terms, least - known, most - known)

    def keep_it_even(self) -> None:
        """No hard rule, but it spreads the edges, and keeps later rows off the parity."""
        limits, (J, L) = self._limits, self._given.shape
        information, shortest = limits.information, int(limits.rows[0])
        # Each bound is a little above an even share, which leaves the solver room.
        spare = 1 + (shortest - limits.core) // information
        for l in range(information):
            self._total(range(shortest), [l], 0, limits.in_shortest + spare)
            self._total(range(J), [l], 0, limits.in_shortest + 1 + spare + 2 * J // information)
        even = (limits.in_shortest * information + 2 * limits.core) // limits.core + 3
        for j in range(J):
            self._total([j], range(L), 0, even if j < shortest else 3)
        self._total(range(J), range(information, L), 0, int(self._given.sum()))

    def solve(self, budget: Budget) -> tuple[Status, Array]:
        settings = Settings(int(self._rng.integers(1, 2**30)), 1.0)
        outcome, matrix = solve_problem(self.problem, "cpsat", budget, settings), self._given.copy()
        if outcome.status is Status.FEASIBLE:
            for place, variable in self._cells.items():
                matrix[place] = outcome.values[variable]
        return outcome.status, matrix

    def exclude(self, cells: Iterable[tuple[int, int]]) -> None:
        """Not all of these may hold an edge. Entries must be at most 1."""
        literals = [-self._cells[cell] for cell in sorted(cells) if cell in self._cells]
        self.problem.clause("no short inevitable cycle", literals)


def first_protograph(
    brief: Brief, shape: Shape, limits: Limits, effort: float, rng: np.random.Generator,
    budget: Budget,
) -> tuple[Array | None, float]:  # fmt: skip
    """An even one if the limits allow, from which annealing can go anywhere; and the work spent."""
    spent = 0.0
    for is_even in (True, False):
        rules, until = Rules(shape, limits, rng), spent + max(effort / 2, EFFORT_OF_A_ROUND)
        if is_even:
            rules.keep_it_even()
        while spent < until:
            (status, matrix), patterns = rules.solve(budget), []
            spent += EFFORT_OF_A_ROUND
            if status is not Status.FEASIBLE:
                break
            if has_inevitable_cycles_to_avoid(brief):
                girth = brief.girth or 0
                # Finding the patterns is slow. It is of no use if z is too small for the girth even
                # in an even protograph, which is about the sparsest.
                if is_even and WalkCounts(Protograph(matrix)).least_z(girth) > shape.z:
                    return None, spent
                patterns = sorted(map(sorted, offending_cells(matrix, girth, budget)))
            if not patterns:
                return matrix, spent
            for cells in patterns:
                rules.exclude(cells)
    return None, spent


def has_no_family(brief: Brief) -> bool:
    """Whether every shape is ruled out: most by counting, and the rest by CP-SAT."""
    rng, solved = np.random.default_rng(0), 0
    # The smallest protographs come first, as one that is feasible ends the search.
    for z in reversed(all_sizes(brief)):
        for punctured in puncturings(brief, z):
            for core in fitting_cores(brief, z, punctured):
                shape = Shape.of(brief, z, core, list(range(punctured)), [])
                if solved == _MOST_SHAPES_SOLVED or shape.fixed_entries.size > _MOST_CELLS_SOLVED:
                    return False
                limits = limits_of(brief, shape, MAX_DV)._replace(
                    entry=1 if brief.single_edges else MAX_DV
                )
                if Rules(shape, limits, rng).solve(Budget())[0] is not Status.INFEASIBLE:
                    return False
                solved += 1
    return True


def all_sizes(brief: Brief) -> range:
    if (z := brief.span.z_for(brief.k) if brief.span else brief.z) is not None:
        return range(z, z + 1)
    return range(-(-brief.n // MAX_BLOCK_COLUMNS), min(brief.k, brief.max_z or brief.k) + 1)


def puncturings(brief: Brief, z: int) -> range:
    most = 0 if brief.no_puncture else -(-brief.k // z) - 1
    return range(1 + (min(most, _MOST_PUNCTURED_IN_A_TABLE) if brief.span else most))


def fewest_core_rows(brief: Brief) -> int:
    """A dual diagonal closes a cycle through all its rows."""
    return max(FEWEST_ROWS, (brief.girth or 0) // 2)


def fits(brief: Brief, z: int, punctured: int) -> bool:
    return any(fitting_cores(brief, z, punctured))


def fitting_cores(brief: Brief, z: int, punctured: int) -> Iterator[int]:
    """The sizes of the core that counting edges does not rule out."""
    information, needs = brief.information_blocks(z), brief.needs(z)
    rows, smallest_z = [need.blocks + punctured for need in needs], z
    if brief.span is not None:
        smallest_z = brief.span.sizes[0]
    if brief.column_degree < brief.information_degree:
        return
    fewest = max(fewest_core_rows(brief), rows[0] if brief.dual_diagonal else 0)
    for core in range(fewest, rows[0] + 1):
        in_core, extension = IN_CORE * information + 2 * core + 1, rows[0] - core
        first = (
            in_core + extension + max((brief.information_degree - IN_CORE) * information, extension)
        )
        edges = [first + IN_ROW * (own - rows[0]) for own in rows]
        if any(own > need.edges for own, need in zip(edges, needs, strict=True)):
            continue
        if brief.max_row_degree and (
            in_core > core * brief.max_row_degree or first > rows[0] * brief.max_row_degree
        ):
            continue
        degrees = in_core / (information + core), in_core / core
        if brief.girth is None or fewest_checks(*degrees, brief.girth) <= core * smallest_z:
            yield core

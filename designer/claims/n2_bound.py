"""Section IV's lemma: a protograph that allows girth 10 has n2 ≤ J.

The encodings and the counts all assume this bound, so it has a model of its own: a Boolean for each
cell, true where the cell holds a double edge. Any cell may, and weights are left free. The only
constraint is that no row holds [2 2], and only once the checker has found a cycle below 10 in that.

J + 1 double edges would lie within J + 1 columns. So if a J×(J + 1) matrix holds at most J, so does
every matrix with J rows, whatever its L, dv and dc.
"""

from collections.abc import Iterator

from ..models.checker import shortest_inevitable_cycle
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.problem import Problem, Status
from .bench import Bench
from .report import Row

_GIRTH = 10


def n2_bound(bench: Bench) -> Iterator[Row]:
    for J in range(3, bench.max_J + 1):
        most = most_double_edges(J, J + 1, bench.run.budget)
        case, paper = f"J {J}, any L", f"n2 ≤ {J}"
        if most is None:
            yield Row(case, paper, "unknown (cpsat)", "-", None)
        else:
            yield Row(case, paper, f"the largest n2 is {most} (cpsat)", "-", most <= J)


def most_double_edges(J: int, L: int, budget: Budget) -> int | None:
    """The proved maximum for a J×L matrix; None if the solver proved none."""
    problem = Problem()
    doubled = [[problem.boolean() for _ in range(L)] for _ in range(J)]
    if shortest_inevitable_cycle([[2, 2]], below=_GIRTH):
        for row in doubled:
            problem.at_most("no [2 2] in a row", dict.fromkeys(row, 1), 1)
    problem.minimise = {cell: -1 for row in doubled for cell in row}
    outcome = solve_problem(problem, "cpsat", budget)
    if outcome.status is not Status.FEASIBLE:
        return None
    return sum(outcome.values[cell] for row in doubled for cell in row)

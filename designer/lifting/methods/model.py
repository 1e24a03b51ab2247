"""Decide one z with CP-SAT.

Each shift off a spanning forest is an integer below z. Each form, less some multiple of z, must
lie between 1 and z - 1.
"""

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from ...findings.lifts import Origin
from ...models.protograph import Protograph
from ...solvers.backends import solve_problem
from ...solvers.budget import Budget
from ...solvers.problem import Problem, Settings, Status
from ..parity import KeptParity
from ..walks.forms import Forms
from .method import Shifts


def decide_size(
    protograph: Protograph, forms: Forms, z: int, settings: Settings, budget: Budget,
    kept: KeptParity | None = None,
) -> tuple[Status, Shifts | None]:  # fmt: skip
    """With `kept`, a refutation holds only for lifts with those shifts."""
    shifts = np.zeros(forms.shape[1], np.int64)
    if kept is None:
        free = _edges_off_a_spanning_forest(protograph)
    elif kept.split(forms).admits(z):
        free = edges_after_the_first_of_a_column(protograph, kept.free_edges)
        shifts = kept.after(shifts[: kept.free_edges])
    else:
        return Status.INFEASIBLE, None
    problem = Problem()
    variables = [problem.integer(0, z - 1) for _ in free]
    if variables and kept is None:
        # Scaling every shift by a unit keeps the girth, and can turn one of them into a divisor.
        divisors = {problem.boolean(): d % z for d in range(1, z + 1) if z % d == 0}
        problem.exactly("first shift divides z", dict.fromkeys(divisors, 1), 1)
        problem.exactly("first shift divides z", {**divisors, variables[0]: -1}, 0)
    # The solver tries small values first, so each variable is counted from a random origin.
    origins = np.zeros(len(free), np.int64)
    if settings.seed:
        origins[1:] = np.random.default_rng(settings.seed).integers(z, size=len(free))[1:]
    open_forms = scipy.sparse.csr_array(forms[:, free]).toarray().astype(np.int64)
    for form, kept_sum in zip(open_forms, forms @ shifts, strict=True):
        budget.check()
        terms = {v: c for v, c in zip(variables, form.tolist(), strict=True) if c}
        constant = int(form @ origins + kept_sum) % z
        least, greatest = problem.span(terms)
        quotient = problem.integer((least + constant) // z, (greatest + constant) // z)
        problem.between(
            "walk does not close", {**terms, quotient: -z}, 1 - constant, z - 1 - constant
        )
    outcome = solve_problem(problem, "cpsat", budget, settings)
    if outcome.status is not Status.FEASIBLE:
        return outcome.status, None
    shifts[free] = (origins + [outcome.values[v] for v in variables]) % z
    return outcome.status, Shifts(z, shifts, Origin("exact"))


def edges_after_the_first_of_a_column(protograph: Protograph, edges: int) -> list[int]:
    """Rotating a row would change kept shifts, but a column can still make its first shift zero."""
    columns = protograph.edges()[1]
    return [edge for edge in range(1, edges) if columns[edge] == columns[edge - 1]]


def _edges_off_a_spanning_forest(protograph: Protograph) -> list[int]:
    """Shifts on a forest can be made zero by rotating the copies of each node."""
    rows, columns = np.nonzero(protograph.matrix)
    nodes = protograph.J + protograph.L
    graph = scipy.sparse.csr_matrix(
        (np.ones(len(rows)), (rows, columns + protograph.J)), (nodes, nodes)
    )
    forest = {
        tuple(sorted(ends)) for ends in zip(*minimum_spanning_tree(graph).nonzero(), strict=True)
    }
    free = []
    for edge, (row, column) in enumerate(zip(*protograph.edges(), strict=True)):
        if (row, column + protograph.J) in forest:
            forest.remove((row, column + protograph.J))
        else:
            free.append(edge)
    return free

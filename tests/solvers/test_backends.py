from itertools import product

import numpy as np
import pytest
from truth import random_problem

from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget

EXACT = ["cpsat", "sat", "ilp"]


@pytest.mark.parametrize("backend", EXACT)
def test_adapter_equals_enumeration(backend):
    rng, verdicts = np.random.default_rng(5), set()
    for _ in range(14):
        problem = random_problem(rng)
        points = product(*(range(low, high + 1) for low, high in problem.bounds))
        exists = any(not list(problem.broken_rules(point)) for point in points)
        assert solve_problem(problem, backend, Budget()).status == (
            "feasible" if exists else "infeasible"
        )
        verdicts.add(exists)
    assert verdicts == {True, False}

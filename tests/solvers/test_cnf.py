from itertools import product

import numpy as np
from truth import random_problem


def test_clauses_have_exactly_the_problems_solutions():
    from pysat.solvers import Minisat22

    from designer.solvers.cnf import Cnf

    rng = np.random.default_rng(2)
    for _ in range(150):
        problem = random_problem(rng)
        points = product(*(range(low, high + 1) for low, high in problem.bounds))
        cnf = Cnf(problem)
        with Minisat22(bootstrap_with=cnf.clauses) as solver:
            decoded = {tuple(cnf.values(model)) for model in solver.enum_models()}
        assert decoded == {point for point in points if not list(problem.broken_rules(point))}

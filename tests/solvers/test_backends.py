from itertools import product

import numpy as np
import pytest
from truth import random_problem

import designer
from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget
from designer.solvers.numbering import Numbering
from designer.solvers.problem import Problem, Settings

EXACT = ["cpsat", "sat", "ilp"]


@pytest.mark.parametrize("backend", EXACT)
def test_adapter_equals_enumeration(backend):
    rng, verdicts = np.random.default_rng(5), set()
    for seed in range(14):
        problem = random_problem(rng)
        points = product(*(range(low, high + 1) for low, high in problem.bounds))
        exists = any(not list(problem.broken_rules(point)) for point in points)
        assert solve_problem(problem, backend, Budget(), Settings(seed)).status == (
            "feasible" if exists else "infeasible"
        )
        verdicts.add(exists)
    assert verdicts == {True, False}


@pytest.mark.parametrize("backend", EXACT)
def test_seeds_vary_a_quick_solve_and_repeat_it(backend):
    problem = Problem()
    problem.exactly("choose", {problem.boolean(): 1 for _ in range(30)}, 15)
    answers = [
        tuple(solve_problem(problem, backend, Budget(), Settings(seed, relaxation=False)).values)
        for seed in (1, 2, 3, 1)
    ]
    assert len(set(answers)) == 3 and answers[0] == answers[-1]


@pytest.mark.parametrize("backend", ["cpsat", "ilp"])
def test_a_seed_keeps_the_objective(backend):
    problem = Problem()
    problem.minimise = {problem.integer(-v, v): (-1) ** v for v in range(1, 6)}
    outcome = solve_problem(problem, backend, Budget(), Settings(seed=7))
    assert list(outcome.values) == [0, 1, -2, 3, -4, 5]


def test_seed_0_keeps_the_natural_order():
    assert Numbering(4, 0).to_solver([1, -2, 3, -4]) == [1, -2, 3, -4]


def test_count_gets_distinct_protographs_from_cpsat():
    result = designer.solve(J=18, L=36, dv=3, n2=4, backend="cpsat", count=5, time_limit=30)
    assert len(result.to_json()["protographs"]) == 5

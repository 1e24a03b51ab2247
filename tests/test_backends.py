"""One suite for every back end, against brute force."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import truth

import designer
from designer.models.encodings.cells import CellEncoding
from designer.models.encodings.columns import ColumnEncoding
from designer.models.parameters import Parameters
from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget
from designer.solvers.problem import Problem, Settings
from designer.solving.counting import refute_by_counting, refute_by_row_counting
from designer.solving.exact import solve_encoding

EXACT = ["cpsat", "sat", "ilp"]
SIZES = [(1, 2, 3), (2, 2, 4), (2, 4, 3), (3, 3, 3), (3, 4, 3), (3, 6, 2), (4, 2, 4), (4, 4, 3),
         (4, 4, 4), (4, 6, 2), (4, 8, 2), (5, 5, 3), (3, 3, 1), (6, 3, 2)]  # fmt: skip


@cache
def best_girths(J, L, dv):
    """n2 -> the largest girth bound, up to 20, of any regular matrix."""
    best = {}
    for matrix in truth.regular_matrices(J, L, dv, dv if J < 5 else 2):
        n2 = int((matrix == 2).sum())
        best[n2] = max(best.get(n2, 0), truth.girth_bound(matrix, 20))
    return best


def assert_is_answer(result):
    matrix, p = np.asarray(result.protograph), result.parameters
    assert matrix.shape == (p["J"], p["L"]) and (matrix == 2).sum() == p["n2"]
    assert set(matrix.sum(0)) == {p["dv"]} and set(matrix.sum(1)) == {p["dc"]}
    assert truth.girth_bound(matrix, p["girth"]) == p["girth"]


def random_problem(rng):
    problem = Problem()
    booleans = [problem.boolean() for _ in range(4)]
    variables = [*booleans, problem.integer(-2, 3), problem.integer(2, 2), problem.integer(1, 2)]
    for _ in range(3):
        problem.clause("c", (rng.choice(booleans, 2) * rng.choice([-1, 1], 2)).tolist())
        terms = dict(zip(variables, rng.integers(-2, 4, 7).tolist(), strict=True))
        low = int(rng.integers(-4, 9))
        problem.between("l", terms, low if rng.random() < 0.6 else None, low + int(rng.integers(3)))
    return problem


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


@pytest.mark.parametrize(("J", "L", "dv"), SIZES)
def test_encodings_and_counting_equal_brute_force(J, L, dv):
    for n2, girth in product(range(J + 3), range(8 if J > 4 else 6, 22, 2)):
        p = Parameters.checked(J=J, L=L, dv=dv, n2=n2, girth=girth)
        exists = best_girths(J, L, dv).get(n2, 0) >= girth
        if refute_by_counting(p, Budget()) or refute_by_row_counting(p, Budget()):
            assert not exists, p
            if n2 > min(J, L):
                continue
        for kind in (CellEncoding, ColumnEncoding)[: 1 + (10 <= girth <= 16)]:
            outcome = solve_encoding(kind(p, Budget()), "cpsat", Settings())
            assert outcome.status == ("feasible" if exists else "infeasible"), (p, kind)


@pytest.mark.parametrize("backend", [*EXACT, "anneal", "auto"])
@pytest.mark.parametrize(
    ("J", "L", "dv", "n2", "girth"),
    [
        (9, 12, 3, 7, 14),
        (12, 24, 3, 10, 14),
        (12, 15, 4, 2, 14),
        (6, 14, 3, 6, 12),
        (4, 8, 3, 4, 10),
        (3, 6, 4, 8, 8),
        (3, 6, 3, 2, 6),
        (4, 6, 2, 0, 18),
    ],
)
def test_finds(backend, J, L, dv, n2, girth):
    result = designer.solve(J=J, L=L, dv=dv, n2=n2, girth=girth, backend=backend, time_limit=200)
    assert result.status == "feasible" and backend in ("auto", result.method)
    assert_is_answer(result)


@pytest.mark.parametrize("backend", [*EXACT, "auto"])
@pytest.mark.parametrize(("J", "L", "n2", "girth"), [(6, 8, 4, 14), (5, 10, 5, 12), (4, 4, 0, 16)])
def test_refutes(backend, J, L, n2, girth):
    assert (
        designer.solve(J=J, L=L, dv=3, n2=n2, girth=girth, backend=backend).status == "infeasible"
    )


def test_annealing_never_refutes():
    assert (
        designer.solve(J=6, L=8, dv=3, n2=4, backend="anneal", time_limit=0.5).status == "unknown"
    )


def test_girth_6_allows_triple_edges():
    assert designer.solve(J=1, L=2, dv=3, girth=6).protograph.tolist() == [[3, 3]]
    assert designer.solve(J=1, L=2, dv=3, girth=8).status == "infeasible"


@pytest.mark.parametrize(
    ("J", "L", "dv", "n2"), [(12, 15, 4, 4), (16, 20, 4, 9), (9, 15, 3, 4), (10, 10, 5, 0)]
)
def test_ordering_lines_loses_no_annealed_protograph(J, L, dv, n2):
    p = Parameters.checked(J=J, L=L, dv=dv, n2=n2, girth=12 if dv == 5 else 14)
    for seed in range(3):
        found = designer.solve(**p.to_json(), backend="anneal", seed=seed)
        for kind in (CellEncoding, ColumnEncoding):
            encoding = kind(p, Budget())
            encoding.pin(found.protograph.matrix)
            assert solve_problem(encoding.problem, "cpsat", Budget()).status == "feasible"

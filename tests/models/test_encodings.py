from functools import cache
from itertools import product

import pytest
import truth

import designer
from designer.feasibility.exact.counting import refute_by_counting, refute_by_row_counting
from designer.models.encodings.cells import CellEncoding
from designer.models.encodings.columns import ColumnEncoding
from designer.models.lazy_constraints import solve_encoding
from designer.models.parameters import Parameters
from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget
from designer.solvers.problem import Settings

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


@pytest.mark.parametrize(("J", "L", "dv"), SIZES)
def test_encodings_and_counting_equal_brute_force(J, L, dv):
    for n2, girth in product(range(J + 3), range(8 if J > 4 else 6, 22, 2)):
        p = Parameters.checked(J=J, L=L, dv=dv, n2=n2, girth=girth)
        exists = best_girths(J, L, dv).get(n2, 0) >= girth
        if refute_by_counting(p, Budget()) or refute_by_row_counting(p, Budget()):
            assert not exists, p
            if n2 > min(J, L):
                continue
        for kind in (CellEncoding, ColumnEncoding)[: 1 + (girth >= 10)]:
            outcome = solve_encoding(kind(p, Budget()), "cpsat", Settings())
            assert outcome.status == ("feasible" if exists else "infeasible"), (p, kind)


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

import json
from itertools import product

import networkx as nx
import numpy as np
import pytest
import truth

import designer
from designer.models.checker import confirm
from designer.models.encodings.cells import CellEncoding
from designer.models.encodings.columns import ColumnEncoding
from designer.models.lazy_constraints import solve_encoding
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget
from designer.solvers.problem import Settings


def parts(matrix):
    return nx.number_connected_components(designer.Protograph(matrix).to_networkx())


@pytest.mark.parametrize("backend", ["auto", "cpsat", "sat", "ilp", "anneal"])
@pytest.mark.parametrize(
    ("J", "dc", "n2", "girth"), [(12, 6, None, 10), (12, 4, 4, 12), (12, 4, 0, 14), (6, 6, 3, 8)]
)
def test_answers_are_connected_where_they_can_be(backend, J, dc, n2, girth):
    result = designer.solve(J=J, dc=dc, dv=3, n2=n2, girth=girth, backend=backend)
    truth.assert_is_answer(result)
    assert result.details["components"] == parts(result.protograph) == 1


@pytest.mark.parametrize(
    ("J", "L", "dv"), [(2, 2, 2), (4, 4, 2), (4, 6, 2), (4, 4, 3), (3, 3, 1), (4, 4, 4)]
)
def test_connected_verdicts_equal_enumeration(J, L, dv):
    best = {}
    for matrix in truth.regular_matrices(J, L, dv, dv):
        if parts(matrix) == 1:
            n2 = int((matrix == 2).sum())
            best[n2] = max(best.get(n2, 0), truth.girth_bound(matrix, 14))
    for n2, girth in product(range(J + 1), (6, 8, 10, 12, 14)):
        size = {"J": J, "L": L, "dv": dv, "n2": n2, "girth": girth, "connected": True}
        expected = "feasible" if best.get(n2, 0) >= girth else "infeasible"
        assert designer.solve(**size).status == expected, size
        for kind in (CellEncoding, ColumnEncoding)[: 1 + (girth >= 10)]:
            encoding = kind(Parameters.checked(**size), Budget())
            outcome = solve_encoding(encoding, "cpsat", Settings())
            assert outcome.status == expected, (size, kind)
            assert expected == "infeasible" or parts(encoding.decode(outcome.values)) == 1


def test_a_disconnected_answer_says_so_and_its_refutation_has_a_proof(design):
    words = "solve --J 4 --L 4 --dv 2 --n2 1 --girth 10"
    assert json.loads(design(words, "--json").out)["components"] == 2
    assert "disconnected" in design(words).out
    assert design(words, "--connected", "--proof", "proof").status == 1
    assert design("verify --proof proof").status == 0


def test_the_checker_refuses_a_disconnected_protograph():
    twice = designer.Protograph(np.kron(np.eye(2), np.ones((3, 4))))
    confirm(twice, Parameters(6, 8, 3, 4, 0, 12))
    with pytest.raises(designer.CheckFailed, match="not connected"):
        confirm(twice, Parameters(6, 8, 3, 4, 0, 12, connected=True))

import networkx as nx
import numpy as np
import pytest
import truth
from hypothesis import given, settings

import designer
from designer.models.checker import confirm
from designer.models.null_walks import offending_cells
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget


@settings(max_examples=400)
@given(truth.matrices(5, 6, (0,) * 14 + (1,) * 10 + (2, 2, 3)))
def test_checker_equals_brute_force_and_shows_a_real_pattern(matrix):
    witness = designer.shortest_inevitable_cycle(matrix)
    assert (witness.length if witness else np.inf) == truth.girth_bound(matrix)
    if witness:
        shown = np.array(witness.to_json()["matrix"])
        assert (shown <= matrix[np.ix_(witness.rows, witness.columns)]).all()
        assert nx.is_isomorphic(
            designer.Protograph(shown).to_networkx(), witness.pattern.to_networkx()
        )


def test_checker_on_sparse_graphs_with_long_patterns():
    rng, lengths = np.random.default_rng(1), set()
    for _ in range(200):
        matrix = np.zeros((9, 11), int)
        np.add.at(matrix, (rng.integers(9, size=21), rng.integers(11, size=21)), 1)
        witness = designer.shortest_inevitable_cycle(matrix)
        lengths.add(length := witness.length if witness else np.inf)
        assert length == truth.girth_bound(matrix)
        for girth in (16, 20):
            assert bool(offending_cells(matrix, girth, Budget())) == (length < girth)
            assert bool(designer.shortest_inevitable_cycle(matrix, below=girth)) == (length < girth)
    assert {14, 16, 18, 20} <= lengths


def test_checker_equals_the_rules_for_pairs_of_lines():
    rng = np.random.default_rng(0)
    for _ in range(1500):
        matrix = rng.choice(4, (5, 7), p=[0.66, 0.29, 0.045, 0.005])
        witness = designer.shortest_inevitable_cycle(matrix, below=14)
        assert (witness.length if witness else 14) == truth.girth_bound_by_pairs(matrix.tolist())


@pytest.mark.parametrize(
    "wrong", [(6, 12, 3, 6, 6, 14), (6, 12, 3, 6, 5, 12), (6, 12, 4, 8, 6, 12)]
)
def test_confirm_rejects(wrong):
    with pytest.raises(designer.CheckFailed):
        confirm(designer.Protograph(truth.protograph("6x12")), Parameters(*wrong))

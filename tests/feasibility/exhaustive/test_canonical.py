from itertools import combinations, permutations
from math import factorial

import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

from designer.constructions.steiner import steiner_triple_system
from designer.feasibility.exhaustive.canonical import canonical


def shuffled(matrix, seed):
    rng = np.random.default_rng(seed)
    return matrix[rng.permutation(len(matrix))][:, rng.permutation(matrix.shape[1])]


def developed(points, block):
    return np.array([np.roll(np.bincount(block, minlength=points), t) for t in range(points)]).T


@given(truth.matrices(5, 5), st.integers(0, 99))
def test_the_form_and_the_group_equal_brute_force(matrix, seed):
    form, columns = canonical(matrix), list(permutations(range(matrix.shape[1])))
    assert truth.canonical(form.matrix) == truth.canonical(matrix)
    assert canonical(shuffled(matrix, seed)).key == form.key
    images = (matrix[list(rows)][:, columns] for rows in permutations(range(len(matrix))))
    assert form.automorphisms == sum((own == matrix[:, None]).all((0, 2)).sum() for own in images)


FANO = developed(7, [0, 1, 3])
COMPLETE_GRAPH = np.array([np.bincount(pair, minlength=9) for pair in combinations(range(9), 2)]).T


@pytest.mark.parametrize(("matrix", "order"), [
    (FANO, 168), (developed(13, [0, 1, 3, 9]), 5_616), (developed(21, [0, 1, 4, 14, 16]), 120_960),
    (developed(11, [1, 3, 4, 5, 9]), 660), (steiner_triple_system(9).to_matrix(), 432),
    (np.kron(np.eye(3, dtype=int), FANO), 168**3 * 6), (COMPLETE_GRAPH, factorial(9)),
    (np.ones((30, 40), int), factorial(30) * factorial(40)),
    # Refinement can't tell these rings apart, so the best leaf is not the first.
    (block_diag(*(developed(points, [0, 1]) for points in (4, 3, 3))), 8 * 6 * 6 * 2),
])  # fmt: skip
def test_published_groups(matrix, order):
    forms = [canonical(shuffled(matrix, seed)) for seed in range(12)]
    assert {(form.key, form.automorphisms) for form in forms} == {(forms[0].key, order)}

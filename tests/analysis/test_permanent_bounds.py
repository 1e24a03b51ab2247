from itertools import combinations, permutations, product

import numpy as np
import truth
from hypothesis import given

import designer
from designer.analysis.components import count_components
from designer.analysis.permanent_bounds import code_distance_bound, protograph_distance_bound
from designer.codes.matrix.polynomials import maximal_minors
from designer.solvers.budget import Budget


@given(truth.matrices(4, 6, (0, 0, 1, 1, 2, 3)))
def test_protograph_bound_equals_permanents(matrix):
    for punctured in ([], [0])[: 1 + (matrix.shape[1] > 1)]:
        bound = protograph_distance_bound(designer.Protograph(matrix, punctured), 1, Budget())
        assert (bound.value, bound.exhaustive) == (truth.distance_bound(matrix, punctured), True)


@given(truth.codes(sizes=(3, 8, 64, 67), rows=3))
def test_code_bound_equals_polynomial_permanents(code):
    shifts, weights = code.shifts, []
    for rows, part in truth.components(code.protograph.matrix):
        for subset in combinations(part, len(rows) + 1):
            word = np.zeros((len(subset), code.z), int)
            for place, left_out in enumerate(subset):
                for columns in permutations(set(subset) - {left_out}):
                    for term in product(
                        *(shifts[j][l] for j, l in zip(rows, columns, strict=True))
                    ):
                        word[place, -sum(term) % code.z] ^= 1
            if len(rows) == code.J:
                assert np.array_equal(maximal_minors(code, subset, Budget()), word)
            weights.append(word.sum())
    bound, ones = code_distance_bound(code, 1, Budget())
    assert bound.value == min(filter(None, weights), default=None)
    assert ones is None or (
        len(ones) == bound.value and not (truth.dense(code)[:, ones].sum(1) % 2).any()
    )


def test_bounds_do_not_multiply_across_components():
    twice = np.kron(np.eye(2, dtype=int), np.ones((3, 4), int))
    analysis = designer.analyze(twice)
    assert (analysis.components, analysis.distance_bound) == (2, 24)
    code = designer.lift(twice, girth=8, z=101, effort=0.1).code
    assert designer.analyze(code).distance_bound <= 24


@given(truth.codes())
def test_components_equal_networkx(code):
    assert count_components(code) == len(truth.components(truth.dense(code)))
    parts = sorted((part.rows, part.columns) for part in code.protograph.components())
    assert parts == sorted(truth.components(code.protograph.matrix))

import numpy as np
import truth

from designer.models.isomorphism import are_isomorphic


def test_isomorphism_equals_canonical_forms():
    rng, matrices = np.random.default_rng(0), list(truth.regular_matrices(4, 6, 2, 2))
    forms = [truth.canonical(matrix) for matrix in matrices]
    answers = set()
    for a, b in rng.integers(len(matrices), size=(400, 2)):
        shuffled = matrices[b][rng.permutation(4)][:, rng.permutation(6)]
        answers.add(answer := are_isomorphic(matrices[a], shuffled))
        assert answer == (forms[a] == forms[b])
    assert answers == {True, False}

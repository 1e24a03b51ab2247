import truth
from hypothesis import given, settings

from designer.codes.matrix.polynomials import polynomial_rank
from designer.codes.matrix.rank import Elimination
from designer.solvers.budget import Budget


@settings(max_examples=150)
@given(truth.codes(sizes=(1, 2, 6, 7, 63, 64, 65, 128, 130), entries=(0, 1, 2, 2, 4)))
def test_both_rank_methods_equal_plain_elimination(code):
    expected = truth.rank(truth.dense(code))
    assert (
        Elimination(code.to_sparse(), Budget()).rank == polynomial_rank(code, Budget()) == expected
    )

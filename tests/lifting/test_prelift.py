import numpy as np
import pytest
import truth

import designer
from designer.lifting.prelift import confirm_prelift

AR4JA = designer.Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], [4])


def test_a_prelift_frees_ar4ja_from_girth_6_and_distance_10():
    assert designer.lift(AR4JA, girth=8, z=128).status == "infeasible"
    result = designer.lift(AR4JA, prelift=4, z=32, effort=2, threads=1)
    blocks = result.protograph.matrix.reshape(3, 4, 5, 4)
    assert (blocks.sum(axis=1) == AR4JA.matrix[..., None]).all()
    assert (blocks.sum(axis=3) == AR4JA.matrix[:, None]).all()
    assert (result.code.n, result.code.punctured) == (5 * 4 * 32, (16, 17, 18, 19))
    assert truth.girth(result.code) >= 8 and truth.distance_bound(AR4JA.matrix, [4]) == 10
    assert result.details["protograph_distance_bound"]["upper"] > 40


def test_the_solver_removes_patterns_beyond_girth_12():
    result = designer.lift(np.ones((3, 4)), prelift=5, girth=14, method="greedy", effort=2)
    assert truth.girth_bound(result.protograph.matrix, 14) == 14 <= truth.girth(result.code)


def test_failure_of_one_prelift_is_unknown():
    assert designer.lift([[3, 3]], prelift=2, girth=12, z=500, effort=0.5).status == "unknown"


def test_a_wrong_prelift_is_never_shown():
    with pytest.raises(designer.CheckFailed):
        confirm_prelift(designer.Protograph([[1]]), designer.Protograph([[1, 1], [0, 0]]), 2)

import pytest
import truth

import designer


@pytest.fixture(scope="module")
def code():
    return designer.peg(n=240, k=120, dv=3, z=20)


@pytest.mark.parametrize("z", [1, 25])
def test_peg_baselines(z):
    code = designer.peg(n=200, k=50, dv=3, z=z)
    matrix = truth.dense(code) if z > 1 else code.to_sparse().toarray()
    assert (
        matrix.shape == (150, 200) and set(matrix.sum(0)) == {3} and set(matrix.sum(1)) <= {3, 4, 5}
    )
    assert truth.girth(code) >= 8

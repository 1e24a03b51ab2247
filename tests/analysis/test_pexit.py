import numpy as np
import pytest
import truth
from scipy.integrate import quad

import designer
from designer.analysis.pexit import dual_table, threshold_db
from designer.analysis.pexit_kernel import dual


def rows(text):
    return [list(map(int, row)) for row in text.split()]


@pytest.mark.parametrize(
    ("protograph", "expected"),
    [
        (designer.Protograph([[3, 3, 0], [15, 15, 1]]), 2.71),
        (designer.read(truth.DATA / "heavy_check.proto"), 0.36),
        # Nguyen, Nosratinia and Divsalar's
        (designer.Protograph(rows("1020010 0131110 0112221 0020002"), [2]), 0.395),
    ],
)
def test_known_thresholds(protograph, expected):
    assert threshold_db(protograph) == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize("variance", [1e-3, 0.1, 3.0, 20.0, 60.0])
def test_duals_have_complementary_information(variance):
    def information(v):
        def loss(x):
            return np.exp(-x * x / 2) * np.logaddexp(0, -v / 2 - v**0.5 * x)

        return 1 - quad(loss, -20, 20, points=[-4, 0])[0] / (2 * np.pi) ** 0.5 / np.log(2)

    assert information(dual(variance, dual_table())) == pytest.approx(
        1 - information(variance), rel=2e-3
    )


@pytest.mark.parametrize(
    ("matrix", "punctured", "cause"),
    [
        ([[1, 1, 1]], [], "errors remain in columns 0, 1, 2"),
        ([[3, 3, 0, 0], [1, 1, 1, 1]], [], "errors remain in columns 2, 3"),
        ([[3, 3, 0]], [], "errors remain in column 2"),
        ([[2, 3, 3, 0], [2, 1, 1, 3]], [0], "never starts on the punctured column 0"),
        ([[1, 1], [1, 1]], [], "design rate is 0"),
    ],
)
def test_no_threshold_says_why(matrix, punctured, cause):
    analysis = designer.analyze(designer.Protograph(matrix, punctured))
    assert analysis.threshold_db is None and cause in analysis.no_threshold


def test_uchikawas_threshold_to_the_accuracy_of_the_gaussian_approximation():
    protograph = designer.Protograph(rows("33001000 33010100 22120011 00202221"))
    assert threshold_db(protograph) == pytest.approx(0.501, abs=0.03)

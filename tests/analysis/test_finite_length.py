import pytest

from designer.analysis.finite_length import least_ebn0


@pytest.mark.parametrize(
    ("n", "k", "expected"),
    [(128, 64, 2.92), (640, 320, 1.59), (1440, 960, 1.92), (1944, 1620, 3.08)],
)
def test_known_limits(n, k, expected):
    assert least_ebn0(n, k, 1e-4) == pytest.approx(expected, abs=0.011)


def test_a_long_code_approaches_capacity():
    assert least_ebn0(10**10, 5 * 10**9, 1e-4) == pytest.approx(0.187, abs=0.002)

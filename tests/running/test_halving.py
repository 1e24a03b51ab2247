from math import ceil, log2

import pytest

from designer.running.halving import halving_rounds


@pytest.mark.parametrize("size", range(1, 20))
def test_the_least_loss_is_left_after_log2_rounds(size):
    field = [(7 * place + 3) % 23 for place in range(size)]
    best = min(field)
    assert list(halving_rounds(field, float)) == list(range(ceil(log2(size)), 0, -1))
    assert field == [best]


def test_ties_keep_their_order():
    field = list("dcba")
    assert ["".join(field) for _ in halving_rounds(field, lambda _: 0)] == ["dcba", "dc"]


def test_quartering_to_the_end_and_dropping_out():
    field = list(range(17))
    rounds = halving_rounds(field, lambda x: x or None, keep=lambda size: size // 4, until=0)
    assert [(left, field[:4]) for left in rounds] == [
        (3, [0, 1, 2, 3]),
        (2, [1, 2, 3, 4]),
        (1, [1]),
    ]

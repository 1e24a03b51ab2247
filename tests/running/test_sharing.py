from itertools import islice
from math import inf

import pytest

from designer.running.sharing import Rota, promise


def test_work_comes_to_be_in_proportion_to_gain():
    gains, work = {"a": 1, "b": 3, "c": 6}, dict.fromkeys("abc", 1)
    for (name,) in islice(Rota(lambda n: promise(gains[n], 0, work[n]), gains).turns(), 997):
        work[name] += 1
    assert work == pytest.approx({"a": 100, "b": 300, "c": 600}, abs=1)


def test_fallen_promises_go_back_and_hopeless_ones_leave():
    promises = {"a": 3.0, "b": 2.0, "c": 1.5, "d": -inf}
    rota = Rota(promises.get, promises)
    promises["a"] = 0.0
    assert len(rota) == 3 and next(rota.turns(at_once=3, within=1.0)) == ["b", "c"]
    promises["a"] = 9.0
    rota.rank_again()
    assert [rota.take() for _ in range(3)] == ["a", "b", "c"]

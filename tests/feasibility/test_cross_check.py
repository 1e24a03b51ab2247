import designer
from designer.feasibility import strategy
from designer.feasibility.finding import Finding
from designer.models.rules import Rules


def test_cross_check_catches_a_false_refutation(design, monkeypatch):
    wrong = Finding(designer.Status.INFEASIBLE, "counting", "")
    monkeypatch.setattr(strategy, "refute_by_counting", lambda *_: wrong)
    assert design("solve --J 9 --L 15 --dv 3 --n2 7").status == 4


def test_cross_check_catches_an_encoding_that_forbids_too_much(design, monkeypatch):
    monkeypatch.setattr(Rules, "capacity", lambda *_: 1)
    monkeypatch.setattr(Rules, "load", lambda self, double, *pair: 1 + (double is not None))
    run = design("solve --J 9 --L 15 --dv 3 --n2 7 --backend anneal")
    assert run.status == 4 and "forbid" in run.err

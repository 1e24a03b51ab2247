from itertools import product

import pytest
import truth

import designer
from designer.analysis.encoding import encoding_cost
from designer.lifting.parity import KeptParity, allowed_girth
from designer.lifting.walks import forms
from designer.solvers.budget import Budget

QUICK = {"effort": 0.05, "threads": 1}
# Two information columns, a column of weight 3 and a dual diagonal. Its first cycle of sum zero
# has length 6, while the protograph allows girth 12.
STAIRS = designer.Code.from_shifts(
    [[[1], [2], [5], [0], []], [[3], [7], [0], [0], [0]], [[8], [4], [5], [], [0]]], 11
)
# Invertible, but not by substitution.
DENSE = designer.Code.from_shifts([[[1], [0], [0, 1]], [[3], [0], [3]]], 5)


def parity_of(code, z=None):
    return [
        [sorted(s % (z or code.z) for s in block) for block in row[code.L - code.J :]]
        for row in code.shifts
    ]


def assert_keeps(result, given):
    code = result.code
    assert parity_of(code) == parity_of(given, code.z) and code.protograph == given.protograph
    assert truth.rank(truth.dense(code)[:, -code.m :]) == code.m
    assert truth.girth(code) >= result.parameters["girth"]
    assert result.parity_kept and "were kept" in result.reason
    assert "parity_warning" not in result.details


@pytest.mark.parametrize("z", [None, 11, 4, 30])
@pytest.mark.parametrize("method", ["auto", "greedy", "anneal", "exact"])
def test_a_dual_diagonal_is_kept_by_default(method, z):
    result = designer.lift(STAIRS, z=z, method=method, **QUICK)
    assert_keeps(result, STAIRS)
    assert encoding_cost(result.code).gap == 0


def test_the_default_girth_is_what_the_kept_part_allows():
    assert designer.lift(STAIRS, **QUICK).parameters["girth"] == 6


def test_the_default_girth_heeds_walks_through_other_columns():
    """Each parity block has a 4-cycle of sum 2, and an information column joins the two."""
    shifts = [
        [[0], [0], [0], [], []], [[], [0], [2], [], []],
        [[0], [], [], [0], [0]], [[], [], [], [0], [2]],
    ]  # fmt: skip
    code = designer.Code.from_shifts(shifts, 101)
    kept = KeptParity(code, is_linear=False)
    budget = Budget()
    allowed = allowed_girth(code.protograph, kept, 20, budget)
    assert allowed == truth.girth(code) == 12 < kept.girth_at(101)


@pytest.mark.parametrize("z", [None, 30])
def test_growth_keeps_them_too(monkeypatch, z):
    monkeypatch.setattr(forms, "MAX_FORM_ENTRIES", 1)
    result = designer.lift(STAIRS, girth=6, z=z, **QUICK)
    assert_keeps(result, STAIRS)
    assert result.method == "growth"


def test_a_dense_parity_part_is_kept_only_at_its_own_z():
    assert_keeps(designer.lift(DENSE, z=5, **QUICK), DENSE)
    assert "parity_kept" not in designer.lift(DENSE, z=9, girth=6, **QUICK).details


def test_a_girth_that_only_the_kept_part_bars_is_unknown(design):
    designer.write(STAIRS, "stairs.qc")
    for words in ("--girth 8", "--girth 8 --z 40", "--girth 8 --z 40 --method exact"):
        run = design("lift stairs.qc --effort 0.05", *words.split())
        assert run.status == 3 and "--free-parity" in run.out
    assert design("lift stairs.qc --effort 0.05 --girth 8 --z 40 --free-parity").status == 0
    assert design("lift stairs.qc --effort 0.05 --girth 14").status == 1  # whatever the shifts


def test_the_largest_girth_is_not_called_proved_for_other_shifts():
    result = designer.lift(STAIRS, z=40, girth="max", **QUICK)
    assert result.code.girth == 6
    assert result.girth_max == {"proved": False, "proved_with_kept_parity": True}


def test_exact_equals_brute_force_and_names_its_bound():
    given = designer.Code.from_shifts([[[0], [1], [0], []], [[2], [5], [0, 7], [0]]], 13)

    def works(z):
        for a, b in product(range(z), repeat=2):
            if 7 % z:
                shifts = [[[0], [0], [0], []], [[a], [b], [0, 7 % z], [0]]]
                if truth.girth(designer.Code.from_shifts(shifts, z)) >= 8:
                    return True
        return False

    result = designer.lift(given, girth=8, method="exact", **QUICK)
    least = result.code.z
    assert [works(z) for z in range(1, least + 1)] == [False] * (least - 1) + [True]
    free = designer.lift(given, girth=8, method="exact", free_parity=True, **QUICK).code.z
    report = result.details["lift"]
    assert report["lower_bound"] <= free < least == report["lower_bound_with_kept_parity"]
    assert "least possible with the kept parity shifts" in result.reason
    assert designer.lift(given, girth=8, z=free, method="exact", **QUICK).status == "unknown"


def test_shifts_that_fall_together_mod_z_give_no_code():
    given = designer.Code.from_shifts([[[0], [0], []], [[2], [0, 6], [0]]], 13)
    result = designer.lift(given, z=6, **QUICK)
    assert result.status == "unknown" and "not as encodable" in result.reason


@pytest.mark.parametrize("options", [{"method": "multiplier"}, {"prelift": 2}])
def test_what_cannot_keep_them_is_refused(options):
    with pytest.raises(designer.InputError, match="--free-parity"):
        designer.lift(STAIRS, **options)

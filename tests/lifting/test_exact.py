import hashlib
import json
from itertools import product
from math import inf

import numpy as np
import pytest
import truth
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import designer
from designer.certificates.evidence import digest
from designer.certificates.lift_formula import copies_needed, lift_formula
from designer.lifting.methods import exact, ordered
from designer.lifting.methods.model import decide_size
from designer.lifting.symmetry.relabellings import basic_cycles
from designer.lifting.walks.counts import WalkCounts
from designer.lifting.walks.forms import short_walk_forms
from designer.running.run import Run
from designer.solvers import sat
from designer.solvers.budget import Budget
from designer.solvers.cnf import Cnf
from designer.solvers.problem import Settings, Status


def ones(J, L):
    return designer.Protograph(np.ones((J, L), int))


def forms_of(protograph, girth):
    return short_walk_forms(protograph, girth, WalkCounts(protograph).closed_walks(girth))


def by_order(protograph, girth, z, threads=1):
    search = ordered.OrderedLifts(protograph, forms_of(protograph, girth), None)
    status, shifts = search.at(z, Run(threads=threads)).run(inf)
    if shifts is not None:
        code = designer.Code(protograph.matrix.shape, z, *protograph.edges(), shifts.values)
        assert truth.girth(code) >= girth
    return status


def by_sat(protograph, girth, z):
    return sat.solve(lift_formula(protograph, girth, z, Budget()), Settings()).status


@settings(max_examples=150)
@given(truth.matrices(3, 4, (0, 1, 1, 1, 2)), st.sampled_from([4, 6, 8, 10]), st.integers(1, 12))
def test_the_three_solvers_agree(matrix, girth, z):
    assume(matrix.any() and matrix.sum() <= 13)
    protograph = designer.Protograph(matrix)
    verdict = by_order(protograph, girth, z, threads=1 + z % 3)
    assert verdict is by_sat(protograph, girth, z)
    if z < copies_needed(protograph, girth, Budget()):
        assert verdict is Status.INFEASIBLE
    else:
        assert (
            verdict
            is decide_size(protograph, forms_of(protograph, girth), z, Settings(), Budget())[0]
        )


@settings(max_examples=40)
@given(truth.matrices(2, 3, (0, 1, 1, 2)), st.sampled_from([6, 8]), st.integers(2, 5))
def test_it_agrees_with_trying_every_lift(matrix, girth, z):
    assume(0 < z ** matrix.sum() <= 1_500)
    protograph, is_possible = designer.Protograph(matrix), False
    assume(matrix.any())
    rows, columns = protograph.edges()
    for shifts in product(range(z), repeat=len(rows)):
        if len(set(zip(rows, columns, shifts, strict=True))) == len(rows):
            is_possible = (
                truth.girth(designer.Code(matrix.shape, z, rows, columns, shifts)) >= girth
            )
        if is_possible:
            break
    assert (by_order(protograph, girth, z) is Status.FEASIBLE) == is_possible


@pytest.mark.parametrize(
    "matrix", [[[1] * 4] * 3, [[2, 1, 1], [1, 1, 2]], [[1, 1, 0, 1], [1, 0, 1, 1], [0, 1, 1, 1]]]
)
def test_every_symmetry_keeps_the_girth(matrix):
    protograph, rng, z = designer.Protograph(matrix), np.random.default_rng(0), 101
    forms, (free, _) = forms_of(protograph, 8), basic_cycles(protograph)
    maps = ordered.OrderedLifts(protograph, forms, None)._symmetries[-1]
    values = rng.integers(z, size=len(free))
    sums = [forms[:, free] @ (own @ values) % z for own in maps]
    assert len(maps) > 3 and len({tuple(np.sort(np.minimum(own, z - own))) for own in sums}) == 1


@pytest.mark.parametrize(
    ("L", "girth", "z"), [(4, 8, 9), (5, 8, 13), (6, 8, 18), (4, 10, 37), (4, 12, 73)]
)
def test_the_published_least_sizes_are_proved(L, girth, z):
    result = designer.lift(ones(3, L), girth=girth, method="exact", effort=1)
    assert result.code.z == result.lift.lower_bound == z and "least possible" in result.reason


@pytest.mark.parametrize("effort", [1, 10])
def test_a_false_refutation_is_caught_by_a_solver(monkeypatch, effort):
    monkeypatch.setattr(ordered.SearchAtOneSize, "run", lambda *_: (Status.INFEASIBLE, None))
    with pytest.raises(designer.CheckFailed, match="ordered search refuted"):
        designer.lift(ones(3, 4), girth=8, z=9, method="exact", effort=effort)


def test_cpsat_alone_decides_a_large_z(monkeypatch):
    monkeypatch.setattr(exact, "MAX_ORDERED_Z", 7)
    result = designer.lift(ones(3, 4), girth=8, method="exact")
    assert result.refuted_z == {"ordered_search": [7], "sat": [7, 8]}


def test_a_certificate_of_the_least_z_is_rechecked(design, tmp_path):
    (tmp_path / "base.txt").write_text("1 1 1 1\n" * 3)
    run = design("lift base.txt --girth 8 --method exact --proof why --json")
    assert json.loads(run.out)["proof_z"] == list(range(1, 9))
    checked = design("verify --proof why")
    assert (
        checked.status == 0
        and "z ≤ 6: infeasible" in checked.out
        and "z = 8: infeasible" in checked.out
    )
    assert design("lift base.txt --girth 8 --z 8 --proof one").status == 1
    assert design("verify --proof one").status == 0
    assert "no certificate" in design("lift base.txt --girth 8 --z 9 --effort 0.1 --proof none").out


@pytest.mark.parametrize("forge", [
    lambda index: index["cases"][0].update(z=7),
    lambda index: index["cases"][0].update(z="6"),
    lambda index: index["cases"][1].update(z=8),
    lambda index: index["cases"][1].update(formula_version=2),
    lambda index: index["parameters"].update(girth=6),
    lambda index: index["parameters"].update(protograph=[[1] * 3] * 3),
    lambda index: index["parameters"].update(protograph="none"),
    lambda index: index.update(cases=[]),
])  # fmt: skip
def test_a_forged_certificate_is_rejected(tmp_path, forge):
    designer.lift(ones(3, 4), girth=8, method="exact", proof=tmp_path, effort=1)
    index = json.loads((tmp_path / "certificate.json").read_text())
    del index["sha256"]
    forge(index)
    (tmp_path / "certificate.json").write_text(json.dumps(index | {"sha256": digest(index)}))
    assert designer.verify(proof=tmp_path).agrees is False


def test_the_formula_of_saved_certificates_has_not_changed():
    cases = (ones(3, 5), 8, 12), (designer.Protograph([[2, 1, 1, 1], [1, 1, 1, 0]]), 8, 9)
    text = "".join(Cnf(lift_formula(*case, Budget())).to_dimacs() for case in cases)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "0fd30b49c913d3ac"

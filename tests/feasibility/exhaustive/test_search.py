"""A false "infeasible" is the worst fault, so every small set is decided by other means too."""

import json
from collections import Counter
from functools import cache
from itertools import product
from math import factorial, prod

import numpy as np
import pytest
import truth
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.feasibility.exhaustive import search
from designer.feasibility.exhaustive.canonical import canonical
from designer.feasibility.exhaustive.search import OrderedSearch
from designer.models.irregular import IrregularParameters
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget

GIRTHS = range(6, 22, 2)


def listed(parameters, **options):
    """Without the counts that go before it in `solve`."""
    return list(OrderedSearch(parameters).matrices(Budget(), **options))


def bound(matrix):
    witness = designer.shortest_inevitable_cycle(matrix, below=20)
    return witness.length if witness else 20


@pytest.mark.parametrize(("J", "L", "dv"), [
    (2, 4, 3), (3, 3, 4), (3, 4, 3), (3, 6, 2), (4, 4, 3), (4, 4, 4), (4, 6, 2), (4, 8, 2),
    (5, 5, 3), (6, 4, 3), (6, 9, 2), (4, 2, 2), (3, 6, 1),
])  # fmt: skip
def test_orbits_add_up_to_the_labelled_matrices(J, L, dv):
    """Plain enumeration gives each matrix up to the order of its columns."""
    labelled = Counter()
    for matrix in truth.regular_matrices(J, L, dv, dv):
        repeats = Counter(map(bytes, matrix.T.copy())).values()
        orders = factorial(L) // prod(map(factorial, repeats))
        labelled[bound_of_class(canonical(matrix).key, J), int((matrix == 2).sum())] += orders
    for girth, n2 in product(GIRTHS, range(J * L // 2 + 2)):
        found = listed(Parameters(J, L, dv, L * dv // J, n2, girth))
        total = sum(factorial(J) * factorial(L) // canonical(m).automorphisms for m in found)
        assert total == sum(n for (most, own), n in labelled.items() if most >= girth and own == n2)


@cache
def bound_of_class(key, J):
    return truth.girth_bound(np.frombuffer(key, np.uint8).reshape(J, -1), 20)


@pytest.mark.parametrize(("J", "L", "dv", "start"), [
    (9, 9, 3, 10), (8, 12, 2, 6), (10, 15, 2, 10), (9, 12, 3, 14), (11, 11, 3, 16), (7, 7, 4, 10),
])  # fmt: skip
def test_a_higher_girth_keeps_just_those_that_the_checker_allows(J, L, dv, start):
    """The search prunes differently at each girth, and these sizes have all the long patterns."""
    for n2 in {9: (0, 1, 9), 8: (0, 1, 2, 3), 10: (0, 1, 2), 11: (0, 1, 2), 7: (0, 1, 7)}[J]:
        every = listed(Parameters(J, L, dv, L * dv // J, n2, start))
        bounds = {matrix.tobytes(): bound(matrix) for matrix in every}
        for girth in range(start + 2, 22, 2):
            found = listed(Parameters(J, L, dv, L * dv // J, n2, girth))
            assert {m.tobytes() for m in found} == {m for m, own in bounds.items() if own >= girth}


@settings(max_examples=150)
@given(truth.matrices(4, 4), st.sampled_from(GIRTHS), st.booleans(), st.integers(0, 99))
def test_degrees_and_fixed_entries_equal_plain_enumeration(matrix, girth, has_n2, seed):
    matrix = matrix[matrix.any(axis=1)][:, matrix.any(axis=0)]
    if not matrix.size:
        return
    rows, columns = matrix.sum(axis=1), matrix.sum(axis=0)
    is_fixed = np.random.default_rng(seed).random(matrix.shape) < seed % 3 / 6
    n2 = int((matrix == 2).sum()) if has_n2 else None
    lines = [[c for c in product(*(range(r + 1) for r in rows)) if sum(c) == d] for d in columns]
    partial = [[]]
    for line in lines:
        partial = [[*p, c] for p in partial for c in line if (np.sum([*p, c], 0) <= rows).all()]
    kept = [m for m in (np.array(p).T for p in partial) if (m == matrix)[is_fixed].all()]
    classes = {truth.canonical(m): m for m in kept if n2 in (None, (m == 2).sum())}
    expected = {form for form, m in classes.items() if truth.girth_bound(m, girth) >= girth}
    parameters = IrregularParameters.checked(
        column_degrees=columns, row_degrees=rows, n2=n2, girth=girth,
        fixed=np.where(is_fixed, matrix, None).tolist(),
    )  # fmt: skip
    found = listed(parameters)
    assert {truth.canonical(m) for m in found} == expected
    assert all((m == matrix)[is_fixed].all() and (m.sum(1) == rows).all() for m in found)


def test_the_atlas_of_girth_14():
    small = [(size, verdict) for size, verdict in truth.atlas() if size["J"] <= 9]
    for size, verdict in small:
        found = next(OrderedSearch(Parameters(**size)).matrices(Budget()), None)
        assert (found is not None) == (verdict == "feasible"), size
    assert len(small) > 60


@pytest.mark.slow
@pytest.mark.parametrize("girth", [10, 12, 14, 16, 18, 20])
def test_verdicts_equal_sats(girth):
    sizes = [(4, 6, 2), (5, 5, 3), (6, 6, 3), (6, 8, 3), (6, 9, 2), (7, 7, 3), (6, 6, 4)]
    for J, L, dv in sizes:
        for n2 in range(J + 1):
            size = {"J": J, "L": L, "dv": dv, "n2": n2, "girth": girth}
            found = next(OrderedSearch(Parameters.checked(**size)).matrices(Budget()), None)
            assert (found is not None) == bool(designer.solve(**size, backend="sat", threads=1))


@pytest.mark.parametrize(("J", "classes"), [(6, 7), (7, 16), (8, 51), (9, 224), (10, 1165)])
def test_oeis_a000512(J, classes):
    result = designer.solve(J=J, L=J, dv=3, n2=0, girth=8, count="all")
    assert len(result.protographs) == classes and result.complete


@pytest.mark.parametrize(("J", "n2", "classes"), [(6, 3, 118), (7, 7, 221)])
def test_counts_at_girth_12(J, n2, classes):
    result = designer.solve(J=J, L=2 * J, dv=3, n2=n2, girth=12, count="all")
    assert len(result.protographs) == len(result.automorphisms_of_each) == classes


@pytest.mark.parametrize("size", [
    {"J": 5, "L": 5, "dv": 3}, {"column_degrees": [1, 3, 2, 2], "row_degrees": [2, 4, 2]},
])  # fmt: skip
def test_the_list_is_the_same_from_any_seed_and_back_end(size):
    ways = [{}, {"backend": "cpsat", "seed": 3}, {"backend": "exhaustive", "threads": 1}]
    first, *others = (designer.solve(**size, girth=10, count="all", **way) for way in ways)
    assert first.complete and sum(tally["classes"] for tally in first.counts) > 5
    for other in others:
        assert (other.protographs, other.counts) == (first.protographs, first.counts)
        assert other.protograph == first.protograph


def test_pauses_threads_and_forgetting_lose_nothing(monkeypatch):
    size = {"J": 9, "L": 9, "dv": 3, "n2": 0, "girth": 8, "count": "all"}
    whole = designer.solve(**size, threads=1).protographs
    for name, value in (("_MOST_EFFORT", 2e-5), ("_EFFORT_WORTH_SHARING", 0)):
        monkeypatch.setattr(search, name, value)
    monkeypatch.setattr(search, "_MOST_REMEMBERED_BYTES", 200_000)
    assert designer.solve(**size, threads=3).protographs == whole


@pytest.mark.slow
def test_a_cluster_gives_the_same_list(scheduler, monkeypatch):
    monkeypatch.setattr(search, "_EFFORT_WORTH_SHARING", 0)
    size = {"J": 8, "L": 8, "dv": 3, "n2": 0, "girth": 8, "count": "all"}
    assert designer.solve(**size, scheduler=scheduler).to_json()["protographs"] == [
        protograph.tolist() for protograph in designer.solve(**size).protographs
    ]


def test_a_list_that_was_cut_short_is_not_called_complete(design):
    for words in ("--count all --time-limit 2", "--count 5 --backend exhaustive"):
        run = design(f"solve --J 14 --L 28 --dv 3 --n2 0 --girth 12 {words} --json")
        saved = json.loads(run.out)
        assert not saved["complete"] and "may be others" in saved["reason"]


def test_18_by_24_has_no_double_edge_at_girth_20(design):
    run = design("solve --J 18 --L 24 --dv 3 --n2 1 --girth 20")
    assert run.status == 1 and "ordered search" in run.out and "no DRAT proof" in run.out
    for n2 in range(2, 19):
        assert not designer.solve(J=18, L=24, dv=3, n2=n2, girth=20)


def test_sat_confirms_18_by_24():
    """docs/atlas.md shows that the last six columns would form this part."""
    for n2 in range(7):
        assert not designer.solve(J=6, L=6, dv=3, n2=n2, girth=20, backend="sat")


@pytest.mark.parametrize(("words", "cause"), [
    ("--J 66 --dc 4 --backend exhaustive", "63 rows"), ("--J 66 --dc 4 --count all", "63 rows"),
    ("--J 6 --dc 4 --count all --backend anneal", "anneal"),
    ("--J 6 --dc 4 --count many", "or all"),
    ("--J 6 --dc 4 --backend exhaustive --symmetry 2", "symmetry"),
    ("--J 6 --dc 4 --scheduler tcp://127.0.0.1:1", "scheduler"),
])  # fmt: skip
def test_bad_requests_are_refused(design, words, cause):
    run = design(f"solve --dv 3 {words}")
    assert run.status == 2 and cause in run.err


@pytest.mark.parametrize("name", ["all.json", "all.txt"])
def test_lift_takes_the_member_with_the_smallest_z(design, name):
    assert design("solve --J 4 --L 6 --dv 2 --girth 10 --count all -o", name).status == 0
    members = designer.solve(J=4, L=6, dv=2, girth=10, count="all").protographs
    least = [designer.lift(p, girth=10, method="exact", effort=5).code.z for p in members]
    saved = json.loads(design("lift --girth 10 --effort 2 --json", name).out)
    assert saved["code"]["z"] == min(least) == least[saved["chosen"]["index"]] < max(least)
    assert design("lift --girth 10 --z 2", name).status == 1


def test_a_sweep_counts(design, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv,n2,girth\n6,6,3,0,8\n7,7,3,0,8\n6,8,3,6,14\n")
    design("sweep in.csv -o out.jsonl --workers 1")
    for solved in (3, 0):
        run = design("sweep in.csv -o out.jsonl --workers 1 --count all --export t.csv --json")
        assert json.loads(run.out)["solved_now"] == solved
    rows = (tmp_path / "t.csv").read_text().splitlines()
    assert [row.rpartition(",")[2] for row in rows] == ["classes", "7", "16", "0"]

import json
import signal

import networkx as nx
import numpy as np
import pytest
import truth

import designer
from designer.lifting.avoiding import critic
from designer.lifting.avoiding.bounds import too_short

ONES_3X4 = [[1] * 4] * 3
DOUBLES = [[2, 0, 1, 1], [1, 1, 2, 0], [0, 2, 0, 2]]
AR4JA = designer.Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], [4])


def distance_of(code):
    assert code.k <= 20
    return (truth.codewords(truth.dense(code)) @ code.transmitted().astype(int)).min()


@pytest.mark.parametrize(
    ("protograph", "distance", "largest_z"), [(ONES_3X4, 14, 13), (DOUBLES, 16, 15), (AR4JA, 6, 10)]
)
def test_the_lift_has_the_distance_by_brute_force(protograph, distance, largest_z):
    result = designer.lift(protograph, min_distance=distance, effort=0.6, threads=1)
    assert (
        result.code.z <= largest_z and truth.girth(result.code) >= 6 == result.parameters["girth"]
    )
    assert distance <= result.min_distance.lower <= distance_of(result.code)
    assert result.required_distance["proved"] and "It is proved" in result.reason


@pytest.mark.slow
def test_it_beats_the_published_size_and_repeats():
    one, other = (
        designer.lift([[1] * 5] * 3, min_distance=24, effort=6, threads=2) for _ in range(2)
    )
    assert one.code == other.code and one.code.z < 45 and one.min_distance.lower == 24


@pytest.mark.parametrize("method", ["auto", "anneal", "multiplier"])
def test_a_given_size_and_girth(method):
    result = designer.lift(ONES_3X4, min_distance=12, z=13, girth=8, method=method, effort=2)
    assert result.code.z == 13 and distance_of(result.code) >= 12 and truth.girth(result.code) >= 8
    assert method in ("auto", result.method)


def test_a_distance_above_the_bound_is_refuted_with_its_columns(design, tmp_path):
    (tmp_path / "base.txt").write_text("1 1 1 1 2\n1 1 1 1 0\n1 1 1 1 1\n")
    run = design("lift base.txt --min-distance 25 --json")
    bound = json.loads(run.out)["protograph_distance_bound"]
    matrix = np.loadtxt(tmp_path / "base.txt", dtype=int)
    assert (
        run.status == 1 and bound["upper"] == truth.distance_bound(matrix[:, bound["columns"]]) < 25
    )


def test_a_size_that_is_too_short_is_refuted_and_a_tight_one_is_unknown():
    assert designer.lift(ONES_3X4, min_distance=24, z=11).status == "infeasible"
    assert designer.lift(ONES_3X4, min_distance=24, z=19, effort=0.2).status == "unknown"


@pytest.mark.parametrize(("n", "k", "distance"), [(7, 4, 3), (23, 12, 7), (15, 4, 8), (24, 12, 8)])
def test_the_counting_bounds_are_tight_on_the_best_codes(n, k, distance):
    """Hamming's, Golay's and the simplex code."""
    shape = designer.Protograph(np.ones((n - k, n), int))
    assert too_short(shape, distance, 1) is None and too_short(shape, distance + 1, 1)


def test_a_word_that_the_search_missed_is_caught_by_the_check(monkeypatch):
    monkeypatch.setattr(critic.StructureCritic, "_words", lambda *_: (0.0, np.arange(0)))
    result = designer.lift(ONES_3X4, min_distance=12, z=11, effort=1, threads=1)
    assert result.code is None or distance_of(result.code) >= 12
    assert designer.lift(ONES_3X4, min_distance=24, z=14, effort=0.3).status == "unknown"


def test_an_unproved_distance_is_named_as_such():
    result = designer.lift([[1] * 6] * 4, min_distance=40, z=150, effort=0.5, threads=1)
    required = result.required_distance
    assert not required["proved"] and result.min_distance.lower < 40
    assert f"a search of {required['information_sets']:,} information" in result.reason
    assert "Distance 40 is not proved" in result.reason


def trapping_sets(code, a, b):
    """By every connected set of bits through the first bit of a block."""
    matrix = truth.dense(code)
    graph = nx.from_numpy_array(matrix.T @ matrix > 0)
    sets, found = {frozenset([bit]) for bit in range(0, code.n, code.z)}, []
    for _ in range(a - 1):
        sets = {own | {bit} for own in sets for bit in nx.node_boundary(graph, own)}
        for own in sets:
            degrees = matrix[:, list(own)].sum(axis=1)
            is_leafless = ((degrees == 2) @ matrix[:, list(own)] >= 2).all()
            if degrees.max() <= 2 and (degrees == 1).sum() <= b and is_leafless:
                found.append(own)
    return found


def test_forbidden_trapping_sets_are_absent():
    result = designer.lift(ONES_3X4, no_trapping_sets="5,3", min_distance=8, effort=0.5, threads=1)
    assert result.code.z <= 15 and not trapping_sets(result.code, 5, 3)
    assert result.no_trapping_sets == [5, 3] and distance_of(result.code) >= 8
    assert trapping_sets(designer.lift(ONES_3X4, girth=6, effort=0.1).code, 5, 3)


def test_a_code_keeps_its_parity_and_a_family_its_rate_matching():
    wifi = designer.standard("wifi", n=648, k=324).code
    lifted = designer.lift(wifi, z=27, min_distance=17, effort=3)
    assert lifted.parity_kept and [row[12:] for row in lifted.code.shifts] == [
        row[12:] for row in wifi.shifts
    ]
    assert lifted.min_distance.upper >= 17
    family = designer.standard("5g", n=90, k=44).code
    lifted = designer.lift(family, min_distance=5, girth=4, effort=2)
    assert (lifted.code.fillers, lifted.code.lengths) == (family.fillers, family.lengths)
    assert designer.analyze(lifted, prove_distance=5).distance_proof["proved"]


def test_a_prelift_passes_the_bound_of_its_protograph():
    assert designer.lift([[1] * 3] * 2, min_distance=8).status == "infeasible"
    result = designer.lift([[1] * 3] * 2, min_distance=8, prelift=3, effort=1, threads=1)
    assert result.protograph.J == 6 and result.min_distance.lower >= 8


def test_of_a_list_it_takes_one_that_allows_the_distance():
    listed = [designer.Protograph([[1] * 4] * 3), designer.Protograph(DOUBLES)]
    result = designer.lift(listed, min_distance=26, effort=2)
    assert result.chosen["index"] == 1 and result.min_distance.lower >= 26
    assert designer.lift(listed, min_distance=40).status == "infeasible"


@pytest.mark.parametrize("words", [
    "--min-distance 0", "--no-trapping-sets 5", "--min-distance 8 --method exact",
    "--min-distance 8 --z 9 --girth max", "--min-distance 8 --proof here",
])  # fmt: skip
def test_bad_requests(design, tmp_path, words):
    (tmp_path / "base.txt").write_text("1 1 1 1\n" * 3)
    assert design(f"lift base.txt {words}").status == 2


def test_ctrl_c_keeps_the_shortest_find(spawn, tmp_path):
    (tmp_path / "base.txt").write_text("1 1 1 1 1 1\n" * 3)
    process = spawn("lift base.txt --min-distance 24 --time-limit 600 -o code.json")
    first = int(process.stderr.readline().split()[2].rstrip(":"))
    process.send_signal(signal.SIGINT)
    process.communicate()
    saved = json.loads((tmp_path / "code.json").read_text())
    assert process.returncode == 130 and 6 * saved["code"]["z"] <= first
    assert saved["required_distance"]["proved"] == (saved["min_distance"]["lower"] >= 24)


@pytest.mark.parametrize("single_edges", [False, True])
def test_a_search_chooses_the_protograph(single_edges):
    result = designer.search(dv=3, dc=4, min_distance=14, single_edges=single_edges, effort=1)
    matrix = np.array(result.protograph)
    assert set(matrix.sum(0)) == {3} and set(matrix.sum(1)) == {4} and result.code.n <= 52
    assert distance_of(result.code) >= 14 and not (single_edges and matrix.max() > 1)


@pytest.mark.slow
def test_a_search_passes_the_bound_of_single_edges():
    result = designer.search(dv=3, dc=4, min_distance=26, max_J=3, effort=2)
    assert result.protograph.n2 > 0 and result.min_distance.lower >= 26
    assert designer.search(dv=3, dc=4, min_distance=26, max_J=3, single_edges=True).code is None


@pytest.mark.slow
def test_a_search_at_a_large_girth():
    result = designer.search(
        dv=3, dc=4, girth=12, min_distance=22, no_trapping_sets=(8, 4), effort=3
    )
    assert truth.girth(result.code) >= 12 and result.code.n <= 400
    assert result.min_distance.lower >= 22
    assert not designer.analyze(result, trapping_sets=(8, 4)).trapping_sets


def test_a_lift_with_no_word_but_zero_has_any_distance():
    result = designer.lift([[1, 1], [0, 1]], min_distance=50, effort=0.1)
    assert result.code.k == 0 and result.required_distance["proved"]


def test_a_search_with_no_time_is_unknown():
    assert designer.search(dv=3, dc=4, min_distance=5000, time_limit=0.3).status == "unknown"


def test_a_short_search_has_an_answer():
    result = designer.search(dv=2, dc=4, min_distance=6, effort=1, threads=1)
    assert truth.girth(result.code) >= 12  # a codeword of a (2, dc) code is a cycle

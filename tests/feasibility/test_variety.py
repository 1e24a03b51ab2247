from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
import truth

import designer


@pytest.mark.parametrize(
    ("J", "L", "dv", "n2", "girth"), [(4, 8, 2, 2, 10), (5, 5, 3, 2, 10), (5, 5, 3, 0, 12)]
)
def test_count_finds_every_class(J, L, dv, n2, girth):
    expected = {
        truth.canonical(m)
        for m in truth.regular_matrices(J, L, dv, 2)
        if (m == 2).sum() == n2 and truth.girth_bound(m, girth) == girth
    }
    details = designer.solve(J=J, L=L, dv=dv, n2=n2, girth=girth, count=100).details
    assert sorted(truth.canonical(np.array(m)) for m in details["protographs"]) == sorted(expected)
    assert details["complete"]


def test_count_stops_at_the_number_asked_for():
    found = designer.solve(J=9, L=12, dv=3, n2=4, count=5).details["protographs"]
    graphs = [designer.Protograph(matrix).to_networkx() for matrix in found]
    assert len(graphs) == 5 and not any(nx.is_isomorphic(*pair) for pair in combinations(graphs, 2))


def test_best_distance_reaches_the_papers_bound():
    result = designer.solve(J=6, L=8, dv=3, n2=6, girth=12, best="distance", effort=0.3)
    assert (
        result.details["distance_bound"]
        == truth.distance_bound(np.asarray(result.protograph))
        >= 174
    )


@pytest.mark.parametrize(("L", "bound"), [(8, 174), (12, 72)])
def test_best_distance_ranges_over_every_n2(L, bound):
    result = designer.solve(J=6, L=L, dv=3, girth=12, best="distance", threads=1)
    assert result.distance_bound == bound
    assert result.parameters["n2"] == result.protograph.n2
    assert result.best["every_class"] and "Every class of any n2" in result.reason


def test_best_distance_calls_a_sample_a_sample():
    result = designer.solve(J=9, L=12, dv=3, best="distance", effort=0.3, threads=1)
    assert not result.best["every_class"] and "in a sample" in result.reason
    assert len(result.best["n2_sampled"]) > 1 and result.distance_bound <= 464


def test_a_back_end_that_only_draws_never_claims_every_class():
    result = designer.solve(J=6, L=8, dv=3, n2=6, girth=12, best="distance", backend="anneal",
                            effort=0.05)  # fmt: skip
    assert result.best["n2_sampled"] == [6] and not result.best["every_class"]


def test_best_distance_of_given_degrees_equals_brute_force():
    rows, columns = [4, 4, 4], [2, 2, 2, 3, 3]
    lines = [[c for c in product(range(3), repeat=3) if sum(c) == d] for d in columns]
    matrices = [m for m in (np.array(c).T for c in product(*lines)) if m.sum(1).tolist() == rows]
    classes = {truth.canonical(m): m for m in matrices}.values()
    allowed = [m for m in classes if truth.girth_bound(m, 10) >= 10]
    largest = max(map(truth.distance_bound, allowed))
    assert largest > max(truth.distance_bound(m) for m in allowed if m.max() == 1)
    result = designer.solve(row_degrees=rows, column_degrees=columns, girth=10, best="distance")
    assert result.distance_bound == largest and result.best["every_class"]


@pytest.mark.parametrize(
    ("L", "largest"), [(8, [120, 112, 124, 126, 136, 142, 174]), (12, [72, 68, 68, 72, 66, 68, 72])]
)
def test_every_class_gets_its_bound(L, largest):
    result = designer.solve(J=6, L=L, dv=3, girth=12, count="all", best="distance", threads=1)
    both = list(zip(result.protographs, result.distance_bounds_of_each, strict=True))
    assert [max(bound for p, bound in both if p.n2 == n2) for n2 in range(7)] == largest
    assert (result.protograph, max(largest)) in both and result.distance_bound == max(largest)
    assert result.best["every_class"]


def test_best_is_not_taken_from_the_first_few():
    with pytest.raises(designer.InputError, match="count all"):
        designer.solve(J=6, L=8, dv=3, girth=12, count=5, best="distance")


def test_best_distance_is_not_fooled_by_a_disconnected_protograph():
    """Two all-ones 3×4 blocks score 24·6 = 144, while their codes have distance 24 at most."""
    result = designer.solve(J=6, L=8, dv=3, n2=0, girth=12, best="distance", effort=1)
    assert nx.is_connected(result.protograph.to_networkx())


def test_best_distance_claims_no_bound_that_it_did_not_compute():
    result = designer.solve(J=63, dc=4, dv=3, n2=0, best="distance", effort=0.1)
    assert result.details["distance_bound"] is None and "largest" not in result.reason
    assert "distance_bound" in result.details["not_computed"]


def test_an_open_n2_counts_over_every_value():
    rows, columns = [2, 2, 4], [1, 2, 3, 2]
    lines = [[c for c in product(range(d + 1), repeat=3) if sum(c) == d] for d in columns]
    matrices = [m for m in (np.array(c).T for c in product(*lines)) if m.sum(1).tolist() == rows]
    classes = {truth.canonical(m) for m in matrices if truth.girth_bound(m, 10) >= 10}
    result = designer.solve(row_degrees=rows, column_degrees=columns, girth=10, count=500)
    assert {truth.canonical(p.matrix) for p in result.protographs} == classes
    assert len(result.protographs) == 11 and "no others of any n2" in result.reason


def test_all_of_a_count_are_saved_or_the_format_is_refused_first(design, tmp_path):
    words = "solve --J 6 --L 6 --dv 3 --n2 0 --girth 12 --count 9 -o"
    assert design(words, "seven.tex").status == 0
    assert (tmp_path / "seven.tex").read_text().count("\\begin{array}") == 7
    refused = design(words, "seven.npy")
    assert refused.status == 2 and not refused.out and ".json, .txt or .tex" in refused.err


@pytest.mark.parametrize(
    ("L", "best"), [(8, [120, 112, 124, 126, 136, 142, 174]), (12, [72, 68, 68, 72, 66, 68, 72])]
)
def test_the_best_bound_for_each_n2_is_exported(tmp_path, L, best):
    """The figures are from a separate program."""
    path = tmp_path / "bounds.csv"
    result = designer.solve(J=6, L=L, dv=3, girth=12, count="all", best="distance", export=path)
    assert [(own["bound"], own["proved"]) for own in result.best_bounds] == [
        (b, True) for b in best
    ]
    assert [int(line.split(",")[-1]) for line in path.read_text().splitlines()[1:]] == best
    place = result.best_bounds[-1]["index"]
    assert truth.distance_bound(result.protographs[place].matrix[:, :8]) >= best[-1]

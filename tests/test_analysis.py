import json
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
import truth
from hypothesis import given, settings

import designer
from designer.analysis.cycles import count_cycles
from designer.analysis.distance import code_distance_bound, protograph_distance_bound
from designer.analysis.pexit import capacity_db, threshold_db
from designer.analysis.polynomials import maximal_minors, polynomial_rank
from designer.analysis.rank import Elimination
from designer.solvers.budget import Budget


@settings(max_examples=200)
@given(truth.codes())
def test_girth_and_cycles_equal_networkx(code):
    matrix = truth.dense(code)
    assert np.array_equal(code.to_sparse().toarray(), matrix)
    girth = nx.girth(truth.tanner_graph(matrix))
    for form in (code, designer.Code.from_matrix(matrix)):
        assert (form.girth or np.inf) == girth
        if girth <= 12:
            counts = truth.cycle_counts(matrix, girth + 2)
            assert [count_cycles(form, g, Budget()) for g in (girth, girth + 2)] == [
                counts[girth],
                counts[girth + 2],
            ]


@settings(max_examples=150)
@given(truth.codes(sizes=(1, 2, 6, 7, 63, 64, 65, 128, 130), entries=(0, 1, 2, 2, 4)))
def test_both_rank_methods_equal_plain_elimination(code):
    expected = truth.rank(truth.dense(code))
    assert Elimination(code, Budget()).rank == polynomial_rank(code, Budget()) == expected


@given(truth.matrices(4, 6, (0, 0, 1, 1, 2, 3)))
def test_protograph_bound_equals_permanents(matrix):
    for punctured in ([], [0])[: 1 + (matrix.shape[1] > 1)]:
        bound = protograph_distance_bound(designer.Protograph(matrix, punctured), 1, Budget())
        assert (bound.value, bound.exhaustive) == (truth.distance_bound(matrix, punctured), True)


@given(truth.codes(sizes=(3, 8, 64, 67), rows=3))
def test_code_bound_equals_polynomial_permanents(code):
    shifts, weights = code.shifts, []
    for subset in combinations(range(code.L), code.J + 1):
        word = np.zeros((code.J + 1, code.z), int)
        for place, left_out in enumerate(subset):
            for columns in permutations(set(subset) - {left_out}):
                for term in product(*(shifts[j][l] for j, l in enumerate(columns))):
                    word[place, -sum(term) % code.z] ^= 1
        assert np.array_equal(maximal_minors(code, subset, Budget()), word)
        weights.append(word.sum())
    bound, ones = code_distance_bound(code, 1, Budget())
    assert bound.value == min(filter(None, weights), default=None)
    assert ones is None or (
        len(ones) == bound.value and not (truth.dense(code)[:, ones].sum(1) % 2).any()
    )


def test_published_protograph_figures(design):
    figures = json.loads(design("analyze --json", truth.DATA / "6x12.txt").out)
    assert (figures["distance_bound"], figures["girth_bound"], figures["n2"]) == (68, 12, 6)
    assert figures["threshold_db"] == pytest.approx(1.10, abs=0.01)
    ar4ja = designer.Protograph([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], [4])
    assert threshold_db(ar4ja) == pytest.approx(0.63, abs=0.03)
    assert capacity_db(0.5) == pytest.approx(0.187, abs=0.001)


def test_tanners_code():
    analysis = designer.analyze(
        designer.Code.from_shifts([[[5**i * 2**j % 31] for j in range(5)] for i in range(3)], 31)
    )
    assert (analysis.n, analysis.k, analysis.girth, analysis.distance_bound) == (155, 64, 8, 24)
    assert analysis.cycles == {"8": 465, "10": 3720}


def test_a_saved_analysis_is_input_to_the_next_command(design):
    code = designer.Code.from_shifts([[[0, 1], [3], [2]]], 7, [2])
    designer.write(code, "code.json")
    assert design("analyze code.json -o figures.json").status == 0
    assert designer.read("figures.json") == code


def test_a_partial_search_says_so(design):
    assert "from a partial search" in design("analyze", truth.DATA / "15x30.txt").out


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_plots_are_written(design, tmp_path, suffix, start):
    designer.write(designer.lift([[2, 1, 1]], girth=6, z=9).code, "code.json")
    for source in (truth.DATA / "9x12.txt", "code.json"):
        assert design(f"analyze --plot out.{suffix}", source).status == 0
        assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)


def test_the_graph_picks_out_exactly_the_witness():
    from matplotlib.figure import Figure

    from designer.plots.matrices import draw_graph

    axes = Figure().subplots()
    draw_graph(axes, designer.Protograph([[2, 1, 0], [1, 1, 1]]))
    assert [len(lines.get_segments()) for lines in axes.collections[:2]] == [1, 5]

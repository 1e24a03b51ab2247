import numpy as np
import pytest
import truth
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import designer
from designer.analysis import distance
from designer.analysis.codewords import Codewords
from designer.analysis.distance import DistanceSearch
from designer.analysis.proving.floors import tree_bound
from designer.running.run import Run


def weights_of(code):
    return truth.codewords(truth.dense(code))[:, code.transmitted()].sum(axis=1)


def small(code, puncture):
    assume(code.n - truth.rank(truth.dense(code)) <= 14)
    return designer.Code.from_shifts(code.shifts, code.z, [0] * (puncture and code.L > 1))


@settings(max_examples=150)
@given(truth.codes(entries=(0, 1, 1, 1, 2)), st.booleans(), st.integers(1, 3))
def test_both_bounds_meet_at_the_distance_of_brute_force(code, puncture, threads):
    code = small(code, puncture)
    search, weights = DistanceSearch(code, Run(threads=threads)), weights_of(code)
    search.close_in(5)
    found = search.finding()
    if len(weights) == 0:
        assert found.lower is found.upper is None
        return
    assert found.lower == found.upper == weights.min()
    assert 0 < found.count <= (weights == weights.min()).sum()
    assert not (truth.dense(code)[:, list(found.codeword)].sum(axis=1) % 2).any()


@settings(max_examples=150)
@given(
    truth.codes(rows=3, sizes=range(3, 14), entries=(0, 1, 1, 1, 2)),
    st.booleans(),
    st.integers(1, 3),
)
def test_the_proof_alone_stops_exactly_at_the_distance(code, puncture, threads):
    """With no other source of words, a search that missed one would raise the bound past it."""
    code = small(code, puncture)
    weights = weights_of(code)
    assume(len(weights))
    search = DistanceSearch(code, Run(threads=threads))
    search.prover.advance(50)
    assert tree_bound(code) <= search.lower == search.words.lightest.weight == weights.min()


def test_tree_bound_is_tight_on_the_smallest_graphs_of_their_girth():
    fano = designer.Code.from_shifts([[[0, 1, 3]]], 7)
    ring = designer.Code.from_shifts([[[0, 1]]], 6)
    assert [(tree_bound(code), weights_of(code).min()) for code in (fano, ring)] == [(4, 4), (6, 6)]


@pytest.mark.parametrize(
    ("name", "n", "k", "weight"),
    [("wimax", 576, 288, 13), ("wifi", 648, 324, 15), ("wifi", 1296, 648, 23)],
)
def test_published_weights(name, n, k, weight):
    search = DistanceSearch(designer.standard(name, n=n, k=k).mother, Run())
    search.find(30, stop_at=weight)
    assert search.finding().upper == weight


def test_the_ccsds_distance_is_proved():
    found = designer.analyze(designer.standard("ccsds", n=128, k=64), time_limit=120).min_distance
    assert (found["lower"], found["upper"], found["count"]) == (14, 14, 16)


def test_a_code_too_long_for_elimination_still_shows_its_light_word(monkeypatch):
    monkeypatch.setattr(distance, "_MOST_GENERATOR_BITS", 0)
    rng = np.random.default_rng(0)
    code = designer.Code.from_shifts(rng.integers(5000, size=(2, 4, 1)).tolist(), 5000)
    search = DistanceSearch(code, Run())
    search.find(0.2)
    assert search.finding().upper == 6  # (J + 1)! for a 2×3 block of circulants


def test_words_that_repeat_within_a_block_are_found_by_folding():
    code = designer.Code.from_shifts(
        [[[s[0] + 31 * (s[0] % 4)] for s in row] for row in truth.tanners_code().shifts], 124
    )
    search = DistanceSearch(code, Run())
    search._find_periodic(0.1)
    assert search.finding().upper <= 4 * 20


def test_a_word_outside_the_code_is_never_shown():
    with pytest.raises(designer.CheckFailed):
        Codewords(truth.tanners_code()).add(np.arange(20))


@given(truth.codes(sizes=range(1, 4)), st.booleans(), st.integers(1, 3))
def test_a_proved_count_is_that_of_every_codeword(code, is_punctured, threads):
    code = designer.Code.from_shifts(code.shifts, code.z, [0] * (is_punctured and code.L > 1))
    weights = truth.codewords(truth.dense(code)) @ code.transmitted().astype(int)
    search = DistanceSearch(code, Run(threads=threads))
    search.close_in(2)
    found = search.finding()
    assert found.count_is_proved == bool(len(weights) and weights.min())
    assert not found.count_is_proved or found.count == (weights == weights.min()).sum()


def test_a_count_is_proved_only_given_time():
    code = designer.standard("ccsds", n=128, k=64).code
    found = designer.analyze(code, time_limit=100)
    assert found.min_distance == found.min_distance | {
        "lower": 14,
        "count": 16,
        "count_proved": True,
    }
    search = DistanceSearch(truth.tanners_code(), Run())
    search.close_in(0.05)
    assert "a lower bound" in search.finding().facts()[1].text

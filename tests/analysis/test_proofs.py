import json
import signal
from itertools import combinations
from math import inf

import numpy as np
import pytest
import truth
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import designer
from designer.analysis.clusters import ClusterGraph, ClusterSearch
from designer.analysis.clusters_kernel import Share
from designer.analysis.codewords import Codewords
from designer.analysis.design_proof import DesignProof
from designer.analysis.distance import DistanceSearch
from designer.analysis.proving import notebook, searches
from designer.analysis.proving.choice import Choice
from designer.analysis.proving.floors import all_weights_are_even
from designer.analysis.proving.growing import Forecast
from designer.compiling.jit import CACHE
from designer.running.run import Run
from designer.solvers.budget import Budget


def kasai(z, *rows):
    """From Kasai, "Classical CPM-LDPC Codes Attaining the Minimum-Distance Bound"."""
    rows = [[[int(shift)] for shift in row.split()] for row in rows]
    return designer.Code.from_shifts([[[0]] * len(rows[0]), *rows], z)


KASAI_96 = kasai(24, "0 1 2 4", "0 7 15 5")
KASAI_115 = kasai(23, "0 1 3 10 14", "0 17 8 11 6", "0 10 14 12 4")
KASAI_225 = kasai(45, "0 1 3 10 14", "0 40 31 33 30")


@pytest.fixture(autouse=True)
def proofs(tmp_path, monkeypatch):
    monkeypatch.setattr(notebook, "private_cache", lambda: tmp_path)
    return tmp_path / "proofs"


def lightest_met(search, code, parts):
    """The least weight that a complete search meets, and how many words have it."""
    words = Codewords(code)
    for part in range(parts):
        done = search.search(part, parts, inf, Budget())
        assert done.is_finished and done.has_every_word
        for bits in done.words:
            words.add(bits)
    return words.lightest and (words.lightest.weight, sum(orbit.size for orbit in words))


def random_code(seed, matrix, z, punctured=()):
    rng = np.random.default_rng(seed)
    shifts = [[rng.permutation(z)[:entry].tolist() for entry in row] for row in matrix]
    return designer.Code.from_shifts(shifts, z, punctured)


@settings(max_examples=400)
@given(
    truth.codes(rows=4, columns=6, sizes=range(1, 12), entries=(0, 1, 1, 1, 1, 2)),
    st.sets(st.integers(0, 5), max_size=2),
    st.sampled_from([1, 2, 7]),
)
def test_each_search_agrees_with_brute_force(code, punctured, parts):
    assume(0 < code.n - truth.rank(truth.dense(code)) <= 15)
    code = designer.Code.from_shifts(code.shifts, code.z, [l for l in punctured if l < code.L - 1])
    weights = truth.codewords(truth.dense(code)) @ code.transmitted().astype(int)
    distance, choice = int(weights.min()), Choice(code, Budget())
    assume(distance > 0)
    assert not (all_weights_are_even(code) and (weights % 2).any())
    every = choice.every_search(distance, distance, Forecast())
    assert len(every) == 3
    for search in every:
        assert lightest_met(search, code, parts) == (distance, (weights == distance).sum())
    for search in choice.every_search(distance - 1, distance - 1, Forecast()):
        assert lightest_met(search, code, parts) is None


@pytest.mark.parametrize(("matrix", "z", "punctured"), [
    ([[1] * 5] * 3, 17, ()),
    ([[1] * 6] * 4, 11, ()),
    ([[2, 0, 1, 1], [1, 1, 2, 0], [0, 2, 0, 2]], 19, ()),
    ([[0, 0, 1, 0, 2], [1, 1, 0, 1, 3], [1, 2, 0, 2, 1]], 13, (4,)),
    (np.random.default_rng(0).random((30, 56)) < 0.17, 1, ()),
])  # fmt: skip
def test_the_searches_agree_beyond_brute_force(matrix, z, punctured):
    for seed in range(4):
        code = random_code(seed, np.array(matrix, int), z, punctured)
        finder = DistanceSearch(code, Run())
        finder.find(0.01)
        weight = finder.finding().upper
        every = Choice(code, Budget()).every_search(weight, weight, Forecast())
        found = [lightest_met(search, code, 5) for search in every if search.effort < 0.5]
        assert len(found) >= 2 and len(set(found)) == 1 and found[0][0] == weight


def test_the_parts_of_a_cluster_search_cover_one_tree():
    """A tie that went by the order of a list once gave each part a tree of its own."""
    code = random_code(1, np.ones((3, 5), int), 13)
    graph = ClusterGraph.of(code)

    def met(share):
        words, _ = ClusterSearch(graph, 12, share).run(inf, Budget())
        return [tuple(bits) for bits in words if len(bits) > share.depth + 1]

    whole = met(Share(3, 0, 1))
    assert len(whole) > 50
    assert sorted(whole) == sorted(word for part in range(3) for word in met(Share(3, part, 3)))


@pytest.mark.parametrize(
    ("code", "distance", "count"),
    [(KASAI_96, 24, 668), (KASAI_115, 30, 23), (truth.tanners_code(), 20, 1023)],
)
def test_published_distances_and_counts(code, distance, count):
    found = designer.analyze(code, time_limit=300).min_distance
    assert (found["lower"], found["upper"], found["count"]) == (distance, distance, count)
    assert found["count_proved"]


def test_the_cheapest_search_is_chosen():
    def chosen(code, weight, effort):
        return Choice(code, Budget()).cheapest(weight, weight, Forecast({weight: effort})).name

    assert chosen(random_code(0, np.ones((9, 10), int), 5), 24, 100) == "enumeration"
    assert chosen(KASAI_115, 28, 100) == "information sets"
    assert chosen(KASAI_225, 22, 2) == "clusters"


def test_too_many_lightest_words_leave_only_their_number_unproved(monkeypatch):
    monkeypatch.setattr(searches, "_MOST_WORDS_OF_A_PART", 3)
    found = designer.analyze(KASAI_96).min_distance
    assert (found["lower"], found["upper"], found["count_proved"]) == (24, 24, False)


def test_a_dense_matrix_shows_its_light_words():
    """The BCH code (63, 36) has distance 11, and its checks are far too heavy to group by."""
    field = [1]
    while len(field) < 63:
        field.append(field[-1] * 2 ^ (0b1000011 if field[-1] >= 32 else 0))
    checks = [
        [field[i * j % 63] >> bit & 1 for i in range(63)]
        for j in (1, 3, 5, 7, 9)
        for bit in range(6)
    ]
    found = designer.analyze(designer.Code.from_matrix(checks), prove_distance=11).min_distance
    assert found["lower"] == found["upper"] == 11


@pytest.mark.parametrize(("distance", "status", "said"), [(24, 0, "proved"), (25, 1, "refuted")])
def test_the_exit_code_is_the_verdict(design, proofs, distance, status, said):
    designer.write(KASAI_96, "code.qc")
    run = design(f"analyze code.qc --prove-distance {distance}")
    assert run.status == status and f"distance {distance}       {said}" in run.out
    assert not list(proofs.glob("*"))


def test_a_proof_that_is_cut_short_is_undecided(design):
    designer.write(designer.standard("wifi", n=1944, k=972), "code.json")
    run = design("analyze code.json --prove-distance 26 --time-limit 2 --json")
    found = json.loads(run.out)
    assert run.status == 3 and found["distance_proof"]["proved"] is None


@pytest.mark.parametrize(
    "words", ["base.txt --prove-distance 4", "code.qc --prove-distance 0", "code.qc --scheduler x"]
)
def test_bad_requests(design, tmp_path, words):
    (tmp_path / "base.txt").write_text("2 1\n1 2\n")
    designer.write(KASAI_96, "code.qc")
    assert design(f"analyze {words}").status == 2


@pytest.mark.slow
def test_a_proof_in_many_short_runs_does_no_part_twice(proofs):
    whole = DesignProof(KASAI_225, 24, Run())
    whole.decide()
    spent, runs = 0.0, 0
    while runs == 0 or list(proofs.glob("*")):
        proof = DesignProof(KASAI_225, 24, Run(threads=1 + runs % 2), notebook.Notebook(KASAI_225))
        proof.decide(whole.spent / 5)
        spent, runs = spent + proof.spent, runs + 1
        assert runs < 12
    found = proof.finding()
    assert runs > 2 and found.was_resumed and (found.status, found.lower) == ("feasible", 24)


def test_nothing_in_a_damaged_notebook_is_believed(proofs):
    DesignProof(KASAI_225, 26, Run(), notebook.Notebook(KASAI_225)).decide(1e-3)
    (path,) = proofs.glob("*")
    digest, text = path.read_text().split("\n")
    pages = {name: page | {"lower": 26} for name, page in json.loads(text).items()}
    path.write_text(f"{digest}\n{json.dumps(pages)}")
    proof = DesignProof(KASAI_225, 26, Run(), notebook.Notebook(KASAI_225))
    proof.decide()
    assert proof.finding().status == "infeasible" and not proof.finding().was_resumed


@pytest.mark.slow
def test_a_killed_proof_resumes_and_shows_the_time_left(spawn, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(CACHE.parent))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    designer.write(kasai(71, "0 47 24 69 39 55", "0 61 41 19 13 58"), tmp_path / "code.qc")
    first = spawn("analyze code.qc --prove-distance 24 --threads 1")
    assert "left to prove distance 24" in first.stderr.readline()
    truth.wait_until(lambda: list(tmp_path.glob("cache/*/proofs/*.json")))
    first.send_signal(signal.SIGKILL)
    first.wait()
    second = spawn("analyze code.qc --prove-distance 24 --json")
    found = json.loads(second.communicate()[0])["distance_proof"]
    assert second.returncode == 0 and found["proved"] and found["resumed"]


def test_a_cluster_gives_the_same_proof(scheduler):
    found = designer.analyze(truth.tanners_code(), prove_distance=20, scheduler=scheduler)
    assert found.distance_proof["proved"] and found.min_distance["lower"] == 20


@pytest.mark.parametrize("seed", range(12))
def test_every_member_is_decided_as_brute_force_has_it(seed):
    """With fillers, partly sent blocks, and for some seeds a second length."""
    rng = np.random.default_rng(seed)
    mother = random_code(seed, np.array([[1, 1, 2, 1, 0], [1, 2, 1, 1, 0], [1, 0, 1, 1, 1]]), 6)
    fillers = int(rng.integers(4))
    lengths = sorted({int(n) for n in rng.integers(20, 30 - fillers, 2)})
    family = designer.Family(mother, fillers=[[0, fillers]], lengths=lengths)
    distance = inf
    for member in family.members:
        words = truth.codewords(truth.dense(member.code))
        distance = min(
            distance, (words[~words[:, member.fillers].any(axis=1)] @ member.copies).min()
        )
    for asked in (max(distance, 1), distance + 1):
        proved = designer.analyze(family, prove_distance=int(asked)).distance_proof["proved"]
        assert proved is bool(asked <= distance)


def test_even_weights_are_seen_from_any_set_of_rows():
    assert all_weights_are_even(KASAI_115)
    hamming = [
        [int(row in own) for size in (1, 2, 3) for own in combinations(range(3), size)]
        for row in range(3)
    ]
    assert not all_weights_are_even(designer.Code.from_matrix(hamming))

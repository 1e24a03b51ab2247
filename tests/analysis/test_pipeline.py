"""Clocks, beside the plain definition in tests/pipeline.py and a count of every order."""

import json
from itertools import permutations

import numpy as np
import pipeline
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st

import designer
from designer.analysis.pipeline import fastest
from designer.analysis.pipeline.cost import PipelineRequest
from designer.running.run import Run


def counted(matrix, latency, iterations, layer_order=None):
    code = designer.Code.from_shifts([[[0] * entry for entry in row] for row in matrix], 3)
    request = PipelineRequest.checked(code, latency, iterations, layer_order)
    return request.pipelines(Run()).to_json()["pipeline"]


def clocks(matrix, order, iterations, latency):
    layers = [np.flatnonzero(matrix[row]).tolist() for row in order]
    return pipeline.clocks(*pipeline.plain_orders(layers), iterations, latency)


single_edges = truth.matrices(rows=6, columns=9, entries=(0, 1)).map(np.asarray)


@given(single_edges.filter(lambda m: m.any(axis=1).all()), st.integers(1, 9), st.integers(1, 6))
def test_the_count_is_that_of_the_definition(matrix, latency, iterations):
    order = list(range(len(matrix)))[::-1]
    found = counted(matrix.tolist(), latency, iterations, order)
    assert [sorted(layer) for layer in found["reads"]] == [
        np.flatnonzero(matrix[row]).tolist() for row in order
    ]
    assert found["clocks"] == pipeline.clocks(found["reads"], found["writes"], iterations, latency)
    assert found["clocks"] == clocks(matrix, order, iterations, latency)
    assert found["clocks"] == iterations * matrix.sum() + found["stalls"] + found["drain"]


@pytest.mark.parametrize("seed", range(12))
def test_cp_sat_alone_finds_and_proves_the_fastest_order(seed, monkeypatch):
    monkeypatch.setattr(fastest, "annealed", lambda _, start, *rest: start)
    monkeypatch.setattr(fastest, "_MOST_LAYERS_LISTED", 0)
    rng = np.random.default_rng(seed)
    matrix = (rng.random((1 + seed % 5, 9)) < 0.35).astype(int)
    matrix[np.arange(len(matrix)), rng.integers(9, size=len(matrix))] = 1
    latency, iterations = int(rng.integers(1, 7)), int(rng.integers(1, 5))
    monkeypatch.setattr("designer.analysis.pipeline.cost._EFFORT", 1e9)
    found = counted(matrix.tolist(), latency, iterations, "fastest")
    orders = permutations(range(len(matrix)))
    assert found["clocks"] == min(clocks(matrix, own, iterations, latency) for own in orders)
    assert found["proved_fastest"] is True


def test_each_member_of_5g_has_its_clocks_and_memory(design, tmp_path):
    family = designer.standard("5g", k=1040, n=3120).code.changed(lengths=[1560, 2080, 3120])
    designer.write(family, "nr.json")
    run = design("analyze nr.json --latency 4 --json --plot p.svg --time-limit 6")
    members = [member["pipeline"] for member in json.loads(run.out)["members"]]
    assert [member["clocks"] for member in members] == [319, 463, 722]
    assert (members[1]["belief_bits"], members[1]["message_bits"]) == (22 * 104 * 8, 8008 * 6)
    assert members[1]["proved_fastest"] is None and "stall" in (tmp_path / "p.svg").read_text()


def test_only_an_order_that_is_proved_says_so(monkeypatch):
    monkeypatch.setattr("designer.analysis.pipeline.cost._EFFORT", 1.0)
    short = PipelineRequest.checked(designer.standard("5g", k=1040, n=1560).code, 4, 5, "fastest")
    (found,) = short.pipelines(Run()).members
    assert (found.clocks, found.is_proved_fastest) == (295, True)
    code = designer.standard("5g", k=1040, n=3120).code
    request = PipelineRequest.checked(code, 4, 5, "fastest")
    (found,) = request.pipelines(Run()).members
    assert found.clocks <= 680 and found.is_proved_fastest is False
    assert "not proved" in found.facts()[-1].text


@pytest.mark.parametrize(("words", "cause"), [
    ("double.json --latency 4", "block (0, 1) has a double edge"),
    ("single.json --iterations 4", "give a latency"), ("single.json --latency 0", "latency"),
    ("single.json --latency 2 --layer-order 0,0", "permutation"),
    ("single.json --latency 2 --layer-order best", "fastest"),
    ("single.json --latency 2 --protograph", "protograph"),
])  # fmt: skip
def test_what_has_no_schedule_is_refused(design, words, cause):
    for name, block in (("single", [1]), ("double", [1, 2])):
        designer.write(
            designer.Code.from_shifts([[[0], block, [3]], [[0], [4], [1]]], 7), f"{name}.json"
        )
    run = design(f"analyze {words}")
    assert run.status == 2 and cause in run.err

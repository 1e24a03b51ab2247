import json
from collections import Counter
from itertools import combinations

import networkx as nx
import pytest
import truth
from hypothesis import assume, given
from hypothesis import strategies as st

import designer
from designer.analysis.trapping import count_trapping_sets
from designer.running.run import Run


def by_brute_force(matrix, largest, most_unsatisfied):
    counts, degrees = Counter(), matrix.sum(axis=0)
    for a in range(1, largest + 1):
        for bits in map(list, combinations(range(matrix.shape[1]), a)):
            met = matrix[:, bits].sum(axis=1)
            odd, b = matrix[met == 1].sum(axis=0), int((met == 1).sum())
            if met.max() > 2 or b > most_unsatisfied or (degrees - odd)[bits].min() < 2:
                continue
            if nx.is_connected(truth.tanner_graph(matrix[:, bits])):
                steady = (2 * odd < degrees) | (degrees == 0)
                counts[a, b, "count"] += 1
                counts[a, b, "absorbing"] += steady[bits].all()
                counts[a, b, "fully_absorbing"] += steady.all()
    return +counts


@given(truth.codes(sizes=(1, 2, 3, 4), columns=4, entries=(0, 1, 1, 1, 2)), st.integers(1, 3))
def test_counts_equal_brute_force(code, threads):
    assume(code.ones)
    found = count_trapping_sets(code, 5, 4, 100, Run(threads=threads))
    counts = Counter(
        {
            (c.a, c.b, key): getattr(c, key)
            for c in found.classes
            for key in ("count", "absorbing", "fully_absorbing")
        }
    )
    assert found.exhaustive_up_to == 5 and +counts == by_brute_force(truth.dense(code), 5, 4)


def test_a_cut_off_count_says_so():
    found = count_trapping_sets(truth.tanners_code(), 14, 4, 0.2, Run())
    assert not found.to_json()["trapping_sets_exhaustive"] and "partial" in found.text()
    assert 5 <= found.exhaustive_up_to < 14 and found.classes[1].count == 155


def test_command(design, tmp_path):
    designer.write(designer.Code.from_shifts([[[0, 1, 3], [0, 2, 7]]], 13), "code.json")
    run = design("analyze code.json --trapping-sets 4,4 --plot sets.png --json")
    assert json.loads(run.out)["trapping_sets"] and (tmp_path / "sets.png").exists()


@pytest.mark.parametrize("sizes", ["4", "a,b", "0,1", "4,4,4", "999,2"])
def test_bad_sizes(sizes):
    with pytest.raises(designer.InputError, match="trapping set"):
        designer.analyze(truth.tanners_code(), trapping_sets=sizes)

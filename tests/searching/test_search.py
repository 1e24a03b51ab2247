import gzip
import json

import numpy as np
import pytest
import truth

import designer
from designer.analysis.distance import DistanceSearch
from designer.running.run import Run

PUBLISHED = sorted((truth.ROOT / "instances" / "codes").glob("*.json*"))


@pytest.mark.slow
def test_search_beats_the_paper_and_repeats():
    first, again = (designer.search(dv=3, dc=4, girth=14, effort=1.5, threads=2) for _ in range(2))
    assert first.to_json() == again.to_json()
    assert first.code.n < 2400 and truth.girth(first.code) >= 14  # the paper's has 3600
    lengths = [runner["n"] for runner in first.details["runners_up"]]
    assert lengths == sorted(lengths) and lengths[0] >= first.code.n


@pytest.mark.slow
def test_double_edges_and_distance_can_be_demanded():
    free = designer.search(dv=3, dc=4, girth=10, effort=0.5, threads=1)
    floor = free.details["distance_bound"] + 10
    strict = designer.search(
        dv=3, dc=4, girth=10, min_n2=2, min_distance_bound=floor, effort=1, threads=1
    )
    for entry in (strict.details | strict.parameters, *strict.details["runners_up"]):
        assert entry["n2"] >= 2 and entry["distance_bound"] >= floor


def test_the_rows_can_be_limited():
    result = designer.search(dv=3, dc=4, girth=10, max_J=6, effort=0.5, threads=1)
    assert max(entry["J"] for entry in (result.parameters, *result.details["runners_up"])) <= 6


def test_bad_weights(design):
    assert design("search --dv 3 --dc 4 --max-J 0").status == 2
    assert design("search --dv 4 --dc 4").status == 2
    assert design("search --dv 9 --dc 90 --girth 20").status == 2


@pytest.mark.parametrize("path", PUBLISHED, ids=lambda path: path.name)
def test_published_codes_have_their_girth(path):
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    stated, code = json.loads(text), designer.read(path)
    assert truth.girth(code) == stated["code"]["girth"] >= stated["parameters"]["girth"]
    assert set(np.sum(stated["protograph"], axis=0)) == {stated["parameters"]["dv"]}
    assert set(np.sum(stated["protograph"], axis=1)) == {stated["parameters"]["dc"]}
    assert code.protograph.tolist() == stated["protograph"]
    command = f"-o {path.name.removesuffix('.gz')}`"
    [row] = [r for r in (path.parent / "README.md").read_text().splitlines() if command in r]
    assert f"| {stated['code']['girth']} | {code.n:,} |" in row


def test_a_demanded_distance_is_not_met_by_separate_codes():
    result = designer.search(dv=3, dc=4, girth=8, min_distance_bound=40, effort=0.5, threads=1)
    assert len(truth.components(result.protograph.matrix)) == result.details["components"] == 1


@pytest.mark.parametrize(
    "path", sorted(PUBLISHED[0].parent.glob("distance/*.json")), ids=lambda path: path.stem
)
def test_published_codes_have_their_distance(path):
    """By brute force where k is small, and else by a search with another seed."""
    _, dc, distance, edges = path.stem.split("-")
    code, distance = designer.read(path), int(distance[1:])
    matrix = truth.dense(code)
    assert set(matrix.sum(axis=0)) == {3} and set(matrix.sum(axis=1)) == {int(dc[2:])}
    assert (code.protograph.n2 > 0) == (edges == "double")
    assert f"[n = {code.n}]({path.name})" in (path.parent / "README.md").read_text()
    if code.k <= 16:
        assert truth.codewords(matrix).sum(axis=1).min() == distance
    else:
        search = DistanceSearch(code, Run(seed=7))
        search.find(0.2)
        assert search.words.lightest.weight == distance

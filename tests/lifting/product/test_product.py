from itertools import combinations

import numpy as np
import pytest
import truth

import designer
from designer.compiling.jit import random_state
from designer.lifting.product.beam import Orbits, beam_pass, make_tables
from designer.lifting.product.rules_kernel import make_rules
from designer.lifting.product.search import ProductSearch, walk_crossings


def tables_of(rows, z, girth):
    return make_tables(*make_rules(walk_crossings(len(rows), girth), np.array(rows), z), z)


def finish(search):
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


def run_beam(tables, orbits):
    return finish(beam_pass(tables, orbits, 10_000, random_state(np.random.default_rng(0))))


def code_of(rows, columns, z):
    return designer.Code.from_shifts([[[a * c % z] for c in columns] for a in rows], z)


@pytest.mark.parametrize(
    ("rows", "z", "girth"),
    [
        ([0, 1, 3], 11, 8),
        ([0, 1, 2, 4], 15, 8),
        ([0, 1, 8], 19, 10),
        ([0, 1, 5], 21, 10),
        ([0, 1, 6], 31, 12),
    ],
)
def test_it_finds_as_many_columns_as_brute_force(rows, z, girth):
    most = max(
        2 + more
        for more in range(3)
        for others in combinations(range(2, z), more)
        if more == 0 or (code_of(rows, [0, 1, *others], z).girth or girth) >= girth
    )
    tables = tables_of(rows, z, girth)
    for wanted in (3, 4):
        outcome = run_beam(tables, Orbits(1, 1, wanted - 1, True))
        assert (outcome.columns is not None) == (wanted <= most)
        assert outcome.columns is not None or outcome.saw_every_set


@pytest.mark.parametrize(
    ("rows", "z", "girth", "h", "q"),
    [([0, 1, 5], 37, 8, 10, 3), ([0, 1, 3], 30, 8, 29, 2), ([0, 1, 7], 109, 10, 45, 3),
     ([0, 1, 40], 601, 12, 24, 3), ([0, 1, 9], 601, 12, 24, 3), ([0, 1, 4, 6], 31, 8, 5, 3)],
)  # fmt: skip
def test_it_finds_a_second_orbit_exactly_when_there_is_one(rows, z, girth, h, q):
    def has_girth(columns):
        return (code_of(rows, columns, z).girth or girth) >= girth

    orbit = [pow(h, i, z) for i in range(q)]
    exists = any(has_girth(orbit + [x * y % z for y in orbit]) for x in range(2, z))
    found = run_beam(tables_of(rows, z, girth), Orbits(h, q, 2, False)).columns
    assert (found is not None) == exists
    assert found is None or has_girth(found.tolist())


@pytest.mark.parametrize(
    ("shape", "girth", "published"),
    [((3, 6), 10, 91), ((7, 4), 10, 247), ((3, 5), 12, 151), ((5, 11), 8, 89), ((3, 8), 12, 619)],
)
def test_it_meets_tasdighi_and_boutillons_sizes(shape, girth, published):
    protograph = designer.Protograph(np.ones(shape, int))
    search = ProductSearch(protograph, girth, np.random.default_rng(0))
    _, found = search.advance(range(published - 10, published + 1), 2e9)
    assert truth.girth(designer.Code(shape, found.z, *protograph.edges(), found.values)) >= girth


@pytest.mark.parametrize(
    "path", sorted(truth.ROOT.glob("instances/all-ones/*.qc")), ids=lambda path: path.stem
)
def test_published_lifts_have_their_girth_and_size(path):
    code, (size, girth) = designer.read(path), path.stem.split("-girth")
    assert (code.protograph.matrix == 1).all() and size == f"{code.J}x{code.L}"
    assert truth.girth(code) >= int(girth)
    assert f"`{path.name}` | {code.z} |" in (path.parent / "README.md").read_text()

from itertools import combinations

import numpy as np
import pytest
import truth

import designer
from designer.jit import random_state
from designer.lifting import product_kernel
from designer.lifting.product import ProductSearch, walk_crossings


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
    rules = product_kernel.make_rules(walk_crossings(len(rows), girth), np.array(rows), z)
    for wanted in (3, 4):
        chosen, random = np.zeros(9, np.int64), random_state(np.random.default_rng(0))
        state, _ = product_kernel.grow(
            *rules, z, 1, 1, True, wanted, 1e7, random, chosen, np.zeros(9, np.int64)
        )
        assert (state == product_kernel.FOUND) == (wanted <= most)


@pytest.mark.parametrize(
    ("shape", "girth", "published"),
    [((3, 6), 10, 91), ((7, 4), 10, 247), ((3, 5), 12, 151), ((5, 11), 8, 89)],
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

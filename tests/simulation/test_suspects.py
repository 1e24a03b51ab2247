import numpy as np
import pytest
import truth

import designer
from designer.analysis.codewords import orbit_of
from designer.codes.decoder_spec import DecoderSpec
from designer.running.run import Run
from designer.simulation.floors.suspects import trapping_sets
from designer.simulation.link import Link


def kind_of(code, orbit):
    matrix = code.to_sparse().toarray()
    return len(orbit.bits), int((matrix[:, list(orbit.bits)].sum(axis=1) % 2).sum())


def test_the_beam_finds_the_published_sets_of_tanners_code():
    """Its 155 (5, 3) sets and 465 (8, 2) sets fall into orbits of 31."""
    code = truth.tanners_code()
    found = trapping_sets(Link.of(code), 0.3, Run())
    kinds = [kind_of(code, orbit) for orbit in found]
    assert len(set(found)) == len(found)
    assert kinds.count((5, 3)) == 5 and kinds.count((8, 2)) == 15
    assert kinds.index((8, 2)) < kinds.index((4, 4))


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_a_dense_set_among_many_chains_of_degree_two(seed):
    """Six bits of degree 4 are planted so that they make a codeword."""
    rng, z = np.random.default_rng(seed), 211
    shifts = [[[int(rng.integers(z))] for _ in range(40)] for _ in range(4)]
    for row in range(4):
        shifts[row] += [[], [], []]
    for column in range(3):
        shifts[column][40 + column] = shifts[column + 1][40 + column] = [0]
    # In each row, the six planted columns meet in three pairs. No pair meets twice.
    pairings = ["01 23 45", "02 14 35", "03 15 24", "04 13 25"]
    for row, pairs in enumerate(pairings):
        for first, second in pairs.split():
            shifts[row][int(second)] = shifts[row][int(first)]
    code = designer.Code.from_shifts(shifts, z)
    planted = orbit_of(code, np.arange(6) * z)
    assert kind_of(code, planted) == (6, 0)
    assert trapping_sets(Link.of(code, DecoderSpec("min-sum")), 0.3, Run(seed=seed))[0] == planted


def test_a_search_through_a_column_gives_only_sets_with_a_bit_in_it():
    code = designer.peg(n=240, k=120, dv=3, z=20)
    found = trapping_sets(Link.of(code), 0.02, Run(), np.array([7]))
    assert found and all(7 in np.array(orbit.bits) // 20 for orbit in found)


def test_a_check_with_a_bit_of_degree_one_is_satisfied_by_that_bit():
    code = designer.standard("5g", n=240, k=80).family.member().code
    matrix = code.to_sparse().toarray()
    has_single = matrix[:, matrix.sum(axis=0) == 1].any(axis=1)
    found = trapping_sets(Link.of(code), 0.02, Run())
    assert has_single.any() and found
    assert not any((matrix[has_single][:, list(own.bits)].sum(axis=1) % 2).any() for own in found)


def test_a_graph_without_cycles_has_no_sets():
    link = Link.of(designer.Code.from_matrix([[1, 1, 0], [0, 1, 1]]))
    assert trapping_sets(link, 0.01, Run()) == []

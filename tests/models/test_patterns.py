from itertools import combinations

import networkx as nx
import pytest
import truth

import designer


@pytest.mark.parametrize("length", range(6, 28, 2))
def test_each_pattern_forces_its_length_and_is_distinct(length):
    found = designer.patterns(length)
    for pattern in found:
        matrix = pattern.to_matrix()
        assert truth.girth_bound(matrix) == length
        assert designer.shortest_inevitable_cycle(matrix.T).pattern == pattern
        assert pattern.has_multiple_edges == (matrix.max() > 1)
    assert not any(
        nx.is_isomorphic(a.to_networkx(), b.to_networkx()) for a, b in combinations(found, 2)
    )


def test_pattern_counts_are_those_of_table_1():
    assert [len(designer.patterns(length)) for length in range(4, 22, 2)] == [
        0,
        1,
        1,
        1,
        3,
        2,
        5,
        3,
        8,
    ]

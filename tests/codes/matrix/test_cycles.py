import networkx as nx
import numpy as np
import truth
from hypothesis import given, settings

import designer
from designer.codes.matrix.cycles import count_cycles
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

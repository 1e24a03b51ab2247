import numpy as np
import pytest
import truth

import designer
from designer.constructions import steiner
from designer.constructions.configurations import parallel_class
from designer.constructions.difference_triangles import difference_triangle_set
from designer.constructions.pairwise_balanced import pairwise_balanced_design
from designer.models.isomorphism import are_isomorphic


def off_diagonal(matrix):
    return set((matrix @ matrix.T)[~np.eye(len(matrix), dtype=bool)])


def allowed_row_weights(J):
    """The inequalities in the proof of Theorem 4, not its statement."""
    upper = min(3 * (J - 2) / 4, (J - 1) * (J - 2) / (2 * (J - 4)))
    return [dc for dc in range(4, J) if J * dc % 3 == 0 and (J - 2) / 2 <= dc <= upper]


@pytest.mark.parametrize("J", [*range(6, 46), *range(197, 203)])
def test_exactly_the_sizes_of_theorem_4(J):
    for dc in range(max(4, J // 2 - 3), J // 2 + 4):
        if J * dc % 3 == 0:
            result = designer.construct(J=J, dc=dc, n2=J - 2)
            assert result.status == ("feasible" if dc in allowed_row_weights(J) else "infeasible")
            if result:
                matrix = np.asarray(result.protograph)
                assert (matrix == 2).sum() == J - 2 and set(matrix.sum(1)) == {dc}
                assert J > 15 or truth.girth_bound(matrix, 14) == 14


@pytest.mark.parametrize("v", range(3, 100, 2))
def test_every_pair_lies_in_one_block(v):
    design = pairwise_balanced_design(v) if v % 6 == 5 else steiner.steiner_triple_system(v)
    matrix = design.to_matrix()
    assert off_diagonal(matrix) == {1}
    assert sorted(matrix.sum(0))[::-1][:2] in ([3], [5], [5 if v % 6 == 5 else 3, 3])


def test_parallel_classes_and_difference_triangles():
    for n in range(2, 67):
        blocks = parallel_class(6 * n + 1)
        assert sorted(sum(blocks, ())) == list(range(6 * n))
        assert n > 15 or set(blocks) <= set(steiner.steiner_triple_system(6 * n + 1).blocks)
        differences = [d for _, a, b in difference_triangle_set(n) for d in (a, b, b - a)]
        assert len(set(differences)) == 3 * n and max(differences) == 3 * n + (n % 4 > 1)


@pytest.mark.parametrize(
    ("J", "dv", "dc"),
    [
        *((J, 3, J) for J in range(3, 63, 3)),
        (12, 4, 8),
        (20, 5, 10),
        (18, 4, 12),
        (30, 5, 15),
        (30, 6, 12),
    ],
)
def test_balanced_ternary_designs(J, dv, dc):
    matrix = np.asarray(designer.construct(J=J, dv=dv, dc=dc, girth=12).protograph)
    assert off_diagonal(matrix) == {2} and set((matrix == 2).sum(1)) == {1}


@pytest.mark.parametrize(
    ("J", "dv", "dc", "girth", "n2"), [(15, 3, 6, 14, 12), (28, 4, 7, 14, 21), (6, 3, 4, 12, 6)]
)
def test_examples(J, dv, dc, girth, n2):
    matrix = np.asarray(designer.construct(J=J, dv=dv, dc=dc, girth=girth).protograph)
    assert (matrix == 2).sum() == n2 and truth.girth_bound(matrix, girth) == girth


def test_order_6_is_the_papers_own_matrix():
    built = designer.construct(J=6, dc=6, girth=12).protograph.matrix
    assert are_isomorphic(built, truth.protograph("6x12"))


def test_a_broken_design_fails_its_own_check(monkeypatch):
    monkeypatch.setattr(steiner, "midpoint", lambda order, x, y: x)
    with pytest.raises(designer.CheckFailed):
        steiner.steiner_triple_system(9)


def test_exit_codes(design):
    assert design("construct --J 11 --dc 6").status == 0
    assert design("construct --J 16 --dc 6").status == 3
    assert design("construct --J 42 --dc 12 --dv 8 --girth 12").status == 3
    assert design("construct --J 16 --dc 6 --n2 14").status == 1
    assert design("construct --J 16 --dc 7").status == 2

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import designer
from designer.constructions import covering
from designer.constructions.groups import groups_of_order
from designer.constructions.orbits import OrbitSearch, actions
from designer.solvers.budget import Budget
from designer.solvers.problem import Status


@pytest.mark.parametrize(("order", "groups"), [(6, 2), (12, 5), (18, 4), (21, 2), (30, 4), (42, 6)])
def test_the_tables_are_groups(order, groups):
    """Every group of these orders, but for one of order 18."""
    assert groups <= len(groups_of_order(order)) <= groups + (order == 18)
    for group in groups_of_order(order):
        table, every = group.table, np.arange(order)
        assert (table[0] == every).all() and (np.sort(table, axis=1) == every).all()
        assert (table[table] == table[:, table]).all()


@pytest.mark.parametrize(("order", "name", "classes"), [(24, "S4", 11), (60, "A5", 9)])
def test_published_classes_of_subgroups(order, name, classes):
    (group,) = (group for group in groups_of_order(order) if group.name == name)
    assert len(group.subgroups) == classes


@given(st.integers(0, 999), st.sampled_from([1, 20]))
def test_both_choosers_equal_brute_force(seed, width):
    rng = np.random.default_rng(seed)
    covers = rng.choice([0, 0, 0, 1, 1, 2], (6, 4)).astype(np.int8)
    covers = np.tile(covers[covers.any(axis=1)], width)
    exists = any((times @ covers == 2).all() for times in product(range(3), repeat=len(covers)))
    for status, chosen in covering.by_solver(covers, 9, Budget()), covering.depth_first(covers, 9):
        assert status is (Status.FEASIBLE if exists else Status.INFEASIBLE)
        assert not exists or (covers[chosen].sum(axis=0) == 2).all()


def test_a_group_is_ruled_out_only_if_no_design_has_it():
    """Every design on 6 points is among the protographs that the ordered search lists."""
    every = designer.solve(J=6, L=12, dv=3, n2=6, girth=12, count="all").protographs
    designs = [p.matrix for p in every if (p.matrix @ p.matrix.T == 2 + 6 * np.eye(6)).all()]
    orders = np.array(
        [np.argsort(own) for own in product(range(6), repeat=6) if len(set(own)) == 6]
    )
    labelled = {tuple(sorted(map(tuple, m[order].T))) for m in designs for order in orders}
    answers = set()
    for order, orbits in product(range(2, 13), range(1, 6)):
        for action in (a for g in groups_of_order(order) for a in actions(g, 6, orbits)):
            images = action.images()
            exists = any(
                all(tuple(sorted(map(tuple, np.array(own)[:, g]))) == own for g in images)
                for own in labelled
            )
            status, _ = OrbitSearch(action, 3).solve(5, Budget())
            assert status is (Status.FEASIBLE if exists else Status.INFEASIBLE), str(action)
            answers.add(status)
    assert len(answers) == 2

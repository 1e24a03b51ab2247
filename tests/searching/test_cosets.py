from collections import Counter

import numpy as np
import pytest
import truth

import designer
from designer.running.run import Run
from designer.searching.coset_graph import quasi_cyclic
from designer.searching.coset_walks import Programs
from designer.searching.cosets import CosetSearch
from designer.searching.cosets_kernel import Pools, fill_second_letter, try_choices
from designer.searching.demands import Demands
from designer.searching.leaderboard import Leaderboard
from designer.searching.linear_groups import Group, Matrices, groups
from designer.searching.quotients import quotients


def products_with(group, element, **side):
    out = np.empty(group.size, np.uint16)
    group.multiply(int(element), out, **side)
    return out


@pytest.mark.parametrize("group", list(groups(60, 720, 2)), ids=str)
def test_each_is_a_group_with_the_orders_that_it_states(group):
    table = np.array([products_with(group, x, on_the_left=True) for x in range(group.size)])
    every = np.arange(group.size)
    assert (table[0] == every).all() and (np.sort(table) == every).all()
    for x in np.random.default_rng(0).integers(group.size, size=4):
        assert (products_with(group, x) == table[:, x]).all()
        assert (table[table[x]] == table[x][table]).all()  # associative
    orders, power = np.zeros(group.size, int), every
    for exponent in range(1, 200):
        orders[(power == 0) & (orders == 0)] = exponent
        power = table[power, every]
    assert Counter(orders.tolist()) == group.elements_by_order


def test_known_groups():
    assert Group(Matrices(5, 1, 2)).elements_by_order == {1: 1, 2: 15, 3: 20, 5: 24}  # A5
    assert Group(Matrices(9, 1, 2)).elements_by_order == {1: 1, 2: 45, 3: 80, 4: 90, 5: 144}  # A6


@pytest.mark.parametrize("weights", [(3, 4), (2, 4), (3, 6)])
def test_the_programs_accept_exactly_the_graphs_that_have_the_girth(weights):
    group, rng, verdicts = Group(Matrices(13, 1, 2)), np.random.default_rng(0), Counter()
    for quotient in list(quotients(*weights))[:14]:
        programs = Programs(quotient, 8)
        orders = quotient.unknowns + (1,) * programs.is_split
        for _ in range(6 if all(map(group.choices, orders)) else 0):
            tables = np.tile(np.arange(group.size, dtype=np.uint16), (1 + 2 * len(orders), 1))
            for unknown, order in enumerate(orders):
                tables[1 + 2 * unknown] = products_with(group, group.draw(order, 1, rng)[0])
                fill_second_letter(tables[1 + 2 * unknown], order, tables[2 + 2 * unknown])
            numbers = np.arange(len(orders))
            is_accepted, _, _ = try_choices(
                programs.parts,
                Pools(tables, numbers, 1),
                0.5,
                1e9,
                np.ones(1, np.uint64),
                numbers.copy(),
            )
            protograph, shifts = quasi_cyclic(group, quotient, tables[1::2], tables[2::2])
            assert set(protograph.matrix.sum(0)) == {weights[0]}
            assert set(protograph.matrix.sum(1)) == {weights[1]}
            rows, columns = protograph.edges()
            if len(set(zip(rows, columns, shifts.values, strict=True))) < len(rows):
                assert not is_accepted  # two edges with the same ends
                continue
            code = designer.Code(protograph.matrix.shape, shifts.z, rows, columns, shifts.values)
            assert is_accepted == (code.girth >= 8)
            verdicts[is_accepted] += 1
    assert verdicts[True] and verdicts[False]


def test_it_finds_a_short_code_within_the_rows_allowed():
    demands, run = Demands(3, 4, 12, range(99), 40, None), Run.checked(None, 0, 1)
    board = Leaderboard(demands, run)
    CosetSearch(demands, run).run(board, 0.3, run.budget)
    assert all(entry.code.J <= 40 for entry in board.entries)
    best = board.entries[0].code
    assert truth.girth(best) >= 12 and best.n <= 800  # the paper's 6×8 code has 800

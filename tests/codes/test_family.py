import itertools

import numpy as np
import pytest

from designer import Code, InputError
from designer.codes.family import Family

# Two rows of a core, and two rows that each add a parity block of their own.
NESTED = Code.from_shifts(
    [
        [[0], [1], [0], [], [], []],
        [[2], [0, 1], [1], [0], [], []],
        [[1], [], [], [2], [0], []],
        [[], [2], [0], [], [], [0]],
    ],
    3,
)


def codewords(code):
    words = np.array(list(itertools.product((0, 1), repeat=code.n)), np.uint8)
    return words[~(code.to_sparse() @ words.T % 2).any(axis=0)]


@pytest.mark.parametrize(("n", "rows"), [(7, 2), (8, 2), (9, 3), (11, 3), (12, 4), (20, 4)])
def test_a_member_sends_the_words_of_its_mother(n, rows):
    family = Family(NESTED, fillers=[(5, 6)], transmit=[(3, 5), (6, 18)], layer_order=[3, 1, 2, 0])
    member = family.member(n)
    order = ([3, 4, *range(6, 18)] * 2)[:n]
    whole, own = (words[words[:, 5] == 0] for words in map(codewords, (NESTED, member.code)))
    assert rows == member.code.J
    assert sorted(own[:, member.sent].tolist()) == sorted(whole[:, order].tolist())
    assert 2**member.k == len(whole) == len(codewords(member.shortened))
    assert member.shortened.sent == len(set(order))
    assert member.layer_order == tuple(row for row in (3, 1, 2, 0) if row < rows)
    assert Family.from_settings(NESTED, family.settings()) == family


def test_whole_blocks_of_fillers_leave_a_quasi_cyclic_code():
    shortened = Family(NESTED, fillers=[(0, 3)], transmit=[(6, 18)]).member().shortened
    assert shortened == Code.from_shifts([row[1:] for row in NESTED.shifts], 3, [0])


def test_a_code_is_a_family_of_one_with_the_same_identity():
    code = Code.from_shifts(NESTED.shifts, 3, [0, 5])
    family = Family(code)
    assert family.is_plain
    assert family.member().identity() == code.identity() != family.member(11).identity()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fillers": [(0, 19)]}, "a stop in fillers"),
        ({"fillers": [3]}, "pairs"),
        ({"fillers": [(0, 2)], "transmit": [(1, 5)]}, "bit 1 is both"),
        ({"transmit": []}, "no bit"),
        ({"layer_order": [0, 1, 1, 2]}, "row 1 2 times"),
        ({"lengths": [12, 9]}, "must rise"),
    ],
)
def test_bad_values_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Family(NESTED, **options)

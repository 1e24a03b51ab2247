"""Which rows may still share a column, and which row is the hardest to finish.

A new column through rows a and b gives every cycle Z a walk that leaves it and comes back, of
d(a, Z) + 2 + d(b, Z) steps. With Z that makes a theta graph or a dumbbell, whose steps are theirs
together. So the two rows are barred if that sum is within reach.
"""

from typing import Any

from ...compiling.jit import inner
from ...compiling.simd import lowest_bit, ones_in

NO_ROW, STUCK = -1, -2
_ABOVE_ANY_DEGREE = 1 << 12
# The steps of T(1,1,1), T(2,2,2), T(3,3,1) and D(4,4;0).
_TRIPLE_EDGE, _THREE_MEETINGS, _EDGE_ON_TWO_SQUARES, _ROW_ON_TWO_SQUARES = 3, 6, 7, 8


@inner
def _bar_around(steps: int, rows: int, beside: int, outlook: Any) -> None:
    """For a cycle through `rows`, whose columns hold `beside`, with `steps` to spare."""
    near = outlook.near
    near[0], near[1] = rows, beside
    for distance in range(2, steps + 1):
        near[distance], rest = near[distance - 1], near[distance - 2]
        while rest:
            near[distance] |= outlook.meets[lowest_bit(rest)]
            rest &= rest - 1
    for distance in range(steps + 1):
        rest = near[distance]
        while rest:
            outlook.barred[lowest_bit(rest)] |= near[steps - distance]
            rest &= rest - 1


@inner
def _bar_from_pair(board: Any, reach: int, x: int, a: int, b: int, outlook: Any) -> None:
    """For the cycles of 4 and 6 that start at row a, cross column x to b, and go on by column y."""
    rows_of = board.column_rows
    for place in range(board.row_sizes[b]):
        y = board.row_columns[b, place]
        if y > x and board.entries[a, y]:
            _bar_around(reach - 6, 1 << a | 1 << b, rows_of[x] | rows_of[y], outlook)
        # Each 6-cycle is met once, with a < b < c.
        thirds = rows_of[y] & outlook.meets[a] & -(2 << b) if y != x and reach >= 8 else 0
        while thirds:
            c = lowest_bit(thirds)
            thirds &= thirds - 1
            for last_place in range(board.row_sizes[c]):
                w = board.row_columns[c, last_place]
                if w != x and w != y and board.entries[a, w]:
                    beside = rows_of[x] | rows_of[y] | rows_of[w]
                    _bar_around(reach - 8, 1 << a | 1 << b | 1 << c, beside, outlook)


@inner
def find_barred(board: Any, filled: int, reach: int, outlook: Any) -> int:
    """Fills `meets` and `barred`, and returns the doubled rows. Reach is at most 9."""
    J, doubled = len(board.left), 0
    for row in range(J):
        outlook.meets[row] = outlook.barred[row] = 0
        for place in range(board.row_sizes[row]):
            outlook.meets[row] |= board.column_rows[board.row_columns[row, place]]
    for x in range(filled):
        rest = board.column_rows[x]
        while rest:
            a = lowest_bit(rest)
            rest &= rest - 1
            if board.entries[a, x] > 1:
                doubled |= 1 << a
                _bar_around(reach - 4, 1 << a, board.column_rows[x], outlook)
            others = rest if reach >= 6 else 0
            while others:
                _bar_from_pair(board, reach, x, a, lowest_bit(others), outlook)
                others &= others - 1
    return doubled


@inner
def _find_partners(board: Any, outlook: Any, lightest: int) -> None:
    """Two rows can share a column only if enough others can join them."""
    J, unfinished, partners = len(board.left), 0, outlook.partners
    for row in range(J):
        unfinished |= int(board.left[row] > 0) << row
    for row in range(J):
        partners[row] = unfinished & ~outlook.barred[row] & ~(1 << row) if board.left[row] else 0
    for row in range(J):
        rest = partners[row] & -(2 << row)
        while rest:
            other = lowest_bit(rest)
            rest &= rest - 1
            if ones_in(partners[row] & partners[other]) < lightest - 2:
                partners[row] &= ~(1 << other)
                partners[other] &= ~(1 << row)


@inner
def _meetings_open_to(row: int, board: Any, outlook: Any, reach: int, doubled: int) -> int:
    """The most times that it can still meet other rows, in columns of single edges."""
    left, rest = board.left[row], outlook.partners[row]
    once, again = ones_in(rest), 0
    while rest:
        other = lowest_bit(rest)
        rest &= rest - 1
        most = min(left, board.left[other])
        if reach >= _THREE_MEETINGS:
            # D(4,2;0) has as many steps, and lets a doubled row meet another only once.
            has_met, is_doubled = outlook.meets[row] >> other & 1, doubled & (1 << row | 1 << other)
            most = min(most, 1 if has_met or is_doubled else 2)
        again += most - 1
    if reach >= _EDGE_ON_TWO_SQUARES:
        again = min(again, left // 2)
    if reach >= _ROW_ON_TWO_SQUARES:
        again = min(again, 1)
    return once + again


@inner
def hardest_rows(board: Any, task: Any, outlook: Any, doubled: int, may_double: bool) -> Any:
    """A row that lacks edges, and one that it must meet or NO_ROW; STUCK if it can't be finished.

    Some column of every completion holds those rows.
    """
    lightest = 0  # where a cell can take several edges, nothing is counted
    if not may_double and task.reach >= _TRIPLE_EDGE:
        lightest = task.kind_degrees[0]
        for kind in range(len(board.unplaced)):
            if board.unplaced[kind]:
                lightest = min(lightest, task.kind_degrees[kind])
    _find_partners(board, outlook, lightest)
    hardest, least, is_tight = NO_ROW, 1 << 60, False
    for row in range(len(board.left)):
        left = board.left[row]
        if left == 0:
            continue
        spare = _meetings_open_to(row, board, outlook, task.reach, doubled) - left * (lightest - 1)
        if spare < 0:
            return STUCK, NO_ROW
        # Fewest partners first, and then fewest edges. Other orders searched up to 30 times more.
        ease = ones_in(outlook.partners[row]) * _ABOVE_ANY_DEGREE + left
        if ease < least:
            hardest, least, is_tight = row, ease, spare == 0
    partner, fewest = NO_ROW, 1 << 60
    rest = outlook.partners[hardest] if is_tight else 0
    while rest:
        other = lowest_bit(rest)
        rest &= rest - 1
        if ones_in(outlook.partners[hardest] & outlook.partners[other]) < fewest:
            partner, fewest = other, ones_in(outlook.partners[hardest] & outlook.partners[other])
    return hardest, partner

"""Add one column to partial matrices in every way that a completion could, up to isomorphism.

While double edges are lacking, the next column is any that has one. After that it is any through
the row that is hardest to finish. Either way, every completion holds one of these columns.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import inlined, inner, kernel
from ...compiling.simd import lowest_bit
from ...models.arrays import Array
from ...models.irregular import OPEN
from .board import ANY
from .canonical_kernel import REFINEMENTS, find_twins, label
from .outlook_kernel import NO_ROW, STUCK, find_barred, hardest_rows
from .patterns_kernel import completes_a_pattern

# The fields of Room.tally. Work is in units of some 10 ns.
CHILDREN, WORK, CANDIDATES = range(3)
_WORK_PER_CANDIDATE, _WORK_PER_LINE, _LINES_PER_REFINEMENT = 3, 8, 1


class Room(NamedTuple):
    """`column` has the entries of the column in the making, and `room` the most that each may be.

    `elder[j]` is the last row before j that could stand in for it.
    """

    board: Any
    outlook: Any
    childs_outlook: Any
    labeller: Any
    column: Array
    room: Array
    elder: Array
    picks: Array
    untried: Array
    pattern_scratch: Array
    tally: Array


@inner
def _put(board: Any, index: int, sign: int) -> int:
    """Enter the column `index` of the lists, or with sign -1 take it out. Returns its 2s."""
    J, rows, twos = len(board.left), 0, 0
    board.unplaced[board.columns[index, 0]] -= sign
    for slot in range(1, board.columns.shape[1]):
        row = board.columns[index, slot]
        if row < J:
            board.left[row] -= sign
            board.entries[row, index] += sign
            rows |= 1 << row
    board.column_rows[index] = rows
    while rows:
        row = lowest_bit(rows)
        rows &= rows - 1
        if sign > 0:
            board.row_columns[row, board.row_sizes[row]] = index
        board.row_sizes[row] += sign
        twos += board.entries[row, index] == 2
    return twos


@inner
def _may_double(task: Any, doubles: int) -> bool:
    return task.n2 == ANY or doubles < task.n2


@inlined
def _try(task: Any, work: Any, kind: int, filled: int, doubles: int, children: Array) -> None:
    """Add `work.column`, and keep the canonical form if the matrix might still be completed."""
    board, J, slot = work.board, len(work.column), 1
    board.columns[filled, 0] = kind
    for row in range(J):
        for _ in range(work.column[row]):
            board.columns[filled, slot] = row
            slot += 1
    for padding in range(slot, board.columns.shape[1]):
        board.columns[filled, padding] = J
    doubles += _put(board, filled, 1)
    work.tally[WORK] += _WORK_PER_LINE * (J + filled)
    is_alive = not completes_a_pattern(board, task.plans, filled, work.pattern_scratch)
    if filled + 1 == len(board.columns):
        is_alive &= task.n2 == ANY or doubles == task.n2
    elif is_alive:
        doubled = find_barred(board, filled + 1, task.reach, work.childs_outlook)
        may_double = _may_double(task, doubles)
        is_alive = hardest_rows(board, task, work.childs_outlook, doubled, may_double)[0] != STUCK
    if is_alive:
        before = work.labeller.counts[REFINEMENTS]
        label(board.columns, filled + 1, task.row_colours, work.labeller)
        refinements = work.labeller.counts[REFINEMENTS] - before
        work.tally[WORK] += refinements * _LINES_PER_REFINEMENT * (J + filled)
        for index in range(filled + 1):
            for slot in range(board.columns.shape[1]):
                children[work.tally[CHILDREN], index, slot] = work.labeller.best.columns[
                    index, slot
                ]
        work.tally[CHILDREN] += 1
    _put(board, filled, -1)


@inner
def _find_elders(task: Any, work: Any, filled: int, anchors: int) -> None:
    """Of equal rows of one kind, the new column may as well favour the earlier."""
    twins = work.labeller.twins
    find_twins(work.board.columns, filled, twins, work.labeller.hashes)
    for row in range(len(twins)):
        work.elder[row] = NO_ROW
        for other in range(task.row_colours[row], 0 if anchors >> row & 1 else row):
            if twins[other] == twins[row] and not anchors >> other & 1:
                work.elder[row] = other


@inner
def _begin(task: Any, work: Any, kind: int, anchors: int, largest: int) -> int:
    """Enter the fixed entries and the anchors. Returns the edges to add, or -1 if these clash."""
    board, column, room, J = work.board, work.column, work.room, len(work.column)
    lacking, roomy, barred = task.kind_degrees[kind], 0, 0
    for row in range(J):
        is_anchor = anchors >> row & 1
        if task.given[kind, row] == OPEN:
            column[row], room[row] = is_anchor, board.left[row]
            for other_kind in range(len(board.unplaced)):
                room[row] -= board.unplaced[other_kind] * max(task.given[other_kind, row], 0)
            room[row] = min(room[row], largest)
        else:
            column[row] = task.given[kind, row]
            room[row] = min(column[row], board.left[row])
        if column[row] < is_anchor or column[row] > room[row]:
            return -1
        for _ in range(column[row]):
            if barred >> row & 1:
                return -1
            barred |= work.outlook.barred[row]
        lacking -= column[row]
        roomy |= int(column[row] < room[row]) << row
    work.untried[0] = roomy & ~barred
    return max(lacking, -1)


@inner
def _has_the_right_doubles(task: Any, column: Array, doubles: int) -> bool:
    twos = 0
    for entry in column:
        twos += entry == 2
    if task.n2 == ANY:
        return True
    return twos == 0 if doubles == task.n2 else 0 < twos <= task.n2 - doubles


@inlined
def _extend_one(
    task: Any, work: Any, filled: int, doubles: int, limits: Any, children: Array
) -> bool:
    """Whether it came to the end. `limits` are the candidates to skip, and the most work."""
    board, column, picks, untried, tally = (
        work.board,
        work.column,
        work.picks,
        work.untried,
        work.tally,
    )
    (skipped, most_work), may_double = limits, _may_double(task, doubles)
    doubled, anchors = find_barred(board, filled, task.reach, work.outlook), 0
    if task.n2 == ANY or not may_double:
        hardest, partner = hardest_rows(board, task, work.outlook, doubled, may_double)
        if hardest == STUCK:
            return True
        anchors = 1 << hardest | (0 if partner == NO_ROW else 1 << partner)
    _find_elders(task, work, filled, anchors)
    largest = task.kind_degrees[0] if task.reach < 3 else 1 + may_double
    for kind in range(len(board.unplaced)):
        lacking = _begin(task, work, kind, anchors, largest) if board.unplaced[kind] else -1
        # Rows are picked in rising order, and `untried[depth]` holds those that can come next.
        depth = 0 if lacking >= 0 else -1
        while depth >= 0:
            if depth == lacking:
                if tally[CANDIDATES] >= skipped:
                    is_full = tally[CHILDREN] == len(children) or tally[WORK] > most_work
                    if is_full and tally[CANDIDATES] > skipped:
                        return False
                    tally[WORK] += _WORK_PER_CANDIDATE * lacking
                    if _has_the_right_doubles(task, column, doubles):
                        _try(task, work, kind, filled, doubles, children)
                tally[CANDIDATES] += 1
            if depth == lacking or untried[depth] == 0:
                depth -= 1
                if depth >= 0:
                    column[picks[depth]] -= 1
                continue
            row, later = lowest_bit(untried[depth]), untried[depth]
            untried[depth] &= untried[depth] - 1
            if work.elder[row] == NO_ROW or column[row] < column[work.elder[row]]:
                picks[depth] = row
                column[row] += 1
                later = later if column[row] < work.room[row] else untried[depth]
                depth += 1
                untried[depth] = later & ~work.outlook.barred[row]
    return True


@kernel
def extend(
    task: Any, work: Any, parents: Array, skipped: int, most_work: int, children: Array
) -> tuple[int, int]:
    """Until `children` is full or the work is done, skipping some of the first one's candidates.

    Returns how many parents were finished, and the candidates done of the next.
    """
    board, filled = work.board, parents.shape[1]
    for index in range(len(parents)):
        if work.tally[CHILDREN] == len(children) or (index and work.tally[WORK] > most_work):
            return index, 0
        doubles, work.tally[CANDIDATES] = 0, 0
        work.tally[WORK] += _WORK_PER_LINE * (len(board.left) + filled)
        for column in range(filled):
            for slot in range(parents.shape[2]):
                board.columns[column, slot] = np.int16(parents[index, column, slot])
            doubles += _put(board, column, 1)
        limits = 0 if index else skipped, most_work
        if not _extend_one(task, work, filled, doubles, limits, children):
            return index, work.tally[CANDIDATES]
        for column in range(filled - 1, -1, -1):
            _put(board, column, -1)
    return len(parents), 0

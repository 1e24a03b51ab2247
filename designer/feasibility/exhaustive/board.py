"""What the kernels of the ordered search share: the task, and a partial matrix.

Sets of rows are the bits of one integer.
"""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Array

MAX_ROWS, MAX_COLUMNS = 63, 255
ANY = -1  # number of double edges


class Plans(NamedTuple):
    """Ways to lay a pattern over the matrix, node by node, from the newest column as node 0.

    Node i of plan p is a row if `is_row[p, i]`, lies next to `parents[p, i]`, and has at least
    `edges[p, i, j]` edges to each earlier node j.
    """

    sizes: Array
    is_row: Array
    parents: Array
    edges: Array


class Task(NamedTuple):
    """Lines that can be exchanged are of one kind, and the rows of a kind stand together.

    The heaviest kind comes first. `row_colours` is the first row of each row's kind, and
    `given[kind, row]` a fixed entry or OPEN.
    Every pattern with up to `reach` steps is barred, which is half the length of its cycle.
    """

    row_degrees: Array
    row_colours: Array
    kind_degrees: Array
    kind_counts: Array
    given: Array
    n2: int
    reach: int
    plans: Plans


class Board(NamedTuple):
    """`columns` are as the labeller takes them. Row j lies in `row_columns[j, : row_sizes[j]]`.

    `left` has the edges that each row lacks, and `unplaced` the columns that each kind does.
    """

    columns: Array
    entries: Array
    column_rows: Array
    row_columns: Array
    row_sizes: Array
    left: Array
    unplaced: Array


class Outlook(NamedTuple):
    """For each row: those it `meets`, those `barred` from its next column, and its `partners`.

    A row that is barred from its own next column can take no double edge.
    """

    meets: Array
    barred: Array
    partners: Array
    near: Array


def new_board(task: Task) -> Board:
    J, L = len(task.row_degrees), int(task.kind_counts.sum())
    return Board(
        np.zeros((L, 1 + task.kind_degrees.max()), np.int16), np.zeros((J, L), np.int64),
        np.zeros(L, np.int64), np.zeros((J, L), np.int64), np.zeros(J, np.int64),
        task.row_degrees.copy(), task.kind_counts.copy(),
    )  # fmt: skip


def new_outlook(task: Task) -> Outlook:
    return Outlook(*np.zeros((4, max(len(task.row_degrees), task.reach)), np.int64))

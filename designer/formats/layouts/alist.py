"""MacKay's alist: sizes, largest weights, weights, then a list for each column and row."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...codes.code import Code
from ...codes.matrix.circulants import check_code_size
from ...models.arrays import Array
from ..request import Request
from ..syntax.rows import Row, check_width, integers
from ..text import Source

_NOT_BINARY = "it looks like a non-binary alist, and only binary codes are supported"


def read_alist(rows: list[Row], request: Request) -> Code:
    source = request.source
    check_width(rows[:2], 2, source)
    n, m = integers(rows[0], source)
    with request.blame(rows[0].line):
        check_code_size(m, n)
    if min(n, m) < 1:
        raise source.error(rows[0].line, "the numbers of columns and rows must be positive")
    if len(rows) < 3:
        raise source.error(rows[-1].line, "the file ends before its lists")
    largest = integers(rows[1], source)
    weights: list[Row | None] = [None, None]
    if _has_weight_lines(rows, n, m):
        if len(rows) < 4:
            raise source.error(rows[-1].line, "the file ends before its row weights")
        check_width(rows[2:3], n, source)
        check_width(rows[3:4], m, source)
        weights = [rows[2], rows[3]]
    body = _Lists(rows, 4 if weights[0] else 2, source)
    columns, checks, column_lines = body.take("column", n, m, weights[0], largest[0])
    code = Code((m, n), 1, checks, columns, np.zeros(len(columns)))
    if body.is_finished:
        found = np.bincount(checks, minlength=m)
        if weights[1] and found.tolist() != weights[1].cells:
            raise source.error(weights[1].line, "these row weights disagree with the column lists")
        return code
    checks_again, columns_again, row_lines = body.take("row", m, n, weights[1], largest[1])
    if not body.is_finished:
        rest, cause = rows[body.position :], "more follows the last row's list"
        if sum(len(row.cells) for row in rest) in (len(columns), 2 * len(columns)):
            cause = f"a value for each entry follows the lists: {_NOT_BINARY}"
        raise source.error(rest[0].line, cause)
    if len(odd := np.setxor1d(checks * n + columns, checks_again * n + columns_again, True)):
        row, column = divmod(int(odd[0]), n)
        raise source.error(
            row_lines[row],
            f"the list of row {row + 1} and the list of column {column + 1} "
            f"(line {column_lines[column]}) disagree on whether they meet",
        )
    return code


def _has_weight_lines(rows: list[Row], n: int, m: int) -> bool:
    """A line of weights is longer than any list, except in a tiny matrix."""
    longest_list = rows[1].cells[0]
    if len(rows[2].cells) > longest_list or n > longest_list:
        return len(rows[2].cells) > longest_list
    return len(rows) - 2 not in (n, n + m) or (
        len(rows) > 3
        and [len(row.cells) for row in rows[2:4]] == [n, m]
        and tuple not in map(type, rows[2].cells + rows[3].cells)
        and sum(rows[2].cells) == sum(rows[3].cells)
        and len(rows) - 4 in (n, n + m)
    )


class _Lists:
    def __init__(self, rows: list[Row], position: int, source: Source) -> None:
        self._rows, self.position, self._source = rows, position, source

    @property
    def is_finished(self) -> bool:
        return self.position == len(self._rows)

    def take(
        self, kind: str, count: int, bound: int, weights: Row | None, largest: int
    ) -> tuple[Array, Array, list[int]]:
        """Each entry's owner and 0-based member in `count` lists, and each list's line."""
        source, lists, lines = self._source, [], []
        expected = integers(weights, source) if weights else None
        for index in range(count):
            row = self._rows[min(self.position, len(self._rows) - 1)]
            members = [member for member in integers(row, source) if member]
            name = f"{kind} {index + 1}"
            if expected and expected[index] == 0 and (members or self.is_finished):
                members = []  # an empty list that isn't padded is a blank line
            elif self.is_finished:
                raise source.error(row.line, f"the file ends before the list of {name} of {count}")
            else:
                self.position += 1
            if expected and len(members) == 2 * expected[index] > 0 and index == 0:
                raise source.error(row.line, f"each index has a value beside it: {_NOT_BINARY}")
            if expected and len(members) != expected[index]:
                raise source.error(
                    row.line, f"{name} has weight {expected[index]}, but lists {len(members)}"
                )
            if len(members) > largest:
                raise source.error(
                    row.line, f"{name} is above the stated largest weight, {largest}"
                )
            if members and (min(members) < 1 or max(members) > bound):
                raise source.error(row.line, f"{name} lists an index outside 1 to {bound}")
            if len(set(members)) < len(members):
                raise source.error(row.line, f"{name} lists an index twice")
            lists.append(members)
            lines.append(row.line)
        owners = np.repeat(np.arange(count), list(map(len, lists)))
        return owners, np.fromiter(chain.from_iterable(lists), np.int64) - 1, lines


def write_alist(code: Code) -> str:
    """Padded, with single spaces and no blank line: the form that every other tool reads."""
    by_row = code.to_sparse()
    halves = by_row.tocsc(), by_row
    weights = [np.diff(half.indptr) for half in halves]
    header = [[code.n, code.m], [int(w.max()) for w in weights], *(w.tolist() for w in weights)]
    lists = (_padded(half.indices, w) for half, w in zip(halves, weights, strict=True))
    return "".join(" ".join(map(str, line)) + "\n" for line in chain(header, *lists))


def _padded(indices: Array, weights: Array) -> Iterator[list[int]]:
    width, start = max(1, int(weights.max())), 0
    for weight in weights.tolist():
        yield (indices[start : start + weight] + 1).tolist() + [0] * (width - weight)
        start += weight

"""Rows that are lists of numbers, such as the bits of each check."""

from itertools import accumulate, pairwise

import numpy as np

from ...codes.code import Code
from ..request import Request
from ..syntax.rows import MOST_SIZES, Row, integers

_FEW_LISTS = 3  # so few can show any pattern by chance


class Lists:
    """The rows without a line of sizes, an index, their own lengths and their padding.

    `width` is the number of bits, if the sizes give it. `dropped` names what rows start with.
    """

    def __init__(self, rows: list[Row], request: Request) -> None:
        lists = [integers(row, request.source) for row in rows]
        self.width, self.dropped = _stated_width(rows), list[str]()
        if self.width is not None:
            rows, lists = rows[1:], lists[1:]
        has_index = _count_up(lists) and _start_with_lengths([own[1:] for own in lists])
        if has_index or (request.labels == "column" and min(map(len, lists)) > 1):
            lists, self.dropped = [own[1:] for own in lists], ["its index"]
        if _start_with_lengths(lists):
            lists = [own[1 : 1 + own[0]] for own in lists]
            self.dropped.append("its own length")
        else:
            padding = _padding(lists)
            lists = [unpadded(own, padding) for own in lists]
        self.lines, self.lists = [row.line for row in rows], lists
        self.named = {item for own in lists for item in own} or {-1}

    def rise(self) -> bool:
        return all(a < b for own in self.lists for a, b in pairwise(own))

    def are_sets(self) -> bool:
        return min(self.named) >= 0 and all(len(set(own)) == len(own) for own in self.lists)

    def look_like_positions(self) -> bool:
        """Together they name nearly every bit up to the last, and rise or give their lengths."""
        last, is_orderly = max(self.named), bool(self.dropped) or self.rise()
        names_all = len(self.named) >= 0.9 * last > len(self.lists) - 1
        return is_orderly and names_all and len(self.lists) > 1 and self.are_sets()

    def check(self, kind: str, first: int, count: int, request: Request) -> None:
        for line, own in zip(self.lines, self.lists, strict=True):
            if len(set(own)) < len(own) or not all(0 <= item - first < count for item in own):
                cause = f"{kind} is repeated, or outside {first} to {count - 1 + first}"
                raise request.source.error(line, cause)
        if self.dropped:
            request.source.warn(None, f"each row starts with {' and '.join(self.dropped)}")


def read_positions(lists: Lists, request: Request) -> Code:
    first = 0 if min(lists.named) <= 0 else 1
    m, n = len(lists.lists), lists.width or request.n or max(lists.named) + 1 - first
    advice = "keep only the list of bits for each check"
    if (line := _second_half(lists)) is not None:
        cause = "each bit's checks follow each check's bits from here on, or the reverse"
        raise request.source.error(line, f"{cause}; {advice}")
    if m > n and not request.transpose:
        cause = f"its {m} lists name only {n} places, so they are not just the bits of each check"
        raise request.source.error(None, f"{cause}; {advice}")
    if request.labels is None and not lists.dropped and m > _FEW_LISTS and _count_up(lists.lists):
        advice = "give --labels column if that is an index, or --labels none if it is a bit"
        raise request.source.error(None, f"the first number of each list counts up; {advice}")
    if m > _FEW_LISTS and len(lists.lists[0]) == 1:
        cause = "a lone number is more likely a size than a check"
        raise request.source.error(lists.lines[0], f"{cause}; put both sizes on one line")
    lists.check("a position", first, n, request)
    checks = np.repeat(np.arange(m), list(map(len, lists.lists)))
    return Code((m, n), 1, checks, np.concatenate(lists.lists) - first, 0 * checks)


def _second_half(lists: Lists) -> int | None:
    """The line from which the lists give the same matrix again, by its other side."""
    for start in (0, 1):  # a line of sizes may stand above both halves
        body = lists.lists[start:]
        totals = list(accumulate(map(len, body)))
        if len(body) < 2 or totals[-1] / 2 not in totals[:-1]:
            continue
        split, first = totals.index(totals[-1] // 2) + 1, min(map(min, body))
        ones = {(j, l - first) for j, own in enumerate(body[:split]) for l in own}
        if ones == {(j - first, l) for l, own in enumerate(body[split:]) for j in own}:
            return lists.lines[start + split]
    return None


def _stated_width(rows: list[Row]) -> int | None:
    """A first line of sizes has the number of lists, and a number that no item is above."""
    sizes, body = list(rows[0].cells), rows[1:]
    if not body or not 2 <= len(sizes) <= MOST_SIZES or len(body) not in sizes:
        return None
    sizes.remove(len(body))
    largest = max(row.cells[-1] for row in body)
    if len(sizes) == 1:
        return sizes[0] if sizes[0] >= largest else None
    # A longer line could be a list itself, so it must stand out and fit exactly.
    stands_out = body[0].line > rows[0].line + 1 or all(len(r.cells) > len(sizes) + 1 for r in body)
    largest = max(max(row.cells) for row in body)
    fitting = [size for size in sizes if size in (largest, largest + 1)]
    return fitting[0] if fitting and stands_out else None


def _count_up(lists: list[list[int]]) -> bool:
    return any(all(own[0] == i for i, own in enumerate(lists, first)) for first in (0, 1))


def _start_with_lengths(lists: list[list[int]]) -> bool:
    """And go on after that many with nothing but padding."""
    if len(lists) < 2 or not all(own and 0 < own[0] < len(own) for own in lists):
        return False
    return len({item for own in lists for item in own[1 + own[0] :]}) <= 1


def _padding(lists: list[list[int]]) -> int:
    """A list names nothing twice, and one that rises from above 0 doesn't end in 0."""
    if repeated := [own[-1] for own in lists if own[-2:-1] == own[-1:]]:
        return repeated[0]
    rise = all(own[0] > 0 and all(a < b or b == 0 for a, b in pairwise(own)) for own in lists)
    return 0 if rise and len(set(map(len, lists))) == 1 and -1 not in map(min, lists) else -1


def unpadded(items: list[int], padding: int) -> list[int]:
    end = len(items)
    while end > 1 and items[end - 1] == padding:
        end -= 1
    return items[:end]

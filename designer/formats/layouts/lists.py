"""Rows that are lists: the bits of each check, or DVB-S2's parity addresses.

Row i of an address table serves the information bits 360i + t, which join the checks
(x + t·q) mod (n - k) for each of its entries x, with q = (n - k)/360. The parity bits form an
accumulator. The table doesn't state n.
"""

from itertools import pairwise

import numpy as np

from ...code import Code
from ...matrix.circulants import check_code_size
from ..request import Request
from ..syntax.rows import Row, integers

_GROUP, _DVB_LENGTHS = 360, (16_200, 32_400, 64_800)


class Lists:
    """The rows without a header of sizes, an index, their own lengths and their padding."""

    def __init__(self, rows: list[Row], request: Request) -> None:
        self._request, self._dropped, self._n = request, list[str](), request.n
        lists, first = [integers(row, request.source) for row in rows], rows[0].cells
        if len(rows) > 1 and len(first) == 2 and len(rows) - 1 in first:
            other = sum(first) - len(rows) + 1
            if max(own[-1] for own in lists[1:]) <= other:
                rows, lists, self._n = rows[1:], lists[1:], other
        counts_up = any(all(own[0] == i for i, own in enumerate(lists, at)) for at in (0, 1))
        if counts_up and _start_with_lengths([own[1:] for own in lists]):
            lists, self._dropped = [own[1:] for own in lists], ["index"]
        if _start_with_lengths(lists):
            lists = [own[1 : 1 + own[0]] for own in lists]
            self._dropped.append("own length")
        else:
            lists = list(map(_unpadded, lists, [_padding(lists)] * len(lists)))
        self.lines, self.lists = [row.line for row in rows], lists
        self.named = {item for own in lists for item in own} or {-1}

    def look_like_positions(self) -> bool:
        """Together they name nearly every bit up to the last, and rise or give their lengths."""
        lists, last = self.lists, max(self.named)
        is_orderly = self._dropped or all(a < b for own in lists for a, b in pairwise(own))
        names_all = len(self.named) >= 0.9 * last > len(lists) - 1
        return bool(is_orderly) and names_all and len(lists) > 1 and last > 3 and self._are_sets()

    def look_like_addresses(self) -> bool:
        """A few row lengths, the longest first, and far more checks than a list could name."""
        widths = list(map(len, self.lists))
        is_stepped = 1 < len(set(widths)) <= 4 and widths == sorted(widths, reverse=True)
        ends_evenly = widths[-1] >= 3 and widths.count(widths[-1]) > 1
        is_sparse = max(self.named) > max(2 * _GROUP, 3 * sum(widths))
        return is_stepped and ends_evenly and is_sparse and self._are_sets()

    def _are_sets(self) -> bool:
        return min(self.named) >= 0 and all(len(set(own)) == len(own) for own in self.lists)

    def _check(self, kind: str, first: int, count: int) -> None:
        source = self._request.source
        for line, own in zip(self.lines, self.lists, strict=True):
            if len(set(own)) < len(own) or not all(0 <= item - first < count for item in own):
                raise source.error(
                    line, f"{kind} is repeated, or outside {first} to {count - 1 + first}"
                )
        if self._dropped:
            source.warn(None, f"each row starts with its {' and its '.join(self._dropped)}")

    def as_positions(self) -> Code:
        first = min(max(min(self.named), 0), 1)
        n, lists = self._n or max(self.named) + 1 - first, self.lists
        self._check("a position", first, n)
        if self._request.format is None:
            self._request.source.warn(
                None,
                "its rows look like lists of positions, and were read as the bits of each check, "
                f"counted from {first}; --format protograph or exponent reads them as a table",
            )
        checks = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        return Code((len(lists), n), 1, checks, np.concatenate(lists) - first, 0 * checks)

    def as_addresses(self) -> Code:
        source, n, k, last = (
            self._request.source,
            self._n,
            _GROUP * len(self.lists),
            max(self.named),
        )
        if n is None or n <= k or n % _GROUP:
            fitting = [own for own in _DVB_LENGTHS if (own - k) // 2 <= last < own - k]
            least = fitting[0] if fitting else k + _GROUP * (last // _GROUP + 1)
            cause = "which lacks the length" if n is None else f"whose n can't be {n}"
            advice = f"its {len(self.lists)} rows give k = {k}, and --n {least} fits its addresses"
            raise source.error(None, f"it looks like a DVB-S2 address table, {cause}; {advice}")
        self._check(f"with n = {n}, an address", 0, n - k)
        if last < (n - k) // 2:
            source.warn(
                None, f"its addresses reach only {last} of {n - k} checks; is n = {n} right?"
            )
        return from_addresses(self.lists, n)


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


def _unpadded(items: list[int], padding: int) -> list[int]:
    end = len(items)
    while end > 1 and items[end - 1] == padding:
        end -= 1
    return items[:end]


def from_addresses(rows: list[list[int]], n: int) -> Code:
    k, addresses, steps = _GROUP * len(rows), np.concatenate(rows), np.arange(_GROUP)
    m = n - k
    check_code_size(m, n, len(addresses) * _GROUP + 2 * m)
    groups = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    parity = np.arange(m)
    checks = np.concatenate(
        [((addresses[:, None] + steps * (m // _GROUP)) % m).ravel(), parity, parity[1:]]
    )
    bits = np.concatenate([(groups[:, None] * _GROUP + steps).ravel(), k + parity, k + parity[:-1]])
    return Code((m, n), 1, checks, bits, np.zeros(len(bits)))

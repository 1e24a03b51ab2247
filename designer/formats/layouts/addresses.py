"""DVB-S2's tables of parity addresses.

Row i serves the information bits 360i + t, which join the checks (x + t·q) mod (n - k) for each of
its entries x, with q = (n - k)/360. The parity bits form an accumulator. The table doesn't state n.
"""

import numpy as np

from ...codes.code import Code
from ...codes.matrix.circulants import check_code_size
from ..request import Request
from .lists import Lists

_GROUP = 360
# The rows of each table of ETSI EN 302 307-1, by n. Only DVB-S2X has codes of length 32,400.
_ROWS = {
    16_200: (9, 15, 18, 20, 27, 30, 33, 35, 37, 40),
    32_400: (),
    64_800: (45, 60, 72, 90, 108, 120, 135, 144, 150, 160, 162),
}
# The two short tables that are closest, of 20 and 18 rows, differ by a chance of 0.002.
_LEAST_CHANCE = 0.005


def look_like_addresses(lists: Lists) -> bool:
    """A few row lengths, the longest first, and far more checks than a list could name."""
    widths = list(map(len, lists.lists))
    is_stepped = 1 < len(set(widths)) <= 4 and widths == sorted(widths, reverse=True)
    ends_evenly = widths[-1] >= 3 and widths.count(widths[-1]) > 1
    is_sparse = max(lists.named) > max(2 * _GROUP, 3 * sum(widths))
    return is_stepped and ends_evenly and is_sparse and lists.are_sets()


def length_advice(lists: Lists) -> str:
    height = len(lists.lists)
    for n, heights in _ROWS.items():
        if height in heights and _fills(lists, n - _GROUP * height):
            return f"its {height} rows and its addresses fit --n {n}"
    return f"no DVB-S2 code fits its {height} rows; if it is whole, give its length to --n"


def _fills(lists: Lists, checks: int) -> bool:
    """Addresses are spread over all the checks, so the largest lies near the last."""
    largest, count = max(lists.named), sum(map(len, lists.lists))
    if not 0 <= largest < checks:
        return False
    return largest >= checks - _GROUP or ((largest + 1) / checks) ** count > _LEAST_CHANCE


def read_addresses(lists: Lists, request: Request) -> Code:
    source, n, height = request.source, request.n or lists.width, len(lists.lists)
    if n is None or n <= _GROUP * height or n % _GROUP:
        cause = "lacks the length" if n is None else f"with {height} rows can't have n = {n}"
        raise source.error(None, f"a DVB-S2 address table {cause}; {length_advice(lists)}")
    checks, largest = n - _GROUP * height, max(lists.named)
    if largest >= checks:
        raise source.error(
            None,
            f"its {height} rows leave {checks} checks at n = {n}, but it has the address "
            f"{largest}. Either n is wrong, or the last rows are for parity bits, as in ATSC 3.0's "
            "low rates, whose layout is not read",
        )
    lists.check("an address", 0, checks, request)
    if n in _ROWS and height not in _ROWS[n] and request.format != "dvb":
        raise source.error(
            lists.lines[-1],
            f"no DVB-S2 code of length {n} has {height} rows, so rows may be missing; only for a "
            "whole table of another standard, such as DVB-S2X, add --format dvb",
        )
    if not _fills(lists, checks):
        cause = f"its addresses reach only {largest} of the {checks} checks that n = {n} gives"
        raise source.error(None, f"{cause}; rows are missing, or n is wrong")
    return from_addresses(lists.lists, n)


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

"""Layouts that are not read as they stand. Each is named, with its line and the nearest way in."""

import re
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, permutations
from math import factorial, prod

import numpy as np

from ...models.errors import InputError
from ..request import Request
from ..syntax.rows import Row
from ..syntax.statements import Statements
from ..syntax.tables import Table
from .addresses import length_advice, look_like_addresses
from .entries import read_entries, records_in
from .lists import Lists, unpadded

_AS_ENTRIES = "write a line of row, column and shift for each, for --fields row,column,shift"
_FEWEST = 4  # of anything, before it is taken for a layout
_LARGEST_USUAL_COUNT = 3  # of parallel edges
_BEYOND_CHANCE = 100_000  # to one
# A pattern, what it looks like, and the way in.
_WORDS = (
    (r"(?<![\w:])[0-9]+ ?: ?[0-9]+(?![\w:])", "entries of the form column:shift", _AS_ENTRIES),
    (
        r"""\b0[xX][0-9a-fA-F]+|'[hH][0-9a-fA-F_]+|\b[xX]"[0-9a-fA-F]+"|"""
        r"(?m:^(?=.*[a-fA-F])(?:[ \t,]*+[0-9a-fA-F]++)++[ \t,;]*$|^(?=.*[2-9])0[0-9]{7,}$)",
        "hexadecimal words",
        "write shifts in decimal with -1 for a zero block, or packed rows as bits",
    ),
)
_ROW_KEYS, _COLUMN_KEYS = ("row", "r", "i", "check"), ("column", "col", "c", "j", "bit")
_BUILT = re.compile(  # rows that are assigned one by one, or a table inside a string
    r"""(?m)^ *\w+(?:[(\[][0-9]+(?:, *:)?[)\]] *= *\[| *= *[\w.]+\(["'][-0-9 ,]+;)"""
)


class Unread(InputError):
    """The layout was recognised."""


def _line_of(text: str, line: int) -> str:
    return text.split("\n", line)[line - 1] if text else ""


def _refuse(text: str, line: int, looks: str, advice: str, request: Request) -> Unread:
    quoted = _line_of(text, line).strip()
    quoted = f", as in {quoted[:60] + '...' * (len(quoted) > 60)!r}" if quoted else ""
    return Unread(str(request.source.error(line, f"it looks like {looks}{quoted}; {advice}")))


def refuse_rows(rows: list[Row], text: str, z: int | None, request: Request) -> None:
    """Before the rows are taken for a table."""
    body = [row for row in rows[:5000] if len(row.cells) > 1 and tuple not in map(type, row.cells)]
    if len(rows) > _FEWEST and len(rows[-1].cells) <= 4 and not request.transpose:
        usual = [row for row in rows if len(row.cells) == len(rows[-1].cells)]
        if len(usual) >= len(rows) - 2:
            _refuse_entries(usual, text, request)
        if (
            len(usual) == len(rows)
            and len(rows[0].cells) == 2
            and request.z
            and len(body) > _FEWEST
        ):
            looks = "a table two entries wide, which may list one circulant a line"
            raise _refuse(text, rows[0].line, looks, f"nothing places them: {_AS_ENTRIES}", request)
    for row in body[:3]:
        starts, counts = row.cells, {len(other.cells) for other in rows} | {len(rows) - 1}
        rise = starts[0] in (0, 1) and all(a <= b for a, b in pairwise(starts))
        if rise and starts[-1] > len(starts) > _FEWEST and starts[-1] - starts[0] in counts:
            looks = "compressed sparse columns or rows: where each starts, and then the indices"
            raise _refuse(text, row.line, looks, "save it with scipy.sparse.save_npz", request)
    large = [cell for row in body for cell in row.cells if cell >= 16]
    few_bits = all(cell.bit_count() <= 2 for cell in large) and len(large) > _FEWEST
    if few_bits and max(large) >= max(z or 0, 128):
        advice = "write the place of each bit as a shift, with -1 for 0 and a&b for two bits"
        raise _refuse(text, body[0].line, "bit masks of circulants", advice, request)


def _refuse_entries(rows: list[Row], text: str, request: Request) -> None:
    """If some --fields gives a wide matrix that uses every line, most of them more than once."""
    if any(tuple in map(type, row.cells) for row in rows):
        return
    table, last_line = np.array([row.cells for row in rows]), _line_of(text, rows[-1].line)
    keys, width = re.findall(r"(\w+)\W*[:=]\W*[0-9]", last_line.lower()), table.shape[1]
    # A field that is constant, or that numbers the lines, places nothing.
    telling = [at for at in range(width) if set(np.diff(table[:, at])) not in ({0}, {1})]
    named = [[at for at, key in enumerate(keys) if key in own] for own in (_ROW_KEYS, _COLUMN_KEYS)]
    fitting, is_likely = [], False
    for j, l in permutations(telling, 2):
        if len(keys) == width and (named[0] not in ([], [j]) or named[1] not in ([], [l])):
            continue
        # The first line may give the sizes, so it is not held to the rest.
        sizes = [len(np.unique(table[:, at])) for at in (j, l)]
        if (table[1:, [j, l]].max(axis=0) > np.add(sizes, 1)).any() or sizes[0] >= sizes[1]:
            continue
        shift = next((at for at in telling if at not in (j, l)), None)
        fields = tuple({j: "row", l: "column", shift: "shift"}.get(at, "_") for at in range(width))
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            read_entries(rows, [], None, replace(request, fields=fields, for_lifting=True))
            fitting.append(",".join(fields))
            is_likely |= sizes[1] <= len(rows) / 1.3
    if not is_likely:
        return
    has_shifts = "shift" in fitting[0]
    looks = "row, column and shift" if has_shifts else "row and column pairs"
    looks = f"a {'YAML ' * last_line.lstrip().startswith('- ')}list of {looks}"
    advice = f"give --fields {fitting[0]}" + " and --z" * (has_shifts and not request.z)
    if len(fitting) > 1:
        advice += f", if that is its order; it would also fit {' or '.join(fitting[1:])}"
    raise _refuse(text, rows[1].line, looks, advice, request)


def refuse_lists(table: Table, request: Request) -> None:
    """Rows that list places are read only when an option says so."""
    rows, z = table.rows, table.z
    if any(tuple in map(type, row.cells) for row in rows):
        return
    largest = max(max(row.cells) for row in rows)
    if largest <= _LARGEST_USUAL_COUNT:
        return
    lists = Lists(rows, request)
    could_be_shifts = z is not None and largest < z and len({len(row.cells) for row in rows}) == 1
    if z is None and look_like_addresses(lists):
        looks, advice = "a DVB-S2 address table, which lacks the length", length_advice(lists)
    elif lists.look_like_positions() and not could_be_shifts:
        looks = "rows that are lists of positions"
        if lists.dropped:
            looks += f", each after {' and '.join(lists.dropped)}"
        advice = "give --format positions if they are the bits of each check"
        if z is not None and not lists.dropped and len(rows) % z:
            advice = "its rows are no whole number of blocks, so they may be the columns of shifts"
    elif _surely_rise(lists):
        looks = "rows that are lists of positions, since each one rises"
        advice = "only if they are shifts or edge counts, give --format exponent or protograph"
    else:
        return
    raise _refuse("", lists.lines[0], looks, advice, request)


def _surely_rise(lists: Lists) -> bool:
    """One in d! orders of d numbers rises."""
    orders = prod(factorial(min(len(own), 20)) for own in lists.lists[:100])
    return len(lists.lists) > 1 and lists.are_sets() and lists.rise() and orders > _BEYOND_CHANCE


def refuse_as_shifts(table: Table, request: Request) -> None:
    """A rectangle of numbers that would be another code if each stood in its own block."""
    rows = table.rows
    if name := _table_of_columns(table):
        looks = f"shifts that are packed to the left, with their columns in the other array, {name}"
        advice = f"{_AS_ENTRIES}; only if each shift stands in its column, give --format exponent"
    elif _are_entries(rows):
        looks = "lists of entries, such as pairs of column and shift"
        advice = f"{_AS_ENTRIES}; only if each is the shifts of a block, give --format exponent"
    elif len(rows) == 1 and -1 in rows[0].cells:
        looks = "a flat list, whose shape is not in the file"
        advice = "put each row on a line, or in brackets, of its own"
    elif len(rows) <= len(rows[0].cells) or request.transpose:
        return
    elif _start_with_places(rows):
        looks = "lines of row, column and several sets of shifts"
        fields = "row,column,shift" + ",_" * (len(rows[0].cells) - 3)
        advice = f"--fields {fields} reads the first set, and shift in another place another set"
    elif _has_inner_zero_blocks(rows):
        looks = "a table of shifts with more rows than columns"
        advice = "give --transpose if each line is a block column, or else --format exponent"
    else:
        looks = "a list, since it has more rows than columns"
        advice = "its layout can't be told; if it is a table of shifts, give --format exponent"
    raise _refuse("", rows[0].line, looks, advice, request)


def _has_inner_zero_blocks(rows: list[Row]) -> bool:
    """A list has -1 only as padding at its end."""
    return any(a == -1 and b != -1 for row in rows for a, b in pairwise(row.cells))


def _table_of_columns(table: Table) -> str | None:
    """The name of another table that could say where each of these shifts stands."""
    if _has_inner_zero_blocks(table.rows):
        return None
    width = len(table.rows[0].cells)
    for name, rows in table.neighbours.items():
        if any(tuple in map(type, row.cells) for row in rows):
            continue
        # Each of its rows may start with a count.
        if len(rows[0].cells) in (width, width + 1):
            lists = [row.cells[-width:] for row in rows]
            if any(_are_columns(lists, padding) for padding in {own[-1] for own in lists} | {-1}):
                return name
    return None


def _are_columns(lists: list[list[int]], padding: int) -> bool:
    kept = [unpadded(own, padding) for own in lists]
    rise = all(len(own) > 1 and own[0] >= 0 and own == sorted(set(own)) for own in kept)
    return rise or _fill_a_range(kept)


def _fill_a_range(lists: list[list[int]]) -> bool:
    """As the columns of a matrix do, where no row names one twice and each is in some row."""
    named = sorted({item for own in lists for item in own})
    are_sets = all(len(set(own)) == len(own) for own in lists)
    return are_sets and named in ([*range(len(named))], [*range(1, len(named) + 1)])


def _are_entries(rows: list[Row]) -> bool:
    """Every block is a list, whose first or second number could be a place and not a shift."""
    blocks = [[cell for cell in row.cells if cell not in (-1, (-1, -1))] for row in rows]
    if not all(isinstance(cell, tuple) for row in blocks for cell in row):
        return False
    firsts, seconds = ([[cell[side] for cell in row] for row in blocks] for side in (0, 1))
    are_sorted = all(len(set(row)) > 1 and row == sorted(row) for row in firsts)
    return are_sorted or _fill_a_range(firsts) or _fill_a_range(seconds)


def _start_with_places(rows: list[Row]) -> bool:
    """The first two numbers of each line are another place, and no row or column is left out."""
    places = [tuple(row.cells[:2]) for row in rows]
    if len(rows[0].cells) <= 3 or len(set(places)) < len(places):
        return False
    if any(isinstance(number, tuple) for place in places for number in place):
        return False
    used_rows, used_columns = (set(side) for side in zip(*places, strict=True))
    is_wide = len(used_rows) < len(used_columns)
    return is_wide and _fill_a_range([[*used_rows]]) and _fill_a_range([[*used_columns]])


def refuse_text(text: str, request: Request) -> None:
    """After reading has failed."""
    for count in (3, 2, 4):
        try:
            rows, others = records_in(text[:5_000_000], count, request.source)
        except InputError:
            continue
        if len(rows) > max(_FEWEST, 2 * len(others)):
            _refuse_entries(rows, text, request)
    head = re.sub(r"(?m)(?:#|%|//).*", "", text[:200_000])
    for pattern, looks, advice in _WORDS:
        found = list(re.finditer(pattern, head))
        digits = sum(len(re.findall("[0-9]", own[0])) for own in found)
        if len(found) > 1 and 2 * digits >= len(re.findall("[0-9]", head)):
            raise _refuse(text, 1 + head.count("\n", 0, found[0].start()), looks, advice, request)
    if (built := _BUILT.search(head)) and not Statements(head, request.source).has_a_table:
        advice = "nothing in a file is run, so run it yourself and save the matrix"
        line = 1 + head.count("\n", 0, built.start())
        raise _refuse(text, line, "code that builds its matrix", advice, request)


def refuse_ragged(rows: list[Row], text: str, request: Request) -> None:
    """A few odd rows are a table with a slip, and are left to be named as such."""
    width, usual = Counter(len(row.cells) for row in rows).most_common(1)[0]
    if len(rows) - usual > max(1, len(rows) / 10):
        odd = next(row for row in rows if len(row.cells) != width)
        advice = "which layout that is can't be told. --fields takes any list of entries"
        raise _refuse(text, odd.line, "rows of differing lengths", advice, request)

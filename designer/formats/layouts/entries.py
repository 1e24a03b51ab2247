"""A list of entries: row, column and perhaps shift, whatever the separators and the keys."""

import re
from collections import Counter

import numpy as np

from ...code import Code
from ...models.protograph import Protograph
from ..request import Request
from ..syntax.rows import Row, check_width, integers, numbered_lines, parse_cells
from ..text import Source
from .shifts import from_edges

# A number that is no part of a word; and failing that, one with a key glued on, as in r3.
_DIGITS = r"[0-9]+(?:(?:\.[0-9]+)?[eE][-+][0-9]+|\.[0-9]+(?:[eE][0-9]+)?)?"
_NUMBERS = [re.compile(rf"(?:(?<![\w.])-|(?<![{glued}.])){_DIGITS}") for glued in (r"\w", "0-9")]
_NAMES = re.compile(r"(?i)\b(row|col|shift)(?:umn)?\b")
_SURELY_ORDERED = 10  # fewer entries can rise by chance
_INNERMOST = re.compile(r"[\[{(][^\[\]{}()]*[\]})]")
_NEXT_KEY_OF_YAML = re.compile(r"\s+\w+ *: *-?[0-9]+\s*")


def records_in(text: str, count: int, source: Source) -> tuple[list[Row], list[int]]:
    """The lines or brackets that hold `count` numbers in one form; and other lines with numbers."""
    lines: list[tuple[int, str]] = []
    for number, line in numbered_lines(text, source):
        if lines and lines[-1][1].lstrip().startswith("- ") and _NEXT_KEY_OF_YAML.fullmatch(line):
            number, line = lines[-1][0], lines.pop()[1] + line
        lines.append((number, line))
    joined, place, index, brackets = "\n".join(line for _, line in lines), 0, 0, []
    for found in _INNERMOST.finditer(joined):
        place, index = found.start(), index + joined.count("\n", place, found.start())
        brackets.append((lines[index][0], found[0]))
    best: tuple[list[Row], list[int]] = [], []
    for pieces in (brackets, lines):
        for numbers in _NUMBERS:
            split = [(n, numbers.findall(own), _form(numbers.sub("#", own))) for n, own in pieces]
            forms = Counter(form for _, words, form in split if len(words) == count)
            if max(forms.values(), default=0) > len(best[0]):
                usual = forms.most_common(1)[0][0]
                rows = [Row(n, parse_cells(w, n, source)) for n, w, form in split if form == usual]
                best = rows, [n for n, words, form in split if words and form != usual]
    _check_the_start(*best, dict(lines), source)
    return best


def _check_the_start(
    rows: list[Row], others: list[int], lines: dict[int, str], source: Source
) -> None:
    """A damaged first entry must not pass for a heading."""
    if rows and (before := rows[0].line - 1) in others:
        marks = [re.findall(r"[,;:=\t]", lines[line]) for line in (before, before + 1)]
        if marks[0] and marks[0] == marks[1] and not {":", "="} & set(marks[0]):
            raise source.error(before, "this is unlike the entries after it")


def check_names(text: str, request: Request) -> None:
    """A heading, or the keys of an entry, may give the fields in another order."""
    given = [field[:3] for field in request.fields or () if field != "_"]
    for line, words in numbered_lines(text[:2000], request.source):
        named = [name.lower()[:3] for name in _NAMES.findall(words)][: len(given)]
        if sorted(named) == sorted(given) and named != given:
            return request.source.warn(line, "it names its fields in another order than --fields")


def _form(piece: str) -> str:
    return "".join(re.findall(r"[#A-Za-z]", piece))


def read_entries(
    rows: list[Row], others: list[int], z: int | None, request: Request
) -> Code | Protograph:
    """`others` are the lines whose numbers are no entry."""
    source, fields = request.source, request.fields or ()
    if not rows:
        raise source.error(None, f"no line has the {len(fields)} numbers that --fields names")
    check_width(rows, len(fields), source)
    if among := [line for line in others if rows[0].line <= line <= rows[-1].line + 1]:
        raise source.error(
            among[0], f"this is unlike the entries of {len(fields)} numbers before it"
        )
    table = np.array([integers(row, source) for row in rows])
    places = table[:, [fields.index("row"), fields.index("column")]]
    if _starts_with_sizes(places):
        others, rows, table, places = [*others, rows[0].line], rows[1:], table[1:], places[1:]
    if places.min() < 0:
        raise source.error(rows[places.min(axis=1).argmin()].line, "a row or a column is negative")
    first = np.where(places.min(axis=0) <= 1, places.min(axis=0), min(places.min(), 1))
    is_binary = "shift" not in fields
    shifts = 0 * table[:, 0] if is_binary else table[:, fields.index("shift")]
    edges: dict[tuple[int, int, int], None] = {}  # a set that keeps the file's order
    for row, (j, l), shift in zip(rows, (places - first).tolist(), shifts.tolist(), strict=True):
        if shift < -1 or (j, l, shift) in edges:
            raise source.error(row.line, "this entry has a negative shift, or repeats another")
        edges[j, l, shift] = None
    note = f"; the numbers on line {min(others)} were not used" if others else ""
    source.warn(
        None, f"its rows were counted from {first[0]} and its columns from {first[1]}{note}"
    )
    J, L = (places.max(axis=0) - first + 1).tolist()
    return from_edges((J, L), 1 if is_binary else z, [e for e in edges if e[2] >= 0], request)


def _starts_with_sizes(places: np.ndarray) -> bool:
    """Counted from 1, the sizes are also the last place. A list that rises can't start there."""
    first, rest = sorted(places[0].tolist()), places[1:]
    if len(rest) < 2 or first != sorted((rest.max(axis=0) + 1 - min(rest.min(), 1)).tolist()):
        return False
    rises = len(rest) >= _SURELY_ORDERED and (np.diff(rest, axis=0) >= 0).all(axis=0).any()
    return bool(rest.min() == 0 or rises)

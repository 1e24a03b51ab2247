"""A list of entries: row, column and perhaps shift, whatever the separators and the keys."""

import re
from collections import Counter

import numpy as np

from ...codes.code import Code
from ...models.protograph import Protograph
from ..request import Request
from ..syntax.rows import Row, check_width, integers, numbered_lines, parse_cells
from ..syntax.statements import Statements
from ..text import Source
from .shifts import from_edges, refuse_large_shifts

# A number that is no part of a word; and failing that, one with a key glued on, as in r3.
_DIGITS = r"[0-9]+(?:(?:\.[0-9]+)?[eE][-+][0-9]+|\.[0-9]+(?:[eE][0-9]+)?)?"
_NUMBERS = [re.compile(rf"(?:(?<![\w.])-|(?<![{glued}.])){_DIGITS}") for glued in (r"\w", "0-9")]
_FIELD_NAMES = {"row": "row", "check": "row", "col": "column", "column": "column", "bit": "column"}
_FIELD_NAMES |= {"shift": "shift"}
_INITIALS = {"r": "row", "c": "column", "s": "shift"}
_KEY = re.compile(r"(?P<indent> *)(?P<name>[\w.-]+): *")
_SURELY_ORDERED = 10  # fewer entries can rise by chance
_MOST_LINES_NAMED = 20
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


def entries_text(text: str, request: Request) -> str | None:
    """The whole text, or the YAML section that --variable names; None if it names no section."""
    if request.variable is None:
        return text
    heading = rf"(?m)^( *){re.escape(request.variable)}: *\n"
    sections = list(re.finditer(rf"{heading}(?:(?:\1[ -].*| *#.*| *)(?:\n|\Z))*+", text))
    if len(sections) != 1:
        return None
    return "\n" * text.count("\n", 0, sections[0].start()) + sections[0][0]


def read_entry_lines(text: str, request: Request) -> Code | Protograph:
    rows, others = records_in(text, len(request.fields or ()), request.source)
    if request.variable is None and rows:
        _refuse_several_sections(text, rows, request)
    z = request.circulant_size(Statements(text[:20_000], request.source).numbers)
    return read_entries(rows, others, z, request)


def _refuse_several_sections(text: str, rows: list[Row], request: Request) -> None:
    keys = [(n, key) for n, line in enumerate(text.split("\n"), 1) if (key := _KEY.fullmatch(line))]
    among = [(n, key) for n, key in keys if rows[0].line < n < rows[-1].line]
    if among:
        line, second = among[0]
        names = ", ".join(key["name"] for _, key in keys if key["indent"] == second["indent"])
        cause = f"it holds several codes; choose with --variable among {names}"
        raise request.source.error(line, cause)


def check_heading(text: str, request: Request) -> None:
    """A heading, a comment or the keys of an entry may say what each number is."""
    fields = request.fields or ()
    for number, line in enumerate(text[:2000].lower().split("\n"), 1):
        words = re.findall(r"[a-z]\w*", line)
        names = _FIELD_NAMES | (_INITIALS if len(words) == len(fields) else {})
        if not re.search("[0-9]", line):  # beside a number, a plural names a size
            words = [word.removesuffix("s") or word for word in words]
        named = [names.get(word.partition("_")[0]) for word in words]
        shared = [name for name in dict.fromkeys(named) if name in fields]
        is_misplaced = len(shared) > 1 and shared != [name for name in fields if name in shared]
        if len(words) == len(fields) and len(shared) > 1:
            is_misplaced = any(named.index(name) != fields.index(name) for name in shared)
        if is_misplaced:
            cause = f"{line.strip()[:60]!r} names the fields in another order than --fields"
            raise request.source.error(number, f"{cause}; follow it, or delete it if it is wrong")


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
    _refuse_a_second_list(rows, places, request)
    first = np.where(places.min(axis=0) <= 1, places.min(axis=0), min(places.min(), 1))
    is_binary = "shift" not in fields
    shifts = 0 * table[:, 0] if is_binary else table[:, fields.index("shift")]
    edges: dict[tuple[int, int, int], None] = {}  # a set that keeps the file's order
    for row, (j, l), shift in zip(rows, (places - first).tolist(), shifts.tolist(), strict=True):
        if shift < -1 or (j, l, shift) in edges:
            raise source.error(row.line, "this entry has a negative shift, or repeats another")
        edges[j, l, shift] = None
    unused = ", ".join(map(str, sorted(set(others))[:_MOST_LINES_NAMED]))
    where = f"lines {unused}" if "," in unused else f"line {unused}"
    note = f"; the numbers on {where} were not used" if others else ""
    source.warn(
        None, f"its rows were counted from {first[0]} and its columns from {first[1]}{note}"
    )
    J, L = (places.max(axis=0) - first + 1).tolist()
    kept = [edge for edge in edges if edge[2] >= 0]
    if not is_binary:
        refuse_large_shifts([shift for _, _, shift in kept], z, request)
    return from_edges((J, L), 1 if is_binary else z, kept, request)


def _refuse_a_second_list(rows: list[Row], places: np.ndarray, request: Request) -> None:
    """A block may have several shifts, but one list won't leave its row and column between them."""
    # The number of the run of equal rows, and of equal columns, that each entry is in
    runs = np.cumsum(np.diff(places, axis=0, prepend=places[:1]) != 0, axis=0).tolist()
    first_runs: dict[tuple[int, int], list[int]] = {}
    for row, (j, l), (row_run, column_run) in zip(rows, places.tolist(), runs, strict=True):
        first_row_run, first_column_run = first_runs.setdefault((j, l), [row_run, column_run])
        if row_run != first_row_run and column_run != first_column_run:
            cause = "this place was listed before, so a second matrix may have started"
            advice = "keep just one, or sort the entries by row if they are one matrix"
            raise request.source.error(row.line, f"{cause}; {advice}")


def _starts_with_sizes(places: np.ndarray) -> bool:
    """Counted from 1, the sizes are also the last place. A list that rises can't start there."""
    first, rest = sorted(places[0].tolist()), places[1:]
    if len(rest) < 2 or first != sorted((rest.max(axis=0) + 1 - min(rest.min(), 1)).tolist()):
        return False
    rises = len(rest) >= _SURELY_ORDERED and (np.diff(rest, axis=0) >= 0).all(axis=0).any()
    return bool(rest.min() == 0 or rises)

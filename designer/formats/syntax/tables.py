"""Find the one table of numbers in a text, and account for all that stands around it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import compress, pairwise

from ...models.errors import InputError
from ..request import Number, Request
from ..text import Source
from .latex import is_latex, latex_rows
from .literals import TABLE, WRAPPED_LIST, Literal
from .rows import Row, first_gap, numbered_lines, plain_rows
from .statements import Statements

# Shorter runs such as 0, 1, 2 are common among edge counts and shifts.
_SHORTEST_HEADING, _SHORTEST_INDEX = 4, 3
_SHORTEST_PROSE = 8  # lines
_NUMBERS_ALONE = re.compile(r"(?m)^[-0-9 \t,;.&]++$")


@dataclass(frozen=True)
class Table:
    """`name` is the variable's, `z` is what the text states, and `transposed` a mark after it."""

    rows: list[Row]
    name: str = ""
    z: int | None = None
    transposed: bool = False
    is_plain: bool = False

    def written_out(self) -> list[Row]:
        """The rows once the mark is carried out. Uneven ones are left for the caller to refuse."""
        if not self.transposed or len({len(row.cells) for row in self.rows}) > 1:
            return self.rows
        columns = zip(*(row.cells for row in self.rows), strict=True)
        return [Row(self.rows[0].line, list(column)) for column in columns]


def read_table(text: str, request: Request) -> Table:
    source, has_brackets = request.source, any(mark in text for mark in "[{(")
    # Where there is no bracket, the rows of numbers need no tokens.
    statements = Statements(text if has_brackets else _NUMBERS_ALONE.sub("", text), source)
    literals, bare_row = statements.literals, next(statements.bare_rows(), None)
    likeness = min((literal.likeness() for literal in literals), default=None)
    has_latex = "\\begin" in text or ("\\\\" in text and likeness != TABLE)
    if has_latex and is_latex(lines := list(numbered_lines(text, source))):
        rows, transposed, outside = latex_rows(lines, source)
        above = " ".join(line for number, line in outside if rows and number <= rows[0].line)
        named = re.search(r"(\w+)\W*=[^=]*$", above)
        table = Table(rows, named[1] if named else "", transposed=transposed)
    elif literals and (request.variable or not bare_row or likeness == TABLE):
        if bare_row and not request.variable:
            raise source.error(bare_row, "these numbers stand outside the matrix")
        return _from_source(statements, request)
    else:
        table = Table(_plain_rows(text, source), is_plain=True)
    request.pick([table.name] if table.name else [])
    if not table.rows:
        raise source.error(None, "it holds no matrix that can be recognised")
    _warn_of_unused(statements.numbers, [], request)
    return replace(table, z=request.circulant_size(statements.numbers))


def _plain_rows(text: str, source: Source) -> list[Row]:
    """One cell is blamed only in a text that is much like a table."""
    lines = list(numbered_lines(text, source))
    try:
        return plain_rows(lines, source)
    except InputError:
        prose = sum(bool(re.search("[A-Za-z]{2}|[{}]", line)) for _, line in lines[:1000])
        if prose < max(_SHORTEST_PROSE, len(lines[:1000]) / 2):
            raise
        cause = "no table of whole numbers was found in it, and its layout can't be told"
        raise source.error(None, cause) from None


def _from_source(statements: Statements, request: Request) -> Table:
    source, chosen = request.source, _choose(statements, request)
    rows = chosen.cells(statements.values, statements.tokens)
    z = request.circulant_size(statements.numbers, chosen.name)
    shape = len(rows), len(rows[0].cells)
    for line, statement in (
        statements.changes(chosen.name, chosen.end, shape) if chosen.name else ()
    ):
        cause = f"{statement[:40]!r} changes the matrix, and is not carried out"
        if request.variable != (label := f"{chosen.name}@{statements.tokens.line(chosen.start)}"):
            raise source.error(line, f"{cause}; --variable {label} reads it as first written")
        source.warn(line, cause)
    for size in statements.numbers if request.z is None else ():
        for line, statement in statements.changes(size.name, 0, (1, 1)) if size.is_z else ():
            if line not in (own.line for own in statements.numbers):
                raise source.error(line, f"{statement[:40]!r} is not carried out; give --z")
    others = [own.name for own in statements.literals if own is not chosen and own.name]
    used = {*chosen.sizes, *chosen.words, chosen.name}
    others = [name for name in others if name not in used]
    unused = [own for own in statements.numbers if own.name not in used]
    _warn_of_unused(unused, others, request)
    return Table(rows, chosen.name.rpartition(".")[2], z, chosen.transposed)


def _choose(statements: Statements, request: Request) -> Literal:
    """Tables of one name, or of none, go by NAME@LINE."""
    literals, names = statements.literals, Counter(own.name for own in statements.literals)
    places = [f"{own.name}@{statements.tokens.line(own.start)}" for own in literals]
    if request.variable in places:
        return literals[places.index(request.variable)]
    if (picked := request.pick([name for name in names if name])) is not None:
        kept = [own.name == picked for own in literals]
    else:
        # A long list that is wrapped over lines may be a table too.
        kinds, sizes = [own.likeness() for own in literals], [len(own.words) for own in literals]
        least = min(size for size, kind in zip(sizes, kinds, strict=True) if kind == min(kinds))
        kept = [
            kind == min(kinds) or (kind == WRAPPED_LIST and size > least and own.is_decimal)
            for own, kind, size in zip(literals, kinds, sizes, strict=True)
        ]
    field = list(compress(zip(literals, places, strict=True), kept))
    if len(field) > 1:
        labels = [own.name if own.name and names[own.name] == 1 else at for own, at in field[:20]]
        advice = f"choose with --variable among {', '.join(labels)}"
        line = statements.tokens.line(field[1][0].start)
        raise request.source.error(line, f"a second matrix starts; {advice}")
    return field[0][0]


def _warn_of_unused(numbers: list[Number], tables: list[str], request: Request) -> None:
    names = list(dict.fromkeys([*tables, *(own.name for own in numbers if not own.is_z)]))
    if names and request.variable is None:
        request.source.warn(None, f"not used: {', '.join(names[:6])}" + ", ..." * (len(names) > 6))


def check_for_a_second_matrix(rows: list[Row], text: str, request: Request) -> None:
    """A table with no stated size can only show where it ends by a gap."""
    breaks = [index for index, (a, b) in enumerate(pairwise(rows), 1) if b.line > a.line + 1]
    heights = [end - start for start, end in pairwise([0, *breaks, len(rows)])]
    if not breaks or min(heights) < 2:
        return
    gap = text.split("\n")[rows[breaks[0] - 1].line : rows[breaks[0]].line - 1]
    if all(re.search("---|===", line) for line in gap):
        return  # a rule between bands
    blanks = next((count for count, line in enumerate(gap) if line.strip()), len(gap))
    line = rows[breaks[0] - 1].line + 1 + blanks
    has_heading = any(re.search(r"[^\W\d_]", text) for text in gap)
    if blanks and has_heading and len(set(heights)) == 1:
        raise request.source.error(line, "a second matrix starts; keep just one, or close the gap")
    request.source.warn(
        line,
        "a second matrix may start here, but all the rows were read as one; if so, keep just one",
    )


def with_gaps_as_zero_blocks(rows: list[Row], request: Request) -> list[Row]:
    if everywhere := set.intersection(*(set(row.blanks) for row in rows)):
        request.source.warn(
            rows[0].line, f"entry {min(everywhere) + 1} is empty in every row, and was left out"
        )
    if (gap := first_gap(rows)) is None:
        return rows
    request.source.warn(
        gap[0].line, f"entry {gap[1] + 1} is empty, and every empty cell was read as a zero block"
    )
    filled = []
    for row in rows:
        cells, places = iter(row.cells), range(len(row.cells) + len(row.blanks))
        filled.append(
            Row(
                row.line,
                [-1 if p in row.blanks else next(cells) for p in places if p not in everywhere],
            )
        )
    return filled


def without_labels(rows: list[Row], z: int | None, request: Request) -> list[Row]:
    """A heading row or an index column that counts up is dropped if it can't be data."""
    first, *rest = rows
    # pandas leaves the corner empty.
    has_corner = bool(rest) and len(first.cells) == len(rest[0].cells) - 1
    if request.labels is not None:
        heading, index = request.labels in ("row", "both"), request.labels in ("column", "both")
    elif has_corner and _counts(first.cells, 2) and _counts([row.cells[0] for row in rest], 2):
        heading = index = True
        request.source.warn(
            first.line,
            "the first row and column count up, and were read as labels; --labels none keeps them",
        )
    else:
        heading = _is_label(first.cells, [row.cells for row in rest], "row", first.line, z, request)
        body = rest if heading else rows
        column, others = [row.cells[0] for row in body], [row.cells[1:] for row in body]
        index = _is_label(column, others, "column", first.line, z, request)
    rows = rest if heading else rows
    if index:
        rows = [Row(row.line, row.cells[1:], tuple(p - 1 for p in row.blanks if p)) for row in rows]
    if not rows or not rows[0].cells:
        raise request.source.error(None, "nothing is left of it without its labels")
    return rows


def _counts(cells: list[object], shortest: int) -> bool:
    return len(cells) >= shortest and any(cells == list(range(s, s + len(cells))) for s in (0, 1))


def _is_label(
    cells: list[int], others: list[list[int]], kind: str, line: int, z: int | None, request: Request
) -> bool:
    if not _counts(list(cells), _SHORTEST_HEADING if kind == "row" else _SHORTEST_INDEX) or not any(
        others
    ):
        return False
    counting = f"the first {kind} counts {cells[0]}, {cells[1]}, {cells[2]}, ..."
    are_small_counts = all(cell in (0, 1, 2, 3) for row in others for cell in row)
    if cells[-1] > 5 and (
        are_small_counts or (z is not None and cells[-1] >= z and _below(others, z))
    ):
        request.source.warn(line, f"{counting} and was read as labels; --labels none keeps it")
        return True
    if request.format is None:
        request.source.warn(line, f"{counting} and was read as data; --labels {kind} drops it")
    return False


def _below(rows: list[list[int]], z: int) -> bool:
    return all(isinstance(cell, int) and cell < z for row in rows for cell in row)

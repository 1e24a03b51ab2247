"""Find the one table of numbers in a text, and account for all that stands around it."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress

from ...models.errors import InputError
from ..request import Number, Request
from ..text import Source
from .latex import is_latex, latex_rows
from .literals import TABLE, UNKNOWN_NAME, WRAPPED_LIST, Literal
from .rows import Row, numbered_lines, plain_rows
from .statements import Statements

_SHORTEST_PROSE = 8  # lines
_SAVED_HEADING = re.compile(r"(?m)^[#%] z = [0-9]+$")
_SAVED_COUNTS = re.compile(r"(?:[0-3][ \n])*+")
_NUMBERS_ALONE = re.compile(r"(?m)^[-0-9 \t,;.&]++$")


@dataclass(frozen=True)
class Table:
    """`name` is the variable's, and `z` is what the text states.

    `neighbours` are the file's other tables of the same height. `is_saved` means that the file
    has the heading that this package writes, and so holds nothing but the table.
    `is_like_saved_counts` means that it is just as this package writes a plain protograph.
    """

    rows: list[Row]
    name: str = ""
    z: int | None = None
    is_plain: bool = False
    is_saved: bool = False
    is_like_saved_counts: bool = False
    neighbours: dict[str, list[Row]] = field(default_factory=dict)


def _transposed(rows: list[Row]) -> list[Row]:
    """Uneven rows are left for the caller to refuse."""
    if len({len(row.cells) for row in rows}) > 1:
        return rows
    columns = zip(*(row.cells for row in rows), strict=True)
    return [Row(rows[0].line, list(column)) for column in columns]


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
        table = Table(_transposed(rows) if transposed else rows, named[1] if named else "")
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
    z = request.circulant_size(statements.numbers)
    is_saved, is_like_counts = _SAVED_HEADING.search(text[:2000]), _SAVED_COUNTS.fullmatch(text)
    return replace(table, z=z, is_saved=bool(is_saved), is_like_saved_counts=bool(is_like_counts))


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
    chosen = _choose(statements, request)
    numbers = statements.numbers_for(chosen)
    constants = statements.constants(numbers, {*chosen.sizes, *chosen.names})
    rows = chosen.cells(constants, statements.tokens)
    _refuse_flat_list(chosen, rows, constants, request)
    _refuse_later_changes(chosen, rows, statements, request)
    z = request.circulant_size(numbers, chosen.name)
    sizes = [number for number in numbers if number.is_z]
    if request.z is None and (change := statements.other_change(sizes)):
        line, statement = change
        raise request.source.error(line, f"{statement[:40]!r} is not carried out; give --z")

    others = [own for own in statements.literals if own is not chosen and own.name]
    unused = [number for number in numbers if number.name not in constants]
    _warn_of_unused(unused, [own.name for own in others if own.name != chosen.name], request)
    neighbours = {}
    for other in others:
        if len(other.rows) == len(chosen.rows):
            with suppress(InputError):
                neighbours[other.name] = other.cells(constants, statements.tokens)
    rows = _transposed(rows) if chosen.transposed else rows
    return Table(rows, chosen.name.rpartition(".")[2], z, neighbours=neighbours)


def _refuse_flat_list(
    literal: Literal, rows: list[Row], constants: dict[str, int], request: Request
) -> None:
    """Its lines are its rows only if the user says so, and never if they end at a margin."""
    sizes, lengths = literal.sizes, [len(row.cells) for row in rows]
    has_width = len(sizes) == 2 and (sizes[1].isdigit() or sizes[1] in constants)
    is_flat = bool(sizes) or (literal.is_wrapped and literal.is_flat)
    if literal.is_nested or has_width or not is_flat or request.fields:
        return
    advice = "put each row in brackets of its own"
    if len(rows) > 2 and len(set(lengths[:-1])) == 1 and lengths[-1] < lengths[0]:
        cause = "it is a flat list that is wrapped at the margin, and its shape is not in the file"
    elif request.format is None and request.n is None:
        cause = "it is a flat list, and its shape is not in the file"
        if len(rows) > 1:
            advice += ", or if each line is one row, give --format exponent, matrix or positions"
    else:
        return
    raise request.source.error(rows[0].line, f"{cause}; {advice}")


def _refuse_later_changes(
    literal: Literal, rows: list[Row], statements: Statements, request: Request
) -> None:
    if not literal.name:
        return
    label = f"{literal.name}@{statements.tokens.line(literal.start)}"
    shape = len(rows), len(rows[0].cells)
    for line, statement in statements.changes(literal.name, literal.end, shape):
        cause = f"{statement[:40]!r} changes the matrix, and is not carried out"
        if request.variable != label:
            advice = f"--variable {label} reads it as first written"
            raise request.source.error(line, f"{cause}; {advice}")
        request.source.warn(line, cause)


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
    candidates = list(compress(zip(literals, places, strict=True), kept))
    if len(candidates) > 1:
        labels = [
            own.name if own.name and names[own.name] == 1 else at for own, at in candidates[:20]
        ]
        advice = f"choose with --variable among {', '.join(labels)}"
        known = {number.name for number in statements.numbers}
        for own, _ in candidates[:20]:
            if unknown := [name for name in own.names if name not in known]:
                advice += f"; {unknown[0]} in the table {own.name} {UNKNOWN_NAME}"
        line = statements.tokens.line(candidates[1][0].start)
        raise request.source.error(line, f"a second matrix starts; {advice}")
    return candidates[0][0]


def _warn_of_unused(numbers: list[Number], tables: list[str], request: Request) -> None:
    names = list(dict.fromkeys([*tables, *(own.name for own in numbers if not own.is_z)]))
    if names and request.variable is None:
        request.source.warn(None, f"not used: {', '.join(names[:6])}" + ", ..." * (len(names) > 6))

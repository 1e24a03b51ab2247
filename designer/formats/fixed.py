"""Fixed entries: a matrix of edge counts with ? for each open entry.

The marks are replaced by a number that no entry can be, so the matrix may be laid out in every
way that tables.py reads. That number is not -1, which in a file of shifts means a zero block.
"""

import os
import re
from collections.abc import Sequence
from typing import Any

from ..models.errors import InputError
from ..models.irregular import AnyParameters, Entries, checked_parameters
from ..models.protograph import MAX_EDGES
from .files import PathLike, display_name, read_bytes
from .request import Request
from .syntax.rows import check_width, integers
from .syntax.tables import read_table
from .text import Source, decode, plain_characters

FixedEntries = PathLike | Sequence[Sequence[int | str | None]]

_OPEN = 987_654_321
_MARK = re.compile(r"""(?<![\w?])(["']?)(?:\?|null|None)\1(?![\w?])""")


def read_parameters(*, fixed: Any = None, **given: Any) -> AnyParameters:
    """What a user asks `solve` for, where `fixed` may also name a file."""
    if isinstance(fixed, str | os.PathLike):
        size = checked_parameters(**given)
        fixed = read_fixed(fixed, (size.J, size.L))
    return checked_parameters(fixed=fixed, **given)


def read_fixed(path: PathLike, shape: tuple[int, int] | None = None) -> Entries:
    source = Source(display_name(path))
    return parse_fixed(decode(read_bytes(path), source), source, shape)


def parse_fixed(text: str, source: Source, shape: tuple[int, int] | None = None) -> Entries:
    """
    >>> parse_fixed("1 ? 0; ? ? 2", Source("a cell"))
    ((1, None, 0), (None, None, 2))
    """
    try:
        rows = read_table(_MARK.sub(str(_OPEN), plain_characters(text)), Request(source)).rows
    except InputError as error:
        message = (
            str(error)
            .replace(str(_OPEN), "?")
            .replace("no matrix", "no matrix of edge counts and ?")
        )
        raise InputError(message.replace("not a whole number", "not a whole number or ?")) from None
    J, L = shape or (len(rows), len(rows[0].cells))
    check_width(rows, L, source)
    if len(rows) != J:
        line = rows[min(J, len(rows) - 1)].line
        raise source.error(line, f"expected {J} rows, as the protograph has, found {len(rows)}")
    for row in rows:
        for position, entry in enumerate(integers(row, source), 1):
            if entry != _OPEN and not 0 <= entry <= MAX_EDGES:
                cause = f"entry {position} is not an edge count; write 0 for no edge and ? for open"
                raise source.error(row.line, cause)
    return tuple(tuple(None if x == _OPEN else x for x in row.cells) for row in rows)


def fixed_text(fixed: Any) -> str:
    """The entries on one line, which `parse_fixed` reads back."""
    return "; ".join(" ".join("?" if x is None else str(x) for x in row) for row in fixed)

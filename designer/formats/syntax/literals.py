"""The tables that a bracket holds, as MATLAB, Python, C, SystemVerilog and VHDL write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from .rows import Row, parse_cells
from .tokens import Bracket, Tokens

# How much a literal looks like the file's matrix.
TABLE, WRAPPED_LIST, LIST, FOREIGN = range(4)
UNKNOWN_NAME = "is a name whose value is not in the file, or is not the same throughout"
_NUMBER_START = re.compile(r"-?[0-9]|-$|(?i:nan|inf|none|null|np\.|x\")")
_DEEPEST_BLOCK = 3  # shifts; a longer innermost list is a row
_DRESSED_NUMBER = re.compile(r"^(-?)(?:[0-9]*'[sS]?[dD]([0-9]+)|([0-9]+)[uUlL]+)$")


@dataclass
class Literal:
    """`rows` are words, each after its place. `sizes` are the declared ones, as written.

    `is_flat` means that its language takes no line break for the end of a row.
    A `fault` is why it can't be read, which matters only if it is chosen.
    """

    name: str
    start: int
    end: int
    sizes: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    is_nested: bool = False
    is_wrapped: bool = False
    is_flat: bool = False
    transposed: bool = False
    added: int = 0
    fault: str = ""

    @property
    def words(self) -> list[str]:
        return [word for _, words in self.rows for word in words]

    @property
    def is_decimal(self) -> bool:
        return all(word.lstrip("-").isdigit() for word in self.words)

    @property
    def names(self) -> list[str]:
        """Those that stand where a number should."""
        words = dict.fromkeys(self.words)
        return [word for word in words if word.isidentifier() and not _NUMBER_START.match(word)]

    def likeness(self) -> int:
        """A table of fractions or of names is no code, and nor is what goes straight to a call."""
        words = self.words[:2000]
        numbers = sum(bool(_NUMBER_START.match(word)) for word in words)
        fractions = sum(bool(re.search(r"\.[0-9]*[1-9][0-9]*f?$", word)) for word in words)
        # One name, however often it stands among numbers, may be a zero block's.
        is_numeric = 3 * numbers > len(words) or (numbers > 1 and len(self.names) == 1)
        if fractions > 1 or not is_numeric or (self.fault and not self.name):
            return FOREIGN
        if len(self.sizes) == 2 or (len(words) > len(self.rows) > 1 and not self.is_wrapped):
            return TABLE
        return WRAPPED_LIST if len(words) > len(self.rows) > 1 else LIST

    def cells(self, numbers: dict[str, int], tokens: Tokens) -> list[Row]:
        """In the declared shape, with what is added after the bracket."""
        source, line, rows = tokens.source, tokens.line(self.start), []
        if self.fault:
            raise source.error(line, self.fault)
        if '""' in self.words:
            raise source.error(line, "it holds strings, which are not read; take the quotes off")
        if unknown := [name for name in self.names if name not in numbers]:
            cause = f"{unknown[0]} in {self.name or 'the table'} {UNKNOWN_NAME}"
            raise source.error(line, f"{cause}; write its number, or -1 for a zero block")
        for place, words in self.rows:
            words = [str(numbers.get(w, _DRESSED_NUMBER.sub(r"\1\2\3", w))) for w in words]
            rows.append(Row(tokens.line(place), parse_cells(words, tokens.line(place), source)))
        sizes = [int(size) if size.isdigit() else numbers.get(size) for size in self.sizes]
        if len(sizes) == 2 and (width := sizes[1]) and not self.is_nested:
            flat = [(row.line, cell) for row in rows for cell in row.cells]
            parts = [flat[start : start + width] for start in range(0, len(flat), width)]
            rows = [Row(part[0][0], [cell for _, cell in part]) for part in parts]
        if len(sizes) == 2 and rows:
            is_flat_and_short = not self.is_nested and sizes[1] not in (None, len(rows[-1].cells))
            if sizes[0] not in (None, len(rows)) or is_flat_and_short:
                shape = "".join(f"[{size}]" for size in self.sizes)
                raise source.error(rows[-1].line, f"the entries don't fill the declared {shape}")
        if self.added and any(isinstance(cell, tuple) for row in rows for cell in row.cells):
            raise source.error(line, "a number can't be added to a block of several shifts")
        if self.added:
            rows = [Row(row.line, [cell + self.added for cell in row.cells]) for row in rows]
        return rows


def literals_in(bracket: Bracket, whole: Literal) -> Iterator[Literal]:
    """`whole` has no rows yet, but says what stands around the bracket."""
    items = bracket.items
    inner = [item for item in items if isinstance(item, Bracket)]
    # MATLAB's cell array of cells, or of tables.
    is_cell_array = bracket.mark == "{" and bool(inner) and all(b.mark == "[" for b in inner)
    if bracket.mark == "(" and len(items) == len(inner) == 1:
        yield from literals_in(inner[0], whole)
    elif not inner or (is_cell_array and all(len(b.lines) <= 1 for b in inner)):
        rows = [(place, list(map(_cell, own))) for place, own in bracket.lines]
        is_wrapped = whole.is_wrapped and not bracket.has_semicolon and not inner
        yield replace(whole, rows=rows, is_wrapped=is_wrapped)
    elif bracket.mark != "[" and len(inner) < len(items) and len(whole.sizes) < 2:
        # A struct's fields, in order.
        for own in inner:
            yield from literals_in(own, replace(whole, sizes=[], start=_start(own, whole)))
    elif is_cell_array or _is_stack(inner):
        for index, own in enumerate(inner):
            part = replace(whole, name=f"{whole.name}[{index}]", start=_start(own, whole))
            yield from literals_in(own, replace(part, sizes=whole.sizes[1:]))
    else:
        rows = [(_start(own, whole), list(map(_cell, own.items))) for own in inner]
        is_joined = bracket.has_semicolon and len(bracket.lines) < len(inner)
        fault = whole.fault
        if len(inner) < len(items) or is_joined or any(own.has_semicolon for own in inner):
            fault = "its brackets join or leave out parts, which is not carried out; save it whole"
        yield replace(whole, rows=rows, is_nested=True, is_wrapped=False, fault=fault)


def _start(bracket: Bracket, whole: Literal) -> int:
    return bracket.lines[0][0] if bracket.lines else whole.start


def _cell(item: str | Bracket) -> str:
    """A bracket lists the shifts of one block."""
    return item if isinstance(item, str) else "&".join(map(_cell, item.items)) or "-1"


def _is_stack(rows: list[Bracket]) -> bool:
    """Whether a third level of brackets is the rows of several tables, and not blocks of one."""
    cells = [(row, item) for row in rows for item in row.items]
    if any(isinstance(cell, Bracket) and len(cell.lines) > 1 for _, cell in cells):
        return True  # structs, as no block takes several lines
    lengths = set()
    for row, cell in cells:
        if not isinstance(cell, Bracket) or cell.mark != row.mark:
            return False
        lengths.add(len(cell.items))
    if not lengths or min(lengths) <= 1:
        return False
    # A table is wider than it is high, so many short lists in a bracket are the blocks of a row.
    return max(lengths) > _DEEPEST_BLOCK or max(lengths) >= len(rows[0].items)

"""Cut plain text into rows of numbers, whatever the separators, comments and title."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...models.errors import InputError
from ..text import Source, parse_whole_number, refuse_spreadsheet_error

Lines = list[tuple[int, str]]  # each with its number

# A cell takes eight bytes as it is read, and several times that on its way into a matrix.
MAX_TEXT_CELLS = 40_000_000
MOST_SIZES = 4  # on a line above a table, such as its rows, columns, rank and z
_LONGEST_LINE = 20_000_000
_CLEAN = re.compile(r" *(?:-?[0-9]{1,18}(?: +|\t(?=[-0-9])|$))++")
_COMMENT = re.compile(r"#|%|//|^\s*[*!]")
_BLOCK_COMMENT = re.compile(r"/\*|^[ \t]*[%#]\{[ \t]*$", re.MULTILINE)
_BLOCK_END = re.compile(r"^[ \t]*[%#]\}[ \t]*$", re.MULTILINE)
_RULE = re.compile(r"[-+=_|: ]*(?:---|===|___)[-+=_|: ]*")
_DECIMAL_COMMAS = re.compile(r"(?:\s*-?[0-9]+(?:,0+)?\s*(?:[;\t]|$))+")
_QUOTED_LIST = re.compile(r'"\s*([0-9]+(?:\s*[,; ]\s*[0-9]+)+)\s*"')
# A minus sign in the wrong encoding becomes up to three strange letters.
_LIKE_A_NUMBER = re.compile(r"[-+0-9.&eE]+|[^\x00-\x7f]{1,3}[0-9]+")
_BITS = re.compile(r"\s*[01]{4,}\s*")
_ZERO_BLOCK = {"-", "--", "∞", "\\infty", "nan", "np.nan", "inf", "-inf", "np.inf", "-np.inf"}
_ZERO_BLOCK |= {"none", "null"}


class Row(NamedTuple):
    """A cell is an int, or a tuple of them for a&b. A zero block is -1.

    `blanks` are the places of the empty cells, which are left out of `cells`.
    """

    line: int
    cells: list[Any]
    blanks: tuple[int, ...] = ()


def without_block_comments(text: str, source: Source) -> str:
    """C's and MATLAB's. Line numbers stay as they were."""
    kept, position = [], 0
    while opening := _BLOCK_COMMENT.search(text, position):
        line_start = max(text.rfind("\n", 0, opening.start()) + 1, position)
        if _COMMENT.search(text[line_start : opening.start()]):  # inside a line comment
            kept.append(text[position : opening.end()])
            position = opening.end()
            continue
        closing = (re.compile(r"\*/") if opening[0] == "/*" else _BLOCK_END).search(
            text, opening.end()
        )
        if closing is None:
            line = text.count("\n", 0, opening.start()) + 1
            raise source.error(line, "a comment opens here and is never closed")
        kept += [
            text[position : opening.start()],
            " " + "\n" * text.count("\n", opening.start(), closing.end()),
        ]
        position = closing.end()
    return "".join([*kept, text[position:]])


def numbered_lines(text: str, source: Source) -> Iterator[tuple[int, str]]:
    """The lines that hold something besides a comment."""
    if "/*" in text or "%{" in text or "#{" in text:
        text = without_block_comments(text, source)
    if text.count("\n") > MAX_TEXT_CELLS // 4:
        raise source.error(None, f"it is past the limit of {MAX_TEXT_CELLS // 4:,} lines")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > _LONGEST_LINE:
            raise source.error(
                number, f"the line is past the limit of {_LONGEST_LINE:,} characters"
            )
        if comment := _COMMENT.search(line):
            refuse_spreadsheet_error(line[comment.start() :], number, source)
            if re.fullmatch(
                r"\s*\*(?:[\s,;]+(?:\*|-?[0-9]+))*[\s,;]+-?[0-9]+(?:[\s,;]+\*)*\s*", line
            ):
                raise source.error(
                    number, "a comment, or a row with * for a zero block? Use # or -1"
                )
            line = line[: comment.start()]
        if line.strip():
            yield number, line


def plain_rows(lines: Lines, source: Source) -> list[Row]:
    """Prose may stand above and below the numbers, and below a first line of sizes."""
    rows: list[Row] = []
    prose_below, cells = None, 0
    # Rows of bits with no spaces, unless a stray line is all there is of them.
    has_bits = 2 * sum(bool(_BITS.fullmatch(line)) for _, line in lines[:9]) > max(
        2, len(lines[:9])
    )
    for number, line in lines:
        if has_bits and _BITS.fullmatch(line):
            found = [Row(number, list(map(int, line.strip())))]
        elif _CLEAN.fullmatch(line):
            found = [Row(number, list(map(int, line.split())))]
        elif is_prose(line):
            if cells > 2 and prose_below is None:
                prose_below = number, line
            continue
        else:
            found = [
                _row(words, number, source) for words in _split(line, number, source) if any(words)
            ]
        if found and len(rows) == 1 and len(found[0].cells) > cells <= MOST_SIZES:
            prose_below = None
        if found and prose_below:
            text = prose_below[1].strip()[:40]
            raise source.error(
                prose_below[0],
                f"expected numbers, found {text!r}; does a second matrix start here?",
            )
        rows += found
        if (cells := cells + sum(len(row.cells) for row in found)) > MAX_TEXT_CELLS:
            raise source.error(number, f"it is past the limit of {MAX_TEXT_CELLS:,} numbers")
    return rows


def _words(line: str) -> list[str]:
    return [word for word in re.split(r"[\s,;|\"']+", line) if word]


def is_prose(line: str) -> bool:
    """A row with one mistyped number must not pass for a title and vanish."""
    words = _words(line)
    numbers = sum(
        bool(_LIKE_A_NUMBER.fullmatch(word)) or word.lower() in _ZERO_BLOCK for word in words
    )
    has_word = re.search(
        r"[^\W\d_]{3}|=|[^\x00-\x7f]{2}|^\s*\w+\s*:", re.sub(r"(?i)\b(?:nan|inf)\b", "", line)
    )
    if numbers == 0:
        return bool(has_word) or len(words) > 1
    starts_as_row = words[0].lstrip("-").isdigit()
    is_statement = "=" in line and not starts_as_row and 3 * line.count("=") >= numbers
    return bool(has_word) and (is_statement or len(words) >= 2 * numbers + starts_as_row)


def _split(line: str, number: int, source: Source) -> list[list[str]]:
    """The words of a line, empty cells included; a list for each of MATLAB's rows on it."""
    if not _QUOTED_LIST.fullmatch(line.strip(",; \t")):
        line = _QUOTED_LIST.sub(lambda cell: _one_cell(cell[1], number, source), line)
    line = re.sub(r"\s*&\s*", "&", re.sub(r"[\"']", " ", line)).strip(" ")
    bare = line.replace("|", " ").strip().rstrip(",; \t")
    if _RULE.fullmatch(bare):
        return []
    if re.search("[;\t]", bare) and "," in bare and _DECIMAL_COMMAS.fullmatch(bare):
        return [[word.strip() for word in re.split("[;\t]", line)]]
    if ";" in bare and any(len(_words(part)) > 1 for part in bare.split(";")):
        return [re.split(r"\s*,\s*|\s+", part.strip()) for part in bare.split(";")]
    delimiter = next((mark for mark in ",;\t|" if mark in line), " ")
    cells = (line.strip("|") if delimiter == "|" else line.replace("|", " ")).split(delimiter)
    if delimiter != " " and all(len(_words(cell)) <= 1 for cell in cells):
        return [[cell.strip(",; \t") for cell in cells]]
    return [re.split(r"\s*[,;]\s*|\s+", bare)]


def _one_cell(content: str, number: int, source: Source) -> str:
    if re.fullmatch(r"[0-9]+,0+", content):
        source.warn(number, f'"{content}" was read as one number; write two shifts as a&b')
        return content.partition(",")[0]
    return re.sub(r"[,; \s]+", "&", content)


def _row(words: list[str], line: int, source: Source) -> Row:
    blanks = tuple(place for place, word in enumerate(words) if not word)
    return Row(line, parse_cells(words, line, source, skip_empty=True), blanks)


def parse_cells(words: list[str], line: int, source: Source, skip_empty: bool = False) -> list[Any]:
    cells: list[Any] = []
    for position, word in enumerate(words, 1):
        if skip_empty and not word:
            continue
        parts = (
            [-1] if word.lower() in _ZERO_BLOCK else list(map(parse_whole_number, word.split("&")))
        )
        if None in parts:
            cause = f"is {word[:40]!r}, not a whole number" if word else "is empty"
            raise source.error(line, f"entry {position} {cause}")
        cells.append(parts[0] if len(parts) == 1 else tuple(parts))
    return cells


def first_gap(rows: list[Row]) -> tuple[Row, int] | None:
    """An empty cell that takes the place of an entry, unlike a margin or a stray separator."""
    if (
        len({row.blanks for row in rows}) <= 1
        or len({len(r.cells) + len(r.blanks) for r in rows}) > 1
    ):
        return None
    everywhere = set.intersection(*(set(row.blanks) for row in rows))
    return next((row, place) for row in rows for place in row.blanks if place not in everywhere)


def empty_cell(row: Row, place: int, source: Source) -> InputError:
    advice = "write -1 for a zero block among shifts, or 0 for no edge in a protograph or in H"
    return source.error(row.line, f"entry {place + 1} is empty; {advice}")


def integers(row: Row, source: Source) -> list[int]:
    """The cells of a row where a&b has no meaning."""
    if tuple in map(type, row.cells):
        raise source.error(row.line, "a&b is only allowed among shifts")
    return row.cells


def check_width(rows: list[Row], width: int, source: Source) -> None:
    if gap := first_gap(rows):
        raise empty_cell(*gap, source)
    for row in rows:
        if len(row.cells) != width:
            raise source.error(row.line, f"expected {width} entries, found {len(row.cells)}")


def check_height(rows: list[Row], height: int, header: Row, source: Source) -> None:
    if len(rows) > height:
        cause = f"line {header.line} promises only {height} rows; does a second matrix start here?"
        raise source.error(rows[height].line, cause)
    if len(rows) < height:
        last = (rows or [header])[-1].line
        raise source.error(last, f"the file ends after {len(rows)} of its {height} rows")

"""Cut text into rows of numbers, whatever the separators, comments, title or brackets."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from .text import Source, parse_whole_number, refuse_spreadsheet_error

_CLEAN = re.compile(r"[ \t]*(?:-?[0-9]{1,18}(?:[ \t]+|$))++")
_COMMENT = re.compile(r"#|%|//")
_RULE = re.compile(r"[-+=_|: ]*(?:---|===|___)[-+=_|: ]*")
_BRACKET_START = re.compile(
    r"\s*(?:[\w.: ]+=\s*)?(?:[\w.]+\(\s*)*[\[{][\s\[{]*(?:[-+0-9.]|$)", re.ASCII
)
_LATEX_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{(?:\w*matrix\*?|array|tabular)\}")
_LATEX_NOISE = re.compile(r"\\(?:[ch]line(?:\{[^}]*\})?|\w*rule|math\w+|text\w*|[,;! ])|[${}~]")
_DECIMAL_COMMAS = re.compile(r"(?:\s*-?[0-9]+(?:,0+)?\s*(?:[;\t]|$))+")
_ZERO_BLOCK = {"-", "--", "∞", "\\infty"}


class Row(NamedTuple):
    """A cell is an int, or a tuple of them for a&b. A dash is -1."""

    line: int
    cells: list[Any]


def numbered_lines(text: str, source: Source) -> Iterator[tuple[int, str]]:
    """The lines that hold something besides a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if comment := _COMMENT.search(line):
            refuse_spreadsheet_error(line[comment.start() :], number, source)
            line = line[: comment.start()]
        if line.strip():
            yield number, line


def read_rows(text: str, source: Source) -> list[Row]:
    lines = list(numbered_lines(text, source))
    if "\\" in text and any("\\\\" in line or _LATEX_ENVIRONMENT.search(line) for _, line in lines):
        return _latex_rows(lines, source)
    if "[" in text or "{" in text:
        for index, (_, line) in enumerate(lines):
            if _BRACKET_START.match(line):
                _refuse_numbers(lines[:index], source)
                return _bracketed_rows(lines[index:], source)
    return plain_rows(lines, source)


def plain_rows(lines: list[tuple[int, str]], source: Source) -> list[Row]:
    """Prose may stand above and below the numbers, but not among them."""
    rows: list[Row] = []
    prose_below = None
    for number, line in lines:
        if _CLEAN.fullmatch(line) and "\t\t" not in line.strip():
            found = [Row(number, list(map(int, line.split())))]
        elif _is_prose(line):
            prose_below = prose_below or (
                source.error(number, _not_numbers(line)) if rows else None
            )
            continue
        else:
            found = [Row(number, _cells(words, number, source)) for words in _split(line) if words]
        if found and prose_below:
            raise prose_below
        rows += found
    return rows


def _not_numbers(line: str) -> str:
    return f"expected numbers, found {line.strip()[:40]!r}"


def _words(line: str) -> list[str]:
    return [word for word in re.split(r"[\s,;|\"']+", line) if word]


def _is_prose(line: str) -> bool:
    """A row with one mistyped number must not pass for a title and vanish."""
    words = _words(line)
    numbers = sum(bool(re.fullmatch(r"[-+0-9.&eE]+|inf|∞", word)) for word in words)
    has_word = re.search(r"[^\W\d_]{3}|=|[^\x00-\x7f]{2}", line) and not re.search(
        r"(?i)\bnan\b", line
    )
    if numbers == 0:
        return bool(has_word) or len(words) > 1
    starts_as_row = words[0].lstrip("-").isdigit()
    return bool(has_word) and len(words) >= 2 * numbers + starts_as_row


def _split(line: str) -> list[list[str]]:
    """The words of a line; several lists if it holds several of MATLAB's rows."""
    line = re.sub(r"\s*&\s*", "&", re.sub(r"[\"'|]", " ", line)).strip().rstrip(",; \t")
    if _RULE.fullmatch(line):
        return []
    if re.search("[;\t]", line) and _DECIMAL_COMMAS.fullmatch(line):
        return [[word.strip() for word in re.split("[;\t]", line)]]
    several = ";" in line and any(len(_words(part)) > 1 for part in line.split(";"))
    parts = line.split(";") if several else [line]
    return [re.split(r"\s*[,;]\s*|\s+", part.strip()) for part in parts if part.strip()]


def _cells(words: list[str], line: int, source: Source) -> list[Any]:
    cells: list[Any] = []
    for position, word in enumerate(words, 1):
        parts = (
            [-1] if word.lower() in _ZERO_BLOCK else list(map(parse_whole_number, word.split("&")))
        )
        if None in parts:
            cause = f"is {word[:40]!r}, not a whole number" if word else "is empty"
            raise source.error(line, f"entry {position} {cause}")
        cells.append(parts[0] if len(parts) == 1 else tuple(parts))
    return cells


def _refuse_numbers(lines: list[tuple[int, str]], source: Source) -> None:
    for number, line in lines:
        if re.search("[0-9]", line) and not _is_prose(line):
            raise source.error(number, "these numbers stand outside the matrix")


def _bracketed_rows(lines: list[tuple[int, str]], source: Source) -> list[Row]:
    """MATLAB ends a row at a semicolon or a newline; nested lists only at a closing bracket."""
    rows: list[Row] = []
    words: list[str] = []
    depth = began = matrices = 0
    nested = False
    for number, line in lines:
        if depth == 0 and not _BRACKET_START.match(line):
            _refuse_numbers([(number, line)], source)
            continue
        for token in re.findall(r"\.\.\.|[\[\]{};\n]|,\s*,|[^\s,;\[\]{}]+", line + "\n"):
            if token in "[{":
                matrices += depth == 0 and (
                    nested or not line.lstrip().startswith(token) or not rows
                )
                depth += 1
                nested |= depth == 2
                if depth > 2 or matrices > 1:
                    cause = (
                        "the brackets are nested too deeply"
                        if depth > 2
                        else "a second matrix starts"
                    )
                    raise source.error(number, cause)
            elif token in "]};" or (
                token == "\n" and depth < 2 and not line.rstrip().endswith("...")
            ):
                depth -= token in "]}"
                if depth < 0:
                    raise source.error(number, "a bracket closes that was never opened")
                if words:
                    rows.append(Row(began, _cells(words, began, source)))
                    words = []
            elif depth and token != "\n" and not (token == "..." and line.rstrip().endswith("...")):
                began = began if words else number
                words.append("" if token.startswith(",") else token)
    if depth:
        raise source.error(lines[-1][0], "the file ends before the matrix's closing bracket")
    return rows


def _latex_rows(lines: list[tuple[int, str]], source: Source) -> list[Row]:
    """Inside a LaTeX cell, commas separate the shifts of one block."""
    marks = [(i, m) for i, (_, line) in enumerate(lines) for m in _LATEX_ENVIRONMENT.finditer(line)]
    if marks:
        if [mark[1] for _, mark in marks] != ["begin", "end"]:
            raise source.error(lines[marks[-1][0]][0], "expected one matrix, from \\begin to \\end")
        (first, begin), (last, end) = marks
        lines = lines[first : last + 1]
        lines[-1] = lines[-1][0], lines[-1][1][: end.start()]
        column_spec = r"^\s*(?:\[\w*\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}"
        rest = lines[0][1][begin.end() :]
        lines[0] = lines[0][0], rest if "matrix" in begin[0] else re.sub(column_spec, "", rest)
    rows: list[Row] = []
    pending, began = "", 0
    for number, line in [*lines, (0, "\\\\")]:
        for index, part in enumerate(re.split(r"\\\\(?:\[[^\]]*\])?", line)):
            if index and pending.strip():
                words = [re.sub(r"\s*,\s*", "&", cell.strip()) for cell in pending.split("&")]
                rows.append(Row(began, _cells(words, began, source)))
                pending = ""
            began = began if pending.strip() else number
            pending += " " + _LATEX_NOISE.sub("", part)
    return rows


def integers(row: Row, source: Source) -> list[int]:
    """The cells of a row where a&b has no meaning."""
    if tuple in map(type, row.cells):
        raise source.error(row.line, "a&b is only allowed among shifts")
    return row.cells


def check_width(rows: list[Row], width: int, source: Source) -> None:
    for row in rows:
        if len(row.cells) != width:
            raise source.error(row.line, f"expected {width} entries, found {len(row.cells)}")


def check_height(rows: list[Row], height: int, header: Row, source: Source) -> None:
    if len(rows) > height:
        raise source.error(rows[height].line, f"line {header.line} promises only {height} rows")
    if len(rows) < height:
        last = (rows or [header])[-1].line
        raise source.error(last, f"the file ends after {len(rows)} of its {height} rows")

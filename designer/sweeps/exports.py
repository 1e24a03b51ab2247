"""Results as CSV, Markdown or LaTeX. A user's label stays text in each."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from ..formats.files import PathLike, check_writable, write_atomically
from ..formats.fixed import fixed_text
from ..models.errors import one_of
from .instance import DEGREES
from .ledger import Record, is_irregular, is_unproved_maximum

IRREGULAR_HEADINGS = [*DEGREES, "fixed"]
_PARAMETERS = ("J", "L", "dv", "dc", "n2", "girth")
_LATEX_WORDS = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    "[": "{[}", "]": "{]}", "*": "{*}", "≥": r"$\geq$", "×": r"$\times$",
    "≤": r"$\leq$", "≠": r"$\neq$", "≈": r"$\approx$", "±": r"$\pm$", "→": r"$\to$", "−": "$-$",
    "∞": r"$\infty$", "·": r"$\cdot$", "–": "--", "—": "---", "ß": r"\ss{}", "ø": r"\o{}",
    "‘": "`", "’": "'", "“": "``", "”": "''", '"': r"\textquotesingle{}" * 2,
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}  # fmt: skip


_LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True)
)


def table_format(path: PathLike) -> str:
    check_writable(path)
    return one_of("a table's extension", Path(path).suffix.lower(), (".csv", ".md", ".tex"))


def write_table(path: PathLike, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    render = {".csv": _csv, ".md": markdown, ".tex": _latex}[table_format(path)]
    write_atomically(path, render(headings, rows))


def export_results(records: Iterable[Record], path: PathLike) -> None:
    """The column n2 is the value found, or refuted; "n2 asked" may also be any or max.

    The columns of degrees and fixed entries appear only if some record has them.
    """
    records = list(records)
    irregular = any(map(is_irregular, records))

    def row(record: Record) -> list[str]:
        values = [record["parameters"][key] for key in _PARAMETERS]
        status = "feasible (maximum unproved)" if is_unproved_maximum(record) else record["status"]
        asked = record["sweep"]["n2"]
        cells = [*values, status, record["method"], record["z"], record["label"]]
        cells.append("any" if asked is None else asked)
        cells.append(number_ranges(record.get("n2_max", {}).get("open", [])))
        cells += irregular_cells(record["parameters"]) if irregular else []
        return ["" if cell is None else str(cell) for cell in cells]

    headings = [*_PARAMETERS, "status", "method", "z", "label", "n2 asked", "n2 open"]
    write_table(path, headings + (IRREGULAR_HEADINGS if irregular else []), map(row, records))


def irregular_cells(parameters: dict[str, Any]) -> list[str]:
    """In the form that a sweep's table takes them."""
    degrees = [" ".join(map(str, parameters.get(name, ()))) for name in DEGREES]
    return [*degrees, fixed_text(parameters.get("fixed", ()))]


def number_ranges(numbers: Iterable[int]) -> str:
    """
    >>> number_ranges([5, 1, 2, 3])
    '1..3, 5'
    """
    groups = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in group] for _, group in groups]
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _csv(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def cell(text: str) -> str:
        # An apostrophe makes a spreadsheet show a formula and not run it. In some countries a
        # spreadsheet splits on semicolons, even inside these quotes, so each starts a cell too.
        text = re.sub(r"""(^|[;\t\n\r])(?=[\s"]*[=+\-@])|^(?=[\t\r])""", r"\1'", text)
        return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\n\r]', text) else text

    text = "".join(",".join(map(cell, row)) + "\r\n" for row in [headings, *rows])
    # Without a byte-order mark Excel would take UTF-8 for its local code page.
    return text if text.isascii() else "\ufeff" + text


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        safe = (re.sub(r"([\\`*_\[\]|~$!])", r"\\\1", " ".join(cell.split())) for cell in cells)
        entities = (c.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") for c in safe)
        return f"| {' | '.join(entities)} |\n"

    return line(headings) + "|" + "---|" * len(headings) + "\n" + "".join(map(line, rows))


def _latex_character(character: str) -> str:
    """pdfTeX stops at most of Unicode, so what has no command is shown by its number."""
    if character in _LATEX_WORDS:
        return _LATEX_WORDS[character]
    if " " <= character <= "~":
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[marks[0]]}{{{letter}}}"
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek and greek[2] != "OMICRON" and (greek[1] == "SMALL" or character in "ΓΔΘΛΞΠΣΦΨΩ"):
        name = greek[2].lower().replace("lamda", "lambda")
        return f"$\\{name if greek[1] == 'SMALL' else name.capitalize()}$"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _latex(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        safe = (
            "".join(map(_latex_character, " ".join(unicodedata.normalize("NFC", cell).split())))
            for cell in cells
        )
        return " & ".join(safe) + " \\\\\n"

    body = line(headings) + "\\hline\n" + "".join(map(line, rows))
    return f"\\begin{{tabular}}{{{'l' * len(headings)}}}\n{body}\\end{{tabular}}\n"

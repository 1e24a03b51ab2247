"""Results as CSV, Markdown or LaTeX. A user's label stays text in each."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..formats.files import PathLike, check_writable, write_atomically
from ..models.errors import one_of
from .ledger import Record

_PARAMETERS = ("J", "L", "dv", "dc", "n2", "girth")
_LATEX_WORDS = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    "[": "{[}", "]": "{]}", "*": "{*}",
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}  # fmt: skip


def table_format(path: PathLike) -> str:
    check_writable(path)
    return one_of("a table's extension", Path(path).suffix.lower(), (".csv", ".md", ".tex"))


def write_table(path: PathLike, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    render = {".csv": _csv, ".md": markdown, ".tex": _latex}[table_format(path)]
    write_atomically(path, render(headings, rows))


def export_results(records: Iterable[Record], path: PathLike) -> None:
    def row(record: Record) -> list[str]:
        values = [record["parameters"][key] for key in _PARAMETERS]
        cells = [*values, record["status"], record["method"], record["z"], record["label"]]
        return ["" if cell is None else str(cell) for cell in cells]

    write_table(path, [*_PARAMETERS, "status", "method", "z", "label"], map(row, records))


def _csv(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    stream = io.StringIO()
    # A leading apostrophe makes a spreadsheet show the cell and not run it.
    guarded = ([f"'{c}" if re.match(r"\s*[=+\-@]|[\t\r]", c) else c for c in row] for row in rows)
    csv.writer(stream).writerows([headings, *guarded])
    return stream.getvalue()


def markdown(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        safe = (re.sub(r"([\\`*_\[\]|~$!])", r"\\\1", " ".join(cell.split())) for cell in cells)
        entities = (c.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;") for c in safe)
        return f"| {' | '.join(entities)} |\n"

    return line(headings) + "|" + "---|" * len(headings) + "\n" + "".join(map(line, rows))


def _latex(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        safe = ("".join(_LATEX_WORDS.get(c, c) for c in " ".join(cell.split())) for cell in cells)
        return " & ".join(safe) + " \\\\\n"

    body = line(headings) + "\\hline\n" + "".join(map(line, rows))
    return f"\\begin{{tabular}}{{{'l' * len(headings)}}}\n{body}\\end{{tabular}}\n"

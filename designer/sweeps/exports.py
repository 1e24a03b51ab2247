"""Results as CSV, Markdown or LaTeX. A user's label stays text in each."""

import csv
import io
import re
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
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}  # fmt: skip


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

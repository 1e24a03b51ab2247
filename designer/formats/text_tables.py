"""Tables as CSV, Markdown or LaTeX. A user's label stays text in each."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

from ..models.errors import one_of
from ..solvers.problem import Status
from .files import PathLike, check_writable, write_atomically

MARKS = {Status.FEASIBLE: "•", Status.INFEASIBLE: "×", Status.UNKNOWN: "?"}
LEGEND = "• feasible: a protograph was found and checked. × infeasible: none exists. ? unknown."
_SYMBOLS = {"J": "$J$", "L": "$L$", "dv": "$d_v$", "dc": "$d_c$", "n2": "$n_2$", "z": "$z$"}
_ROWS_ON_A_PAGE = 40
# In characters: what fits across a page, what a column's margins take, and what is never wrapped.
_PAGE, _MARGINS, _NARROW = 76, 3, 12
# What pylatexenc leaves alone: at the start of a row, [ and * would continue the last row's \\,
# and the default font has a dash in place of |.
_IN_A_TABLE = {"[": "{[}", "*": "{*}", "|": r"\textbar"}
# pdfTeX stops at most of Unicode, so what has no command is shown by its number.
_LATEX = UnicodeToLatexEncoder(
    conversion_rules=[
        UnicodeToLatexConversionRule(RULE_DICT, {ord(c): own for c, own in _IN_A_TABLE.items()}),
        "defaults",
    ],
    unknown_char_policy="unihex",
    unknown_char_warning=False,
)


class Table(NamedTuple):
    """Only LaTeX shows the `legend` and the `title`."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    legend: str = ""
    title: str = ""


def table_format(path: PathLike) -> str:
    check_writable(path)
    return one_of("a table's extension", Path(path).suffix.lower(), (".csv", ".md", ".tex"))


def is_latex(path: PathLike) -> bool:
    return table_format(path) == ".tex"


def write_tables(path: PathLike, *tables: Table) -> None:
    """Several must have the same headings. CSV and Markdown join them, with a column of titles."""
    if is_latex(path):
        packages = "% \\usepackage{array,booktabs,longtable} \\usepackage[T1]{fontenc}\n"
        write_atomically(path, packages + "\n\\bigskip\n".join(map(_latex, tables)))
        return
    headings, rows = tables[0].headings, tables[0].rows
    if tables[0].title:
        headings = ["table", *headings]
        rows = [[table.title, *row] for table in tables for row in table.rows]
    write_atomically(path, (_csv if table_format(path) == ".csv" else markdown)(headings, rows))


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


def _latex_text(text: str) -> str:
    return _LATEX.unicode_to_latex(" ".join(text.split()))


def _with_symbols(text: str) -> str:
    """For our own words, in which a parameter's name is no one's label."""
    return re.sub(r"\b(J|L|dv|dc|n2|z)\b", lambda name: _SYMBOLS[name[0]], _latex_text(text))


def _latex_columns(columns: list[tuple[str, ...]]) -> str:
    """Numbers go to the right. If the table is too wide, its longest texts are wrapped."""
    widths = [max(map(len, column)) for column in columns]
    room = _PAGE - _MARGINS * len(widths) - sum(width for width in widths if width <= _NARROW)
    wanted = sum(width for width in widths if width > _NARROW)
    kinds = []
    for (_, *cells), width in zip(columns, widths, strict=True):
        if wanted > room and width > _NARROW:
            share = max(_NARROW, width * room / wanted) / _PAGE
            kinds.append(rf">{{\raggedright\arraybackslash}}p{{{share:.2f}\linewidth}}")
        elif all(cell in MARKS.values() for cell in cells):
            kinds.append("c")
        else:
            kinds.append("r" if all(re.fullmatch(r"[≥×? ,\d]*", cell) for cell in cells) else "l")
    return "".join(kinds)


def _latex(table: Table) -> str:
    """Columns that are empty throughout are left out."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    columns = [column for column in columns if any(column[1:])] or columns
    headings, *rows = zip(*columns, strict=True)
    is_long = len(rows) > _ROWS_ON_A_PAGE
    kind = "longtable" if is_long else "tabular"
    lines = [
        f"\\begin{{{kind}}}{{@{{}}{_latex_columns(columns)}@{{}}}}",
        "\\toprule",
        " & ".join(map(_with_symbols, headings)) + " \\\\",
        "\\midrule\\endhead" if is_long else "\\midrule",
        *(" & ".join(map(_latex_text, row)) + " \\\\" for row in rows),
        "\\bottomrule",
        f"\\end{{{kind}}}",
    ]
    if table.title:
        lines.insert(0, f"\\textbf{{{_with_symbols(table.title)}}}\\par\\nopagebreak\\smallskip")
    if table.legend:
        lines.append(
            f"\\par\\nopagebreak\\smallskip{{\\footnotesize {_with_symbols(table.legend)}\\par}}"
        )
    return "\n".join(["{\\small\\setlength{\\parindent}{0pt}", *lines, "\\par}", ""])

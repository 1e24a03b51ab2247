"""Tables as CSV, Markdown or LaTeX. A user's label stays text in each."""

import re
from collections.abc import Iterable, Sequence
from math import ceil, floor
from pathlib import Path
from typing import NamedTuple

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

from ..models.errors import one_of
from ..solvers.problem import Status
from .files import PathLike, check_writable, write_atomically

MARKS = {Status.FEASIBLE: "•", Status.INFEASIBLE: "×", Status.UNKNOWN: "?"}
LEGEND = "• feasible: a protograph was found and checked. × infeasible: none exists. ? unknown."
_SYMBOLS = {"J": "$J$", "L": "$L$", "dv": "$d_v$", "dc": "$d_c$", "n2": "$n_2$", "z": "$z$"}
# A table of more lines than this may break across pages. That is over half of an A4 article's page.
_LINES_KEPT_TOGETHER = 30
# In characters: what fits across that page even if many are capitals, a column's margins, and
# the room that one wide letter needs.
_PAGE, _MARGINS, _NARROWEST = 70, 2, 2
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


def _fitted_widths(columns: list[tuple[str, ...]]) -> list[float] | None:
    """In characters, if it is too wide as it stands. A column keeps room for its longest word."""
    widths = [max(map(len, column)) for column in columns]
    room = _PAGE - _MARGINS * len(columns)
    if sum(widths) <= room:
        return None
    least = [max([_NARROWEST, *map(len, " ".join(own).split())]) for own in columns]
    # The root keeps one long text from squeezing the others.
    wishes = [max(width - word, 0) ** 0.5 for width, word in zip(widths, least, strict=True)]
    spare = max(room - sum(least), 0) / (sum(wishes) or 1)
    return [word + spare * wish for word, wish in zip(least, wishes, strict=True)]


def _latex_columns(columns: list[tuple[str, ...]], widths: list[float] | None) -> str:
    """Numbers go to the right. With `widths`, the columns share out exactly the page's width."""
    kinds = []
    for place, (_, *cells) in enumerate(columns):
        kind, alignment = "l", r"\raggedright"
        if all(cell in MARKS.values() for cell in cells):
            kind, alignment = "c", r"\centering"
        elif all(re.fullmatch(r"[≥×? ,\d]*", cell) for cell in cells):
            kind, alignment = "r", r"\raggedleft"
        if widths is not None:
            share = floor(1000 * widths[place] / sum(widths)) / 1000
            gaps = share * 2 * (len(columns) - 1)
            width = rf"\dimexpr{share}\linewidth-{gaps:.3f}\tabcolsep"
            kind = rf">{{{alignment}\arraybackslash}}p{{{width}}}"
        kinds.append(kind)
    return "".join(kinds)


def _lines_taken(rows: list[tuple[str, ...]], widths: list[float] | None) -> int:
    if widths is None:
        return len(rows)
    return sum(max(ceil(len(c) / w) for c, w in zip(row, widths, strict=True)) for row in rows)


def _latex(table: Table) -> str:
    """Columns that are empty throughout are left out."""
    columns = list(zip(table.headings, *table.rows, strict=True))
    columns = [column for column in columns if any(column[1:])] or columns
    headings, *rows = zip(*columns, strict=True)
    widths = _fitted_widths(columns)
    is_long = _lines_taken(rows, widths) > _LINES_KEPT_TOGETHER
    kind = "longtable" if is_long else "tabular"
    lines = [
        f"\\begin{{{kind}}}{{@{{}}{_latex_columns(columns, widths)}@{{}}}}",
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
    return "\n".join(
        ["{\\small\\setlength{\\parindent}{0pt}\\setlength{\\tabcolsep}{4pt}", *lines, "\\par}", ""]
    )

"""A table with a row for each result of a sweep."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from ..formats.files import PathLike
from ..formats.fixed import fixed_text
from ..formats.text_tables import LEGEND, MARKS, Table, is_latex, write_tables
from ..solvers.problem import Status
from .instance import DEGREES
from .ledger import Record, is_irregular, is_unproved_maximum

IRREGULAR_HEADINGS = [*DEGREES, "fixed"]
_PARAMETERS = ("J", "L", "dv", "dc", "n2", "girth")


def export_results(records: Iterable[Record], path: PathLike) -> None:
    """The column n2 is the value found, or refuted; "n2 asked" may also be any or max.

    The columns of counts, degrees and fixed entries appear only if some record has them.
    """
    records = list(records)
    is_typeset, irregular = is_latex(path), any(map(is_irregular, records))
    counted = any("counts" in record for record in records)

    def row(record: Record) -> list[str]:
        values = [record["parameters"][key] for key in _PARAMETERS]
        status = "feasible (maximum unproved)" if is_unproved_maximum(record) else record["status"]
        asked = "any" if record["sweep"]["n2"] is None else record["sweep"]["n2"]
        if is_typeset:
            status, asked = MARKS[Status(record["status"])], asked if isinstance(asked, str) else ""
        cells = [*values, status, record["method"], record["z"], record["label"], asked]
        cells.append(number_ranges(record.get("n2_max", {}).get("open", [])))
        cells += [_classes(record)] if counted else []
        cells += irregular_cells(record["parameters"]) if irregular else []
        return ["" if cell is None else str(cell) for cell in cells]

    headings = [*_PARAMETERS, "status", "method", "z", "label", "n2 asked", "n2 open"]
    headings += ["classes"] * counted + (IRREGULAR_HEADINGS if irregular else [])
    legend = LEGEND
    if any(map(is_unproved_maximum, records)):
        legend += " The larger values under n2 open are undecided."
    if counted:
        legend += " Classes are up to isomorphism, and ≥ marks a list that may not be complete."
    write_tables(path, Table(headings, list(map(row, records)), legend))


def _classes(record: Record) -> str:
    if "counts" not in record:
        return ""
    total = sum(tally["classes"] for tally in record["counts"])
    return str(total) if record["complete"] else f"≥ {total}"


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

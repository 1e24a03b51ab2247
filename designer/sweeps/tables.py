"""Tables of instances, as spreadsheets save them."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..formats.text import Source, parse_whole_number, plain_characters, refuse_spreadsheet_error
from ..models.errors import InputError
from .instance import DEGREES, MAX_INSTANCES, Instance, Plan, column_name, fixed_entries

_DELIMITERS = ",;\t| "
_LINES_ABOVE_HEADER = 200


def find_header(lines: list[str]) -> tuple[int, str] | None:
    """The index of the line that names J and dv or both degrees, and its delimiter."""
    for index, line in enumerate(lines[:_LINES_ABOVE_HEADER]):
        for delimiter in _DELIMITERS:
            cells = plain_characters(line).split(delimiter)
            names = [column_name(cell) for cell in cells]
            # A title may mention J and dv too, but among other words or with values.
            is_title = "=" in line or (
                delimiter == " " and 2 * len(set(names) - {None}) < len(line.split())
            )
            is_regular = {"J", "dv"} <= set(names) and (
                {"L", "dc"} & set(names) or delimiter != " "
            )
            if (is_regular or set(DEGREES) <= set(names)) and not is_title:
                return index, delimiter
    return None


def read_table(
    lines: list[str], header_index: int, delimiter: str, source: Source, folder: Path
) -> Plan:
    rows = _rows(lines, header_index, delimiter, source)
    header_line, headings = next(rows)
    names = [column_name(plain_characters(heading)) for heading in headings]
    for name in filter(None, names):
        if names.count(name) > 1:
            raise source.error(header_line, f"two columns stand for {name}")
    if "L" not in names and "dc" not in names and not set(DEGREES) <= set(names):
        raise source.error(header_line, "the table needs a column L or dc")
    if ignored := [h for h, name in zip(headings, names, strict=True) if h and name is None]:
        source.warn(header_line, f"these columns are not used: {', '.join(ignored)}")
    needed = 1 + max(i for i, name in enumerate(names) if name not in (None, "label"))
    instances = []
    for line, cells in rows:
        if cells == headings:
            continue  # tables that were joined end to end
        if len(cells) < needed or any(cells[len(headings) :]):
            raise source.error(line, f"expected {len(headings)} cells, found {len(cells)}")
        try:
            instances.append(
                _instance({n: cell for n, cell in zip(names, cells, strict=False) if n}, folder)
            )
        except InputError as error:
            raise source.error(line, str(error)) from None
        if len(instances) > MAX_INSTANCES:
            raise source.error(line, f"the table is past the limit of {MAX_INSTANCES:,} instances")
    return Plan(instances, 0, {})


def _rows(
    lines: list[str], first: int, delimiter: str, source: Source
) -> Iterator[tuple[int, list[str]]]:
    body = (f"{line.strip() if delimiter == ' ' else line}\n" for line in lines[first:])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=False)
    label_first = column_name(lines[first].split(delimiter)[0]) == "label"
    while True:
        line = first + reader.line_num + 1
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error as error:
            raise source.error(line, str(error)) from None
        if (
            reader.line_num + first > line
            and "\n".join(lines[line - 1 : first + reader.line_num]).count('"') % 2
        ):
            raise source.error(line, "a quote opens here and is never closed")
        refuse_spreadsheet_error(cells[0] if cells and not label_first else "", line, source)
        is_comment = (
            cells
            and cells[0].startswith("#")
            and line > first + 1
            and not (label_first and len(cells) > 2)
        )
        if not is_comment and not all(re.fullmatch(r":?-{3,}:?|", cell) for cell in cells):
            yield line, cells


def _instance(cells: dict[str, str], folder: Path) -> Instance:
    label = cells.pop("label", "")
    values: dict[str, Any] = {"n2": None}
    if fixed := cells.pop("fixed", ""):
        values["fixed"] = fixed_entries(fixed, folder)
    degrees = {name: plain_characters(cells.pop(name, "")).lstrip("'") for name in DEGREES}
    values |= {name: cell for name, cell in degrees.items() if cell}
    for name, cell in cells.items():
        word = plain_characters(cell).strip().lstrip("'").lower()
        if name == "n2" and word in ("max", "any"):
            values[name] = "max" if word == "max" else None
        elif word or (name in ("J", "dv") and not any(degrees.values())):
            # "1.000" and "1,000" are a thousand in some countries.
            values[name] = (
                None
                if re.fullmatch(r"[1-9]\d?[.,]000", word) and name == "L"
                else parse_whole_number(word)
            )
            if values[name] is None:
                raise InputError(f"{name} must be a plain whole number, not {cell!r}")
    return Instance.checked(label=label, **values)

"""Excel workbooks. A sheet becomes tab-separated text with a line for each of its rows."""

import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from ...models.errors import InputError
from ..files import MAX_FILE_BYTES
from ..request import Request

_MOST_CELLS = 20_000_000
_MOST_ROWS = 1_048_576
_NUMBER_CELL = re.compile(r"(?m)(?:^|\t)-?[0-9][0-9.&]*(?:\t|$)")


def sheet_text(data: bytes, request: Request) -> str:
    """The only sheet that holds numbers, or the one that `variable` names."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise InputError(f"it unpacks past the limit of {MAX_FILE_BYTES:,} bytes")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            chosen = request.pick([sheet.title for sheet in book.worksheets], "sheet")
            texts = {s.title: _text(s) for s in book.worksheets if chosen in (None, s.title)}
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            for title in texts:
                _refuse_unsaved_formulas(book[title], formulas[title])
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damaged files raise a dozen kinds
        raise InputError(f"it can't be read as an Excel workbook: {error}") from None
    filled = [title for title, text in texts.items() if text.strip()]
    numeric = [title for title in filled if _NUMBER_CELL.search(texts[title])]
    if len(filled) > 1 and len(numeric) == 1:
        others = ", ".join(title for title in filled if title not in numeric)
        request.source.warn(None, f"the sheet {numeric[0]} was read, as {others} holds no numbers")
        return texts[numeric[0]]
    if len(filled) > 1:
        raise InputError(f"it has several sheets; choose with --variable among {', '.join(filled)}")
    return texts[filled[0]] if filled else ""


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # a stated size may be wrong, or absurd
    rows, cells = [], 0
    for values in islice(sheet.iter_rows(values_only=True), _MOST_ROWS):
        row = list(map(_cell, values))
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        if (cells := cells + len(values)) > _MOST_CELLS:
            raise InputError(f"a sheet is past the limit of {_MOST_CELLS:,} cells")
    width = max(map(len, rows), default=0)
    if width * sum(map(bool, rows)) > _MOST_CELLS:
        raise InputError(f"a sheet is past the limit of {_MOST_CELLS:,} cells")
    return "\n".join("\t".join(row + [""] * (width - len(row))) if row else "" for row in rows)


def _refuse_unsaved_formulas(values: Any, formulas: Any) -> None:
    """A script can write a formula without its value, and that would pass for an empty cell."""
    formulas.reset_dimensions()
    for saved, written in islice(zip(values.rows, formulas.rows, strict=False), _MOST_ROWS):
        for value, formula in zip(saved, written, strict=False):
            # A formula whose saved value is an empty text has the type "str".
            if formula.data_type == "f" and value.value is None and value.data_type != "str":
                raise InputError(
                    f"cell {formula.coordinate} of the sheet {values.title} is a formula with no "
                    "saved value; open the file in a spreadsheet program and save it again"
                )


def _cell(value: object) -> str:
    text = (
        ""
        if value is None
        else " ".join(str(int(value) if isinstance(value, bool) else value).split())
    )
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;" ]', text) else text

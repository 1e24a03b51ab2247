"""A table for a range of k as named constants, for C, SystemVerilog, VHDL and a spreadsheet.

docs/tables.md describes the constants. A spreadsheet has each on lines that start with its name.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...codes.decoder_spec import DecoderSpec
from ...codes.table import Table
from ...models.errors import InputError
from ..request import Request
from ..text import Source
from .hardware import Definitions, NamedNumbers
from .hardware_decoder import constants_of, notes_on, read_decoder

HEADING = "A table of quasi-cyclic LDPC codes for a range of k."
_NOTES = [
    HEADING,
    "Take the least z of LIFTING_SIZES with z * (COLUMNS - ROWS) >= k; the bits past k are zero.",
    "A row of NARROWINGS says that up to its k, its count of columns stands for COLUMNS - ROWS.",
    "A row of ENTRIES is a circulant: its row, its column, and a shift for each chain. Take the",
    "shift of z's chain, which CHAIN_OF_SIZE gives. It joins check r to bit (r + shift) mod z.",
    "Columns are sent in SEND_ORDER, from the place in VERSION_STARTS. All count from 0.",
    "RATES has a numerator and a denominator in each row. An empty table holds one row of zeros.",
]
_SPREADSHEET = re.compile(r'(?m)^"?ROWS"? *([,;\t])')


def definitions_of(table: Table) -> Definitions:
    plain = _without_the_decoder(table)
    numbers = plain.numbers | constants_of(table.decoder)
    return Definitions([*_NOTES, *notes_on(table.decoder)], numbers, plain.tables)


def _without_the_decoder(table: Table) -> Definitions:
    saved = table.to_json()
    chain_of_size = {z: place for place, chain in enumerate(table.chains) for z in chain}
    lists = {
        "RATES": saved["rates"] or [[0, 0]],
        "NARROWINGS": saved["narrowings"] or [[0, 0]],
        "LIFTING_SIZES": table.sizes,
        "CHAIN_OF_SIZE": [chain_of_size[z] for z in table.sizes],
        "LAYER_ORDER": table.layer_order,
        "SEND_ORDER": table.send_order,
        "ENTRIES": table.entries,
        # These come last as they can be recomputed, so a file that is cut short never passes.
        "VERSION_STARTS": table.version_starts,
    }
    numbers: dict[str, int | float] = {
        "ROWS": table.rows, "COLUMNS": table.columns, "LEAST_K": table.least_k,
        "MOST_K": table.most_k, "CIRCULANTS": len(table.entries), "CHAINS": len(table.chains),
        "SIZES": len(table.sizes), "SENT_COLUMNS": len(table.send_order),
    }  # fmt: skip
    return Definitions(_NOTES, numbers, {name: np.array(own) for name, own in lists.items()})


def write_spreadsheet(table: Table) -> str:
    definitions = _without_the_decoder(table)
    rows: list[list[Any]] = [[name, number] for name, number in definitions.numbers.items()]
    for name, value in table.decoder.to_json().items() if table.decoder else ():
        rows.append(["DECODER", name, *(value if isinstance(value, list) else [value])])
    for name, values in definitions.tables.items():
        rows += [[name, *row] for row in np.atleast_2d(values).tolist()]
    return "\n".join([f"# {HEADING}", *(",".join(map(str, row)) for row in rows), ""])


def read_table(text: str, request: Request) -> Table:
    if delimiter := _SPREADSHEET.search(text):
        named, decoder = _cells_of(text, delimiter[1], request.source)
    else:
        named = NamedNumbers.in_source_code(text, request.source)
        decoder = read_decoder(text, named.prefix, request.source)
    return Table.from_json(_saved_form(named) | {"decoder": decoder and decoder.to_json()})


def _saved_form(named: NamedNumbers) -> dict[str, Any]:
    def pairs(name: str) -> list[list[int]]:
        values = named.numbers(name)
        rows = [values[start : start + 2] for start in range(0, len(values), 2)]
        return [row for row in rows if row != [0, 0]]

    chains, circulants, count = map(named.number, ("CHAINS", "CIRCULANTS", "SIZES"))
    sizes, chain_of_size = (
        named.numbers("LIFTING_SIZES", count),
        named.numbers("CHAIN_OF_SIZE", count),
    )
    if not 1 <= chains <= count or set(chain_of_size) != set(range(chains)):
        raise InputError(f"CHAIN_OF_SIZE must hold each number from 0 to CHAINS - 1 = {chains - 1}")
    entries, width = named.numbers("ENTRIES", circulants * (2 + chains)), 2 + chains
    return {
        "rows": named.number("ROWS"),
        "columns": named.number("COLUMNS"),
        "k": [named.number("LEAST_K"), named.number("MOST_K")],
        "rates": pairs("RATES"),
        "narrowings": pairs("NARROWINGS"),
        "chains": [
            [z for z, own in zip(sizes, chain_of_size, strict=True) if own == chain]
            for chain in range(chains)
        ],
        "send_order": named.numbers("SEND_ORDER", named.number("SENT_COLUMNS")),
        "layer_order": named.numbers("LAYER_ORDER", named.number("ROWS")),
        "version_starts": named.numbers("VERSION_STARTS", 4),
        "entries": [entries[start : start + width] for start in range(0, len(entries), width)],
    }


def _cells_of(text: str, delimiter: str, source: Source) -> tuple[NamedNumbers, DecoderSpec | None]:
    lists, lines, settings = defaultdict[str, list[int]](list), dict[str, int | None](), {}
    for line, content in enumerate(text.split("\n"), 1):
        try:
            cells = [cell.strip() for cell in next(csv.reader([content], delimiter=delimiter), [])]
            while cells and not cells[-1]:
                cells.pop()
            if not cells or cells[0].startswith("#"):
                continue
            if cells[0] == "DECODER":
                settings[cells[1]] = cells[2:]
            else:
                lists[cells[0]] += [_whole(cell) for cell in cells[1:]]
                lines.setdefault(cells[0], line)
        except (csv.Error, IndexError, ValueError):
            raise source.error(
                line, "expected a name, and then a whole number in each cell"
            ) from None
    return NamedNumbers(lists, lines, source), _decoder_of(settings) if settings else None


def _whole(cell: str) -> int:
    if not (value := _real(cell)).is_integer():
        raise ValueError(cell)
    return int(value)


def _real(cell: str) -> float:
    return float(cell.replace(",", "."))  # as a spreadsheet in many languages saves it


def _decoder_of(cells: Mapping[str, list[str]]) -> DecoderSpec:
    settings: dict[str, Any] = {}
    try:
        for name, values in cells.items():
            if name in ("rule", "schedule"):
                (settings[name],) = values
            elif name == "bits":
                settings[name] = [_whole(value) for value in values]
            else:
                (value,) = values
                settings[name] = _whole(value) if name == "iterations" else _real(value)
    except ValueError:
        raise InputError(f"the decoder's {name} can't be {', '.join(values) or 'empty'}") from None
    return DecoderSpec.from_json(settings)

"""The shift table as a C header, a SystemVerilog package or a VHDL package, and back.

All three hold the same named constants, which docs/hardware.md describes.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...codes.code import Code
from ...codes.family import Family
from ...models.arrays import Array
from ...models.errors import InputError
from ...models.protograph import check_protograph_size
from ..request import Loaded, Request
from ..syntax.statements import Statements
from ..text import Source
from .accumulated import circulant_form, places_in_the_standard, standard_form
from .hardware_decoder import Constants, constants_of, notes_on, read_decoder

HEADING = "A quasi-cyclic LDPC code, with its layer order and rate matching."
_NOTES = [
    HEADING,
    "Shift s joins check r of a block to its bit (r + s) mod Z. A block has room for DEPTH shifts,",
    "and -1 marks an empty place. FILLERS and TRANSMIT are ranges of bits from 0, each without its",
    "stop. A member sends the first LENGTHS[i] bits of TRANSMIT and uses the first MEMBER_ROWS[i]",
    "block rows. An empty table holds one range with no bits in it.",
]
_NOTES_ON_THE_ORDER = [
    "NOT EVERY BLOCK IS WHOLE: the check and the bit that MISSING_ONE names are not joined.",
    "Bit r of block column l is bit BLOCK_STARTS[l] + r * BLOCK_STRIDES[l] of the standard.",
]


def shift_table(code: Code) -> Array:
    """J×L×depth, with -1 where a block has fewer shifts."""
    check_protograph_size(code.J, code.L)
    blocks = code.edge_rows * code.L + code.edge_columns
    places = np.arange(len(blocks)) - np.searchsorted(blocks, blocks)
    check_protograph_size(code.J, code.L * (depth := int(places.max(initial=0)) + 1))
    table = np.full((code.J, code.L, depth), -1)
    table[code.edge_rows, code.edge_columns, places] = code.edge_shifts
    return table


class Definitions(NamedTuple):
    """All that a file holds, in any of the three languages."""

    notes: list[str]
    numbers: Constants
    tables: dict[str, Array]


def definitions_of(family: Family) -> Definitions:
    if (form := accumulated_form(family)) is not None:
        return _with_a_missing_one(Family(form, decoder=family.decoder))
    mother, shifts = family.mother, shift_table(family.mother)
    lists = {
        "SHIFTS": shifts,
        "LAYER_ORDER": family.layer_order,
        "FILLERS": family.fillers or [(0, 0)],
        "TRANSMIT": family.transmit,
        "LENGTHS": family.lengths,
        "MEMBER_ROWS": [member.code.J for member in family.members],
    }
    tables = {name: np.array(values) for name, values in lists.items()}
    numbers: Constants = {
        "Z": mother.z, "ROWS": mother.J, "COLUMNS": mother.L, "DEPTH": shifts.shape[2],
        "FILLER_RANGES": len(tables["FILLERS"]), "TRANSMIT_RANGES": len(family.transmit),
        "MEMBERS": len(family.lengths),
    }  # fmt: skip
    notes = [*_NOTES, *notes_on(family.decoder)]
    return Definitions(notes, numbers | constants_of(family.decoder), tables)


def accumulated_form(family: Family) -> Code | None:
    return circulant_form(family.mother) if family.is_plain and not family.punctured else None


def _with_a_missing_one(form: Family) -> Definitions:
    notes, numbers, tables = definitions_of(form)
    return Definitions([*notes, *_NOTES_ON_THE_ORDER], numbers, tables | _permutation(form))


def _permutation(form: Code) -> dict[str, Array]:
    places = places_in_the_standard(form.m, form.n).reshape(form.L, form.z)
    return {
        "MISSING_ONE": np.array([0, form.n - 1]),
        "BLOCK_STARTS": places[:, 0],
        "BLOCK_STRIDES": places[:, 1] - places[:, 0],
    }


def _number(value: int | float) -> str:
    """VHDL wants a point in every real number."""
    return np.format_float_positional(value, trim="0") if isinstance(value, float) else str(value)


def _lines(table: Array, word: Callable[[int, int], str]) -> str:
    """A line for each row. `word` is given a value and its place in the whole table."""
    rows = table.reshape(len(table) if table.ndim > 1 else 1, -1)
    words = [word(value, place) for place, value in enumerate(rows.ravel().tolist())]
    width = rows.shape[1]
    return ",\n".join("    " + ", ".join(words[i : i + width]) for i in range(0, len(words), width))


def write_c(definitions: Definitions, name: str) -> str:
    (notes, numbers, tables), prefix = definitions, name.upper()
    lines = ["/*", *(f" * {note}" for note in notes), " */"]
    lines += [f"#ifndef {prefix}_H", f"#define {prefix}_H", "", "#include <stdint.h>", ""]
    lines += [f"#define {prefix}_{key} {_number(value)}" for key, value in numbers.items()]
    for key, table in tables.items():
        rows = [str(row).replace("[", "{").replace("]", "}") for row in table.tolist()]
        body = ("," + ("\n    " if table.ndim > 1 else " ")).join(rows)
        sizes = "".join(f"[{size}]" for size in table.shape)
        lines += ["", f"static const int32_t {prefix}_{key}{sizes} = {{\n    {body}\n}};"]
    return "\n".join([*lines, "", "#endif", ""])


def write_systemverilog(definitions: Definitions, name: str) -> str:
    """Tables are packed, first entry leftmost, since few tools take unpacked constants."""
    notes, numbers, tables = definitions
    lines = [*(f"// {note}" for note in notes), f"package {name};"]
    for key, number in numbers.items():
        kind = "real" if isinstance(number, float) else "int"
        lines.append(f"  localparam {kind} {key} = {_number(number)};")
    for key, table in tables.items():
        body = _lines(table, lambda value, _: f"{'-' * (value < 0)}32'sd{abs(value)}")
        lines += [
            "",
            f"  localparam logic [32*{table.size}-1:0] {key} = {{\n{body}\n  }};",
            f"  function automatic int {key.lower()}_at(input int index);",
            # Yosys takes no `return`.
            f"    {key.lower()}_at = {key}[32*({table.size - 1}-index) +: 32];",
            "  endfunction",
        ]
    return "\n".join([*lines, "endpackage", ""])


def write_vhdl(definitions: Definitions, name: str) -> str:
    notes, numbers, tables = definitions
    lines = [*(f"-- {note}" for note in notes), f"package {name} is"]
    lines += ["  type table_t is array (natural range <>) of integer;"]
    for key, number in numbers.items():
        kind = "real" if isinstance(number, float) else "natural"
        lines.append(f"  constant {key} : {kind} := {_number(number)};")
    for key, table in tables.items():
        # VHDL takes a single value in brackets for a number, unless it is given its index.
        body = (
            _lines(table, lambda value, _: str(value)) if table.size > 1 else f"    0 => {table[0]}"
        )
        lines += ["", f"  constant {key} : table_t(0 to {table.size - 1}) := (\n{body}\n  );"]
    return "\n".join([*lines, f"end package {name};", ""])


def identifier(stem: str) -> str:
    """One that all three languages take, and that none of them has reserved."""
    return "_".join(
        ["ldpc", *(word for word in re.findall("[a-z0-9]+", stem.lower()) if word != "ldpc")]
    )


@dataclass(frozen=True)
class NamedNumbers:
    """The lists of a file, and the line of each. In a C header their names have a `prefix`."""

    lists: Mapping[str, list[int]]
    lines: Mapping[str, int | None]
    source: Source
    prefix: str = ""

    @classmethod
    def in_source_code(cls, text: str, source: Source) -> "NamedNumbers":
        statements = Statements(text, source)
        lists = {own.name: [own.value] for own in statements.numbers}
        lines = {own.name: own.line for own in statements.numbers}
        for literal in statements.literals:
            rows = replace(literal, sizes=[]).cells({}, statements.tokens)
            cells = [own if isinstance(own, tuple) else [own] for row in rows for own in row.cells]
            lists.setdefault(name := literal.name.partition("[")[0], []).extend(chain(*cells))
            lines.setdefault(name, statements.tokens.line(literal.start))
        guard = re.search(r"#ifndef (\w+_)H\b", text)
        return cls(lists, lines, source, guard[1] if guard else "")

    def numbers(self, key: str, count: int | None = None) -> list[int]:
        if not (values := self.lists.get(self.prefix + key)):
            raise self.source.error(None, f"its constant {key} is missing or cut short")
        if count not in (None, len(values)):
            raise self.error(key, f"{key} should hold {count} numbers, not {len(values)}")
        return values

    def number(self, key: str) -> int:
        return self.numbers(key, 1)[0]

    def error(self, key: str, message: str) -> InputError:
        return self.source.error(self.lines[self.prefix + key], message)


def read_constants(text: str, request: Request) -> Loaded:
    named = NamedNumbers.in_source_code(text, request.source)
    z, J, L, depth = map(named.number, ("Z", "ROWS", "COLUMNS", "DEPTH"))
    if min(J, L, depth) < 1:
        raise request.source.error(None, "ROWS, COLUMNS and DEPTH must be positive")
    table = np.reshape(named.numbers("SHIFTS", J * L * depth), (J, L, depth))
    if table.min() < -1 or table.max() >= z:
        raise request.source.error(None, f"a shift lies outside -1 to {z - 1}")
    js, ls, _ = np.nonzero(table >= 0)
    fillers, transmit = (
        np.reshape(named.numbers(key, 2 * named.number(size)), (-1, 2)).tolist()
        for key, size in (("FILLERS", "FILLER_RANGES"), ("TRANSMIT", "TRANSMIT_RANGES"))
    )
    members = named.number("MEMBERS")
    family = Family(
        Code((J, L), z, js, ls, table[table >= 0]), fillers=fillers, transmit=transmit,
        layer_order=named.numbers("LAYER_ORDER"), lengths=named.numbers("LENGTHS", members),
        decoder=read_decoder(text, named.prefix, request.source),
    )  # fmt: skip
    rows_used = [member.code.J for member in family.members]
    if named.numbers("MEMBER_ROWS", members) != rows_used:
        raise named.error("MEMBER_ROWS", f"for these LENGTHS, MEMBER_ROWS should be {rows_used}")
    if "MISSING_ONE" not in text:
        return Loaded(family)
    code = standard_form(family.mother)
    for key, values in _permutation(family.mother).items():
        if named.numbers(key, len(values)) != values.tolist():
            raise named.error(key, f"{key} is not that of DVB-S2's accumulator")
    if not family.is_plain or family.punctured:
        raise InputError("a table with MISSING_ONE takes no rate matching and no layer order")
    return Loaded(Family(code, decoder=family.decoder))

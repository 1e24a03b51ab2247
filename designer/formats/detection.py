"""The one place that decides a file's format: by its content, since extensions lie.

Text that is nothing but rows of numbers is told apart further in layouts/numeric.py.
"""

import re
from dataclasses import replace
from typing import Any

from ..codes.table import Table
from ..models.errors import InputError
from ..models.protograph import Protograph
from . import sending
from .containers.packing import binary_kind, unpacked
from .json_forms import check_format, holds_a_table, is_foreign, plain_variables, read_document
from .layouts import hardware, sd_fec, whole_tables
from .layouts.lookalikes import refuse_text
from .layouts.numeric import read_numeric
from .layouts.protographs import is_template, read_template
from .layouts.shifts import is_5g_table, read_5g_table
from .report import CODE_HEADING
from .request import Loaded, Request
from .text import Source, decode, parse_json, plain_characters

READ_FORMATS = (
    "alist", "qc", "exponent", "protograph", "matrix", "positions", "dvb", "template", "sionna",
    "json", "qccsc", "mtx", "npz", "npy", "mat", "octave", "xlsx", "sd-fec",
)  # fmt: skip
_CONTAINERS = ("npy", "npz", "mat")
_JSON_OBJECT = re.compile(r'(?P<comments>(?:\s*+(?:#|//).*+\n)*+)\s*\{\s*(?:"|\}|$)')
_PROTOGRAPH_HEADING = re.compile(r"(?m)^(?=[#%] protograph\b)")
_SD_FEC = re.compile(rf"(?m)^ *{sd_fec.KEY} *:")
_OCTAVE = re.compile(r"(?m)^[#%] name: .*\n[#%] type: ")


def parse(data: bytes, request: Request) -> Loaded | Table:
    data = unpacked(data)
    kind = request.format if request.format in (*_CONTAINERS, "xlsx") else binary_kind(data)
    if kind in _CONTAINERS:
        from .containers.arrays import container_variables
        from .containers.variables import read_variables

        variables = container_variables(data, kind)
        values = sending.from_variables(variables)
        return _with_sending(Loaded(read_variables(variables, request)), values)
    if kind == "xlsx":
        from .containers.workbook import sheet_text

        chosen = None if request.format == "xlsx" else request.format
        text, request = sheet_text(data, request), replace(request, format=chosen, variable=None)
    else:
        text = decode(data, request.source)
    if whole_tables.HEADING in text:
        request.pick([])
        return whole_tables.read_table(plain_characters(text), request)
    if kind == "xlsx":
        return _parse_text(text, request)
    if request.format == "sd-fec" or (
        _SD_FEC.search(text) and not request.format and not request.fields
    ):
        return Loaded(sd_fec.read_sd_fec(plain_characters(text), request))
    if request.format is None and hardware.HEADING in text[:1000]:
        request.pick([])
        return hardware.read_constants(plain_characters(text), request)
    return _with_sending(_parse_text(text, request), sending.from_comments(text, request.source))


def _with_sending(loaded: Loaded | Table, values: dict[str, Any]) -> Loaded | Table:
    if not values or isinstance(loaded, Table):
        return loaded
    return Loaded(sending.family_of(loaded.value, values))


def _parse_text(text: str, request: Request) -> Loaded | Table:
    text, chosen = plain_characters(text), request.format
    if request.fields and not (request.variable and _JSON_OBJECT.match(text)):
        return Loaded(read_numeric(text, request))
    if opening := _JSON_OBJECT.match(text):
        text = "\n" * opening["comments"].count("\n") + text[opening.end("comments") :]
    if chosen in ("json", "qccsc") or opening:
        document = parse_json(text, request.source)
        if holds_a_table(document):
            request.pick([])
            check_format(document)
            return Table.from_json(document["table"])
        if is_foreign(document):
            from .containers.variables import read_variables

            try:
                return Loaded(read_variables(plain_variables(document), request))
            except InputError:
                refuse_text(text, request)
                raise
        request.pick([])
        return read_document(document)
    if chosen == "mtx" or "%%matrixmarket" in text[:2000].lower():
        from .containers.matrix_market import read_matrix_market

        return Loaded(read_matrix_market(text, request))
    if chosen == "octave" or _OCTAVE.search(text[:2000]):
        from .containers.octave import octave_variables
        from .containers.variables import read_variables

        return Loaded(read_variables(octave_variables(text, request), request))
    # A printed result shows its protograph and then its code; keep the line numbers of the code.
    before, heading, after = text.partition("\n" + CODE_HEADING)
    if heading:
        text = "\n" * before.count("\n") + heading + after
    if request.for_lifting and len(parts := _PROTOGRAPH_HEADING.split(text)[1:]) > 1:
        return _read_several(text, parts, request)
    if chosen == "sionna" or (chosen is None and is_5g_table(text)):
        request.pick([])
        return Loaded(read_5g_table(text, request))
    if chosen == "template" or (chosen in (None, "protograph") and is_template(text)):
        request.pick([])
        return Loaded(read_template(text, request))
    return Loaded(read_numeric(text, request))


def _read_several(text: str, parts: list[str], request: Request) -> Loaded:
    """A list of protographs, each under its heading."""
    listed, line = [], 1 + text.count("\n") - sum(part.count("\n") for part in parts)
    for part in parts:
        source = Source(f"{request.source.name}: in the protograph from line {line}")
        loaded = _parse_text(part, replace(request, source=source))
        value = loaded if isinstance(loaded, Table) else loaded.value
        listed.append(value if isinstance(value, Protograph) else value.protograph)
        line += part.count("\n")
    return Loaded(listed[0], listed=tuple(listed))

"""`convert`: read a matrix, and write it for another tool."""

import os
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Unpack

from ..channels.channel import checked_channel
from ..codes.code import Code
from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Family
from ..codes.table import Table, length_at
from ..decoding.asked import AskedDecoder
from ..formats.files import PathLike, check_is_no_input, check_writable, write_atomically
from ..formats.reading import load, load_code, load_value
from ..formats.request import ReadingOptions
from ..formats.writing import (
    KEEP_PERMUTATION,
    LANGUAGES,
    NEED_A_CODE,
    check_holds,
    flattened,
    output_format,
    write_definitions,
    write_matrix,
    write_table,
)
from ..models.errors import InputError, flag
from ..models.protograph import Protograph
from ..running.provenance import made_by


def convert(
    source: PathLike,
    target: PathLike,
    *,
    z: int | None = None,
    format: str | None = None,
    input_format: str | None = None,
    systematic: bool = False,
    flat: bool = False,
    sent: int | None = None,
    generator: PathLike | None = None,
    bits: Iterable[int] | str | None = None,
    iterations: int | None = None,
    step: float | None = None,
    scale: float | None = None,
    offset: float | None = None,
    modulation: str = "bpsk",
    latency: int | None = None,
    **options: Unpack[ReadingOptions],
) -> Code | Protograph | Table:
    """Read a file and write it in another format. Returns the design, or with `flat` its matrix.

    A design is written whole, or with `sent` at that one length. `flat` writes the bare matrix,
    without fillers or rate matching. `bits` and the keywords after it set the saved decoder.
    With `latency`, a table for hardware also gets the steps of a pipelined decoder and an encoder.

    `systematic` drops redundant rows and puts the information columns first. It saves their old
    places in the file, or else in `permutation_path(target)`. `generator` names a file for G.
    """
    made, kind = made_by("convert", locals()), output_format(target, format)
    beside = permutation_path(target, kind) if systematic else None
    _check_paths(source, target, generator, beside)
    asked = AskedDecoder(iterations=iterations, scale=scale, offset=offset, bits=bits, step=step)
    if latency is not None and kind not in LANGUAGES:
        raise InputError("a latency adds a schedule to a table for hardware: .sv, .vhd or .h")
    has_decoder = asked != AskedDecoder()
    reading: dict[str, Any] = {"z": z, "format": input_format, **options}
    value: Code | Protograph | Table
    if systematic or generator is not None or sent is not None or latency is not None:
        value = load_code(source, **reading)
    elif flag("flat", flat):
        value = load(source, needs_code=kind in NEED_A_CODE or has_decoder, **reading).value
    else:
        value = load_value(source, needs_code=kind in NEED_A_CODE or has_decoder, **reading)
    extras: dict[str, Any] = {"made_by": made}
    if isinstance(value, Table):
        value = _table_with(value, asked, modulation) if has_decoder else value
        write_table(value, target, kind, extras)
        return value
    if has_decoder or sent is not None:
        value = _changed(load_code(value), sent, asked, modulation)
    if flag("flat", flat):
        value = flattened(value, kind)
    if systematic:
        from .systematic import systematic_form

        assert isinstance(value, Code)
        value, permutation = systematic_form(value)
        extras["permutation"] = permutation.tolist()
    check_holds(value, target, kind, flat)
    definitions = None
    if latency is not None:
        from .pipelined import pipelined_definitions

        assert isinstance(value, Code)
        definitions = pipelined_definitions(value, latency)
    if generator is not None:
        from .systematic import generator_matrix

        assert isinstance(value, Code)
        matrix = generator_matrix(value)
        write_matrix(matrix, generator, output_format(generator), "G", {"made_by": made})
    if beside is not None:
        heading = "# line i holds the old place of column i; both count from 0\n"
        write_atomically(beside, heading + "".join(f"{place}\n" for place in extras["permutation"]))
    if definitions is None:
        write_matrix(value, target, kind, extras=extras, flat=flat)
    else:
        write_definitions(definitions, target, kind)
    return value


def _check_paths(
    source: PathLike, target: PathLike, generator: PathLike | None, beside: Path | None
) -> None:
    if beside is not None:
        check_writable(beside)
    if generator is not None:
        output_format(generator)
    for path in filter(None, (target, generator, beside)):
        check_is_no_input(path, [source])
    if generator is not None and os.path.realpath(generator) == os.path.realpath(target):
        raise InputError("the generator matrix needs a path of its own")


def _changed(code: Code, sent: int | None, asked: AskedDecoder, modulation: str) -> Code:
    if sent is not None:
        code = Family.of(code).changed(lengths=[sent])
    if asked == AskedDecoder():
        return code
    family = Family.of(code)
    return family.changed(decoder=_decoder_for(family, asked, modulation))


def _table_with(table: Table, asked: AskedDecoder, modulation: str) -> Table:
    """Open settings are chosen at a k in the middle of its range, and at its own rates."""
    k, symbol = (table.least_k + table.most_k) // 2, checked_channel("awgn", modulation).modulation
    lengths = [
        length_at(k, rate, symbol.bits_per_symbol) for rate in table.rates or [Fraction(1, 2)]
    ]
    return replace(table, decoder=_decoder_for(table.family(k, lengths), asked, modulation))


def _decoder_for(family: Family, asked: AskedDecoder, modulation: str) -> DecoderSpec:
    from ..simulation.arithmetic import settled_decoder

    asked = asked.over(family.decoder)
    asked.spec().buildable()
    return settled_decoder(asked, family.members, checked_channel("awgn", modulation))


def permutation_path(target: PathLike, kind: str) -> Path | None:
    """None where the format holds the permutation itself."""
    if kind in KEEP_PERMUTATION:
        return None
    if os.fspath(target) == "-":
        raise InputError("the permutation needs a file: name one for OUT, or give --format json")
    return Path(f"{os.fspath(target)}.permutation.txt")

"""A design's decoder among the constants of a C, SystemVerilog or VHDL table, and back.

A decoder in fixed point is constants. One in floating point is of no use to hardware, so it is
kept in a comment.
"""

import json
import re
from decimal import Decimal

from ...codes.decoder_spec import DecoderSpec, Widths
from ...models.errors import InputError
from ..text import Source, parse_json

Constants = dict[str, int | float]

_WHOLE_NUMBERS = (
    "ITERATIONS", "CHANNEL_BITS", "MESSAGE_BITS", "BELIEF_BITS", "SCALE_IN_SIXTEENTHS",
    "OFFSET_IN_STEPS",
)  # fmt: skip
_STEP = "LLR_STEP"
# No leading zero, since C would read such a number as octal.
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")
_REAL_NUMBER = re.compile(r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_COMMENT = re.compile(r"(?s:/\*.*?(?:\*/|\Z))|//.*|--.*")
_NOTE = re.compile(r"(?m)^[ \t/*-]*decoder *= *(.*)$")


def constants_of(decoder: DecoderSpec | None) -> Constants:
    if decoder is None or decoder.bits is None:
        return {}
    return {
        "ITERATIONS": decoder.iterations,
        "CHANNEL_BITS": decoder.bits.channel,
        "MESSAGE_BITS": decoder.bits.message,
        "BELIEF_BITS": decoder.bits.belief,
        "SCALE_IN_SIXTEENTHS": round(16 * decoder.scale),
        "OFFSET_IN_STEPS": round(decoder.offset / decoder.step),
        _STEP: float(decoder.step),
    }


def notes_on(decoder: DecoderSpec | None) -> list[str]:
    """The comment, for a decoder that its constants don't give back to the last digit."""
    if decoder is None or (decoder.bits and _decoder_of(constants_of(decoder)) == decoder):
        return []
    settings = decoder.to_json()
    if not decoder.early_stop:
        settings["early_stop"] = False
    return [f"decoder = {json.dumps(settings)}"]


def read_decoder(text: str, prefix: str, source: Source) -> DecoderSpec | None:
    """The constants are what hardware is built from, so they count above the comment."""
    constants, noted = _constants_in(text, prefix, source), None
    note = _NOTE.search(text)
    settings = note and parse_json(note[1], source, text.count("\n", 0, note.start(1)) + 1)
    try:
        if note:
            noted = DecoderSpec.from_json(settings)
        if constants == constants_of(noted):
            return noted
        if not constants:
            raise InputError("the constants of its fixed-point decoder are missing")
        return _decoder_of(constants).checked()
    except InputError as error:
        raise source.error(None, str(error)) from None


def _decoder_of(constants: Constants) -> DecoderSpec:
    step = constants[_STEP]
    # In decimal, so that 3 steps of 0.1 are 0.3 and not 0.30000000000000004.
    offset = float(Decimal(repr(step)) * int(constants["OFFSET_IN_STEPS"]))
    return DecoderSpec(
        rule="min-sum",
        schedule="layered",
        iterations=int(constants["ITERATIONS"]),
        scale=constants["SCALE_IN_SIXTEENTHS"] / 16,
        offset=offset,
        bits=Widths(*(int(constants[f"{own}_BITS"]) for own in ("CHANNEL", "MESSAGE", "BELIEF"))),
        step=step,
    )


def _constants_in(text: str, prefix: str, source: Source) -> Constants:
    """All of them or none. Each is defined once, as a plain number, since none is worked out."""
    code = _COMMENT.sub(" ", text)
    values = {key: _definitions(prefix + key, code) for key in (*_WHOLE_NUMBERS, _STEP)}
    if not any(values.values()):
        return {}
    constants: Constants = {}
    for key, words in values.items():
        if len(words) != 1:
            raise source.error(None, f"its decoder needs one constant {key}, not {len(words)}")
        word = words[0].strip()
        if key == _STEP and _REAL_NUMBER.fullmatch(word) and float(word) < float("inf"):
            constants[key] = float(word)
        elif key != _STEP and _WHOLE_NUMBER.fullmatch(word):
            constants[key] = int(word)
        else:
            raise source.error(None, f"{key} must be a plain decimal number, not {word[:30]}")
    return constants


def _definitions(name: str, code: str) -> list[str]:
    in_c = rf"# *define[ \t]+{name}\b(.*)"
    in_systemverilog = rf"\b{name}\s*=(?!=)([^;]*)"
    in_vhdl = rf"(?i)\bconstant\s+{name}\s*:[^;=]*:=([^;]*)"
    return [word for form in (in_c, in_systemverilog, in_vhdl) for word in re.findall(form, code)]

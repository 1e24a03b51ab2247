"""A design's rate matching, layer order and decoder, in the files that hold its mother code."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..models.errors import InputError
from .text import Source, parse_json, plain_characters

KEYS = ("fillers", "transmit", "layer_order", "lengths")
_DECODER_NUMBERS = ("iterations", "scale", "offset", "step")
VARIABLES = (
    *KEYS, "decoder_is_min_sum", "decoder_is_layered", "decoder_bits",
    *(f"decoder_{name}" for name in _DECODER_NUMBERS),
)  # fmt: skip
_HEADING = "rate matching, in columns from 0; a range [start, stop] leaves out its stop"
_LINE = re.compile(rf"(?m)^\W*({'|'.join(KEYS)}|decoder) *= *(.*)$")


def has_settings(value: Any) -> bool:
    """Whether a file needs more than the mother."""
    return isinstance(value, Family) and (value.decoder is not None or not value.is_plain)


def family_of(mother: Any, values: Mapping[str, Any]) -> Family:
    if not isinstance(mother, Code):
        raise InputError("it has rate matching, but no code for that to apply to")
    return Family.from_settings(mother, values)


def as_comments(family: Family, mark: str = "#") -> str:
    settings = family.settings()
    lines = [_HEADING, *(f"{key} = {json.dumps(value)}" for key, value in settings.items())]
    return "".join(f"{mark} {line}\n" for line in lines)


def from_comments(text: str, source: Source) -> dict[str, Any]:
    """They count under their heading, or when all of them are there."""
    ending = plain_characters(text[-200:]).rstrip().rpartition("\n")[2]
    is_cut_in_heading = len(ending) > 2 and _HEADING.startswith(ending.lstrip("#% ") or "?")
    if not is_cut_in_heading and not any(key in text for key in (*KEYS, "rate matching")):
        return {}
    text = plain_characters(text)
    matches = {match[1]: match for match in _LINE.finditer(text)}
    missing = [key for key in KEYS if key not in matches]
    if missing and (is_cut_in_heading or _HEADING in " ".join(text.split())):
        raise source.error(
            None, f"its rate matching lacks {', '.join(missing)}, so the file may be cut short"
        )
    if missing:
        return {}
    return {
        key: parse_json(match[2], source, text.count("\n", 0, match.start(1)) + 1)
        for key, match in matches.items()
    }


def as_variables(code: Any) -> dict[str, Any]:
    """Counted from 1, as MATLAB does, so that a range is its first and its last column."""
    if not has_settings(code):
        return {}
    variables = {
        "fillers": np.reshape(code.fillers, (-1, 2)) + np.array([1, 0]),
        "transmit": np.reshape(code.transmit, (-1, 2)) + np.array([1, 0]),
        "layer_order": np.add(code.layer_order, 1),
        "lengths": code.lengths,
    }
    if decoder := code.decoder:
        variables["decoder_is_min_sum"] = int(decoder.rule == "min-sum")
        variables["decoder_is_layered"] = int(decoder.schedule == "layered")
        variables["decoder_bits"] = np.array(decoder.bits or (), int)
        variables |= {f"decoder_{name}": getattr(decoder, name) for name in _DECODER_NUMBERS}
    return variables


def from_variables(variables: dict[str, Any]) -> dict[str, Any]:
    """They are taken out of the variables."""
    missing = [key for key in KEYS if key not in variables]
    # Other programs have a `lengths` too, but hardly two of these names.
    if len(missing) >= len(KEYS) - 1:
        return {}
    if missing:
        raise InputError(f"its rate matching lacks {', '.join(missing)}")
    try:
        fillers, transmit, order, lengths = (np.asarray(variables.pop(key), int) for key in KEYS)
        values = {
            "fillers": (fillers.reshape(-1, 2) - [1, 0]).tolist(),
            "transmit": (transmit.reshape(-1, 2) - [1, 0]).tolist(),
            "layer_order": (order.ravel() - 1).tolist(),
            "lengths": lengths.ravel().tolist(),
        }
        if "decoder_iterations" in variables:
            values["decoder"] = _decoder_from(variables)
    except (KeyError, TypeError, ValueError):
        raise InputError("its rate matching or its decoder is damaged") from None
    return values


def _decoder_from(variables: dict[str, Any]) -> dict[str, Any]:
    def number(name: str) -> float:
        return float(np.asarray(variables.pop(f"decoder_{name}")).item())

    return {
        "rule": "min-sum" if number("is_min_sum") else "sum-product",
        "schedule": "layered" if number("is_layered") else "flooding",
        "iterations": int(number("iterations")),
        "scale": number("scale"),
        "offset": number("offset"),
        "step": number("step"),
        "bits": np.asarray(variables.pop("decoder_bits"), int).ravel().tolist() or None,
    }

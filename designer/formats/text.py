"""The one place where bytes become text, and where a file's errors get its name and line."""

import json
import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from typing import Any

from charset_normalizer import from_bytes

from ..models.errors import InputError

_LOOKALIKES = str.maketrans("−–—‐‑“”‘’", "-----\"\"''", "\ufeff\u200b\u200e\u200f\u2060")
_CODE_FENCE = re.compile(r"(?m)^[ \t]*```\w*[ \t]*$")
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z][A-Z/0]+[!?]|N/[AVD]\b|NV\b|#+(?=[,;\t]))")
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]{1,18})(?:[.,]0*)?")
_SCIENTIFIC = re.compile(r"[+-]?[0-9]{1,18}(?:\.[0-9]*)?[eE][+-]?[0-9]{1,2}")


class FormatWarning(UserWarning):
    """A file was read or written, but perhaps not as its owner expects."""


@dataclass(frozen=True)
class Source:
    name: str

    def _at(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self._at(line)}: {message}")

    def warn(self, line: int | None, message: str) -> None:
        warnings.warn(f"{self._at(line)}: {message}", FormatWarning, stacklevel=2)


def decode(data: bytes, source: Source) -> str:
    """Text with plain newlines, from whatever an editor or a spreadsheet saved."""
    # Left to itself, the library judges how much a text looks like prose, and takes "? ? 1" for
    # UTF-16. With one character to judge and no limit on its oddness, it takes the first that fits.
    unicode = json.detect_encoding(data).removesuffix("-sig")
    found = from_bytes(
        data, cp_isolation=[unicode, "cp1252", "latin_1"], steps=1, chunk_size=1,
        threshold=inf, preemptive_behaviour=False,
    ).best()  # fmt: skip
    text = str(found).rstrip("\x1a\x00").lstrip("\ufeff")
    if found is None or "\x00" in text:
        raise source.error(None, "it is neither text nor a binary format that can be read here")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _CODE_FENCE.sub("", text) if "```" in text else text


def refuse_spreadsheet_error(line: str, number: int, source: Source) -> None:
    """A cell such as #DIV/0! starts like a comment, and would silently take its row with it."""
    if match := _SPREADSHEET_ERROR.match(line):
        raise source.error(number, f"a cell holds the spreadsheet error {match[0]}")


def plain_characters(text: str) -> str:
    """Undo what word processors do to digits, signs, spaces and quotes."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)


def parse_whole_number(word: str) -> int | None:
    """15, 15.0, 15,0 and 1.5e1 are all 15."""
    if match := _WHOLE_NUMBER.fullmatch(word):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(word) and float(word).is_integer() and abs(float(word)) < 2**53:
        return int(float(word))
    return None


def whole_numbers(name: str, given: Any, example: str) -> list[Any]:
    """A list or a comma string, perhaps in brackets. The caller still has to check its members."""
    try:
        if isinstance(given, str):
            return [int(word) for word in plain_characters(given).strip("[] ").split(",")]
        return list(given) if isinstance(given, Iterable) else [given]
    except ValueError:
        raise InputError(f"{name} takes whole numbers, as in {example}, not {given!r}") from None


def parse_json(text: str, source: Source, first_line: int = 1) -> Any:
    """Whole floats such as 2.0 come back as integers."""

    def number(word: str) -> float:
        return int(value) if (value := float(word)).is_integer() and abs(value) < 2**53 else value

    try:
        return json.loads(text, parse_float=number)
    except json.JSONDecodeError as error:
        extra = error.msg == "Extra data"
        cause = "more follows the first JSON value; keep just one" if extra else error.msg
        raise source.error(first_line + error.lineno - 1, f"bad JSON: {cause}") from None
    except RecursionError:
        raise source.error(first_line, "the JSON is nested too deeply") from None
    except ValueError:
        raise source.error(first_line, "the JSON holds a number that is far too long") from None


def dump_json(value: Any, indent: str = "") -> str:
    """Indented JSON in which each row of a matrix stays on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and any(isinstance(item, dict | list) for item in value.values()):
        items = [
            f"{inner}{json.dumps(key)}: {dump_json(item, inner)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        items = [dump_json(v, inner) if isinstance(v, dict) else json.dumps(v) for v in value]
        return "[\n" + ",\n".join(inner + item for item in items) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)

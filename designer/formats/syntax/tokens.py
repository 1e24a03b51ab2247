"""One tokeniser for C, MATLAB, Python, SystemVerilog and VHDL. Nothing is ever run.

It blanks out what the languages don't share, with every character kept in its place. What is left
is names, numbers, operators and brackets.
"""

import re
from bisect import bisect
from dataclasses import dataclass, field
from itertools import pairwise

from ..text import Source

_TOKEN = r"""
    (?P<macro>^[ \t]*[#`]define[ \t]+)(?P<macro_name>\w+)[ \t]
    | (?<=[\w\])])[ \t]*(?:(?P<operator>%=(?!=))|(?P<in_python>(?:%|//=?)\ *[\w.]+\ *[;)]?\ *$))
    | /\*(?s:.*?)\*/ | ^[ \t]*[%#]\{[ \t]*$(?s:.*?)^[ \t]*[%#]\}
    | "{3}(?s:.*?)"{3} | '{3}(?s:.*?)'{3}
    | (?:\#(?!\()|%|//|^[ \t]*[*!]).*
    | (?<=\S)[ \t]*(?:\.\.\.|\\)[ \t]*(?:%.*)?\n | '(?=\{)
    | (?<=\w)\[["'](?P<member>\w+)["']\]
    | (?<![\w\])}.'])(?P<quote>["'])(?P<string>(?:\\.|[^\n\\])*?)(?P=quote)(?P<comma>[ \t]*,)?
"""
_IS_PYTHON = re.compile(r"\bimport\b|\bdef\b|\bnp\.|array\(|= *\[\s*[\[(]")
_PIECE = re.compile(r"[\[\]{}();\n]|[^\[\]{}();\n]+")
_WORD = re.compile(r"([^\s,]+)|,\s*(?=,)")
_INDEX = re.compile(r"([0-9]{1,9})\s*=>")
_KEY = re.compile(r"=|[A-Za-z_]\w*\s*:|:\s*$")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_DEEPEST = 40
_LONGEST_LOOK_BACK = 400  # characters; a whole table may stand on one line


@dataclass
class Bracket:
    """Its items are words and brackets, in `lines` that end at a newline or a semicolon.

    Each line comes after its place in the text. `end` is 0 if the bracket never closes.
    """

    mark: str
    lines: list[tuple[int, list["str | Bracket"]]] = field(default_factory=list)
    end: int = 0
    has_semicolon: bool = False
    has_keys: bool = False
    next_index: int | None = None

    @property
    def items(self) -> list["str | Bracket"]:
        return [item for _, items in self.lines for item in items]


class Tokens:
    def __init__(self, text: str, source: Source) -> None:
        self.source, self.is_python = source, bool(_IS_PYTHON.search(text))
        is_vhdl = ":=" in text and not self.is_python
        tokens = re.compile(_TOKEN + "| --.*" * is_vhdl, re.MULTILINE | re.VERBOSE)
        self.code = tokens.sub(lambda token: self._plain(token).ljust(len(token[0])), text)
        self._newlines = [newline.start() for newline in re.finditer("\n", text)]

    def _plain(self, token: re.Match[str]) -> str:
        """A string that is a name becomes a key, as in struct('z', 7) and {"z": 7}."""
        if token["macro"]:
            return f"{token['macro_name']}=".rjust(len(token[0]))
        if token["operator"] or token["in_python"]:
            return token[0] if token["operator"] or self.is_python else ""
        if token["member"]:
            return "." + token["member"]
        if token["quote"] and re.fullmatch(r"[A-Za-z_]\w*", token["string"]):
            return token["string"] + "=" * bool(token["comma"])
        if token["quote"]:
            is_number = re.fullmatch(r"[-0-9.&]+", token["string"])
            return (token["string"] if is_number else '""') + (token["comma"] or "")
        return ""

    def line(self, place: int) -> int:
        return 1 + bisect(self._newlines, place - 1)

    def code_lines(self) -> list[str]:
        """What is left of each line of the text."""
        bounds = pairwise([-1, *self._newlines, len(self.code)])
        return [self.code[start + 1 : end] for start, end in bounds]

    def _line_before(self, place: int) -> str:
        before = self.code[max(0, place - _LONGEST_LOOK_BACK) : place]
        return before.rpartition("\n")[2]

    def is_in_brackets(self, place: int, opening: str = "([") -> bool:
        """Those that open on its line, as a loop's or a call's do."""
        before = self._line_before(place)
        return any(before.count(mark) > before.count(_CLOSING[mark]) for mark in opening)

    def may_be_a_key(self, place: int) -> bool:
        """Whether a name before a colon starts an item, unlike in `x ? z : 0` or `a[z:5]`."""
        before = self._line_before(place).strip()
        return before in ("", "-") or (before[-1] in "{," and not self.is_in_brackets(place, "["))

    def bracket(self, start: int) -> Bracket:
        """The one that opens there."""
        stack, starts_line = [whole := Bracket(self.code[start])], True
        for piece in _PIECE.finditer(self.code, start + 1):
            text, top, items = piece[0], stack[-1], list[str | Bracket]()
            if text in ("]", "}", ")"):
                stack.pop().end, starts_line = piece.end(), False
                if not stack:
                    break
                stack[-1].has_keys |= top.has_keys
            elif text in (";", "\n"):
                top.has_semicolon, starts_line = top.has_semicolon or text == ";", True
            elif text in ("[", "{", "("):
                stack.append(inner := Bracket(text))
                # A call, an index or a repeat count is no cell.
                items = [text + "…", inner] if self.code[piece.start() - 1].isalnum() else [inner]
                if len(stack) > _DEEPEST:
                    raise self.source.error(self.line(start), "the brackets are nested too deeply")
            else:
                text = _without_indices(text, top)
                top.has_keys |= bool(_KEY.search(text))
                items = _WORD.findall(text)
            if items and (starts_line or not top.lines):
                top.lines.append((piece.start(), items))
            elif items:
                top.lines[-1][1].extend(items)
            starts_line &= not items
        whole.has_keys = whole.has_keys or any(inner.has_keys for inner in stack)
        return whole


def _without_indices(text: str, bracket: Bracket) -> str:
    """VHDL may number the items. Those that are out of order stay, and spoil the table."""

    def dropped(index: re.Match[str]) -> str:
        is_next, bracket.next_index = bracket.next_index in (None, int(index[1])), int(index[1]) + 1
        return " " if is_next else f"(index {index[1]}) "

    return _INDEX.sub(dropped, text) if "=>" in text else text

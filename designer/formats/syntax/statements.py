"""The assignments in a text: its named numbers, its tables, and what is done to a table later."""

import re
from collections.abc import Iterator
from math import inf

from ..request import Number
from ..text import Source, parse_whole_number
from .literals import TABLE, Literal, literals_in
from .tokens import Tokens

_SIZES = r"(?:\s*+\[(?:[^\[\]=\n]|\[[^\[\]\n]*\])*+\])*+"
# What may stand before a table: calls, as in np.array(, and operators, which are faults.
_BEFORE = r"(?:new \w+[\[\] ]*\]\s*|(?P<before>(?:(?:[\w.]*+ *[-+*] *|[\w.]++ *\(\s*)){0,6}+))"
_STATEMENT = re.compile(
    rf"""(?<![\w.])\.?(?P<name>[^\W\d][\w.]*+(?:\ size|\ factor|(?:{{\w*}}|\([\w, ]*\))[\w.]*+)?)
    (?P<sizes>{_SIZES})[ \t]*(?P<sign>(?::\ *[A-Za-z][^=;\n{{]{{0,200}}?)?:?=(?![=>])|<-|=>|:
    |(?<=_size[ \t])|(?<=_factor[ \t]))\s*
    | (?:^|(?<=[\]}};])|\breturn\b)[ \t,]*+(?=(?:[\w.]+\(\s*)*[\[{{])""",
    re.MULTILINE | re.VERBOSE,
)
_NUMBER = re.compile(r"\(?(-?[0-9][0-9.eE]{0,17})[uU]?\)?[ \t]*(?:[;,)}]|$)", re.MULTILINE)
_OPENING = re.compile(rf"{_BEFORE}(?=[\[{{(])")
_CALL = re.compile(r"[\w.]+ *(?=\()")
_CHANGING_METHODS = "append|extend|insert|pop|remove|reverse|sort|resize|fill"
_HARMLESS_CALL = (
    r"(?i:(?:\w+\.)*(?:\w*array|\w*matrix|mat|sparse|full|logical|double|single|u?int\d*|tensor"
    r"|constant|list|tuple) *\(\s*)"
)
_ENDING = re.compile(
    r"""\s*?(?:(?P<turned>\.?'|\.T\b|\.transpose\(\))|(?P<added>[-+]\ *[0-9]{1,9})(?![\w.])
    |\.reshape\((?P<pair>\()?\ *(?P<shape>[-\w]+\ *,\ *\w+)\ *\)(?(pair)\))
    |(?P<closed>\))|,\s*(?=\))
    |,\s*(?:dtype\s*=\s*)?[A-Za-z][\w.]*\s*(?=,?\s*\))|\.(?:astype|copy|tolist)\([\w. ]*\))""",
    re.VERBOSE,
)
_Z_IN_A_COMMENT = re.compile(r"(?im)^[ \t]*(?:[#%]+|//|--)[ \t]*z *= *([0-9]{1,18})[ \t;]*$")
_KEYWORDS = {"return", "if", "for", "while"}  # of a function's body, which is no table
_BARE_ROW = re.compile(r"(?m)^[ \t]*-?[0-9]+(?:[ \t,;]++-?[0-9]+)*+[ \t;]*$")


class Statements:
    """A name inside a struct, a dictionary or a call starts with that one's, and a dot."""

    def __init__(self, text: str, source: Source) -> None:
        self.tokens, self.literals = Tokens(text, source), list[Literal]()
        self.numbers = [
            Number("z", int(stated[1]), self.tokens.line(stated.start()))
            for stated in _Z_IN_A_COMMENT.finditer(text)
        ]
        self._text = text
        code, place, owners = self.tokens.code, 0, list[tuple[int, str]]()
        while found := _STATEMENT.search(code, place):
            owners = [(end, name) for end, name in owners if end > found.end()]
            name = ".".join(filter(None, [owners[-1][1] if owners else "", found["name"]]))
            place, opening = max(found.end(), place + 1), _OPENING.match(code, found.end())
            if found["name"] and (number := _NUMBER.match(code, found.end())):
                self._note(name, number[1], found, is_owned=bool(owners))
                place = number.end(1)
            elif opening or (found["name"] and (opening := _CALL.match(code, found.end()))):
                bracket, place = self.tokens.bracket(opening.end()), opening.end() + 1
                if bracket.has_keys or opening.re is _CALL:
                    owners.append((bracket.end or len(code), name))
                    continue
                sizes = re.findall(r"[^\[\]*\s]+|(?<=\[)(?=\])", found["sizes"] or "")
                whole = Literal(name, opening.end(), bracket.end or len(code), sizes)
                whole.is_wrapped = bool(re.search(r",\s*\n", code[whole.start : whole.end]))
                whole.is_flat = bracket.mark != "[" or self.tokens.is_python
                self._read_around(whole, opening["before"] or "", is_closed=bool(bracket.end))
                place = whole.end
                for literal in literals_in(bracket, whole):
                    self._add(literal)

    @property
    def has_a_table(self) -> bool:
        return any(literal.likeness() == TABLE for literal in self.literals)

    def _note(self, name: str, word: str, found: re.Match[str], is_owned: bool) -> None:
        """A loop's counter, a call's argument and a part of an expression are no named numbers."""
        value, start = parse_whole_number(word), found.start()
        if value is None or found["sizes"]:
            return
        if found["sign"] == ":" and not self.tokens.may_be_a_key(start):
            return
        if is_owned or not self.tokens.is_in_brackets(start, "([{"):
            self.numbers.append(Number(name, value, self.tokens.line(start)))

    def numbers_for(self, literal: Literal) -> list[Number]:
        """Without those of another function or branch, which the indentation shows."""
        lines = zip(self._text.split("\n"), self.tokens.code_lines(), strict=True)
        depths = [len(line) - len(line.lstrip()) if code.strip() else inf for line, code in lines]
        table_line, kept = self.tokens.line(literal.start), []
        for number in self.numbers:
            first, last = sorted((number.line or table_line, table_line))
            depth = depths[(number.line or table_line) - 1]
            is_field, is_comment = "." in number.name, depth == inf
            if is_field or is_comment or min(depths[first - 1 : last]) >= depth:
                kept.append(number)
        return kept

    def constants(self, numbers: list[Number], wanted: set[str]) -> dict[str, int]:
        """The wanted names that have one value, which no other statement changes."""
        found = {}
        for name in wanted.intersection(number.name for number in numbers):
            own = [number for number in numbers if number.name == name]
            if len({number.value for number in own}) == 1 and not self.other_change(own):
                found[name] = own[0].value
        return found

    def other_change(self, numbers: list[Number]) -> tuple[int, str] | None:
        """The line and text of a statement, besides these, that sets one of their names."""
        known = {(number.line, number.name) for number in numbers}
        for name in dict.fromkeys(number.name for number in numbers):
            for line, statement in self.changes(name, 0, (1, 1)):
                is_number = _NUMBER.fullmatch(statement.partition("=")[2].split(",")[0].strip())
                is_plain = is_number and re.match(rf"{re.escape(name)} *:?=", statement)
                if (line, name) not in known or not is_plain:
                    return line, statement
        return None

    def _add(self, literal: Literal) -> None:
        """NumPy and MATLAB both print matrices with a pair of brackets around each row."""
        last = self.literals[-1] if self.literals else None
        is_row = not (literal.name or literal.is_nested or literal.fault) and len(literal.rows) == 1
        between = self.tokens.code[last.end : literal.start] if last else ""
        is_next = not between.strip(" \t\n,;") and between.count("\n") <= 1
        if last and not last.is_nested and is_row and is_next:
            last.rows, last.end = [*last.rows, *literal.rows], literal.end
        elif literal.rows and (literal.name or not _KEYWORDS.intersection(literal.words)):
            self.literals.append(literal)

    def _read_around(self, literal: Literal, before: str, is_closed: bool) -> None:
        code, calls = self.tokens.code, before.count("(")
        before, turns = re.subn(r"[\w.]*transpose *\(", "", re.sub(_HARMLESS_CALL, "", before))
        while ending := _ENDING.match(code, literal.end):
            if not calls and ("\n" in ending[0] or ending[0].lstrip()[0] in ",)"):
                break
            literal.end, calls = ending.end(), calls - bool(ending["closed"])
            turns += bool(ending["turned"])
            literal.added += int((ending["added"] or "0").replace(" ", ""))
            if ending["shape"]:
                literal.sizes = [size.strip() for size in ending["shape"].split(",")]
        after = re.split("[;\n]", code[literal.end : literal.end + 200])[0].strip()
        literal.transposed = turns % 2 == 1
        if not is_closed:
            literal.fault, literal.start = "the file ends before the closing bracket", len(code) - 1
        elif before := before.strip():
            what = f"call of {before.partition('(')[0]}" if "(" in before else f"{before} before it"
            literal.fault = f"the {what} is not carried out; save its result"
        elif after not in ("", ".") and (calls or after[0] not in ",)]}[{"):
            literal.fault = (
                f"the {after[:30]} after the bracket is not carried out; save its result"
            )

    def bare_rows(self) -> Iterator[int]:
        """The lines of nothing but numbers that lie in no table."""
        ends = [0, *(literal.end for literal in self.literals)]
        starts = [*(literal.start for literal in self.literals), len(self.tokens.code)]
        for end, start in zip(ends, starts, strict=True):
            for row in _BARE_ROW.finditer(self.tokens.code, end, start):
                yield self.tokens.line(row.start())

    def changes(self, name: str, start: int, shape: tuple[int, int]) -> Iterator[tuple[int, str]]:
        """The later statements that alter what has this name, up to its next table."""
        own, code = re.escape(name), self.tokens.code
        later = [other.start for other in self.literals if other.name == name]
        stop = code.rfind(name, 0, min((at for at in later if at > start), default=0))
        pattern = (
            rf"\bdel +{own}\b.*|(?<![\w.])(?P<type>(?!else|then|do)\w+[ \t*]+)?{own}(?:\(.*?\))?"
            rf"{_SIZES} *(?:[-+*/%:]{{0,2}}=(?!=)|\+\+|--|\.(?:{_CHANGING_METHODS})\()[^;\n]*"
        )
        for found in re.compile(pattern).finditer(code, start, stop if stop > start else len(code)):
            # A declaration or an argument of that name is another variable.
            is_other = found["type"] or self.tokens.is_in_brackets(found.start())
            if not is_other and not self._keeps_it_whole(found[0].strip(), own, shape):
                yield self.tokens.line(found.start()), found[0].strip()

    def _keeps_it_whole(self, statement: str, own: str, shape: tuple[int, int]) -> bool:
        """As in P = sparse(P), or P = P(1:rows, :) where that is every row."""
        call = rf"{own} *= *{_HARMLESS_CALL}*{own}(?:([(\[])(.*),(.*?)[)\]])?(?:, *[\w.= ]+)?[) ]*"
        if not (found := re.fullmatch(call, statement)) or not found[1]:
            return bool(found)
        first = "1" if found[1] == "(" else "0"
        for part, size in zip(found.groups()[1:], shape, strict=True):
            low, colon, high = map(str.strip, part.partition(":"))
            values = {number.value for number in self.numbers if number.name == high}
            is_to_the_end = high in ("", "end", str(size)) or values == {size}
            if not (colon and low in ("", first) and is_to_the_end):
                return False
        return True

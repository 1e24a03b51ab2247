"""What a reader is told besides the file's content, and what it gives back."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypedDict

from ..codes.code import Code
from ..codes.matrix.circulants import MAX_LENGTH
from ..models.errors import InputError, flag, one_of, whole_number
from ..models.protograph import Protograph
from .text import Source, whole_numbers

LABELS, FIELDS = ("none", "row", "column", "both"), ("row", "column", "shift", "_")
_Z_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:(?:ldpc_|qc_)?z_?c?"
    r"|(?:lift(?:ing)?|circulant|expansion|block)[_ ]?(?:size|factor))"
)


class Number(NamedTuple):
    """A whole number that a file names."""

    name: str
    value: int
    line: int | None = None

    @property
    def is_z(self) -> bool:
        return bool(_Z_NAME.fullmatch(self.name))


class ReadingOptions(TypedDict, total=False):
    """The keywords of every call that reads a matrix, besides `z` and `format`."""

    transpose: bool
    puncture: str | Iterable[int] | None
    variable: str | None
    labels: str | None
    n: int | None
    fields: str | Iterable[str] | None
    scaled_from: int | None
    modulo: bool


@dataclass(frozen=True)
class Loaded:
    """`girth` is the target of the result that held the matrix.

    `listed` has every protograph, where there are several.
    """

    value: Code | Protograph
    girth: int | None = None
    listed: tuple[Protograph, ...] = ()


@dataclass(frozen=True)
class Request:
    """`for_lifting` means that only the protograph is wanted, so shifts need no z.

    `needs_code` means that a protograph would be of no use. `n` is a DVB-S2 code's length.
    """

    source: Source
    z: int | None = None
    format: str | None = None
    for_lifting: bool = False
    needs_code: bool = False
    transpose: bool = False
    puncture: tuple[int, ...] | None = None
    variable: str | None = None
    labels: str | None = None
    n: int | None = None
    fields: tuple[str, ...] | None = None
    scaled_from: int | None = None
    modulo: bool = False

    def given(
        self, *, transpose: Any = False, puncture: Any = None, variable: Any = None,
        labels: Any = None, n: Any = None, fields: Any = None, scaled_from: Any = None,
        modulo: Any = False,
    ) -> "Request":  # fmt: skip
        """With the user's ReadingOptions, checked."""
        if flag("modulo", modulo) and scaled_from is not None:
            raise InputError("shifts are either reduced or scaled: give --modulo or --scaled-from")
        return replace(
            self,
            modulo=flag("modulo", modulo),
            transpose=flag("transpose", transpose),
            puncture=None if puncture is None else _columns(puncture),
            variable=None if variable is None else str(variable),
            labels=None if labels is None else one_of("labels", labels, LABELS),
            n=None if n is None else whole_number("n", n, 1, MAX_LENGTH),
            fields=None if fields is None else _fields(fields),
            scaled_from=None
            if scaled_from is None
            else whole_number("scaled_from", scaled_from, 1, MAX_LENGTH),
        )

    def pick(self, names: Sequence[str], kind: str = "matrix") -> str | None:
        """The name that the user chose among these, if any. A field's own name will do."""
        if self.variable is None or self.variable in names:
            return self.variable
        fields = {name for name in names if name.endswith(f".{self.variable}")}
        if len(fields) != 1:
            held = f"it has {', '.join(names[:20])}" if names else "it has no names"
            raise self.source.error(None, f"there is no {kind} named {self.variable}; {held}")
        return fields.pop()

    def circulant_size(self, numbers: Iterable[Number], matrix: str = "") -> int | None:
        """The user's, or else the one in the matrix's own struct, or else one that is in none."""
        sizes, owner = [own for own in numbers if own.is_z and own.value > 0], matrix
        stated: list[Number] = []
        while not stated and (owner := owner.rpartition(".")[0]):
            stated = [own for own in sizes if own.name.rpartition(".")[0] == owner]
        stated = stated or [own for own in sizes if "." not in own.name]
        values = list(dict.fromkeys(own.value for own in stated))
        if len(values) > 1 and self.z is None:
            line = next(own.line for own in stated if own.value != values[0])
            listed = " and ".join(map(str, values))
            raise self.source.error(line, f"z is stated as {listed}; choose with --z")
        # This package saves z = 1 for a matrix in which it knew of no circulants.
        if self.z is not None and self.z not in values and set(values) - {1}:
            self.source.warn(
                stated[0].line, f"it states z = {values[0]}, but --z {self.z} was used"
            )
        return self.z or min(values, default=None)

    @contextmanager
    def blame(self, line: int | None) -> Iterator[None]:
        """Give errors that know nothing of the file its name and this line."""
        try:
            yield
        except InputError as error:
            if str(error).startswith((f"{self.source.name}:", f"{self.source.name}, line")):
                raise
            raise self.source.error(line, str(error)) from None


def _columns(given: Any) -> tuple[int, ...]:
    is_none = isinstance(given, str) and given.strip() in ("", "none")
    listed = [] if is_none else whole_numbers("puncture", given, "0,1")
    return tuple(whole_number("a punctured column", l, 0, MAX_LENGTH) for l in listed)


def _fields(given: Any) -> tuple[str, ...]:
    words = given if isinstance(given, list | tuple) else str(given).split(",")
    fields = tuple(one_of("a field", str(word).strip(), FIELDS) for word in words)
    if not fields.count("row") == fields.count("column") == 1 >= fields.count("shift"):
        raise InputError("fields takes row and column once each, perhaps shift, and _ to skip one")
    return fields

"""What a reader is told besides the file's content, and what it gives back."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypedDict

from ..code import Code
from ..family import Family
from ..matrix.circulants import MAX_LENGTH
from ..models.errors import InputError, flag, one_of, whole_number
from ..models.protograph import Protograph
from .text import Source, whole_numbers

LABELS = ("none", "row", "column", "both")


class ReadingOptions(TypedDict, total=False):
    """The keywords of every call that reads a matrix, besides `z` and `format`."""

    transpose: bool
    puncture: str | Iterable[int] | None
    variable: str | None
    labels: str | None
    n: int | None


@dataclass(frozen=True)
class Loaded:
    """`girth` is the target of the result that held the matrix, and `family` how it is sent.

    `listed` has every protograph, where there are several.
    """

    value: Code | Protograph
    girth: int | None = None
    family: Family | None = None
    listed: tuple[Protograph, ...] = ()

    @property
    def whole(self) -> Code | Protograph | Family:
        """All that there is to save."""
        return self.value if self.family is None or self.family.is_plain else self.family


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

    def given(
        self, *, transpose: Any = False, puncture: Any = None, variable: Any = None,
        labels: Any = None, n: Any = None,
    ) -> "Request":  # fmt: skip
        """With the user's ReadingOptions, checked."""
        return replace(
            self,
            transpose=flag("transpose", transpose),
            puncture=None if puncture is None else _columns(puncture),
            variable=None if variable is None else str(variable),
            labels=None if labels is None else one_of("labels", labels, LABELS),
            n=None if n is None else whole_number("n", n, 1, MAX_LENGTH),
        )

    def pick(self, names: Sequence[str], kind: str = "matrix") -> str | None:
        """The name that the user chose among these, if any."""
        if self.variable is not None and self.variable not in names:
            held = f"it has {', '.join(names)}" if names else "it has no names"
            raise self.source.error(None, f"there is no {kind} named {self.variable}; {held}")
        return self.variable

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

"""What a reader is told besides the file's content."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..models.errors import InputError
from .text import Source


@dataclass(frozen=True)
class Request:
    """`for_lifting` means that only the protograph is wanted, so shifts need no z."""

    source: Source
    z: int | None = None
    format: str | None = None
    for_lifting: bool = False

    @contextmanager
    def blame(self, line: int | None) -> Iterator[None]:
        """Give errors that know nothing of the file its name and this line."""
        try:
            yield
        except InputError as error:
            if str(error).startswith((f"{self.source.name}:", f"{self.source.name}, line")):
                raise
            raise self.source.error(line, str(error)) from None

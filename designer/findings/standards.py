"""A code that was taken from a standard, or from a saved table."""

from dataclasses import dataclass
from typing import Any

from .base import Found


@dataclass(frozen=True)
class FromStandard(Found):
    title: str
    source: str
    n: int
    k: int
    method = "standard"

    def sentence(self) -> str:
        return f"The ({self.n}, {self.k}) code of {self.title}, with numbers from {self.source}."

    def to_json(self) -> dict[str, Any]:
        return {"standard": self.title, "n": self.n, "k": self.k}


@dataclass(frozen=True)
class GraphOfStandard(Found):
    title: str
    source: str
    variant: str
    method = "standard"

    def sentence(self) -> str:
        return f"Base graph {self.variant} of {self.title}, with numbers from {self.source}."

    def to_json(self) -> dict[str, Any]:
        return {"standard": self.title}


@dataclass(frozen=True)
class FromTable(Found):
    """No bit is sent more than `copies` times."""

    name: str
    n: int
    k: int
    copies: int
    method = "standard"

    def sentence(self) -> str:
        repeats = " The table has fewer bits than that, so some are repeated." * (self.copies > 1)
        return f"The ({self.n}, {self.k}) code of {self.name}.{repeats}"

    def to_json(self) -> dict[str, Any]:
        return {"n": self.n, "k": self.k}

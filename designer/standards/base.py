"""What each standard offers. A new one is a module with a `Standard`, and a line in standard.py."""

import tomllib
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from math import log
from typing import Any, NamedTuple

from ..codes.code import Code
from ..codes.family import Family
from ..models.errors import InputError


class Size(NamedTuple):
    n: int
    k: int

    def __str__(self) -> str:
        return f"({self.n}, {self.k})"


class Standard(NamedTuple):
    """`build` takes a size and one of the `variants`, or None for the standard's own choice.

    It raises InputError for a size that the standard lacks. `source` is where the numbers are from.
    """

    title: str
    source: str
    sizes: Callable[[], str]
    build: Callable[[Size, str | None], Family]
    variants: tuple[str, ...] = ()


@cache
def table(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "tables" / f"{name}.toml").read_text())


def sizes_in(name: str) -> list[Size]:
    """Of a table whose keys are "n-k"."""
    return [Size(*map(int, key.split("-"))) for key in table(name)]


def listed(sizes: Iterable[Size]) -> str:
    return ", ".join(map(str, sizes))


def require(size: Size, sizes: Iterable[Size], name: str) -> None:
    def distance(other: Size) -> float:
        return abs(log(other.n / size.n)) + abs(log(other.k / size.k))

    nearest = sorted(sizes, key=distance)[:3]
    if nearest[0] != size:
        raise InputError(f"{name} has no {size} code; the nearest are {listed(nearest)}")


def single_circulants(rows: list[list[int]], z: int, shift: Callable[[int], int] = int) -> Code:
    """From a table with -1 for a zero block."""
    return Code.from_shifts([[[shift(s)] if s >= 0 else [] for s in row] for row in rows], z)

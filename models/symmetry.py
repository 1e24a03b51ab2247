"""Prescribed cyclic symmetries: a row permutation that must carry columns to columns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import lcm

from .parameters import Parameters

_LAYOUTS_PER_BAND = 6


@dataclass(frozen=True)
class Symmetry:
    """Consecutive rows form cycles of these lengths; doubled and plain rows never share one."""

    cycles: tuple[int, ...]

    @classmethod
    def trivial(cls, rows: int) -> "Symmetry":
        return cls((1,) * rows)

    @cached_property
    def order(self) -> int:
        return lcm(*self.cycles)

    @cached_property
    def image(self) -> list[int]:
        image: list[int] = []
        for length in self.cycles:
            start = len(image)
            image += [*range(start + 1, start + length), start]
        return image

    def orbit(self, rows: Iterable[int]) -> list[tuple[int, ...]]:
        """The distinct images of a multiset of rows, each sorted, starting with itself."""
        orbit = [tuple(sorted(rows))]
        while (moved := tuple(sorted([self.image[row] for row in orbit[-1]]))) != orbit[0]:
            orbit.append(moved)
        return orbit


def symmetries(parameters: Parameters, order: int) -> list[Symmetry]:
    """Row permutations of exactly this order, those with the fewest rows in short cycles first."""
    bands = [
        list(islice(_cycle_lengths(rows, order, order), _LAYOUTS_PER_BAND))
        for rows in (parameters.n2, parameters.plain_rows)
    ]
    found = [Symmetry(doubled + plain) for doubled, plain in product(*bands)]
    return sorted((s for s in found if s.order == order), key=lambda s: len(s.cycles))


def _cycle_lengths(rows: int, order: int, longest: int) -> Iterator[tuple[int, ...]]:
    if longest == 1 or rows == 0:
        yield (1,) * rows
        return
    for repeats in range(rows // longest, -1, -1):
        shorter = max(d for d in range(1, longest) if order % d == 0)
        for rest in _cycle_lengths(rows - repeats * longest, order, shorter):
            yield (longest,) * repeats + rest

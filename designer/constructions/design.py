"""Block designs, and the check that every family runs on its own output.

A design is a protograph in other words: points are rows, blocks are columns, and a point that
occurs twice in a block is a double edge. Two rows meet once for each pair that the blocks cover.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from math import comb

import numpy as np

from ..models.arrays import Array
from ..models.errors import CheckFailed

Block = tuple[int, ...]


@dataclass(frozen=True)
class Design:
    """Blocks on the points 0 to points - 1. A point may occur twice in a block."""

    points: int
    blocks: tuple[Block, ...]

    @classmethod
    def of(cls, points: int, blocks: Iterable[Iterable[int]]) -> "Design":
        return cls(points, tuple(tuple(sorted(block)) for block in blocks))

    def pair_counts(self) -> Counter[tuple[int, int]]:
        pairs = (pair for block in self.blocks for pair in combinations(block, 2))
        return Counter(pair for pair in pairs if pair[0] != pair[1])

    def covers_every_pair(self, times: int) -> bool:
        counts = self.pair_counts()
        return len(counts) == comb(self.points, 2) and set(counts.values()) <= {times}

    def degrees(self) -> list[int]:
        counts = Counter(chain.from_iterable(self.blocks))
        return [counts[point] for point in range(self.points)]

    def without_blocks(self, removed: Iterable[Block]) -> "Design":
        gone = set(removed)
        return Design(self.points, tuple(block for block in self.blocks if block not in gone))

    def with_blocks(self, added: Iterable[Iterable[int]]) -> "Design":
        return Design.of(self.points, [*self.blocks, *added])

    def without_points(self, *removed: int) -> "Design":
        """Drop the points with every block through them, and renumber the rest."""
        number = {
            old: new for new, old in enumerate(p for p in range(self.points) if p not in removed)
        }
        kept = (block for block in self.blocks if all(point in number for point in block))
        return Design.of(len(number), ([number[point] for point in block] for block in kept))

    def block_through(self, *points: int) -> Block:
        return next(block for block in self.blocks if all(point in block for point in points))

    def to_matrix(self) -> Array:
        return np.array([np.bincount(block, minlength=self.points) for block in self.blocks]).T


def developed(points: int, base_blocks: Iterable[Sequence[int]]) -> Design:
    """The distinct translates of each base block mod `points`."""
    orbits = (
        dict.fromkeys(tuple(sorted((x + shift) % points for x in base)) for shift in range(points))
        for base in base_blocks
    )
    return Design.of(points, chain.from_iterable(orbits))


def require(condition: bool, what: str) -> None:
    if not condition:
        raise CheckFailed(f"the construction of {what} failed its own check")

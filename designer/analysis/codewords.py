"""A collection of light codewords, one for each orbit under the rotation of the circulants."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..codes.code import Code
from ..models.arrays import Array
from ..models.errors import CheckFailed


@dataclass(frozen=True, order=True)
class Orbit:
    """A set of bits and its `size` distinct rotations. `weight` counts the bits that are sent."""

    weight: int
    bits: tuple[int, ...]
    size: int

    def rotations(self, z: int) -> Array:
        """A row of bits for each."""
        bits = np.array(self.bits)
        return bits // z * z + (bits + np.arange(self.size)[:, None]) % z


def orbit_of(code: Code, bits: Array) -> Orbit:
    """Named by its least rotation, which brings a bit of the first block to the block's start."""
    blocks, offsets = np.divmod(np.asarray(bits, np.int64), code.z)
    turns = offsets[blocks == blocks.min()]
    rotations = np.sort(blocks * code.z + (offsets - turns[:, None]) % code.z).tolist()
    least = min(rotations)
    weight = sum(block not in code.punctured for block in blocks.tolist())
    return Orbit(weight, tuple(least), code.z // rotations.count(least))


def check_degrees(code: Code, bits: Iterable[int]) -> tuple[Array, Array]:
    """The checks that meet these bits, and how many of the bits each meets."""
    blocks, offsets = np.divmod(np.fromiter(bits, np.int64), code.z)
    near = np.flatnonzero(np.isin(code.edge_columns, blocks))
    edge, bit = np.nonzero(code.edge_columns[near, None] == blocks)
    edge = near[edge]
    checks = code.edge_rows[edge] * code.z + (offsets[bit] - code.edge_shifts[edge]) % code.z
    return np.unique(checks, return_counts=True)


class Codewords:
    """Keeps the words within `slack` of the lightest, each checked against H as it comes in.

    It keeps none that weighs more than `heaviest`.
    """

    def __init__(self, code: Code, slack: int = 0, heaviest: int | None = None) -> None:
        self.code, self.slack = code, slack
        self._heaviest = code.n if heaviest is None else heaviest
        self._orbits = Counter[Orbit]()  # how often each was met
        self.lightest: Orbit | None = None

    @property
    def heaviest_wanted(self) -> int:
        if self.lightest is None:
            return self._heaviest
        return min(self.lightest.weight + self.slack, self._heaviest)

    def add(self, bits: Array) -> None:
        orbit = orbit_of(self.code, bits)
        if orbit.weight > self.heaviest_wanted:
            return
        if orbit in self._orbits:
            self._orbits[orbit] += 1
            return
        if (check_degrees(self.code, orbit.bits)[1] % 2).any() or len(set(orbit.bits)) < len(bits):
            raise CheckFailed("a search for light codewords gave a word that is not in the code")
        self._orbits[orbit] = 1
        if self.lightest is None or orbit < self.lightest:
            self.lightest = orbit

    def times_met(self) -> float:
        """The mean for the lightest orbits. Near 1, a random search has left many of them unmet."""
        if (lightest := self.lightest) is None:
            return 0.0
        counts = [
            times for own, times in list(self._orbits.items()) if own.weight == lightest.weight
        ]
        return sum(counts) / len(counts)

    def __iter__(self) -> Iterator[Orbit]:
        """The lightest first."""
        return (orbit for orbit in sorted(self._orbits) if orbit.weight <= self.heaviest_wanted)

"""Spaces of shifts with few unknowns: edge e gets a^power(e) times the value of variable(e).

If a protograph has a symmetry σ of order q, and a has order q mod z, then shift(σe) = a·shift(e)
leaves one variable per orbit of edges, and one form to avoid per orbit of walks.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from ...models.arrays import Array
from ...models.protograph import Protograph
from ..residues_kernel import orbit_factors

MAX_MULTIPLIER_Z = 46_000  # products mod z then fit 32 bits
_LARGEST_FIXED_PART = 4


class Orbits(NamedTuple):
    """For each edge or node: its orbit's variable (-1 for none), its place, and the length."""

    variable: Array
    power: Array
    length: Array

    def full_orbits(self, order: int) -> int:
        return len(set(self.variable[(self.length == order) & (self.variable >= 0)]))


@dataclass(frozen=True, eq=False)
class ShiftSpace:
    """`order` is q. `edge_images[e, i]` is σ^i of edge e.

    Adding a constant to the shifts at a node changes no cycle; `nodes` describes those changes
    that stay inside the space. If `powers_are_alike`, a relabelling turns σ into any of its powers
    of the same order, so that one multiplier serves for all that generate the same group.
    """

    order: int
    edges: Orbits
    nodes: Orbits
    edge_images: Array
    powers_are_alike: bool = False

    @property
    def variables(self) -> int:
        return int(self.edges.variable.max(initial=-1)) + 1

    @property
    def free_variables(self) -> int:
        """About how many are left once the changes at nodes are divided out."""
        return max(1, self.edges.full_orbits(self.order) - self.nodes.full_orbits(self.order))

    def multipliers(self, z: int, rng: np.random.Generator) -> Array:
        if self.order == 1:
            return np.ones(1, np.int64)
        roots = rng.permutation(roots_of_unity(self.order, z))
        if not self.powers_are_alike:
            return roots
        by_group = {frozenset(pow(a, i, z) for i in range(self.order)): a for a in roots.tolist()}
        return np.array(list(by_group.values()), np.int64)

    def admits(self, z: int) -> bool:
        return self.order == 1 or len(roots_of_unity(self.order, z)) > 0

    def factors(self, z: int, multiplier: int) -> Array:
        return orbit_factors(*self.edges, z, multiplier)

    def shifts(self, z: int, multiplier: int, values: Array) -> Array:
        return self.factors(z, multiplier) * values[self.edges.variable] % z


def cycles_of(image: Array) -> Orbits:
    """The orbits of a permutation."""
    found, step, number = Orbits(*np.full((3, len(image)), -1)), image.tolist(), 0
    for start in range(len(step)):
        if found.variable[start] < 0:
            cycle = [start]
            while step[cycle[-1]] != start:
                cycle.append(step[cycle[-1]])
            found.variable[cycle] = number
            found.power[cycle] = range(len(cycle))
            found.length[cycle] = len(cycle)
            number += 1
    return found


def symmetric_space(node_image: Array, edge_image: Array) -> ShiftSpace:
    edges = cycles_of(edge_image)
    order = int(np.lcm.reduce(edges.length, initial=1))
    images = [np.arange(len(edge_image))]
    for _ in range(order - 1):
        images.append(edge_image[images[-1]])
    return ShiftSpace(order, edges, cycles_of(node_image), np.array(images).T.copy())


def plain_space(protograph: Protograph) -> ShiftSpace:
    nodes, edges = protograph.J + protograph.L, int(protograph.matrix.sum())
    return symmetric_space(np.arange(nodes), np.arange(edges))


def space_of_first_edges(edges: int, columns: int) -> ShiftSpace:
    """The later shifts are kept, so only these columns can still be rotated."""
    return symmetric_space(np.arange(columns), np.arange(edges))


@lru_cache(maxsize=1 << 17)
def roots_of_unity(order: int, z: int) -> Array:
    """Multipliers of this order mod z, prime or not, whose powers fix almost no residue."""
    if order < 2 or z > MAX_MULTIPLIER_Z or not _may_have_roots(order, z):
        return np.zeros(0, np.int64)
    roots = np.arange(2, z)
    roots = roots[_power(roots, order, z) == 1]
    for divisor in range(1, order):
        if order % divisor == 0:
            roots = roots[np.gcd(_power(roots, divisor, z) - 1, z) <= _LARGEST_FIXED_PART]
    return roots


def _may_have_roots(order: int, z: int) -> bool:
    """A multiplier permutes the residues that it doesn't fix in cycles of its full order."""
    parts = range(1, _LARGEST_FIXED_PART + 1)
    if not any(z % part == 0 and z > part and (z // part - 1) % order == 0 for part in parts):
        return False
    for prime in range(2, isqrt(z) + 1):
        while z % prime == 0:
            if prime > _LARGEST_FIXED_PART and (prime - 1) % order:
                return False
            z //= prime
    return z <= _LARGEST_FIXED_PART or (z - 1) % order == 0


def _power(bases: Array, exponent: int, z: int) -> Array:
    result = np.ones_like(bases)
    for bit in f"{exponent:b}":
        result = result * result % z * (bases if bit == "1" else 1) % z
    return result

"""Families of shifts with few unknowns: edge e gets a^power(e) times the value of variable(e).

If a protograph has a symmetry σ of order q, and a has order q mod z, then shift(σe) = a·shift(e)
leaves one variable per orbit of edges, and one form to avoid per orbit of walks.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import gcd

import numpy as np

from ..models.arrays import Array
from ..models.protograph import Protograph

MAX_MULTIPLIER_Z = 46_000  # products mod z then fit 32 bits
_PRODUCT_MULTIPLIERS = 8
_LARGEST_FIXED_PART = 4


@dataclass(frozen=True, eq=False)
class Family:
    """`edges` and `nodes` hold three rows each: variable (-1 for none), power and orbit length.

    Adding a constant to the shifts at a node changes no cycle; `nodes` describes those changes
    that stay inside the family. `order` is q, or 0 if any multiplier will do.
    """

    order: int
    edges: Array
    nodes: Array
    edge_images: Array

    @property
    def variables(self) -> int:
        return int(self.edges[0].max(initial=-1)) + 1

    @property
    def free_variables(self) -> int:
        """About how many are left once the changes at nodes are divided out."""
        full = [
            len(set(p[0, (p[2] == self.order) & (p[0] >= 0)])) for p in (self.edges, self.nodes)
        ]
        return max(1, full[0] - full[1])

    @property
    def description(self) -> str:
        return f"a symmetry of order {self.order}" if self.order else "shifts of the form a^i·γ_j"

    def multipliers(self, z: int, rng: np.random.Generator) -> Array:
        if self.order == 1:
            return np.ones(1, np.int64)
        if self.order == 0 and 2 < z <= MAX_MULTIPLIER_Z:
            return rng.integers(2, z, _PRODUCT_MULTIPLIERS)
        return rng.permutation(roots_of_unity(self.order, z))

    def admits(self, z: int) -> bool:
        if self.order <= 1:
            return self.order == 1 or 2 < z <= MAX_MULTIPLIER_Z
        return len(roots_of_unity(self.order, z)) > 0

    def factors(self, z: int, multiplier: int) -> Array:
        """Each edge's shift when its variable is 1. A short orbit must return to its own shift."""
        variables, powers, lengths = self.edges.tolist()
        return np.array(
            [
                0 if v < 0 else pow(multiplier, p, z) * (z // gcd(pow(multiplier, n, z) - 1, z)) % z
                for v, p, n in zip(variables, powers, lengths, strict=True)
            ],
            np.int64,
        )

    def shifts(self, z: int, multiplier: int, values: Array) -> Array:
        return self.factors(z, multiplier) * values[self.edges[0]] % z


def cycles_of(image: Array) -> Array:
    """For each point of a permutation: its cycle's number, its place in it, and the length."""
    found, step, number = np.full((3, len(image)), -1), image.tolist(), 0
    for start in range(len(step)):
        if found[0, start] < 0:
            cycle = [start]
            while step[cycle[-1]] != start:
                cycle.append(step[cycle[-1]])
            found[0, cycle], found[1, cycle], found[2, cycle] = (
                number,
                range(len(cycle)),
                len(cycle),
            )
            number += 1
    return found


def symmetric_family(node_image: Array, edge_image: Array) -> Family:
    edges = cycles_of(edge_image)
    order = int(np.lcm.reduce(edges[2], initial=1))
    images = [np.arange(len(edge_image))]
    for _ in range(order - 1):
        images.append(edge_image[images[-1]])
    return Family(order, edges, cycles_of(node_image), np.array(images).T.copy())


def plain_family(protograph: Protograph) -> Family:
    nodes, edges = protograph.J + protograph.L, int(protograph.matrix.sum())
    return symmetric_family(np.arange(nodes), np.arange(edges))


def product_family(protograph: Protograph) -> Family:
    """For all-ones protographs: a_i·γ_j with a_i = 0, 1, a, a², … (Tasdighi and Boutillon)."""
    rows, columns = protograph.edges()
    if protograph.J > protograph.L:
        rows, columns = columns, rows
    edges = np.array([np.where(rows > 0, columns - 1, -1), np.maximum(rows - 1, 0), 0 * rows])
    nodes = np.full((3, protograph.J + protograph.L), -1)
    return Family(0, edges, nodes, np.arange(len(rows))[:, None])


@lru_cache(maxsize=1 << 17)
def roots_of_unity(order: int, z: int) -> Array:
    """Multipliers of this order mod z, prime or not, whose powers fix almost no residue."""
    if (
        order < 2
        or z > MAX_MULTIPLIER_Z
        or not any(
            z % part == 0 and z > part and (z // part - 1) % order == 0
            for part in range(1, _LARGEST_FIXED_PART + 1)
        )
    ):
        return np.zeros(0, np.int64)
    roots = np.arange(2, z)
    roots = roots[_power(roots, order, z) == 1]
    for divisor in range(1, order):
        if order % divisor == 0:
            roots = roots[np.gcd(_power(roots, divisor, z) - 1, z) <= _LARGEST_FIXED_PART]
    return roots


def _power(bases: Array, exponent: int, z: int) -> Array:
    result = np.ones_like(bases)
    for bit in f"{exponent:b}":
        result = result * result % z * (bases if bit == "1" else 1) % z
    return result

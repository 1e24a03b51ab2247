"""Small groups as multiplication tables, their subgroups, and their actions on points.

Element 0 is the identity. The supply is wide but not every group of an order.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import permutations, product
from math import gcd

import numpy as np

from ..models.arrays import Array

Maker = tuple[str, Callable[[], Array]]

# Z_m^d, on which a cyclic group acts by a matrix.
_MODULES = ((2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (4, 2), (5, 2), (6, 2))
_SMALL_FACTORS = (2, 3, 4)


class Group:
    def __init__(self, name: str, table: Array) -> None:
        self.name, self.table, self.order = name, table, len(table)

    @cached_property
    def subgroups(self) -> list[Array]:
        """One of each conjugacy class, the smallest first."""
        table = self.table
        conjugates = table[table, table.argmin(axis=1)[:, None]]  # [g, x] is g·x/g
        found, met = [np.array([0])], {np.array([0]).tobytes()}
        for subgroup in found:  # which grows
            for element in np.unique(table[:, subgroup].min(axis=1)):
                larger = self._generated(np.append(subgroup, element))
                if larger.tobytes() not in met:
                    met.update(own.tobytes() for own in np.sort(conjugates[:, larger], axis=1))
                    found.append(larger)
        return sorted(found, key=len)

    def _generated(self, elements: Array) -> Array:
        while True:
            products = np.flatnonzero(np.bincount(self.table[elements][:, elements].ravel()))
            if np.array_equal(products, elements):
                return products
            elements = products

    def on_cosets(self, subgroup: Array) -> Array:
        """[g, p] is where g sends coset p. Coset 0 is the subgroup itself."""
        leaders, coset_of = np.unique(self.table[:, subgroup].min(axis=1), return_inverse=True)
        return coset_of[self.table[:, leaders]]

    def profile(self) -> bytes:
        """Equal for isomorphic groups, and seldom for others."""
        table, every = self.table, np.arange(self.order)
        power, orders = every, np.ones(self.order, np.int64)
        while power.any():
            orders += power != 0
            power = np.where(power != 0, table[power, every], 0)
        commuting = (table == table.T).sum(axis=1)
        roots = np.bincount(table[every, every], minlength=self.order)
        return np.sort((orders * 1000 + commuting) * 1000 + roots).tobytes()


@cache
def groups_of_order(order: int) -> list[Group]:
    groups: dict[bytes, Group] = {}
    for name, make in _makers(order):
        group = Group(name, make())
        groups.setdefault(group.profile(), group)
    return list(groups.values())


def _makers(order: int) -> Iterator[Maker]:
    yield f"Z{order}", partial(_semidirect, order, np.ones((1, 1), int), 1)
    for modulus in (m for m in range(order - 1, 1, -1) if order % m == 0):
        top = order // modulus
        for twist in range(1, modulus):
            if pow(twist, top, modulus) == 1 and (twist > 1 or gcd(modulus, top) > 1):
                name = f"Z{modulus} × Z{top}" if twist == 1 else f"Z{modulus} ⋊ Z{top} by {twist}"
                yield name, partial(_semidirect, modulus, np.array([[twist]]), top)
    for degree, is_even in product((4, 5), (True, False)):
        if order * (2 if is_even else 1) == np.prod(np.arange(1, degree + 1)):
            yield f"{'A' if is_even else 'S'}{degree}", partial(_permutations, degree, is_even)
    for modulus, rank in _MODULES:
        top, rest = divmod(order, modulus**rank)
        for last_row in product(range(modulus), repeat=rank) if rest == 0 else ():
            companion = np.vstack([np.eye(rank, k=1, dtype=int)[:-1], last_row])
            if np.array_equal(_powers(companion, top + 1, modulus)[-1], np.eye(rank)):
                name = f"Z{modulus}^{rank} ⋊ Z{top} by ({' '.join(map(str, last_row))})"
                yield name, partial(_semidirect, modulus, companion, top)
    for factor in _SMALL_FACTORS:
        for group in groups_of_order(order // factor) if order % factor == 0 else ():
            name = f"({group.name})" if "⋊" in group.name else group.name
            yield f"{name} × Z{factor}", partial(_times_cyclic, group.table, factor)


def _powers(matrix: Array, count: int, modulus: int) -> Array:
    powers = [np.eye(len(matrix), dtype=int)]
    while len(powers) < count:
        powers.append(powers[-1] @ matrix % modulus)
    return np.array(powers)


def _semidirect(modulus: int, matrix: Array, top: int) -> Array:
    """(v, s)·(w, t) = (v + matrix^s·w, s + t)."""
    places = modulus ** np.arange(len(matrix))
    numbers, turns = np.divmod(np.arange(modulus ** len(matrix) * top), top)
    vectors = numbers[:, None] // places % modulus
    moved = np.einsum("gij,hj->ghi", _powers(matrix, top, modulus)[turns], vectors)
    return (vectors[:, None] + moved) % modulus @ places * top + (turns[:, None] + turns) % top


def _permutations(degree: int, only_even: bool) -> Array:
    every = np.array(list(permutations(range(degree))))
    if only_even:
        every = every[np.triu(every[:, :, None] > every[:, None, :]).sum(axis=(1, 2)) % 2 == 0]
    places = degree ** np.arange(degree)[::-1]
    return np.searchsorted(every @ places, every[:, every] @ places)


def _times_cyclic(table: Array, factor: int) -> Array:
    own, turns = np.divmod(np.arange(len(table) * factor), factor)
    return table[own][:, own] * factor + (turns[:, None] + turns) % factor

"""The catalogue of inevitable-cycle patterns (Theorem 1): theta and dumbbell graphs."""

from dataclasses import dataclass
from itertools import count, pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from .arrays import Array
from .errors import whole_number

if TYPE_CHECKING:
    import networkx

MAX_PATTERN_LENGTH = 2_000


@dataclass(frozen=True)
class Pattern:
    """T(x1, x2, x3) is three paths between two nodes; D(z1, z2; y) is two cycles and a bridge."""

    kind: Literal["theta", "dumbbell"]
    sizes: tuple[int, int, int]

    @property
    def name(self) -> str:
        return ("T({},{},{})" if self.kind == "theta" else "D({},{};{})").format(*self.sizes)

    @property
    def length(self) -> int:
        """The length of the cycle that the pattern forces in every quasi-cyclic lift."""
        return 2 * sum(self.sizes) + (2 * self.sizes[2] if self.kind == "dumbbell" else 0)

    @property
    def has_multiple_edges(self) -> bool:
        return self.sizes[1] == (1 if self.kind == "theta" else 2)

    def to_networkx(self) -> "networkx.MultiGraph":
        import networkx

        far = 1 if self.sizes[2] else 0
        ends = [(0, 1)] * 3 if self.kind == "theta" else [(0, 0), (far, far), (0, far)]
        fresh = count(far + 1)
        graph = networkx.MultiGraph()
        for (start, end), size in zip(ends, self.sizes, strict=True):
            if size:
                inner = [next(fresh) for _ in range(size - 1)]
                graph.add_edges_from(pairwise([start, *inner, end]))
        networkx.set_node_attributes(graph, networkx.bipartite.color(graph), "bipartite")
        return graph

    def to_matrix(self) -> Array:
        """The incidence matrix, with no more rows than columns. Its transpose counts too."""
        graph = self.to_networkx()
        sides = [[v for v, side in graph.nodes(data="bipartite") if side == s] for s in (1, 0)]
        rows, columns = sorted(sides, key=len)
        return np.array([[graph.number_of_edges(j, l) for l in columns] for j in rows])


def patterns(length: int) -> list[Pattern]:
    """Every pattern that forces a cycle of exactly this length, one per isomorphism class.

    >>> [pattern.name for pattern in patterns(12)]
    ['T(2,2,2)', 'D(2,2;1)', 'D(4,2;0)']
    """
    half, odd = divmod(whole_number("length", length, 1, MAX_PATTERN_LENGTH), 2)
    if odd:
        return []
    thetas = [
        Pattern("theta", (x1, x2, x3))
        for x1 in range(1, half)
        for x2 in range(1, x1 + 1)
        if 1 <= (x3 := half - x1 - x2) <= x2 and x1 % 2 == x2 % 2 == x3 % 2
    ]
    dumbbells = [
        Pattern("dumbbell", (z1, z2, (half - z1 - z2) // 2))
        for z1 in range(2, half, 2)
        for z2 in range(2, min(z1, half - z1) + 1, 2)
        if half % 2 == 0
    ]
    return thetas + dumbbells

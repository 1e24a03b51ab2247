"""A protograph: a bipartite multigraph given by its matrix of edge counts."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .arrays import Array
from .errors import InputError, whole_number

if TYPE_CHECKING:
    import networkx

MAX_CELLS = 12_000_000
MAX_EDGES = 2_000_000


class Component(NamedTuple):
    rows: list[int]
    columns: list[int]


class Protograph:
    """Rows are checks and columns are variables. `punctured` lists the columns not transmitted."""

    def __init__(self, matrix: Any, punctured: Iterable[int] = ()) -> None:
        self.matrix = _edge_counts(matrix)
        self.matrix.flags.writeable = False
        self.punctured = checked_punctured(punctured, self.L)

    @property
    def J(self) -> int:
        return self.matrix.shape[0]

    @property
    def L(self) -> int:
        return self.matrix.shape[1]

    @property
    def n2(self) -> int:
        return int(np.count_nonzero(self.matrix == 2))

    @property
    def design_rate(self) -> float:
        return (self.L - self.J) / (self.L - len(self.punctured))

    def edges(self) -> tuple[Array, Array]:
        """The row and the column of every edge, column by column, parallel edges side by side."""
        columns, rows = np.nonzero(self.matrix.T)
        counts = self.matrix[rows, columns]
        return np.repeat(rows, counts), np.repeat(columns, counts)

    def components(self) -> list[Component]:
        """The connected parts. A row or a column with no edge is a part of its own."""
        # Union-find on the rows, followed by the columns.
        leader = list(range(self.J + self.L))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        for row, column in np.argwhere(self.matrix).tolist():
            leader[find(self.J + column)] = find(row)
        parts: dict[int, Component] = defaultdict(lambda: Component([], []))
        for row in range(self.J):
            parts[find(row)].rows.append(row)
        for column in range(self.L):
            parts[find(self.J + column)].columns.append(column)
        return list(parts.values())

    def tolist(self) -> list[list[int]]:
        return self.matrix.tolist()

    def to_networkx(self) -> "networkx.MultiGraph":
        """Nodes are ("row", j) and ("column", l), with networkx's `bipartite` attribute."""
        import networkx

        graph = networkx.MultiGraph()
        graph.add_nodes_from((("row", j) for j in range(self.J)), bipartite=0)
        graph.add_nodes_from((("column", l) for l in range(self.L)), bipartite=1)
        for j, l in zip(*self.edges(), strict=True):
            graph.add_edge(("row", int(j)), ("column", int(l)))
        return graph

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.matrix, dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Protograph)
            and self.punctured == other.punctured
            and np.array_equal(self.matrix, other.matrix)
        )

    def __hash__(self) -> int:
        return hash((self.matrix.shape, self.matrix.tobytes(), self.punctured))

    def __repr__(self) -> str:
        return f"<Protograph {self.J}×{self.L}, n2 = {self.n2}>"


def as_protograph(value: Any) -> Protograph:
    return value if isinstance(value, Protograph) else Protograph(value)


def checked_punctured(punctured: Iterable[int], columns: int) -> tuple[int, ...]:
    indices = {whole_number("a punctured column", l, 0, columns - 1) for l in punctured}
    if len(indices) == columns:
        raise InputError("every column is punctured, so nothing would be transmitted")
    return tuple(sorted(indices))


def check_protograph_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(f"a {rows}×{columns} protograph is past the limit of {MAX_CELLS:,} cells")


def _edge_counts(matrix: Any) -> Array:
    try:
        values = np.asarray(matrix)
    except ValueError:
        raise InputError("the rows of a protograph must have equal length") from None
    if values.ndim != 2 or values.size == 0 or values.dtype.kind not in "biuf":
        raise InputError("a protograph must be a non-empty matrix of edge counts")
    check_protograph_size(*values.shape)
    bad = values < 0
    if values.dtype.kind == "f":
        bad |= values != np.floor(values)
    if bad.any():
        j, l = np.argwhere(bad)[0]
        raise InputError(f"entry ({j}, {l}) is {values[j, l]}, which is not an edge count")
    if values.sum(dtype=float) > MAX_EDGES:
        raise InputError(f"the protograph is past the limit of {MAX_EDGES:,} edges")
    return np.array(values, dtype=np.int64, order="C")

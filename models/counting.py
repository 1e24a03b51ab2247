"""Necessary conditions from counting. No solution here means that no protograph exists.

The variables t_k count the plain columns with k ones in the doubled rows. Saved certificates refer
to these constraints by position, so a change to them needs a new formula version.
"""

from collections.abc import Callable, Iterator

from designer.solvers.problem import Problem

from .long_counting import long_resources
from .parameters import Parameters
from .resources import SPANNING_TREE, Resource
from .worked import comb


def simple_resources(p: Parameters) -> Iterator[Resource]:
    """Counts that need no variables."""

    def count(what: str, needed: int, available: int, why: str) -> Resource:
        return Resource(what, needed, available, {}, why)

    why = "A row or a column of weight d holds at most ⌊d/2⌋ double edges."
    yield count("places for a double edge in the rows", p.n2, p.J * (p.dc // 2), why)
    yield count("places for a double edge in the columns", p.n2, p.L * (p.dv // 2), why)
    yield count(
        "cells for its double edges", p.n2, p.J * p.L, "Each double edge takes a cell of its own."
    )
    if p.girth >= 8:
        why = "By T(1,1,1) no entry is above 2, so only a double edge can save a cell."
        yield count("cells, as triple edges are out", p.J * p.dc - p.n2, p.J * p.L, why)
    if p.girth >= 10:
        why = "By D(2,2;0), no row or column holds two double edges."
        yield count("rows to keep its double edges apart", p.n2, p.J, why)
        yield count("columns to keep its double edges apart", p.n2, p.L, why)
        why += " So a plain one fills a cell for each edge, and a doubled one a cell fewer."
        yield count("rows for one column", p.dv - (p.n2 >= p.L), p.J, why)
        yield count("columns for one row", p.dc - (p.n2 >= p.J), p.L, why)
    if p.girth >= 12:
        why = (
            "The row of a double edge meets each other row of that column, and by T(3,1,1) those "
            "two rows meet nowhere else. The same holds with rows and columns exchanged."
        )
        for lines, singles, total in (("rows", p.dv - 2, p.J), ("columns", p.dc - 2, p.L)):
            what = f"pairs of {lines} that meet in a double edge"
            yield count(what, p.n2 * singles, comb(total, 2), why)
    if p.girth >= 14 and 0 < p.n2 <= min(p.J, p.L):
        why = "By D(2,2;1), no single edge lies in both a doubled row and a doubled column."
        yield count("plain rows for one doubled column", p.dv - 2, p.plain_rows, why)
        yield count("plain columns for one doubled row", p.dc - 2, p.L - p.n2, why)
        yield count("edges in plain rows for block F", p.n2 * (p.dv - 2), p.plain_rows * p.dc, why)
    yield from long_resources(p)
    if p.connected:
        yield count("filled cells to be connected", p.J + p.L - 1, p.J * p.dc - p.n2, SPANNING_TREE)


def scarce_resource(parameters: Parameters) -> Resource | None:
    return next((r for r in simple_resources(parameters) if r.fixed > r.available), None)


def simple_shortage(parameters: Parameters) -> str | None:
    scarce = scarce_resource(parameters)
    return None if scarce is None else scarce.shortage(scarce.fixed)


class CountingSystem:
    """The counting integer program; below girth 14 it holds the simple counts alone."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = p = parameters
        self.problem = Problem()
        self.columns_of_type: dict[int, int] = {}
        self.resources = list(simple_resources(p))
        if p.girth >= 14 and simple_shortage(p) is None:
            types = range(max(0, p.dv - p.plain_rows), min(p.dv, p.n2) + 1)
            self.columns_of_type = {k: self.problem.integer(0, p.L - p.n2) for k in types}
            self._share_out_edges()
            self.resources += self._pair_budgets()
            if p.girth >= 16:
                self.resources.append(self._distinct_plain_pairs())
        for resource in self.resources:
            self.problem.at_most(resource.what, resource.terms, resource.available - resource.fixed)

    def over_columns(self, per_column: Callable[[int], int]) -> dict[int, int]:
        return {variable: per_column(k) for k, variable in self.columns_of_type.items()}

    def _share_out_edges(self) -> None:
        p = self.parameters
        self.problem.exactly("plain columns", self.over_columns(lambda k: 1), p.L - p.n2)
        self.problem.exactly(
            "edges in doubled rows", self.over_columns(lambda k: k), p.n2 * (p.dc - 2)
        )

    def _pair_budgets(self) -> list[Resource]:
        n2, plain, dv = self.parameters.n2, self.parameters.plain_rows, self.parameters.dv
        singles = max(dv - 2, 0)
        return [
            Resource(
                "pairs of doubled rows",
                0,
                comb(n2, 2),
                self.over_columns(lambda k: comb(k, 2)),
                "By T(3,1,1) and D(4,2;0), two doubled rows meet at most once.",
            ),
            Resource(
                "pairs of a doubled and a plain row",
                n2 * singles,
                n2 * plain,
                self.over_columns(lambda k: k * (dv - k)),
                "By T(3,1,1) and D(4,2;0), a doubled row meets a plain row at most once.",
            ),
            Resource(
                "meetings of plain rows (two a pair)",
                2 * n2 * comb(singles, 2),
                2 * comb(plain, 2),
                self.over_columns(lambda k: comb(dv - k, 2)),
                "By T(2,2,2) two plain rows meet at most twice. By D(4,2;0) a meeting in a doubled "
                "column is their only one, so it counts as two.",
            ),
            Resource(
                "triples of plain rows",
                n2 * comb(singles, 3),
                comb(plain, 3),
                self.over_columns(lambda k: comb(dv - k, 3)),
                "By T(2,2,2), no two columns have the same three rows.",
            ),
        ]

    def _distinct_plain_pairs(self) -> Resource:
        """A column with s plain rows lies on at most s // 2 of the 4-cycles, each shared by two."""
        p = self.parameters
        return Resource(
            "ordered pairs of plain rows, as no edge lies on two 4-cycles",
            2 * p.n2 * comb(max(p.dv - 2, 0), 2),
            2 * comb(p.plain_rows, 2),
            self.over_columns(lambda k: 2 * comb(p.dv - k, 2) - (p.dv - k) // 2),
            "Each meeting uses two ordered pairs, but a column saves one for each 4-cycle that it "
            "lies on. By "
            "T(3,3,1), a column with s plain rows lies on at most ⌊s/2⌋.",
        )


def fewest_checks(bit_degree: float, check_degree: float, girth: int) -> float:
    """The Moore bound, which holds for mean degrees if no degree is below 2.

    Hoory, "The Size of Bipartite Graphs with a Given Girth", 2002.
    """
    total, layer = 0.0, 1.0
    for depth in range(girth // 2):
        total += layer
        layer *= bit_degree - 1 if depth % 2 == 0 else check_degree - 1
    return total * (1 - 1e-9)  # rounding must not refute a graph that just meets it

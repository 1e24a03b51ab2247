"""Necessary conditions for given degrees and fixed entries, none of which needs a solver.

There are three families, each applied to the matrix and to its transpose. A set of columns must
find room for its edges in the rows (Gale and Ryser). From girth 14 the heaviest columns can't
avoid meeting, and may meet only twice a pair. And the double edges need lines and pairs to
themselves. A certificate names the first count that fails, so a change to them needs a new
formula version.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from math import comb

import numpy as np

from .arrays import Array
from .irregular import OPEN, IrregularParameters
from .resources import SPANNING_TREE, Resource
from .rules import PatternRules

_EVERY_SET_UP_TO = 64
_LARGEST_FLOW = 20_000
_LINES_NAMED = 12


def scarce_irregular_resource(parameters: IrregularParameters) -> Resource | None:
    """The first count that fails. Each one may assume that those before it hold."""
    sides = (parameters, "row", "column"), (parameters.transposed(), "column", "row")
    counts = chain(
        *(_fixed_entries(*side) for side in sides),
        _totals(parameters),
        *(_double_edges(*side) for side in sides),
        *(_room_for_heavy_columns(*side) for side in sides),
        *(_meetings(*side) for side in sides),
        _room_at_the_bottleneck(parameters),
    )
    return next((count for count in counts if count.fixed > count.available), None)


def _count(what: str, needed: int, available: int, why: str = "") -> Resource:
    return Resource(what, int(needed), int(available), {}, why)


def _added(terms: Iterable[int]) -> str:
    """
    >>> _added([3, 3, 2, 0])
    '2·3 + 2'
    """
    times = sorted(Counter(int(term) for term in terms if term).items(), reverse=True)
    return " + ".join(f"{count}·{term}" if count > 1 else str(term) for term, count in times) or "0"


def _fixed_entries(p: IrregularParameters, row: str, _column: str) -> Iterator[Resource]:
    for j, edges in enumerate(p.given.clip(0).sum(axis=1) if p.fixed else ()):
        yield _count(f"edges in {row} {j} for its fixed entries", edges, p.row_degrees[j])


def _totals(p: IrregularParameters) -> Iterator[Resource]:
    fixed_doubles = int((p.given == 2).sum())
    if p.n2 is not None:
        yield _count("double edges for its fixed entries", fixed_doubles, p.n2)
    if p.connected:
        doubles = fixed_doubles if p.n2 is None else p.n2
        yield _count(
            "filled cells to be connected",
            p.J + p.L - 1,
            sum(p.row_degrees) - doubles,
            SPANNING_TREE,
        )


def _double_edges(p: IrregularParameters, row: str, column: str) -> Iterator[Resource]:
    if not p.n2:
        return
    rules = PatternRules(p.girth)
    cells = ((p.given == OPEN) | (p.given == 2)).sum(axis=1)
    places = np.minimum(np.array(p.row_degrees) // 2, cells)
    yield _count(
        f"places for a double edge in the {row}s",
        p.n2,
        places.sum(),
        f"The {row}s hold at most {_added(places)}.",
    )
    if rules.one_double_a_line:
        yield _count(
            f"{row}s to keep its double edges apart",
            p.n2,
            (places > 0).sum(),
            f"By D(2,2;0), no {row} holds two of them.",
        )
    # The single edges of the doubled columns, if those are the lightest that can be.
    singles = sorted(degree - 2 for degree in p.column_degrees if degree >= 2)[: p.n2]
    if rules.is_sole_meeting(in_double_edge=True):
        why = (
            f"Even in the lightest {column}s the double edges have {_added(singles)} single edges "
            f"beside them. By T(3,1,1) each takes a pair of its own, of C({p.J}, 2)."
        )
        yield _count(f"pairs of {row}s that meet in a double edge", sum(singles), comb(p.J, 2), why)
    if rules.keeps_doubled_lines_apart and singles:
        yield _count(
            f"plain {row}s for one doubled {column}",
            singles[-1],
            p.J - p.n2,
            f"By D(2,2;1), its single edges lie in plain {row}s.",
        )


def _set_sizes(descending: list[int]) -> Iterator[int]:
    """Every small size, and each size at which the degree drops."""
    for size in range(1, len(descending) + 1):
        last_of_its_degree = size == len(descending) or descending[size] < descending[size - 1]
        if size <= _EVERY_SET_UP_TO or last_of_its_degree:
            yield size


class _Room:
    """The edges that each line still lacks after its fixed entries, and where they can go."""

    def __init__(self, p: IrregularParameters) -> None:
        self.rules, self.is_open, fixed = PatternRules(p.girth), p.given == OPEN, p.given.clip(0)
        self.rows = np.array(p.row_degrees) - fixed.sum(axis=1)
        self.columns = np.array(p.column_degrees) - fixed.sum(axis=0)
        self.largest = self.rules.largest_entry_within(max(2, *p.column_degrees))
        # The double edges left to place, where nothing else can put a second edge in a cell.
        self.doubles = None
        if p.n2 is not None and self.largest == 2:
            self.doubles = p.n2 - int((fixed == 2).sum())

    def for_columns(self, chosen: Array, row: str, column: str) -> Resource:
        cells = self.is_open[:, chosen].sum(axis=1)
        as_singles = np.minimum(self.rows, cells).sum()
        most_in_a_row = cells * self.largest
        if self.rules.one_double_a_line:
            most_in_a_row = np.minimum(most_in_a_row, cells + 1)
        places = np.minimum(self.rows, most_in_a_row).sum()
        # Each double edge gains one place over single edges.
        if self.doubles is not None:
            places = min(places, as_singles + self.doubles)
        if self.rules.one_double_a_line:
            places = min(places, as_singles + len(chosen))
        which = f"{column} {chosen[0]}"
        if len(chosen) > _LINES_NAMED:
            which = f"{len(chosen)} of its {column}s"
        elif len(chosen) > 1:
            which = f"{column}s {sorted(chosen.tolist())}"
        edges = "edges" if self.is_open.all() else "open edges"
        what = f"places in the {row}s for the {edges} of {which}"
        why = (
            f"They lack {_added(self.columns[chosen])} edges. With one in a cell, the {row}s can "
            f"take {_added(np.minimum(self.rows, cells))} of those, and the heavier entries that "
            f"are allowed add at most {places - as_singles}."
        )
        return _count(what, self.columns[chosen].sum(), places, why)


def _room_for_heavy_columns(p: IrregularParameters, row: str, column: str) -> Iterator[Resource]:
    room = _Room(p)
    order = np.argsort(-room.columns, kind="stable")
    for size in _set_sizes(room.columns[order].tolist()):
        yield room.for_columns(order[:size], row, column)


def _room_at_the_bottleneck(p: IrregularParameters) -> Iterator[Resource]:
    """With fixed entries the tightest set need not be the heaviest, and a minimum cut finds it.

    The cut only chooses the set, so the count is sound whatever it returns.
    """
    if p.fixed is None or p.J * p.L > _LARGEST_FLOW:
        return
    import networkx

    room, network = _Room(p), networkx.DiGraph()
    for l, edges in enumerate(room.columns.tolist()):
        network.add_edge("columns", ~l, capacity=edges)
    for j, edges in enumerate(room.rows.tolist()):
        network.add_edge(j, "rows", capacity=edges)
    for j, l in np.argwhere(room.is_open).tolist():
        network.add_edge(~l, j, capacity=1 if room.doubles == 0 else room.largest)
    flow, (stuck, _) = networkx.minimum_cut(network, "columns", "rows")
    if flow < room.columns.sum():
        yield room.for_columns(np.array([l for l in range(p.L) if ~l in stuck]), "row", "column")


def _meetings(p: IrregularParameters, row: str, column: str) -> Iterator[Resource]:
    """These rest on the capacities of girth 14: two meetings a pair, one if either is doubled."""
    if not PatternRules(p.girth).limits_every_pair:
        return
    degrees = sorted(p.column_degrees, reverse=True)
    most_doubled = max(p.possible_n2()) if p.n2 is None else p.n2
    for size in _set_sizes(degrees):
        yield from _meetings_of_heavy_columns(p, degrees[:size], most_doubled, column)
    why = (
        f"By T(2,2,2) no two {column}s share one, of C({p.J}, 3). One of degree d has C(d, 3), or "
        f"C(d − 1, 3) if it is among the {most_doubled} heaviest, which may be doubled."
    )
    triples = sum(comb(d - 1, 3) for d in degrees[:most_doubled])
    triples += sum(comb(d, 3) for d in degrees[most_doubled:])
    yield _count(f"triples of {row}s", triples, comb(p.J, 3), why)
    # A plain row of degree d is in d columns. Each uses at least its degree less 1 of the row's
    # capacity with the others: a doubled one has a row fewer, but uses 2 for each.
    heaviest, lightest = max(p.row_degrees), degrees[::-1]
    needed = sum(d - 1 for d in lightest[:heaviest])
    if most_doubled and heaviest >= 2:
        # A doubled row is in d - 1 columns, and has a row fewer in one. Each meeting uses 2.
        needed = min(needed, 2 * (sum(d - 1 for d in lightest[: heaviest - 1]) - 1))
    what = f"meetings of its heaviest {row} with the other {row}s (two a pair)"
    why = (
        f"By T(2,2,2) it meets each of {p.J - 1} others at most twice. In the lightest {column}s "
        f"it meets {_added([d - 1 for d in lightest[:heaviest]])}. If it is doubled it has a "
        f"{column} fewer and meets one {row} fewer, but by D(4,2;0) each meeting counts twice."
    )
    yield _count(what, needed, 2 * (p.J - 1), why)


def _meetings_of_heavy_columns(
    p: IrregularParameters, degrees: list[int], most_doubled: int, column: str
) -> Iterator[Resource]:
    size = len(degrees)
    # A row's first cell among these columns makes no meeting, its second one, its third two, ...
    costs = np.sort(np.concatenate([np.arange(min(size, d)) for d in p.row_degrees]))
    fewest_meetings = [0, *np.cumsum(costs).tolist()]  # by the number of filled cells
    uses = []
    for doubled in range(min(size, most_doubled) + 1):
        cells = sum(degrees) - doubled
        if cells <= len(costs):
            pairs_with_a_doubled = comb(size, 2) - comb(size - doubled, 2)
            uses.append((fewest_meetings[cells] + pairs_with_a_doubled, doubled))
    if uses:
        needed, doubled = min(uses)
        which = f"{size} {column}s" if size == p.L else f"{size} heaviest {column}s"
        rule = "two a pair" + (f", of which a doubled {column} forfeits one" if doubled else "")
        cells = sum(degrees) - doubled
        why = (
            f"By T(2,2,2) there are 2·C({size}, 2). With {doubled} doubled, the best case, they "
            f"fill {cells} cells. A line's second cell among these makes 1 meeting, its third 2 "
            f"more, and so on, so spread evenly they make {_added(costs[:cells])}. By D(4,2;0), "
            f"{needed - fewest_meetings[cells]} more are forfeit."
        )
        yield _count(f"meetings of its {which} ({rule})", needed, 2 * comb(size, 2), why)

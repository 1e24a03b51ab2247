"""Every protograph of a parameter set up to isomorphism, each in its canonical form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ..findings.variety import BoundsOfEach, DistinctProtographs, Tally
from ..formats.files import PathLike
from ..formats.text_tables import LEGEND, MARKS, Table, is_latex, write_tables
from ..models.arrays import Array
from ..models.checker import confirmed
from ..models.irregular import AnyParameters, IrregularParameters
from ..models.protograph import Protograph
from ..running.cluster import Workers
from ..running.run import Run
from .joining import is_connected
from .strategies.exhaustive import simple_count

_FIRST_TURN = 0.02


class _Class(NamedTuple):
    protograph: Protograph
    automorphisms: int | None


@dataclass
class Census:
    """Filled in place, so that a cut-off run keeps what it has.

    `complete` lists the values of n2 that have no protograph besides those in `classes`.
    """

    parameters: AnyParameters
    values: Sequence[int]
    most: int
    classes: dict[bytes, _Class] = field(default_factory=dict)
    complete: set[int] = field(default_factory=set)

    def add(self, matrix: Array) -> bool:
        """Whether its class is new. Raises Full in place of going past the most that are wanted."""
        from .exhaustive.canonical import canonical  # loads Numba

        form = canonical(matrix)
        known = self.classes.get(form.key)
        if known is None and len(self.classes) == self.most:
            raise Full
        if self._has_fixed_entries:
            # These must stay in their places, so the least matrix that was met stands for a class.
            is_kept = known is None or matrix.tolist() < known.protograph.tolist()
        else:
            is_kept, matrix = known is None, self._in_its_places(form.matrix)
        if is_kept:
            protograph = confirmed(matrix, self.parameters.with_n2(int((matrix == 2).sum())))
            self.classes[form.key] = _Class(protograph, form.automorphisms)
        return known is None

    @property
    def _has_fixed_entries(self) -> bool:
        return isinstance(self.parameters, IrregularParameters) and bool(self.parameters.fixed)

    def _in_its_places(self, matrix: Array) -> Array:
        """Lines of equal degree keep their canonical order."""
        p = self.parameters
        if not isinstance(p, IrregularParameters):
            return matrix
        rows, columns = (
            np.argsort(matrix.sum(axis), kind="stable")[np.argsort(np.argsort(own, kind="stable"))]
            for axis, own in ((1, p.row_degrees), (0, p.column_degrees))
        )
        return matrix[np.ix_(rows, columns)]

    def finding(self, fallback: Protograph | None = None) -> DistinctProtographs:
        """By n2, and then the connected and the most symmetric first.

        If the time ended before any was labelled, the `fallback` is listed as it is.
        """
        complete, found = set(self.complete), dict(self.classes)  # in this order, as work may go on
        if not found and fallback is not None:
            found = {b"": _Class(fallback, None)}
        ranked = sorted(
            (
                own.protograph.n2,
                len(own.protograph.components()),
                -(own.automorphisms or 0),
                key,
                own,
            )
            for key, own in found.items()
        )
        tallies = []
        for n2 in self.values:
            parts = [components for own_n2, components, *_ in ranked if own_n2 == n2]
            tallies.append(Tally(n2, len(parts), parts.count(1), n2 in complete))
        classes = [own for *_, own in ranked]
        return DistinctProtographs(
            tuple(own.protograph for own in classes), tuple(own.automorphisms for own in classes),
            tuple(tallies),
        )  # fmt: skip


class Full(Exception):
    """A census met one class more than it was asked for."""


def search_all(
    census: Census, values: Sequence[int], run: Run, workers: Workers, effort: float = inf
) -> None:
    """The values of n2 take turns, so that a large one can't keep a small one from completing."""
    from .exhaustive.search import OrderedSearch

    each = {n2: census.parameters.with_n2(n2) for n2 in values}
    census.complete |= {n2 for n2, own in each.items() if simple_count(own)}
    searches = {n2: OrderedSearch(own) for n2, own in each.items() if n2 not in census.complete}
    turn = _FIRST_TURN

    def report(line: str) -> None:
        run.progress(f"{len(census.classes):,} protographs; n2 = {n2}: {line}")

    while searches and turn <= effort:
        for n2, search in list(searches.items()):
            for matrix in search.matrices(run.budget, turn, workers, report):
                run.budget.check()
                if not census.parameters.connected or is_connected(matrix):
                    census.add(matrix)
            if search.is_finished:
                census.complete.add(n2)
                del searches[n2]
        turn *= 2


def export_counts(
    stated: Mapping[str, Any], listed: DistinctProtographs, bounds: BoundsOfEach | None,
    path: PathLike,
) -> None:  # fmt: skip
    """A row for each value of n2."""
    names, rows = ("J", "L", "dv", "dc", "girth"), []
    headings = [*names, "n2", "status", "classes", "connected"]
    legend = f"{LEGEND} Classes are up to isomorphism, and ≥ marks a list that may not be complete."
    for tally in listed.tallies:
        sizes = ["" if stated[name] is None else str(stated[name]) for name in names]
        status = MARKS[tally.status] if is_latex(path) else str(tally.status)
        at_least = "" if tally.complete else "≥ "
        numbers = [f"{at_least}{tally.classes}", f"{at_least}{tally.connected}"]
        rows.append([*sizes, str(tally.n2), status, *numbers])
    if bounds is not None:
        headings += ["least bound", "best bound"]
        legend += " The bounds are upper bounds on distance, and ? marks the best that was found."
        best = bounds.best_of_each_n2()
        for row, tally in zip(rows, listed.tallies, strict=True):
            if (own := best.get(tally.n2)) is None:
                row += ["", ""]
            else:
                doubt = "" if own.is_proved else " ?"
                row += [f"{own.least}{doubt}", f"{own.best}{doubt}"]
    write_tables(path, Table(headings, rows, legend))

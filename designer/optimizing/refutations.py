"""Briefs that need no search: no code can meet them, or none of the form that is searched."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any

from ..findings.base import Verdict
from ..findings.designs import (
    DegreeRuledOut,
    DistanceRuledOut,
    DualDiagonalTooHeavy,
    DualDiagonalTooShort,
    FewerEdgesThanChecks,
    NoTableOfOurForm,
    OutsideOurForm,
)
from ..lifting.avoiding.bounds import bound_against
from ..models.counting import fewest_checks
from .brief import Brief
from .proposing.choice import can_plan_a_family, can_tune_a_threshold
from .proposing.few_iterations.rules import has_no_family

_LOOSENED: dict[str, Any] = {
    "girth": None, "max_row_degree": None, "max_column_degree": None, "dual_diagonal": False,
    "single_edges": False, "no_puncture": False, "z": None, "max_z": None,
    "max_edges": None, "max_clocks": None, "min_column_degree": None,
}  # fmt: skip


def refutation(brief: Brief) -> Verdict | None:
    """It holds for a code of any form."""
    for n, allowed in zip(brief.lengths, brief.max_edges or (), strict=False):
        if allowed < n - brief.k:
            return FewerEdgesThanChecks(n, brief.k, allowed)
    n, distance = brief.lengths[0], brief.min_distance
    if distance is not None and (bound := bound_against(n, brief.k, distance)):
        return DistanceRuledOut(distance, n, brief.k, bound)
    return _against_dual_diagonal(brief) or _against_the_least_degree(brief)


def outside_our_form(brief: Brief) -> Verdict | None:
    """Each option is dropped in turn, and stays dropped if the rest are still ruled out."""
    if not _has_no_proposer(brief):
        return None
    needed = []
    for name, value in _LOOSENED.items():
        looser = replace(brief, **{name: value})
        if looser != brief and not _has_no_proposer(looser):
            needed.append((name, getattr(brief, name)))
        else:
            brief = looser
    if brief.span is not None:
        return NoTableOfOurForm(tuple(needed), brief.span.least_k, brief.span.sizes[0])
    return OutsideOurForm(tuple(needed))


def _has_no_proposer(brief: Brief) -> bool:
    if can_tune_a_threshold(brief) and not _has_no_single_code(brief):
        return False
    return not can_plan_a_family(brief) or has_no_family(brief)


def _against_the_least_degree(brief: Brief) -> Verdict | None:
    """H has no redundant row. So without puncturing, it has a row for each bit of parity."""
    if (degree := brief.min_column_degree) is None:
        return None
    if brief.span is not None:
        brief = brief.for_k(brief.k)
    k, parity, z = brief.k, brief.lengths[0] - brief.k, brief.z

    def against(names: list[str], most: int, *, in_a_column: bool) -> DegreeRuledOut:
        options = tuple((name, getattr(brief, name)) for name in names)
        return DegreeRuledOut(degree, k, parity, options, most, in_a_column)

    if brief.max_column_degree is not None and degree > brief.max_column_degree:
        return against(["max_column_degree"], brief.max_column_degree, in_a_column=True)
    if brief.max_edges and degree * k + parity > min(brief.max_edges):
        return against(["max_edges"], min(brief.max_edges), in_a_column=False)
    # With no z given, rounding up to whole blocks could add any number of rows.
    if z is None or not brief.no_puncture:
        return None
    rows = z * ceil(parity / z)
    if brief.single_edges and degree > rows // z:
        return against(["z", "no_puncture", "single_edges"], rows // z, in_a_column=True)
    if brief.max_row_degree and degree * k + parity > rows * brief.max_row_degree:
        most = rows * brief.max_row_degree
        return against(["z", "no_puncture", "max_row_degree"], most, in_a_column=False)
    return None


def _against_dual_diagonal(brief: Brief) -> Verdict | None:
    if not brief.dual_diagonal:
        return None
    if brief.max_column_degree is not None and brief.max_column_degree < 3:
        return DualDiagonalTooHeavy(brief.max_column_degree)
    parity = brief.lengths[0] - brief.k
    if brief.z is not None and brief.no_puncture and parity % brief.z == 0:
        rows = parity // brief.z
        if rows < 3:
            return DualDiagonalTooShort(rows, brief.z, None)
        if brief.girth is not None and 2 * rows < brief.girth:
            return DualDiagonalTooShort(rows, brief.z, brief.girth)
    return None


def _has_no_single_code(brief: Brief) -> bool:
    """Of the threshold's proposer.

    In its codes fewer than k bits are punctured, k bits have degree 3 or more, each check has three
    bits or more, and each bit of a degree above 1 lies in two checks that hold none of degree 1.
    """
    # Below degree 3 or 4 the search drops the rules that these counts rest on.
    fewest_edges = brief.information_degree * brief.k + (brief.n - brief.k)
    if brief.column_degree >= 3 and brief.max_edges and brief.max_edges[0] < fewest_edges:
        return True
    if brief.girth is None or brief.column_degree < 4:
        return False
    return all(
        fewest_checks(edges / bits, edges / checks, brief.girth) > checks
        for bits, checks, edges in _sparsest_graphs(brief)
    )


def _sparsest_graphs(brief: Brief) -> Iterator[tuple[int, int, int]]:
    """Bits, checks and fewest edges, once the bits of degree 1 are gone.

    Each punctured bit adds a check and thins the graph, so only the most that fit are tried.
    """
    n, k = brief.n, brief.k
    for z in [brief.z] if brief.z else range(1, min(k, n - k) + 1):
        information, sent_parity = z * -(-k // z), z * -(-(n - k) // z)
        checks = sent_parity + (0 if brief.no_puncture else information - z)
        for of_degree_1 in range(0, sent_parity, z):
            bits = information + checks - of_degree_1
            yield bits, checks, 2 * bits + max(information, 2 * of_degree_1)

"""From a protograph to a code that meets the brief."""

import numpy as np

from ....analysis.codewords import Orbit
from ....analysis.permanent_bounds import code_distance_bound
from ....codes.family import Family
from ....lifting.quality.cycle_harm import STRENGTHS, HarmfulCycles, harmful_cycles
from ....lifting.quality.polish import Polisher, RatedLift
from ....models.arrays import Array
from ....models.protograph import Protograph
from ....running.run import Run
from ....solvers.budget import Budget
from ...brief import Brief
from ..shifts import EFFORT_PER_WALK, annealers, walks_for
from .layout import Layout
from .shortening import rate_matched

_EFFORT_TO_START = 0.005  # as timed
# A lift's search for light words gets this part of the effort, so that a dozen can be compared.
_SEARCH_SHARE = 1 / 12
# Lifts in a row that gain nothing before it stops: a few, and more for each second of effort.
_PATIENCE, _PATIENCE_PER_EFFORT = 5, 40
_BOUND_SHARE = 1 / 8  # of the effort, for the word that the protograph forces


class ShiftChooser:
    """`spent` counts the work."""

    def __init__(
        self, brief: Brief, layout: Layout, rng: np.random.Generator, budget: Budget
    ) -> None:
        self._brief, self._layout, self._rng, self._budget = brief, layout, rng, budget
        self.spent = _EFFORT_TO_START

    def lift(self, matrix: Array, effort: float) -> tuple[Family, tuple[Orbit, ...]] | None:
        """The best lift found, with its information first; and its light words."""
        brief, layout = self._brief, self._layout
        if (order := _information_first(matrix, layout, brief.min_column_degree or 0)) is None:
            return None
        protograph = Protograph(matrix[:, order], np.flatnonzero(order < layout.punctured).tolist())
        if (best := self._polished(protograph, effort)) is None:
            return None
        search = best.search
        # In a long code the search can't reach the words that the protograph forces.
        if search.words.lightest is None:
            _, word = code_distance_bound(search.code, _BOUND_SHARE * effort, self._budget)
            search.add([np.array(word)] if word else [])
        family = rate_matched(search.code, brief.n, brief.k)
        return (family, tuple(search.words)) if can_be_cut(brief, family) else None

    def _polished(self, protograph: Protograph, effort: float) -> RatedLift | None:
        """Its parity part is invertible."""
        layout, rng = self._layout, self._rng

        def list_cycles() -> HarmfulCycles:
            most, strengths = walks_for(effort), STRENGTHS[rng.integers(len(STRENGTHS))]
            self.spent += most * EFFORT_PER_WALK
            return harmful_cycles(protograph, most, self._budget, strengths)

        fixed = layout.fixed_shifts(*protograph.edges())
        for annealer in annealers(self._brief, protograph, [layout.z], fixed, list_cycles):
            run = Run(self._budget, int(rng.integers(2**62)))
            polisher = Polisher(
                protograph, annealer, run, _SEARCH_SHARE * effort, lambda code: code.parity_is_last
            )
            polisher.improve(effort, patience=_PATIENCE + _PATIENCE_PER_EFFORT * effort)
            self.spent += polisher.repair.spent
            if polisher.leader is not None:
                return polisher.leader
        return None


def _information_first(matrix: Array, layout: Layout, least_degree: int) -> Array | None:
    """An order of the columns that ends with J independent ones mod 2, the lightest last.

    Only those can lift to an invertible matrix, as x = 1 is a root of x^z + 1. Columns below the
    `least_degree` can't carry information, so they are taken first.
    """
    if layout.dual_diagonal:
        return np.arange(layout.L)
    parity, basis = [], list[int]()
    is_punctured, degrees = np.arange(layout.L) < layout.punctured, matrix.sum(axis=0)
    preferences = -np.arange(layout.L), degrees, is_punctured, degrees >= least_degree
    for column in np.lexsort(preferences).tolist():
        vector = sum(int(entry % 2) << row for row, entry in enumerate(matrix[:, column]))
        for known in basis:
            vector = min(vector, vector ^ known)
        if vector:
            basis.append(vector)
            parity.append(column)
    information = [l for l in range(layout.L) if l not in parity]
    if len(parity) < layout.J or degrees[information].min() < least_degree:
        return None
    return np.array([*information, *reversed(parity)])


def can_be_cut(brief: Brief, family: Family) -> bool:
    """Whether its flat matrix, which other tools get, meets the brief too."""
    if family.is_plain:
        return True
    if 1 not in family.mother.protograph.matrix[:, -1] or family.lengths != (brief.n,):
        return False
    flat = family.member().flat
    has_girth = brief.girth is None or (flat.girth or brief.girth) >= brief.girth
    return has_girth and np.bincount(flat.edge_columns).max() <= brief.column_degree

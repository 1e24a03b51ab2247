"""From a protograph to a code that meets the brief."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..analysis.codewords import Orbit
from ..analysis.permanent_bounds import code_distance_bound
from ..code import Code
from ..family import Family
from ..lifting.quality.cycle_harm import STRENGTHS, HarmfulCycles, harmful_cycles
from ..lifting.quality.harm_annealer import HarmAnnealer
from ..lifting.quality.polish import Polisher, RatedLift
from ..lifting.walks.counts import WalkCounts
from ..lifting.walks.forms import can_list, short_walk_forms
from ..models.arrays import Array
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.budget import Budget
from .brief import Brief
from .layout import Layout
from .protographs import Recipe
from .shortening import rate_matched

_WALKS_PER_EFFORT, _FEWEST_WALKS, _MOST_WALKS = 80_000, 8_000, 400_000
EFFORT_PER_WALK, _EFFORT_TO_START = 1.5e-6, 0.005
# Annealing finds no lift with more short walks than this for each edge and value of a shift.
_MOST_WALKS_PER_CHOICE = 3


@dataclass(frozen=True)
class Design:
    """`matrix` is in the recipe's order, and `mother` has the information blocks first.

    `words` are the mother's.
    """

    recipe: Recipe
    matrix: Array
    family: Family
    words: tuple[Orbit, ...]

    @property
    def mother(self) -> Code:
        return self.family.mother


def make_design(
    brief: Brief, recipe: Recipe, matrix: Array, effort: float, rng: np.random.Generator,
    budget: Budget,
) -> tuple[Design | None, float]:  # fmt: skip
    """The best lift found within about `effort`, if any; and the effort spent."""
    layout = recipe.layout
    if (order := _information_first(matrix, layout)) is None:
        return None, _EFFORT_TO_START
    protograph = Protograph(matrix[:, order], np.flatnonzero(order < layout.punctured).tolist())
    fixed = layout.fixed_shifts(*protograph.edges())
    best, spent = polished_lift(brief, protograph, layout.z, fixed, effort, rng, budget)
    if best is None:
        return None, spent
    search = best.search
    # In a long code the search can't reach the words that the protograph forces.
    if search.words.lightest is None and (
        word := code_distance_bound(search.code, effort / 8, budget)[1]
    ):
        search.add([np.array(word)])
    family = rate_matched(search.code, brief.n, brief.k)
    if not can_be_cut(brief, family):
        return None, spent
    return Design(recipe, matrix, family, tuple(search.words)), spent


def polished_lift(
    brief: Brief, protograph: Protograph, z: int, fixed: dict[int, int], effort: float,
    rng: np.random.Generator, budget: Budget,
) -> tuple[RatedLift | None, float]:  # fmt: skip
    """A lift whose parity part is invertible, with the `fixed` shifts; and the effort spent."""
    spent = _EFFORT_TO_START

    def list_cycles() -> HarmfulCycles:
        nonlocal spent
        most = walks_for(effort)
        spent += most * EFFORT_PER_WALK
        return harmful_cycles(protograph, most, budget, STRENGTHS[rng.integers(len(STRENGTHS))])

    for annealer in annealers(brief, protograph, z, fixed, list_cycles):
        run = Run(budget, int(rng.integers(2**62)))
        polisher = Polisher(
            protograph, annealer, run, effort / 12, lambda code: code.parity_is_last
        )
        polisher.improve(effort, patience=5 + 40 * effort)
        spent += polisher.spent
        if polisher.leader is not None:
            return polisher.leader, spent
    return None, spent


def walks_for(effort: float) -> int:
    return int(np.clip(_WALKS_PER_EFFORT * effort, _FEWEST_WALKS, _MOST_WALKS))


def annealers(
    brief: Brief, protograph: Protograph, z: int, fixed: dict[int, int],
    list_cycles: Callable[[], HarmfulCycles],
) -> Iterator[HarmAnnealer]:  # fmt: skip
    """One for each girth that is worth trying. The cycles are listed once at most."""
    counts, cycles = WalkCounts(protograph), cache(list_cycles)
    for girth in girths_to_try(brief):
        walks = counts.closed_walks(girth)
        choices = z * protograph.matrix.sum()
        hopeless = walks > _MOST_WALKS_PER_CHOICE * choices or counts.least_z(girth) > z
        if hopeless or not can_list(walks, girth):
            continue
        if (short := short_walk_forms(protograph, girth, walks)) is not None:
            yield HarmAnnealer(short, cycles(), z, fixed)


def girths_to_try(brief: Brief) -> tuple[int, ...]:
    """Unless a girth was asked for, 4-cycles are accepted where z is too small to avoid them."""
    return (6, 4) if brief.girth is None else (brief.girth,)


def _information_first(matrix: Array, layout: Layout) -> Array | None:
    """An order of the columns that ends with J independent ones mod 2, the lightest last.

    Only those can lift to an invertible matrix, as x = 1 is a root of x^z + 1.
    """
    if layout.dual_diagonal:
        return np.arange(layout.L)
    parity, basis = [], list[int]()
    is_punctured = np.arange(layout.L) < layout.punctured
    for column in np.lexsort((-np.arange(layout.L), matrix.sum(axis=0), is_punctured)).tolist():
        vector = sum(int(entry % 2) << row for row, entry in enumerate(matrix[:, column]))
        for known in basis:
            vector = min(vector, vector ^ known)
        if vector:
            basis.append(vector)
            parity.append(column)
    if len(parity) < layout.J:
        return None
    return np.array([*(l for l in range(layout.L) if l not in parity), *reversed(parity)])


def can_be_cut(brief: Brief, family: Family) -> bool:
    """Whether its flat matrix, which other tools get, meets the brief too."""
    if family.is_plain:
        return True
    if 1 not in family.mother.protograph.matrix[:, -1] or family.lengths != (brief.n,):
        return False
    flat = family.member().flat
    has_girth = brief.girth is None or (flat.girth or brief.girth) >= brief.girth
    return has_girth and np.bincount(flat.edge_columns).max() <= brief.column_degree

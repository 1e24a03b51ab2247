"""What both proposers need to choose shifts: the girths to try, and an annealer for each."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
import scipy.sparse

from ...lifting.quality.cycle_harm import HarmfulCycles
from ...lifting.quality.harm_annealer import HarmAnnealer
from ...lifting.walks.counts import WalkCounts
from ...lifting.walks.forms import can_list, short_walk_forms
from ...models.protograph import Protograph
from ..brief import Brief

# Single edges allow girth 12, so up to there a protograph needs only a cap on its entries.
GIRTH_OF_SINGLE_EDGES = 12
# Listing a walk was timed at this. An eighth of a lift's effort goes to that, but fewer walks than
# the least miss the shortest cycles, and more than the most slow every sweep of the annealer.
EFFORT_PER_WALK = 1.5e-6
_WALKS_PER_EFFORT, _FEWEST_WALKS, _MOST_WALKS = 80_000, 8_000, 400_000
# Annealing finds no lift with more short walks than this for each edge and value of a shift.
_MOST_WALKS_PER_CHOICE = 3
# A form with larger coefficients needs divisions, and so is allowed this many times a plain one.
_COST_OF_A_MULTIPLE = 12


def walks_for(effort: float) -> int:
    return int(np.clip(_WALKS_PER_EFFORT * effort, _FEWEST_WALKS, _MOST_WALKS))


def largest_entry(brief: Brief, wanted: int) -> int:
    """A triple edge closes a cycle of length 6, and two double edges that meet one of length 8."""
    if brief.single_edges or (brief.girth or 0) >= 10:
        return 1
    return min(wanted, 2) if brief.girth == 8 else wanted


def girths_to_try(brief: Brief) -> tuple[int, ...]:
    """Unless a girth was asked for, 4-cycles are accepted where z is too small to avoid them."""
    return (6, 4) if brief.girth is None else (brief.girth,)


def annealers(
    brief: Brief, protograph: Protograph, sizes: Sequence[int], fixed: dict[int, int],
    list_cycles: Callable[[], HarmfulCycles],
) -> Iterator[HarmAnnealer]:  # fmt: skip
    """One for each girth that is worth trying. The cycles are listed once at most.

    The shifts serve all of the rising `sizes`, each of which divides the next. A form vanishes mod
    a smaller size exactly if its multiple by the ratio of the sizes vanishes mod the largest.
    """
    counts, smallest, largest = WalkCounts(protograph), sizes[0], sizes[-1]

    @cache
    def cycles() -> HarmfulCycles:
        listed, ratios = list_cycles(), [largest // z for z in sizes]
        forms = [listed.forms.astype(np.int16) * ratio for ratio in ratios]
        # With these weights a random lift does the same harm at every size.
        harms = [listed.harm / ratio for ratio in ratios]
        return HarmfulCycles(scipy.sparse.vstack(forms, "csr"), np.concatenate(harms))

    for girth in girths_to_try(brief):
        walks = counts.closed_walks(girth)
        choices = smallest * protograph.matrix.sum()
        hopeless = walks > _MOST_WALKS_PER_CHOICE * choices or counts.least_z(girth) > smallest
        if hopeless or not can_list(walks, girth):
            continue
        if (short := short_walk_forms(protograph, girth, walks)) is not None:
            short = short.astype(np.int16) * (largest // smallest)
            annealer = HarmAnnealer(short, cycles(), largest, fixed)
            annealer.sweep_effort *= (1 + _COST_OF_A_MULTIPLE * (len(sizes) - 1)) / len(sizes)
            yield annealer

"""The protographs that compete for the shortest code with no light word or small trapping set.

Bad structures come in orbits of z, so at one length a larger z leaves fewer orbits to avoid. The
smallest protographs whose distance bound is high enough are therefore the best, and among them
those with many symmetries, which make the orbits larger still.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, zip_longest
from math import ceil

from ..feasibility.census import Census, Full, search_all
from ..feasibility.decide import Decision, decide
from ..feasibility.exhaustive.attempts import is_small_enough
from ..findings.avoiding import Forbidden
from ..lifting.avoiding.avoid import admitted
from ..lifting.avoiding.methods import Entrant
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.cluster import Workers
from ..running.run import Run, silent
from .demands import Demands
from .small import sizes_for

_LEAST_GIRTH_WITHOUT_TRIPLE_EDGES = 8
# For each n2: a small size has fewer classes than this, and of a large one these are a sample.
_MOST_CLASSES, _EFFORT_TO_LIST = 30, 0.04
_ROUNDS_OF_THE_SOLVER, _VALUES_FOR_THE_SOLVER = 2, 3
_SHARE_OF_THE_SECOND_SIZE = 0.25


def choose_entrants(
    demands: Demands, forbidden: Forbidden, count: int, entrants: list[Entrant], run: Run
) -> None:
    """Up to `count` of the first size that has any, and a few of the next. Filled in place."""
    quiet, sizes_used = replace(run, progress=silent), 0
    for size in sizes_for(demands):
        run.progress(f"choosing protographs of {size.J}×{size.L}")
        most = len(entrants) + (ceil(_SHARE_OF_THE_SECOND_SIZE * count) if entrants else count)
        for protograph in _protographs(size, demands, quiet):
            run.budget.check()
            own = admitted(protograph, forbidden, demands.girth, None, run)
            if isinstance(own, Entrant):
                own.lifter.prepare("auto")
                entrants.append(own)
            if len(entrants) == most:
                break
        sizes_used += bool(entrants)
        if sizes_used == 2:
            return


def _protographs(size: Parameters, demands: Demands, run: Run) -> Iterator[Protograph]:
    """The values of n2 take turns, and each gives its most symmetric first."""
    size = replace(size, girth=max(size.girth, _LEAST_GIRTH_WITHOUT_TRIPLE_EDGES))
    values, lists, undecided = demands.values_of_n2(size), [], []
    for n2 in values:
        census = Census(size, [n2], _MOST_CLASSES)
        if is_small_enough(size):
            with suppress(Full):
                search_all(census, [n2], run, Workers(1), _EFFORT_TO_LIST)
        lists.append(census.finding().protographs)
        if not census.classes and not census.complete:
            undecided.append(n2)
    yield from filter(None, chain.from_iterable(zip_longest(*lists)))
    if undecided and not any(lists):
        decision = Decision(size, undecided[:_VALUES_FOR_THE_SOLVER])
        decide(decision, "auto", None, run, rounds=_ROUNDS_OF_THE_SOLVER)
        if decision.found is not None:
            yield decision.found

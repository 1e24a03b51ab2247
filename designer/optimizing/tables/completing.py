"""From the search's best graph to a whole table, with a set of shifts for each chain of sizes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...codes.family import Family
from ...codes.table import Chain, Table
from ...lifting.quality.cycle_harm import HarmfulCycles
from ...models.arrays import Array
from ...running.cluster import Workers
from ...running.run import Run
from ...solvers.budget import Budget, OutOfTime
from ..brief import Brief
from ..expectations import for_its_floor, moved_guesses_db
from ..proposing.few_iterations.lifting import FamilyLifter
from ..proposing.few_iterations.shape import Shape
from ..proposing.shifts import annealers
from ..search.pacing import Pacer

_SHARE_OF_A_TURN = 0.93  # a job stops a little early, so that its result is in before the deadline
# On a slow or busy machine the time may end within the long annealing, so a short lift comes first.
_SHARE_OF_A_FIRST_LIFT = 0.1
_PLAIN_SWEEPS = (3, 30, 300)  # the first is enough unless z is tight


class ChainShifts(NamedTuple):
    """In the order of the protograph's edges, or None if none had the girth."""

    effort: float
    shifts: Array | None


@dataclass(frozen=True)
class LiftChain:
    """`ebn0s` are about what the graph needs in the brief's cases."""

    shape: Shape
    family: Family
    ebn0s: Sequence[float]
    chain: Chain
    effort: float
    seconds: float

    def run(self, brief: Brief, rng: np.random.Generator, budget: Budget) -> ChainShifts:
        span, deep = brief.table_span, for_its_floor(brief)
        shapes, ebn0s = [], []
        for z in self.chain:
            own = deep.for_k(span.ks_of(z)[-1])
            guesses = moved_guesses_db(brief, self.ebn0s, own)
            shapes.append(self.shape.at(brief, own.k))
            ebn0s += [guesses[own.places_of(size)[-1]] for size in own.sizes]
        matrix, order = self.family.mother.protograph.matrix, self.family.layer_order
        own_budget, found = Budget(self.seconds, budget), ChainShifts(0.0, None)
        with suppress(OutOfTime):
            for share in (_SHARE_OF_A_FIRST_LIFT, 1 - _SHARE_OF_A_FIRST_LIFT):
                lifter = FamilyLifter(deep, shapes, matrix, order, ebn0s, rng, own_budget)
                lift = lifter.lift(share * self.effort)
                shifts = found.shifts if lift is None else lift.shifts
                found = ChainShifts(found.effort + lifter.spent, shifts)
        return found


def lifted_chains(
    brief: Brief, family: Family, ebn0s: Sequence[float], effort: float, workers: Workers, run: Run,
    found: dict[Chain, Array],
) -> None:  # fmt: skip
    """Each chain's shifts go into `found` as they are made, so a cut-off run keeps them."""
    chains, shape = brief.table_span.chains, Shape.of_table(family)
    pacer = Pacer(brief, effort, workers, run.for_choosing())
    turns = [
        chains[first : first + workers.count] for first in range(0, len(chains), workers.count)
    ]
    for done, turn in enumerate(turns):
        run.progress(f"choosing the shifts for z = {', '.join(str(own[-1]) for own in turn)}")
        seconds = _SHARE_OF_A_TURN * run.budget.remaining / (len(turns) - done)
        each = min(effort / len(turns), seconds)
        outcomes = pacer.do([LiftChain(shape, family, ebn0s, own, each, seconds) for own in turn])
        for chain, outcome in zip(turn, outcomes, strict=True):
            if outcome is not None and outcome.shifts is not None:
                found[chain] = outcome.shifts


def whole_table(
    brief: Brief, family: Family, found: Mapping[Chain, Array], run: Run
) -> Table | None:
    """A chain that has no shifts yet gets any that give the girth. None if there are none."""
    span, graph = brief.table_span, family.mother.protograph
    rng, columns = np.random.default_rng(run.seed), list(graph.edges())
    fixed = Shape.of_table(family).fixed_shifts(*graph.edges())
    for chain in span.chains:
        shifts = found.get(chain)
        if shifts is None:
            # Shifts that give the girth at one size also give it at every multiple of that size.
            shifts = _plain_shifts(brief, family, chain[0], fixed, rng, run.budget)
        if shifts is None:
            return None
        columns.append(shifts)
    entries = sorted(map(tuple, np.column_stack(columns).tolist()))
    return replace(span.table_like(family), entries=tuple(entries))


def _plain_shifts(
    brief: Brief, family: Family, z: int, fixed: dict[int, int], rng: np.random.Generator,
    budget: Budget,
) -> Array | None:  # fmt: skip
    graph = family.mother.protograph
    no_cycles = HarmfulCycles.none(int(graph.matrix.sum()))
    for annealer in annealers(brief, graph, [z], fixed, lambda: no_cycles):
        for sweeps in _PLAIN_SWEEPS:
            if annealer.has_girth(shifts := annealer.from_scratch(sweeps, rng, budget)):
                return shifts
    return None

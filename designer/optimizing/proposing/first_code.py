"""A plain code that meets the brief, made at once and with few kernels to compile.

It has a dual diagonal, information bits of degree 3, and the first shifts that give the girth.
It is the answer only if the search ends before it has a code of its own.
"""

from itertools import product

import numpy as np

from ...codes.code import Code
from ...codes.family import Family
from ...lifting.walks.counts import WalkCounts
from ...lifting.walks.forms import Forms, can_list, short_walk_forms
from ...models.arrays import Array
from ...models.protograph import Protograph
from ...running.run import Run
from ...solvers.budget import Budget
from ..brief import MAX_BLOCK_COLUMNS, Brief
from ..judging.checker import limits_broken
from .few_iterations.proposer import FamilyProposer
from .few_iterations.rules import first_protograph, limits_of
from .few_iterations.shape import Shape
from .shifts import girths_to_try

_DRAWS_PER_EDGE = 20  # where this many don't do it, the girth needs annealing


def first_family(brief: Brief, run: Run) -> Family | None:
    rng = np.random.default_rng(run.seed)
    proposer = FamilyProposer(brief, rng)
    # The largest core decodes best, and the smallest has the fewest edges.
    for z, core in product(proposer.sizes, (MAX_BLOCK_COLUMNS, 0)):
        shape = proposer.shape(z, 0, core)
        limits = limits_of(brief, shape, 1)
        matrix, _ = first_protograph(brief, shape, limits, 0, rng, run.budget)
        if matrix is not None and (mother := _first_lift(brief, matrix, shape, rng, run.budget)):
            family = shape.frame.changed(mother=mother)
            if not limits_broken(brief, family):
                return family
    return None


def _first_lift(
    brief: Brief, matrix: Array, shape: Shape, rng: np.random.Generator, budget: Budget
) -> Code | None:
    protograph = Protograph(matrix)
    fixed = shape.fixed_shifts(*protograph.edges())
    for girth in girths_to_try(brief):
        budget.check()
        walks = WalkCounts(protograph).closed_walks(girth)
        forms = short_walk_forms(protograph, girth, walks) if can_list(walks, girth) else None
        if forms is not None and (shifts := _first_shifts(forms, shape.z, fixed, rng)) is not None:
            return Code((protograph.J, protograph.L), shape.z, *protograph.edges(), shifts)
    return None


def _first_shifts(
    forms: Forms, z: int, fixed: dict[int, int], rng: np.random.Generator
) -> Array | None:
    """Redraw an edge of a vanishing form, again and again, until no form vanishes."""
    shifts = rng.integers(z, size=forms.shape[1])
    shifts[list(fixed)] = list(fixed.values())
    for _ in range(_DRAWS_PER_EDGE * len(shifts)):
        closed = np.flatnonzero(forms @ shifts % z == 0)
        if not len(closed):
            return shifts
        free = np.setdiff1d(forms[[rng.choice(closed)]].indices, list(fixed))
        if not len(free) or len(closed) > len(shifts):
            return None
        shifts[rng.choice(free)] = rng.integers(z)
    return None

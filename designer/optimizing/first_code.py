"""A plain code that meets the brief, made at once and with few kernels to compile.

It has a dual diagonal, information bits of degree 3, and the first shifts that give the girth.
It is the answer only if the search ends before it has a code of its own.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..code import Code
from ..family import Family
from ..lifting.walks.counts import WalkCounts
from ..lifting.walks.forms import Forms, can_list, short_walk_forms
from ..models.arrays import Array
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.budget import Budget
from .brief import MAX_BLOCK_COLUMNS, Brief
from .checker import limits_broken
from .design import can_be_cut, girths_to_try
from .layout import FEWEST_DUAL_DIAGONAL_ROWS, Layout, circulant_sizes
from .nested.planning import Planner
from .nested.rules import first_protograph, limits_of
from .nested.shape import Shape
from .shortening import rate_matched


def first_family(brief: Brief, run: Run) -> Family | None:
    rng = np.random.default_rng(run.seed)
    for family in (_nested if brief.is_nested else _of_one_rate)(brief, rng, run.budget):
        if not limits_broken(brief, family):
            return family
    return None


def _of_one_rate(brief: Brief, rng: np.random.Generator, budget: Budget) -> Iterator[Family]:
    parity = brief.n - brief.k
    spare = [] if brief.z else [parity // (brief.girth or 6), parity // FEWEST_DUAL_DIAGONAL_ROWS]
    for z in [*sorted(circulant_sizes(brief)), *spare]:
        if z * MAX_BLOCK_COLUMNS < brief.n or -(-parity // z) < FEWEST_DUAL_DIAGONAL_ROWS:
            continue
        layout = Layout(z, -(-brief.k // z), -(-parity // z), 0, 0, dual_diagonal=True)
        matrix = layout.fixed_entries().clip(min=0)
        for column in range(layout.information):
            matrix[np.argsort(matrix.sum(axis=1) + rng.random(layout.J))[:3], column] = 1
        mother = _first_lift(brief, matrix, layout, rng, budget)
        if mother and can_be_cut(brief, family := rate_matched(mother, brief.n, brief.k)):
            yield family


def _nested(brief: Brief, rng: np.random.Generator, budget: Budget) -> Iterator[Family]:
    planner = Planner(brief, rng)
    for z, core in product(planner.sizes, (MAX_BLOCK_COLUMNS, 0)):
        shape = planner.shape(z, 0, core)
        matrix = first_protograph(brief, shape, limits_of(brief, shape, 1), rng, budget)
        if matrix is not None and (mother := _first_lift(brief, matrix, shape, rng, budget)):
            yield shape.frame.changed(mother=mother)


def _first_lift(
    brief: Brief, matrix: Array, shape: Layout | Shape, rng: np.random.Generator, budget: Budget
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
    for _ in range(20 * len(shifts)):
        closed = np.flatnonzero(forms @ shifts % z == 0)
        if not len(closed):
            return shifts
        free = np.setdiff1d(forms[[rng.choice(closed)]].indices, list(fixed))
        if not len(free) or len(closed) > len(shifts):
            return None
        shifts[rng.choice(free)] = rng.integers(z)
    return None

"""From a recipe to a protograph: the solver lays out a first one, and annealing tunes it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from ....analysis.pexit import bhattacharyya_table, dual_table
from ....analysis.pexit_kernel import Coarseness
from ....compiling.jit import random_state
from ....feasibility.exact.given_degrees import find_protograph
from ....models.arrays import Array
from ....models.irregular import OPEN
from ....models.protograph import Protograph
from ....solvers.budget import Budget
from ...brief import Brief
from ...expectations import channel_deviation_db, soft_guess_db
from ..shifts import GIRTH_OF_SINGLE_EDGES
from .fluctuation_kernel import RiskScale
from .layout import Layout
from .tuning_kernel import Canvas, Goals, all_faults, lower_risk, tune

# Annealing must end well below the price of one edge, or stray edges stay by chance.
_COLD_DB, _COLD_PER_EDGE_PRICE = 0.003, 0.15
# More moves than this gain less than another candidate would; fewer than the least leave faults.
_MOVES_PER_CELL, _FEWEST_MOVES = 100, 200
# As timed: for a cell in one iteration of PEXIT, for a move apart from that, and for CP-SAT.
_EFFORT_PER_CELL_ITERATION, _EFFORT_PER_MOVE, _SOLVER_EFFORT = 1.8e-8, 1.5e-5, 0.02
_CELLS_PER_COLUMN = 4  # that hold an edge, in a usual protograph
_EFFORT_PER_CALL = 0.25  # of a kernel, between looks at the clock
# The risk already charges for most of what an edge costs, and needs less heat.
_RISK_PRICE, _RISK_HEAT = 0.3, (0.008, 0.001)
_EFFORT_PER_RISK_CELL = 6e-7  # as timed


@dataclass(frozen=True)
class Recipe:
    """Annealing starts from `start`, if there is one, at `heat` dB. No heat leaves it as it is.

    With `slack_db`, half of the time goes to lowering the risk, which may raise the threshold that
    much.
    """

    layout: Layout
    goals: Goals
    start: Array | None
    heat: float
    slack_db: float = 0.0


def make_protograph(
    brief: Brief, recipe: Recipe, effort: float, rng: np.random.Generator, budget: Budget
) -> tuple[Array | None, float]:
    """The matrix, if one with a sound structure was found within `effort`; and the work spent."""
    layout, goals, spent = recipe.layout, recipe.goals, 0.0
    fixed, girth = layout.fixed_entries(), max(6, brief.girth or 6)

    def solved(column_degrees: Array, row_degrees: Array, girth: int) -> Array | None:
        return find_protograph(
            column_degrees.tolist(), row_degrees.tolist(), girth=girth, fixed=fixed,
            largest_entry=goals.largest_entry, seed=int(rng.integers(2**29)), work=effort,
            budget=budget,
        )  # fmt: skip

    matrix = None if recipe.start is None else recipe.start.copy()
    if matrix is None:
        matrix, spent = solved(*_first_degrees(recipe, fixed, rng), 6), _SOLVER_EFFORT
    if matrix is None or recipe.heat == 0:
        return matrix, spent
    effort /= 2 if recipe.slack_db else 1
    threshold, tuning = _tune(matrix, recipe, effort, rng, budget)
    spent += tuning
    if threshold < np.inf and recipe.slack_db:
        spent += _lower_risk(matrix, brief, recipe, threshold, effort, rng, budget)
    if threshold < np.inf and girth > GIRTH_OF_SINGLE_EDGES:
        matrix, spent = solved(matrix.sum(axis=0), matrix.sum(axis=1), girth), spent + effort
    if threshold == np.inf or matrix is None or all_faults(matrix, goals):
        return None, spent
    return (matrix if len(Protograph(matrix).components()) == 1 else None), spent


def _tune(
    matrix: Array, recipe: Recipe, effort: float, rng: np.random.Generator, budget: Budget
) -> tuple[float, float]:
    """In place. Returns the threshold and the work spent."""
    layout, goals, threshold = recipe.layout, recipe.goals, np.inf
    is_free = layout.fixed_entries() == OPEN
    cells = _CELLS_PER_COLUMN * layout.L
    per_move = cells * goals.iterations * _EFFORT_PER_CELL_ITERATION + _EFFORT_PER_MOVE
    moves = max(_FEWEST_MOVES, int(min(_MOVES_PER_CELL * is_free.sum(), effort / per_move)))
    cooler = min(1.0, _COLD_PER_EDGE_PRICE * goals.db_per_edge / layout.sent().sum() / _COLD_DB)
    temperatures = np.geomspace(recipe.heat * cooler**0.5, _COLD_DB * cooler, moves)
    for canvas, part in _in_parts(layout, goals, temperatures, per_move, rng):
        budget.check()
        threshold = tune(matrix, canvas, part)
    return threshold, moves * per_move


def _lower_risk(
    matrix: Array, brief: Brief, recipe: Recipe, threshold: float, effort: float,
    rng: np.random.Generator, budget: Budget,
) -> float:  # fmt: skip
    """In place. Returns the work spent."""
    layout = recipe.layout
    goals = recipe.goals._replace(db_per_edge=_RISK_PRICE * recipe.goals.db_per_edge)
    is_free, per_move = layout.fixed_entries() == OPEN, matrix.sum() * _EFFORT_PER_RISK_CELL
    moves = int(min(_MOVES_PER_CELL * is_free.sum(), effort / per_move))
    tables, case = (dual_table(), bhattacharyya_table()), brief.cases[-1]
    scale = RiskScale(soft_guess_db(case, brief.target_fer), channel_deviation_db(case), *tables)
    scale = scale._replace(coarseness=Coarseness(goals.excess, goals.half))
    for canvas, part in _in_parts(layout, goals, np.geomspace(*_RISK_HEAT, moves), per_move, rng):
        budget.check()
        lower_risk(matrix, canvas, part, threshold + recipe.slack_db, scale)
    return moves * per_move


def _in_parts(
    layout: Layout, goals: Goals, temperatures: Array, per_move: float, rng: np.random.Generator
) -> Iterator[tuple[Canvas, Array]]:
    """Short enough to watch the clock between."""
    is_free = layout.fixed_entries() == OPEN
    canvas = Canvas(
        np.argwhere(is_free), is_free, layout.sent(), goals, dual_table(), random_state(rng)
    )
    parts = 1 + int(len(temperatures) * per_move / _EFFORT_PER_CALL)
    return zip(repeat(canvas), np.array_split(temperatures, parts))


def _first_degrees(recipe: Recipe, fixed: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Column and row degrees like those of good protographs, which the open cells can hold."""
    layout, goals = recipe.layout, recipe.goals
    # Most columns of a good protograph have degree 3, and its punctured ones twice that or more.
    columns = rng.choice([3, 3, 3, 4], layout.L)
    columns[: max(1, layout.punctured)] = 6
    columns[: layout.information] = columns[: layout.information].clip(
        goals.least_information_degree
    )
    is_open = (fixed == OPEN).any(axis=0)
    columns = np.where(
        is_open, columns.clip(max=min(goals.largest_degree, layout.J * goals.largest_entry)), 0
    )
    # Each column's edges go to the rows that are furthest below their share, which is twice as
    # large in the core.
    shares = np.where(np.arange(layout.J) < layout.core, 2.0, 1.0)
    rows = np.zeros(layout.J, np.int64)
    for degree in columns:
        own = np.zeros(layout.J, np.int64)
        for _ in range(degree):
            own[
                np.where(own < goals.largest_entry, (rows + own + 1) / shares, np.inf).argmin()
            ] += 1
        rows += own
    given = fixed.clip(min=0)
    return columns + given.sum(axis=0), rows + given.sum(axis=1)


def enlarged(matrix: Array, times: int, rng: np.random.Generator, extension: int) -> Array:
    """A lift of a protograph by a small number, which has its threshold and more room to tune."""
    J, L = matrix.shape
    larger = np.zeros((J, times, L, times), np.int64)
    for j, l in np.argwhere(matrix):
        first = 0 if l >= L - extension else rng.integers(times)
        for edge in range(matrix[j, l]):
            larger[j, :, l, :] += np.roll(np.eye(times, dtype=np.int64), first + edge, axis=1)
    return larger.reshape(J * times, L * times)

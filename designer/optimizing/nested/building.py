"""From a plan to a draft: anneal a family's protograph and layer order."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ...analysis.few_iterations import decoding_model, length_model
from ...channels.channel import Channel
from ...family import Family
from ...jit import random_state
from ...models.arrays import Array
from ...models.irregular import OPEN
from ...solvers.budget import Budget
from ..brief import Brief
from .annealing_kernel import Draft, Goal, anneal
from .rules import first_protograph, has_inevitable_cycles_to_avoid, limits_of
from .shape import Shape

# Temperatures, in decibels for each block edge of the longest member.
HOT, _COLD = 0.3, 0.008
_LAYER_MOVE_SHARE = 0.12
_EFFORT_PER_UPDATE, _EFFORT_PER_CALL = 5e-9, 0.3
_MOST_MODELLED_ITERATIONS, _ITERATIONS_OF_OVERHEAD = 30, 5
# The second view of the decoder is for errors on a few bits, whose channel was poor.
FLOOR_VIEW = {"wrong_bits": 3e-5, "cap": 60.0, "late_fade": 0.5}


class Model(NamedTuple):
    """How annealing sees the decoder. No setting is right for every one, so they are bred too.

    `weights` are the lengths'. `price` is in decibels for an edge on every information bit, and
    `growth_price` for a factor of e in the growth of cycles. The model runs `stretch` times the
    decoder's iterations, since a real code works well above its threshold.
    """

    wrong_bits: float
    cap: float
    weights: tuple[float, ...]
    price: float
    largest_entry: int
    growth_price: float = 0.0
    floor_weight: float = 0.0
    stretch: float = 1.0


@dataclass(frozen=True)
class Plan:
    """Annealing starts from `start` or else from a first protograph. No `heat` only lifts it."""

    shape: Shape
    model: Model
    heat: float = HOT
    start: Family | None = None


@lru_cache(maxsize=4096)
def _information(channel: Channel, rate: float, level: float) -> Array:
    return channel.information(level, rate)


def annealed(
    brief: Brief, plan: Plan, effort: float, rng: np.random.Generator, budget: Budget
) -> tuple[Draft, Array] | None:
    """Also the Eb/N0 that the model expects at each length."""
    shape, model, spec = plan.shape, plan.model, brief.decoder
    limits = limits_of(brief, shape, model.largest_entry)
    if plan.start is not None:
        matrix, order = plan.start.mother.protograph.matrix.copy(), np.array(plan.start.layer_order)
    elif (first := first_protograph(brief, shape, limits, rng, budget)) is not None:
        matrix, order = (
            first,
            np.arange(len(first))[:: -1 if spec.schedule == "layered" else 1].copy(),
        )
    else:
        return None
    lengths = [
        length_model(sending, partial(_information, brief.channel, brief.k / n))
        for sending, n in zip(shape.sendings(brief.errors_on), brief.lengths, strict=True)
    ]
    iterations = round(min(spec.iterations, _MOST_MODELLED_ITERATIONS) * model.stretch)
    is_layered = spec.schedule == "layered"
    layer_move_share = _LAYER_MOVE_SHARE if is_layered else 0.0
    if has_inevitable_cycles_to_avoid(brief):
        layer_move_share = 1.0  # only the solver can keep those out
    goal = Goal(
        np.array([length.variances for length in lengths]),
        np.array([length.weights for length in lengths]),
        (
            decoding_model(iterations, is_layered, model.wrong_bits, model.cap),
            decoding_model(iterations, is_layered, **FLOOR_VIEW),
        ),
        np.outer([1, model.floor_weight], model.weights) / sum(model.weights),
        model.price / shape.information,
        model.growth_price,
        layer_move_share,
    )
    draft = Draft(
        matrix, order, np.argwhere(shape.fixed_entries == OPEN), shape.fixed_entries == OPEN
    )
    edges = np.minimum(limits.edges, 3.5 * (limits.rows + shape.information))
    updates = (iterations + _ITERATIONS_OF_OVERHEAD) * edges.sum()
    steps = int(effort / (_EFFORT_PER_UPDATE * updates)) if plan.heat else 0
    temperatures = np.geomspace(plan.heat or _COLD, _COLD, steps) / edges[-1]
    for part in np.array_split(temperatures, 1 + int(effort / _EFFORT_PER_CALL) if steps else 1):
        budget.check()
        dbs = anneal(draft, limits, goal, part, random_state(rng))
    return draft, dbs[0]

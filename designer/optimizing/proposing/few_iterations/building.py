"""A plan for a family: anneal its protograph and layer order, and then lift that."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from ....analysis.coarse_channels import modelled_information
from ....analysis.few_iterations import decoding_model, length_model
from ....channels.channel import Channel
from ....codes.family import Family
from ....compiling.jit import random_state
from ....formats.json_forms import read_family
from ....models.arrays import Array
from ....models.irregular import OPEN
from ....solvers.budget import Budget
from ...brief import Brief
from ...expectations import coarseness_of, first_guess_db, for_its_floor
from ..plans import Allowance, Built, Design
from .annealing_kernel import Draft, Goal, Timing, anneal, lateness
from .lifting import FamilyLifter
from .rules import Limits, first_protograph, has_inevitable_cycles_to_avoid, limits_of, timing_of
from .shape import Shape

# The efforts for annealing and for lifting, if 500 s are spent in all. Most goes to the protograph,
# as the finalists are lifted again.
_ANNEALING, _LIFTING = 1.2, 0.6
# For each k in a table's model. Four times this effort gains about 0.01 dB in it.
_ANNEALING_A_TABLE = 2.5
# Temperatures, in decibels for each block edge of the longest member. At the first nearly any move
# is taken, and at the second hardly any that loses.
HOT, _COLD = 0.3, 0.008
_LAYER_MOVE_SHARE = 0.12  # a protograph has far more cells to choose than layers to order
# As timed: for a cell in one iteration, and for a move apart from its iterations.
_EFFORT_PER_UPDATE, _ITERATIONS_OF_OVERHEAD = 5e-9, 5
_EDGES_PER_COLUMN = 3.5  # of a usual family, for the effort of a move where no limit says it
_EFFORT_PER_CALL = 0.3  # of a kernel, between looks at the clock
_MOST_MODELLED_ITERATIONS = 30  # beyond these the model's Eb/N0 hardly falls, and it gets slow
# Errors on a few bits, whose channel was poor, make the floor. This view of the decoder stands for
# them: it asks for far fewer wrong bits, and lets the channel fade once most are right.
_FLOOR_VIEW = {"wrong_bits": 3e-5, "cap": 60.0, "late_fade": 0.5}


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


@lru_cache(maxsize=4096)
def _information(channel: Channel, rate: float, ebn0: float) -> Array:
    return modelled_information(channel, ebn0, rate)


def _guesses_db(brief: Brief) -> list[float]:
    """For each size."""
    return list(
        {case.size: first_guess_db(case, brief.target_fer) for case in brief.cases}.values()
    )


@dataclass(frozen=True)
class FamilyPlan:
    """Annealing starts from `start` or else from a first protograph. No `heat` only lifts it."""

    shape: Shape
    model: Model
    heat: float = HOT
    start: Family | None = None

    def build(
        self, brief: Brief, allowance: Allowance, rng: np.random.Generator, budget: Budget
    ) -> Built:
        limits = limits_of(brief, self.shape, self.model.largest_entry)
        ks = list(dict.fromkeys(size.k for size in brief.sizes))
        annealing = _ANNEALING_A_TABLE * len(ks) if brief.span else _ANNEALING
        annealing = annealing * allowance.scale if self.heat else 0.0
        if self.start is not None:
            matrix, order = self.start.mother.protograph.matrix.copy(), self.start.layer_order
            solving = 0.0
        else:
            first, solving = first_protograph(brief, self.shape, limits, annealing, rng, budget)
            if first is None:
                return Built(None, solving)
            # The sparse last rows go first, as they can start on a punctured column.
            rows = tuple(range(len(first)))
            matrix, order = first, rows[::-1] if brief.decoder.schedule == "layered" else rows
        is_free = self.shape.fixed_entries == OPEN
        draft = Draft(matrix, np.array(order), np.argwhere(is_free), is_free)
        shapes = [self.shape.at(brief, k) for k in ks]
        goal = self._goal(brief, shapes)
        timing = timing_of(brief, self.shape, limits)
        thresholds = self._anneal(draft, goal, limits, timing, annealing, rng, budget)
        if timing is not None and lateness(matrix, draft.order, timing) > 0:
            return Built(None, solving + annealing)
        deep = for_its_floor(brief)
        guesses, deeper = (np.array(_guesses_db(own)) for own in (brief, deep))
        ebn0s = np.add(
            allowance.ebn0s or np.maximum(thresholds, guesses), deeper - guesses
        ).tolist()
        spent, lifts, lengths = solving + annealing, [], len(brief.lengths)
        for place, shape in enumerate(shapes):
            own = ebn0s[place * lengths : (place + 1) * lengths]
            lifter = FamilyLifter(deep, [shape], matrix, draft.order.tolist(), own, rng, budget)
            lift = lifter.lift(max(_LIFTING * allowance.scale, allowance.lifting / len(shapes)))
            spent += lifter.spent
            if lift is None:
                return Built(None, spent)
            lifts.append(lift)
        *smaller, family = (lift.families[0] for lift in lifts)
        words = tuple(own for lift in lifts for own in lift.words)
        floors = tuple(risk * deep.target_fer for lift in lifts for risk in lift.risks.tolist())
        return Built(
            Design(replace(self, start=None), family, words, tuple(smaller), floors), spent
        )

    def fixed_shifts(self, rows: Array, columns: Array) -> dict[int, int]:
        return self.shape.fixed_shifts(rows, columns)

    def allows(self, brief: Brief, family: Family) -> bool:
        return all(member.code.parity_is_last for member in family.members)

    def to_json(self) -> dict[str, Any]:
        shape = self.shape
        return {
            "frame": shape.frame.design_json(),
            "core": shape.core,
            "model": self.model._asdict(),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "FamilyPlan":
        return cls(Shape(read_family(saved["frame"]), saved["core"]), Model(**saved["model"]))

    def _anneal(
        self, draft: Draft, goal: Goal, limits: Limits, timing: Timing | None, effort: float,
        rng: np.random.Generator, budget: Budget,
    ) -> Array:  # fmt: skip
        """In place. Returns the Eb/N0 that the model expects at each length."""
        modelled = {view.iterations for view in goal.views}
        edges = np.minimum(limits.edges, _EDGES_PER_COLUMN * (limits.rows + self.shape.information))
        in_all = np.interp(goal.rows, limits.rows, edges).sum()
        updates = (sum(modelled) + _ITERATIONS_OF_OVERHEAD) * in_all
        steps = int(effort / (_EFFORT_PER_UPDATE * updates))
        temperatures = np.geomspace(self.heat or _COLD, _COLD, steps) / edges[-1]
        for part in np.array_split(temperatures, 1 + int(effort / _EFFORT_PER_CALL)):
            budget.check()
            dbs = anneal(draft, limits, goal, timing, part, random_state(rng))
        return dbs[0]

    def _goal(self, brief: Brief, shapes: list[Shape]) -> Goal:
        """It has three views: at the most iterations, at the fewest, and of the floor.

        A family that is good at both ends is good at any count between them.
        """
        shape, model, is_layered = self.shape, self.model, brief.decoder.schedule == "layered"
        sendings = [own for each in shapes for own in each.sendings(brief.errors_on)]
        lengths = [
            length_model(sending, partial(_information, brief.channel, size.k / size.n))
            for sending, size in zip(sendings, brief.sizes, strict=True)
        ]
        most, fewest = (
            round(min(count, _MOST_MODELLED_ITERATIONS) * model.stretch)
            for count in (brief.iterations[-1], brief.iterations[0])
        )
        views = (
            decoding_model(most, is_layered, model.wrong_bits, model.cap),
            decoding_model(fewest, is_layered, model.wrong_bits, model.cap),
            decoding_model(fewest, is_layered, **_FLOOR_VIEW),
        )
        coarseness = coarseness_of(brief.cases[len(brief.cases) // 2], brief.target_fer)
        view_weights = [*((1, 0) if most == fewest else (0.5, 0.5)), model.floor_weight]
        length_weights = np.array(model.weights) / sum(model.weights)
        layer_move_share = _LAYER_MOVE_SHARE if is_layered else 0.0
        if has_inevitable_cycles_to_avoid(brief):
            layer_move_share = 1.0  # only the solver can keep those out
        return Goal(
            rows=np.array([length.rows for length in lengths]),
            variances=np.array([length.variances for length in lengths]),
            counted=np.array([length.weights for length in lengths]),
            views=tuple(view._replace(coarseness=coarseness) for view in views),
            weights=np.outer(view_weights, length_weights),
            length_weights=length_weights,
            db_per_edge=model.price / shape.information,
            db_per_growth=float(model.growth_price),
            layer_move_share=layer_move_share,
        )

"""New plans for a family: drawn at random, or as variations on a good one."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....codes.family import Family
from ....models.arrays import Array
from ...brief import USUAL_EDGES_PER_BIT, Brief
from ...expectations import minds_its_floor
from ...span import NO_LIMIT
from ..plans import Design
from .building import HOT, FamilyPlan, Model
from .rules import all_sizes, fewest_core_rows, fits, fitting_cores, puncturings
from .shape import Shape

# Information blocks. Fewer leave too little choice, and more take too long to anneal.
_FEWEST_BLOCKS, _USUAL_BLOCKS, _MOST_BLOCKS, _MOST_CELLS = 7, 16, 48, 4_000
# A factor of e away from the usual number of blocks counts like wasting this share of the parity.
_UNUSUAL = 0.03
_SIZES_TRIED = 3  # so that each gets several of the first, random plans
# Each layered iteration beyond the first few can recover about this share of punctured information.
_PUNCTURED_PER_ITERATION, _MOST_PUNCTURED, _ITERATIONS_WITHOUT = 0.04, 0.17, 2.7
# Puncturing a parity column, or sending the core's parity first, won in some runs and lost in
# others. So each is tried in about half of the plans.
_PARITY_PUNCTURED_CHANCE, _PARITY_FIRST_CHANCE = 0.4, 0.5
_LARGE_CORE_CHANCE = 0.6  # where light words matter, as bits with one edge add little weight
# Without a limit on edges, one more on every information bit must gain this many decibels.
_PRICE, _PRICE_UNDER_A_LIMIT = 0.03, 0.005
# A length that is a tenth of a decibel behind the others gets half as much weight again. A larger
# lag is more likely to be noise.
_WEIGHT_PER_DB, _LARGEST_LAG_DB = 4.0, 0.15
# Fits to simulated families gave about 0.11 dB at k = 1,040 and 0.32 dB at k = 256; see
# benchmarks/fitting.py.
_GROWTH_PRICE_AT_1040, _POWER_OF_K, _HIGHEST_GROWTH_PRICE = 0.11, -0.75, 0.5
# At a higher target, the best models let a frame keep more wrong bits: twice as many at 1e-2.
_USUAL_TARGET, _POWER_OF_THE_TARGET = 1e-4, 0.15
# The weight of the model's view of the floor. With the first range, designs for 1e-7 left a sixth
# of their edges unused, and their curves flattened below 1e-5.
_FLOOR_WEIGHTS, _LOW_FLOOR_WEIGHTS = (0.015, 0.12), (0.04, 0.8)
# Most children keep their parent's shape, or at least its z, as a new shape starts from nothing.
_SAME_SHAPE_CHANCE, _SAME_Z_CHANCE = 0.65, 0.6
# Shares of the full heat: from changing a few edges to keeping little but the degrees.
_REHEATING = 0.12, 0.8


def usual_growth_price(k: int) -> float:
    return float(min(_GROWTH_PRICE_AT_1040 * (k / 1040) ** _POWER_OF_K, _HIGHEST_GROWTH_PRICE))


class FamilyProposer:
    """Half of its fresh plans anneal the user's `start`, if that has its information first."""

    def __init__(self, brief: Brief, rng: np.random.Generator, start: Family | None = None) -> None:
        self._brief, self._rng, self.sizes = brief, rng, circulant_sizes(brief)
        is_limited = brief.needs(1)[0].edges < NO_LIMIT
        self._price = _PRICE_UNDER_A_LIMIT if is_limited else _PRICE
        self._start = start if start and start.member().information_is_first else None

    @property
    def has_plans(self) -> bool:
        return bool(self.sizes) or self._start is not None

    def made(self, design: Design) -> bool:
        return isinstance(design.plan, FamilyPlan)

    def plan_from_json(self, saved: dict[str, Any]) -> FamilyPlan | None:
        return FamilyPlan.from_json(saved) if "frame" in saved else None

    def ask_for_sparser(self) -> None:
        # At 10 dB an edge, nothing but the number of edges matters any more.
        self._price = min(3 * self._price + 0.05, 10.0)

    def fresh(self) -> FamilyPlan:
        brief, rng = self._brief, self._rng
        if self._start is not None and (not self.sizes or rng.random() < 0.5):
            return self._like(self._start)
        z = int(rng.choice(self.sizes))
        # An iteration of flooding does about half as much as a layered one.
        layers = np.mean(brief.iterations) * (1 if brief.decoder.schedule == "layered" else 0.5)
        share = _PUNCTURED_PER_ITERATION * (layers - _ITERATIONS_WITHOUT)
        punctured = brief.k / z * np.clip(share, 0.01, _MOST_PUNCTURED)
        punctured = round(punctured * rng.uniform(0.5, 1.4))  # that share is only a rough rule
        punctured = min(punctured, puncturings(brief, z)[-1])
        # A small core leaves the most parity bits with one edge, which few iterations favour.
        core = fewest_core_rows(brief) + punctured // 2 + int(rng.geometric(0.5)) - 1
        if (brief.min_distance or minds_its_floor(brief)) and rng.random() < _LARGE_CORE_CHANCE:
            core += int(rng.integers(brief.needs(z)[0].blocks + 1))
        return FamilyPlan(self.shape(z, punctured, core), self._fresh_model())

    def child(self, parent: Design, behind_db: Array) -> FamilyPlan:
        rng, plan, family = self._rng, self.relift(parent), parent.family
        shape, model = plan.shape, self._varied(plan.model, behind_db)
        if not self.sizes or rng.random() < _SAME_SHAPE_CHANCE:
            return FamilyPlan(shape, model, HOT * self._between(*_REHEATING), family)
        z = shape.z
        if z not in self.sizes or rng.random() > _SAME_Z_CHANCE:
            z = int(rng.choice(self.sizes))
        # The same shares of the blocks, give or take about one.
        finer = shape.z / z
        punctured = round(len(family.mother.punctured) * finer + rng.normal(0, 0.6))
        core = round(shape.core * finer + rng.normal(0, 1))
        model = model._replace(largest_entry=int(rng.integers(1, 3)))
        return FamilyPlan(self.shape(z, punctured, core), model)

    def relift(self, parent: Design) -> FamilyPlan:
        assert isinstance(parent.plan, FamilyPlan)
        return replace(parent.plan, start=parent.family, heat=0.0)

    def shape(self, z: int, punctured: int, core: int) -> Shape:
        """With the nearest puncturing and core that make sense."""
        brief, rng = self._brief, self._rng
        possible = [count for count in puncturings(brief, z) if fits(brief, z, count)]
        punctured = min(possible, key=lambda count: abs(count - punctured))
        rows, information = brief.needs(z)[0].blocks + punctured, brief.information_blocks(z)
        core = min(fitting_cores(brief, z, punctured), key=lambda count: abs(count - core))
        unsent = list(range(punctured))
        if punctured and rng.random() < _PARITY_PUNCTURED_CHANCE:
            unsent[-1] = information
        # Under QAM, the bits that are sent first are the best protected. A table has its own order.
        early, has_a_choice = [], not brief.channel.modulation.is_bitwise and brief.span is None
        if has_a_choice and rng.random() < _PARITY_FIRST_CHANCE:
            early = list(range(information + 1, information + min(core, rows - 1)))
        return Shape.of(brief, z, core, unsent, early)

    def _like(self, family: Family) -> FamilyPlan:
        """Its parity part stays, and little heat keeps most of the rest."""
        entry = int(family.mother.protograph.matrix.max())
        model = self._fresh_model()._replace(largest_entry=entry)
        return FamilyPlan(Shape.like(family), model, HOT / 3, family)

    def _fresh_model(self) -> Model:
        """No fit settles these, so the ranges are wide and counted errors choose within them."""
        prices = [usual_growth_price(size.k) for size in self._brief.sizes]
        by_target = (self._brief.target_fer / _USUAL_TARGET) ** _POWER_OF_THE_TARGET
        floor_weights = _LOW_FLOOR_WEIGHTS if minds_its_floor(self._brief) else _FLOOR_WEIGHTS
        return Model(
            wrong_bits=self._between(0.02, 0.3) * by_target,
            cap=self._between(30, 60),
            weights=(1.0,) * len(self._brief.sizes),
            price=self._price,
            largest_entry=int(self._rng.choice([1, 1, 2])),
            growth_price=float(np.mean(prices)) * self._between(0.5, 1.6),
            floor_weight=self._between(*floor_weights),
            stretch=float(self._rng.uniform(1.05, 1.35)),
        )

    def _varied(self, model: Model, behind_db: Array) -> Model:
        """Each setting moves by about as much as fresh draws of it differ, within sane bounds."""
        lags = behind_db.clip(-_LARGEST_LAG_DB, _LARGEST_LAG_DB)
        weights = np.array(model.weights) * np.exp(_WEIGHT_PER_DB * lags)
        return model._replace(
            wrong_bits=min(model.wrong_bits * self._factor(0.7), 2.0),
            cap=float(np.clip(model.cap * self._factor(0.25), 10, 100)),
            weights=tuple((weights / weights.mean()).tolist()),
            price=max(self._price / 3, model.price * self._factor(0.5)),
            growth_price=model.growth_price * self._factor(0.35),
            floor_weight=model.floor_weight * self._factor(0.6),
            stretch=float(np.clip(model.stretch + self._rng.normal(0, 0.1), 1, 1.6)),
        )

    def _between(self, low: float, high: float) -> float:
        """Evenly on a log scale."""
        return float(np.exp(self._rng.uniform(np.log(low), np.log(high))))

    def _factor(self, deviation: float) -> float:
        return float(np.exp(self._rng.normal(0, deviation)))


def _lack_of_clocks(brief: Brief, z: int) -> float:
    """The share of a usual code's circulants that there would be no time to read."""
    if brief.max_clocks is None:
        return 0.0
    usual = USUAL_EDGES_PER_BIT * brief.n / z * brief.decoder.iterations
    return max(0.0, 1 - brief.max_clocks[-1] / usual)


def circulant_sizes(brief: Brief) -> list[int]:
    """Those that waste the fewest bits, among the ones that give a protograph of a handy size."""
    k, lengths = brief.k, brief.lengths

    def unfitness(z: int) -> float:
        blocks, cells = -(-k // z), brief.n * (brief.n - k) / z**2
        out_of_range = max(
            1, _FEWEST_BLOCKS / blocks, blocks / _MOST_BLOCKS, (cells / _MOST_CELLS) ** 0.5
        )
        too_few_rows = max(1, brief.information_degree * z / (lengths[0] - k))
        waste = np.mean([(-k % z + (k - n) % z) / (n - k) for n in lengths])
        unusual = _UNUSUAL * abs(np.log(blocks / _USUAL_BLOCKS))
        return out_of_range * too_few_rows + float(waste + unusual) + _lack_of_clocks(brief, z)

    sizes: list[int] = []
    for z in sorted(all_sizes(brief), key=unfitness):
        if len(sizes) < _SIZES_TRIED and any(fits(brief, z, own) for own in puncturings(brief, z)):
            sizes.append(z)
    return sizes

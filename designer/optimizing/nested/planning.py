"""New plans: drawn at random at first, and then mostly variations on the best."""

from dataclasses import replace

import numpy as np

from ...family import Family
from ...models.arrays import Array
from ..brief import Brief
from .building import HOT, Model, Plan
from .rules import all_sizes, fewest_core_rows, fits, puncturings
from .shape import Shape, rows_for

# Information blocks. Fewer leave too little choice, and more take too long to anneal.
_FEWEST_BLOCKS, _USUAL_BLOCKS, _MOST_BLOCKS, _MOST_CELLS = 7, 16, 48, 4_000
# A factor of e away from the usual number of blocks counts like wasting this share of the parity.
_UNUSUAL = 0.03
_SIZES_TRIED = 3
# Each layered iteration beyond the first few can recover about this share of punctured information.
_PUNCTURED_PER_ITERATION, _MOST_PUNCTURED, _ITERATIONS_WITHOUT = 0.04, 0.17, 2.7
_PARITY_PUNCTURED_SHARE = 0.4
# Without a limit on edges, one more on every information bit must gain this many decibels.
_PRICE, _PRICE_UNDER_A_LIMIT = 0.03, 0.005
# A length that is a tenth of a decibel behind the others gets half as much weight again.
_WEIGHT_PER_DB = 4.0
# Fits to simulated families gave about 0.11 dB at k = 1,040 and 0.32 dB at k = 256; see
# benchmarks/fitting.py.
_GROWTH_PRICE_AT_1040, _POWER_OF_K, _HIGHEST_GROWTH_PRICE = 0.11, -0.75, 0.5


def usual_growth_price(k: int) -> float:
    return float(min(_GROWTH_PRICE_AT_1040 * (k / 1040) ** _POWER_OF_K, _HIGHEST_GROWTH_PRICE))


def _between(low: float, high: float, rng: np.random.Generator) -> float:
    """Evenly on a log scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


class Planner:
    def __init__(self, brief: Brief, rng: np.random.Generator) -> None:
        self._brief, self._rng = brief, rng
        self._price = _PRICE_UNDER_A_LIMIT if brief.max_edges else _PRICE
        self.sizes = circulant_sizes(brief)

    def ask_for_sparser(self) -> None:
        """Nothing could be lifted, and fewer edges make fewer cycles."""
        self._price = min(3 * self._price + 0.05, 10.0)

    def fresh(self) -> Plan:
        brief, rng = self._brief, self._rng
        z = int(rng.choice(self.sizes))
        layers = brief.decoder.iterations * (1 if brief.decoder.schedule == "layered" else 0.5)
        share = np.clip(
            _PUNCTURED_PER_ITERATION * (layers - _ITERATIONS_WITHOUT), 0.01, _MOST_PUNCTURED
        )
        punctured = round(brief.k / z * share * rng.uniform(0.5, 1.4))
        # A small core leaves the most parity bits with one edge, which few iterations favour.
        core = fewest_core_rows(brief) + punctured // 2 + int(rng.geometric(0.5)) - 1
        return Plan(self.shape(z, punctured, core), self._model())

    def _model(self) -> Model:
        rng = self._rng
        return Model(
            wrong_bits=_between(0.02, 0.3, rng),
            cap=_between(30, 60, rng),
            weights=(1.0,) * len(self._brief.lengths),
            price=self._price,
            largest_entry=int(rng.choice([1, 1, 2])),
            growth_price=usual_growth_price(self._brief.k) * _between(0.5, 1.6, rng),
            floor_weight=_between(0.015, 0.12, rng),
            stretch=float(rng.uniform(1.05, 1.35)),
        )

    def shape(self, z: int, punctured: int, core: int) -> Shape:
        """With the nearest puncturing and core that make sense."""
        brief, rng = self._brief, self._rng
        possible = [count for count in puncturings(brief, z) if fits(brief, z, count)]
        punctured = min(possible, key=lambda count: abs(count - punctured))
        rows, information = rows_for(brief.lengths[0], brief.k, z, punctured), -(-brief.k // z)
        core = rows if brief.dual_diagonal else int(np.clip(core, fewest_core_rows(brief), rows))
        unsent = list(range(punctured))
        if punctured and rng.random() < _PARITY_PUNCTURED_SHARE:
            unsent[-1] = information
        # Under QAM, the bits that are sent first are the best protected.
        early = []
        if not brief.channel.modulation.is_bitwise and rng.random() < 0.5:
            early = list(range(information + 1, information + min(core, rows - 1)))
        return Shape.of(brief, z, core, unsent, early)

    def child(self, plan: Plan, family: Family, behind_db: Array) -> Plan:
        """`behind_db` says how much worse each length is doing than the others."""
        rng, shape, model = self._rng, plan.shape, plan.model
        weights = np.array(model.weights) * np.exp(_WEIGHT_PER_DB * behind_db.clip(-0.15, 0.15))
        model = model._replace(
            wrong_bits=float(min(model.wrong_bits * np.exp(rng.normal(0, 0.7)), 2.0)),
            cap=float(np.clip(model.cap * np.exp(rng.normal(0, 0.25)), 10, 100)),
            weights=tuple((weights / weights.mean()).tolist()),
            price=max(self._price / 3, float(model.price * np.exp(rng.normal(0, 0.5)))),
            growth_price=model.growth_price * float(np.exp(rng.normal(0, 0.35))),
            floor_weight=model.floor_weight * float(np.exp(rng.normal(0, 0.6))),
            stretch=float(np.clip(model.stretch + rng.normal(0, 0.1), 1, 1.6)),
        )
        if rng.random() < 0.65:
            return Plan(shape, model, HOT * _between(0.12, 0.8, rng), family)
        z = shape.z if shape.z in self.sizes and rng.random() < 0.6 else int(rng.choice(self.sizes))
        finer = shape.z / z
        punctured = round(len(family.mother.punctured) * finer + rng.normal(0, 0.6))
        core = round(shape.core * finer + rng.normal(0, 1))
        return Plan(
            self.shape(z, punctured, core), model._replace(largest_entry=int(rng.integers(1, 3)))
        )

    def like(self, family: Family) -> Plan:
        """For a user's own code, whose parity part stays."""
        entry = int(family.mother.protograph.matrix.max())
        return Plan(
            Shape.like(family), self._model()._replace(largest_entry=entry), HOT / 3, family
        )

    @staticmethod
    def lifted_again(plan: Plan, family: Family) -> Plan:
        return replace(plan, start=family, heat=0.0)


def circulant_sizes(brief: Brief) -> list[int]:
    """Those that waste the fewest bits, among the ones that give a protograph of a handy size."""
    k, lengths = brief.k, brief.lengths

    def unfitness(z: int) -> float:
        blocks, cells = -(-k // z), brief.n * (brief.n - k) / z**2
        out_of_range = max(
            1, _FEWEST_BLOCKS / blocks, blocks / _MOST_BLOCKS, (cells / _MOST_CELLS) ** 0.5
        )
        too_few_rows = max(1, 3 * z / (lengths[0] - k))
        waste = np.mean([(-k % z + (k - n) % z) / (n - k) for n in lengths])
        return out_of_range * too_few_rows + float(
            waste + _UNUSUAL * abs(np.log(blocks / _USUAL_BLOCKS))
        )

    sizes: list[int] = []
    for z in sorted(all_sizes(brief), key=unfitness):
        if len(sizes) < _SIZES_TRIED and any(
            fits(brief, z, count) for count in puncturings(brief, z)
        ):
            sizes.append(z)
    return sizes

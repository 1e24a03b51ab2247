"""New recipes: drawn at random, or as variations on a good one."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....models.arrays import Array
from ...brief import Brief
from ...expectations import coarseness_of, minds_its_floor, needed_distance
from ..plans import Design
from ..shifts import largest_entry
from .layout import Layout, circulant_sizes
from .plan import ThresholdPlan
from .protographs import Recipe, enlarged
from .tuning_kernel import Goals

# Fits to some 550 simulated designs priced an edge per bit at 0.27 dB for n = 640 and 0.12 dB for
# n = 2,080; the winners of whole runs had prices a little above those. See benchmarks/fitting.py.
_FITTED_N, _DB_PER_EDGE, _POWER_OF_N = 640, 0.33, -0.45
# The fit is not trusted far from those lengths.
_LEAST_DB_PER_EDGE, _MOST_DB_PER_EDGE = 0.05, 1.0
# The late fade of tuning_kernel.py falls with the length as that price does. The best designs had
# an early fade of about 0.6 dB at n = 640, and 0.5 at n = 1,440.
_FADE_DB, _MOST_FADE_DB, _START_FADE_PER_FADE = 0.25, 0.4, 2.5
# With fewer iterations PEXIT has not settled, and more only make it slow.
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 10, 110
# A long code follows PEXIT closely. It needs no iterations to spare for bad luck and no lowering of
# risk, and only a fine protograph gives it the distance that it needs without costing tenths of a
# decibel. The shares are of the decoder's iterations, and of the distance that the target needs.
_LONG = 10_000
_ITERATION_SHARES, _LONG_ITERATION_SHARES = (0.4, 0.9), (0.8, 1.0)
_DISTANCE_SHARES, _LONG_DISTANCE_SHARES = (0.95, 1.5), (0.88, 1.1)
# Designs of lowered risk had a fifth fewer errors in the waterfall, but more in the floor.
_LOW_RISK_SHARE = 0.5
# A hot start forgets the protograph that it began with, and a warm one changes a few edges.
_HOT_DB, _WARM_DB = 0.04, 0.015
# Winners punctured up to half of their information, and nearly all of them some.
_PUNCTURED_SHARES, _PUNCTURED_CHANCE = (0.15, 0.55), 0.88
# The protograph's bound on the distance must lie this far above a distance that is asked for.
_ROOM_FOR_A_LIFT = 1.3
# Columns of degree 1 and 2 gain in the waterfall and make most of a floor. Where the floor matters,
# this share of the plans has none, and the ranking chooses.
_STURDY_CHANCE, _STURDY_DEGREE = 0.4, 3
# Most children keep their parent's layout, since a new one must be tuned from the start.
_FINER_CHANCE, _NEARBY_CHANCE = 0.2, 0.25


class ThresholdProposer:
    """No setting of the model is right for every size, so each is drawn around its usual value."""

    def __init__(self, brief: Brief, rng: np.random.Generator) -> None:
        self._brief, self._rng, self._sizes = brief, rng, circulant_sizes(brief)
        self._distance = needed_distance(brief.cases[-1], brief.target_fer)
        self._distance = max(self._distance, _ROOM_FOR_A_LIFT * (brief.min_distance or 0))
        by_length = (brief.n / _FITTED_N) ** _POWER_OF_N
        self._db_per_edge = float(
            np.clip(_DB_PER_EDGE * by_length, _LEAST_DB_PER_EDGE, _MOST_DB_PER_EDGE)
        )
        self._fade_db = min(_FADE_DB * by_length, _MOST_FADE_DB)
        # A layered iteration does about as much as two of flooding.
        iterations = np.mean(brief.iterations) * (2 if brief.decoder.schedule == "layered" else 1)
        self._iterations = int(np.clip(iterations, _FEWEST_ITERATIONS, _MOST_ITERATIONS))
        self._iteration_shares, self._distance_shares = _ITERATION_SHARES, _DISTANCE_SHARES
        if brief.n > _LONG:
            self._iteration_shares = _LONG_ITERATION_SHARES
            self._distance_shares = _LONG_DISTANCE_SHARES
            self._sizes = sorted(self._sizes)[: (len(self._sizes) + 1) // 2]

    def made(self, design: Design) -> bool:
        return isinstance(design.plan, ThresholdPlan)

    def plan_from_json(self, saved: dict[str, Any]) -> ThresholdPlan | None:
        return ThresholdPlan.from_json(saved) if "layout" in saved else None

    def ask_for_sparser(self) -> None:
        # At 10 dB an edge, nothing but the number of edges matters any more.
        self._db_per_edge = min(2 * self._db_per_edge + _LEAST_DB_PER_EDGE, 10.0)

    def fresh(self) -> ThresholdPlan:
        brief, rng, layout = self._brief, self._rng, self._fresh_layout()
        may_be_sturdy = not brief.dual_diagonal and (brief.min_distance or minds_its_floor(brief))
        is_sturdy = may_be_sturdy and rng.random() < _STURDY_CHANCE
        coarseness = coarseness_of(brief.cases[-1], brief.target_fer)
        # Most winners had double edges, and a small core needs them for its columns' degrees.
        entry = int(rng.choice([1, 2, 2, 2, 3] if layout.core >= 4 else [2, 2, 3]))
        iterations = round(self._iterations * rng.uniform(*self._iteration_shares))
        # The fits are good to about a factor of two, so the draws cover that.
        goals = Goals(
            iterations=max(_FEWEST_ITERATIONS, iterations),
            db_per_edge=self._db_per_edge * self._factor(0.4),
            fade_db=self._fade_db * rng.uniform(0.4, 2),
            start_fade_db=_START_FADE_PER_FADE * self._fade_db * rng.uniform(0.5, 1.5),
            distance=self._distance * rng.uniform(*self._distance_shares),
            largest_entry=largest_entry(brief, entry),
            largest_degree=brief.column_degree,
            core=layout.core,
            rate=brief.cases[-1].rate,
            least_degree=_STURDY_DEGREE if is_sturdy else 0,
            least_information_degree=brief.min_column_degree or 0,
            excess=coarseness.excess,
            half=coarseness.half,
        )
        return self._plan(layout, goals, None, _HOT_DB)

    def child(self, parent: Design, behind_db: Array) -> ThresholdPlan:
        rng, recipe = self._rng, self.relift(parent).recipe
        layout, goals, kind = recipe.layout, self._varied(recipe.goals), rng.random()
        if kind < _FINER_CHANCE and (plan := self._finer(recipe, goals)):
            return plan
        if kind > 1 - _NEARBY_CHANCE:
            more_punctured, more_extension = rng.integers(-1, 2, 2).tolist()
            punctured, extension = (
                layout.punctured + more_punctured,
                layout.extension + more_extension,
            )
            nearby = Layout.of(self._brief, layout.z, punctured, extension)
            return self._plan(nearby, goals, None, _HOT_DB)
        return self._plan(layout, goals, recipe.start, _WARM_DB * self._factor(0.5))

    def relift(self, parent: Design) -> ThresholdPlan:
        assert isinstance(parent.plan, ThresholdPlan)
        return parent.plan

    def _fresh_layout(self) -> Layout:
        brief, rng, rate = self._brief, self._rng, self._brief.cases[-1].rate
        plain, punctured = Layout.of(brief, int(rng.choice(self._sizes)), 0, 0), 0
        if rng.random() < _PUNCTURED_CHANCE:
            blocks = min(plain.information, plain.sent_parity + 1)
            punctured = round(blocks * rng.uniform(*_PUNCTURED_SHARES))
        # Winners extended about half of their rows, and fewer at a high rate. Without puncturing
        # they extended fewer still, and above rate 1/2 hardly any.
        rows = plain.sent_parity + punctured
        extension = round(rows * rng.uniform(0.1, min(0.85, 1.15 - rate)))
        if brief.no_puncture or punctured == 0:
            extension = round(extension * rng.uniform(0, max(0.2, 1 - 1.6 * rate)))
        return Layout.of(brief, plain.z, punctured, extension)

    def _varied(self, goals: Goals) -> Goals:
        """Each setting moves by about half as much as fresh draws of it differ."""
        iterations = round(goals.iterations * self._factor(0.2))
        return goals._replace(
            iterations=int(np.clip(iterations, _FEWEST_ITERATIONS, self._iterations)),
            db_per_edge=goals.db_per_edge * self._factor(0.3),
            fade_db=abs(goals.fade_db + self._fade_db * self._rng.normal(0, 0.3)),
            start_fade_db=goals.start_fade_db * self._factor(0.2),
            distance=goals.distance * self._factor(0.1),
        )

    def _finer(self, recipe: Recipe, goals: Goals) -> ThresholdPlan | None:
        """The same graph at a smaller z. It starts cool, as it already has a good threshold."""
        layout = recipe.layout
        sizes = [z for z in self._sizes if z < layout.z and layout.z % z == 0]
        if not sizes or layout.dual_diagonal or recipe.start is None:
            return None
        z = int(self._rng.choice(sizes))
        times = layout.z // z
        larger = Layout.of(self._brief, z, layout.punctured * times, layout.extension * times)
        start = enlarged(recipe.start, times, self._rng, layout.extension)
        if start.shape != (larger.J, larger.L) or larger.extension != layout.extension * times:
            return None
        return self._plan(larger, goals, start, _WARM_DB / 2)

    def _plan(
        self, layout: Layout, goals: Goals, start: Array | None, heat: float
    ) -> ThresholdPlan:
        if goals.least_degree:
            layout = replace(layout, extension=0)
        brief, goals, slack_db = self._brief, goals._replace(core=layout.core), 0.0
        if brief.max_edges:
            goals = goals._replace(most_edges=brief.max_edges[0] // layout.z)
        if brief.max_row_degree:
            goals = goals._replace(largest_row_degree=brief.max_row_degree)
        if brief.n <= _LONG and self._rng.random() < _LOW_RISK_SHARE:
            # The risk stands in for the fade, so the threshold may give a part of that back.
            slack_db = self._fade_db * self._rng.uniform(0.2, 0.8)
        return ThresholdPlan(Recipe(layout, goals, start, heat, slack_db))

    def _factor(self, deviation: float) -> float:
        return float(np.exp(self._rng.normal(0, deviation)))

"""New recipes: drawn at random at first, and then mostly variations on the best."""

from dataclasses import replace

import numpy as np

from .brief import Brief
from .design import Design
from .layout import Layout, circulant_sizes
from .protographs import Recipe, enlarged
from .tuning_kernel import Goals

# Fits to some 550 simulated designs priced an edge per bit at 0.27 dB for n = 640 and 0.12 dB for
# n = 2,080; the winners of whole runs had prices a little above those. See benchmarks/fitting.py.
_DB_PER_EDGE_AT_640, _POWER_OF_N = 0.33, -0.45
_FADE_DB_AT_640, _MOST_FADE_DB = 0.25, 0.4
_START_FADE_PER_FADE = 2.5  # the best designs had about 0.6 dB at n = 640, and 0.5 at n = 1,440
_LEAST_DB_PER_EDGE, _MOST_DB_PER_EDGE = 0.05, 1.0
_MOST_ITERATIONS = 110
# A long code follows PEXIT closely. It needs no iterations to spare for bad luck and no lowering of
# risk, and only a fine protograph gives it the distance that it needs without costing tenths of a
# decibel.
_LONG = 10_000
_ITERATION_SHARES, _LONG_ITERATION_SHARES = (0.4, 0.9), (0.8, 1.0)
_DISTANCE_SHARES, _LONG_DISTANCE_SHARES = (0.95, 1.5), (0.88, 1.1)
# Designs of lowered risk had a fifth fewer errors in the waterfall, but more in the floor.
_LOW_RISK_SHARE = 0.5
_HOT_DB, _WARM_DB = 0.04, 0.015


class Breeder:
    def __init__(self, brief: Brief, distance: float, rng: np.random.Generator) -> None:
        self._brief, self._distance, self._rng = brief, distance, rng
        self._sizes = circulant_sizes(brief)
        self._db_per_edge = min(
            _MOST_DB_PER_EDGE, _DB_PER_EDGE_AT_640 * (brief.n / 640) ** _POWER_OF_N
        )
        self._db_per_edge = max(self._db_per_edge, _LEAST_DB_PER_EDGE)
        self._fade_db = min(_MOST_FADE_DB, _FADE_DB_AT_640 * (brief.n / 640) ** _POWER_OF_N)
        # A layered iteration does about as much as two of flooding.
        layers = 2 if brief.decoder.schedule == "layered" else 1
        self._iterations = int(np.clip(brief.decoder.iterations * layers, 12, _MOST_ITERATIONS))

        self._iteration_shares, self._distance_shares = _ITERATION_SHARES, _DISTANCE_SHARES
        if brief.n > _LONG:
            self._iteration_shares, self._distance_shares = (
                _LONG_ITERATION_SHARES,
                _LONG_DISTANCE_SHARES,
            )
            self._sizes = sorted(self._sizes)[: (len(self._sizes) + 1) // 2]

    def ask_for_sparser(self) -> None:
        """Nothing could be lifted, and fewer edges make fewer cycles."""
        self._db_per_edge = min(2 * self._db_per_edge + 0.05, 10.0)

    def fresh(self) -> Recipe:
        brief, rng = self._brief, self._rng
        plain = Layout.of(brief, int(rng.choice(self._sizes)), 0, 0)
        # Winners punctured up to half of their information, and extended about half their
        # rows.
        blocks = min(plain.information, plain.sent_parity + 1)
        punctured = round(blocks * rng.uniform(0.15, 0.55)) if rng.random() < 0.88 else 0
        rows = plain.sent_parity + punctured
        extension = round(rows * rng.uniform(0.1, min(0.85, 1.15 - brief.rate)))
        if brief.no_puncture or punctured == 0:
            extension = round(extension * rng.uniform(0, max(0.2, 1 - 1.6 * brief.rate)))
        layout = Layout.of(brief, plain.z, punctured, extension)
        largest_entry = int(rng.choice([1, 2, 2, 2, 3] if layout.core >= 4 else [2, 2, 3]))
        if brief.single_edges or (brief.girth or 0) >= 10:
            largest_entry = 1
        elif brief.girth == 8:
            largest_entry = min(largest_entry, 2)
        goals = Goals(
            iterations=max(10, round(self._iterations * rng.uniform(*self._iteration_shares))),
            db_per_edge=self._db_per_edge * float(np.exp(rng.normal(0, 0.4))),
            fade_db=self._fade_db * rng.uniform(0.4, 2),
            start_fade_db=_START_FADE_PER_FADE * self._fade_db * rng.uniform(0.5, 1.5),
            distance=self._distance * rng.uniform(*self._distance_shares),
            largest_entry=largest_entry,
            largest_degree=brief.column_degree,
            core=layout.core,
            rate=brief.rate,
        )
        return Recipe(layout, self._for(layout, goals), None, _HOT_DB, self._slack())

    def _for(self, layout: Layout, goals: Goals) -> Goals:
        brief, goals = self._brief, goals._replace(core=layout.core)
        if brief.max_edges:
            goals = goals._replace(most_edges=brief.max_edges[0] // layout.z)
        return goals._replace(largest_row_degree=brief.max_row_degree or goals.largest_row_degree)

    def _slack(self) -> float:
        if self._brief.n > _LONG or self._rng.random() > _LOW_RISK_SHARE:
            return 0.0
        return self._fade_db * self._rng.uniform(0.2, 0.8)

    def child(self, parent: Design) -> Recipe:
        rng, layout, goals = self._rng, parent.recipe.layout, parent.recipe.goals
        goals = goals._replace(
            iterations=int(
                np.clip(round(goals.iterations * np.exp(rng.normal(0, 0.2))), 10, self._iterations)
            ),
            db_per_edge=goals.db_per_edge * float(np.exp(rng.normal(0, 0.3))),
            fade_db=abs(goals.fade_db + self._fade_db * rng.normal(0, 0.3)),
            start_fade_db=goals.start_fade_db * float(np.exp(rng.normal(0, 0.2))),
            distance=goals.distance * float(np.exp(rng.normal(0, 0.1))),
        )
        kind = rng.random()
        finer = [z for z in self._sizes if z < layout.z and layout.z % z == 0]
        if kind < 0.2 and finer and not layout.dual_diagonal:
            z = int(rng.choice(finer))
            times = layout.z // z
            larger = Layout.of(self._brief, z, layout.punctured * times, layout.extension * times)
            start = enlarged(parent.matrix, times, rng, layout.extension)
            if start.shape == (larger.J, larger.L) and larger.extension == layout.extension * times:
                return Recipe(larger, self._for(larger, goals), start, _WARM_DB / 2, self._slack())
        if kind > 0.75:
            punctured, extension = rng.integers(-1, 2, 2) + np.array(
                [layout.punctured, layout.extension]
            )
            nearby = Layout.of(self._brief, layout.z, punctured, extension)
            return Recipe(nearby, self._for(nearby, goals), None, _HOT_DB, self._slack())
        heat = _WARM_DB * float(np.exp(rng.normal(0, 0.5)))
        return Recipe(layout, goals, parent.matrix, heat, self._slack())

    def lifted_again(self, parent: Design) -> Recipe:
        return replace(parent.recipe, start=parent.matrix, heat=0.0)

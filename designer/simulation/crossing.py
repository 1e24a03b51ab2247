"""Find the Eb/N0 at which a code reaches a frame error rate, by counting.

1. From any first guess it finds the waterfall: by strides that grow, and then by bisection.
2. It steps down the curve, a decade or less at a time.
3. It keeps counting at its best guess of the crossing.

Near the target, log FER is taken to be a straight line in dB. The line is fitted to the counts by
Poisson likelihood, and the interval is that of the profile likelihood.
"""

from math import inf, log
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from ..channels.channel import HIGHEST_DB, LOWEST_DB
from ..findings.performance import Count, Crossing
from ..running.run import Run
from .counting import Counter, Goal
from .link import Link
from .points import Point

# A long code's frames are dear and its curve is steep, so it gets fewer errors at each step down
# the curve, and levels that lie closer together.
_LONG = 20_000
_ERRORS_A_STEP, _ERRORS_A_STEP_IF_LONG = 40, 12
_DEAR_FER = 2e-6  # on the way down to this, errors are as dear as a long code's
_GRID_DB, _GRID_DB_IF_LONG = 0.01, 0.002
# Above this rate the curve has flattened toward 1, and says nothing of where it falls.
_SATURATED = 0.6
# Only points within this factor of the target, or of the lowest rate yet, shape the line.
_NEAR = 30.0
# A crossing counts as measured once this many errors were counted within this factor of it.
_FEWEST_ERRORS, _BESIDE = 5, 3.0
_STRIDE_GROWTH = 3  # five strides then span every level that there is
# A level starts with one vector of frames, and each step may multiply them. A step is short, as the
# clock drops whatever is under way.
_FIRST_FRAMES, _FRAMES_GROWTH, _EFFORT_OF_A_STEP = 64, 10, 0.3
_ERRORS_AT_THE_CROSSING = 10  # between two fits of the line
_HALF_CHI_SQUARED = 1.92  # 95%, one degree of freedom


def typical_slope(n: int) -> float:
    """Of -log FER, per dB. benchmarks/fitting.py fits it to 5G's and Wi-Fi's codes."""
    return 0.27 * n**0.5


class _Line(NamedTuple):
    crossing: float
    slope: float  # of -log FER, per dB
    interval: tuple[float, float]


class CrossingSearch:
    """It is for the link's iteration count at the place `watched`.

    `counted` always holds the points so far by their Eb/N0, so a cut-off run can still report.
    Searches for the other iteration counts of one link can share it.
    """

    def __init__(
        self, link: Link, target_fer: float, first_guess: float, run: Run, *, watched: int = -1,
        counted: dict[float, list[Point]] | None = None,
    ) -> None:  # fmt: skip
        self.link, self.target, self._run, self._watched = link, target_fer, run, watched
        self.counted = {} if counted is None else counted
        self.spent = 0.0
        self._first_guess = first_guess
        is_long = link.code.n > _LONG
        is_dear = is_long or target_fer < _DEAR_FER
        self._step_errors = _ERRORS_A_STEP_IF_LONG if is_dear else _ERRORS_A_STEP
        self._grid = _GRID_DB_IF_LONG if is_long else _GRID_DB
        self._typical_slope = typical_slope(link.member.n)

    @property
    def points(self) -> dict[float, Point]:
        return {ebn0: own[self._watched] for ebn0, own in sorted(self.counted.copy().items())}

    def count(self, errors: float, effort: float = inf) -> None:
        """Until this many errors lie beside the target, the work is spent, or no level is left."""
        run, link, until = self._run, self.link, self.spent + effort
        while self.spent < until and self._errors_beside_target() < errors:
            if (step := self._next_step()) is None:
                return
            ebn0, wanted = step
            before = self.counted.get(ebn0) or link.new_points(link.level_at(ebn0))
            # No errors in wanted/target frames would say enough: the level is too high.
            frames = max(_FIRST_FRAMES * run.threads, _FRAMES_GROWTH * before[0].frames)
            frames = min(frames, 1 + int(wanted / self.target))
            work = min(until - self.spent, _EFFORT_OF_A_STEP) * run.threads
            counter = Counter(link, before, Goal(wanted, frames, work), watched=self._watched)
            self.counted[ebn0] = counter.count(run).points
            self.spent += counter.spent / run.threads
            run.progress(counter.point.progress())

    def finding(self) -> Crossing | None:
        """None until there are errors at two levels on the waterfall."""
        if (line := self._line()) is None:
            return None
        counts, points = self.counts(), self.points
        solid = min((c for c in counts if c.errors >= _FEWEST_ERRORS), key=lambda count: count.fer)
        lowest = tuple(counts[counts.index(solid) :])
        nearest = points[min(points, key=lambda ebn0: abs(ebn0 - line.crossing))]
        interval = line.interval if self._errors_beside_target() >= _FEWEST_ERRORS else None
        return Crossing(
            self.target, line.crossing, interval, lowest, nearest.iterations / nearest.frames
        )

    def best_guess(self) -> float:
        """An Eb/N0 for choosing at, however little is known. It is never reported."""
        if line := self._line():
            return self._on_grid(line.crossing)
        if step := self._next_step():
            return step[0]
        failing = [count.ebn0 for count in self.counts() if count.fer > self.target]
        return max(failing, default=LOWEST_DB)

    def counts(self) -> list[Count]:
        return [Count(ebn0, point.errors, point.frames) for ebn0, point in self.points.items()]

    def _errors_beside_target(self) -> int:
        """The line must put them there, and so must their own rate."""
        if (line := self._line()) is None:
            return 0
        reach = log(_BESIDE) / line.slope
        beside = [count for count in self.counts() if abs(count.ebn0 - line.crossing) <= reach]
        errors, frames = sum(c.errors for c in beside), sum(c.frames for c in beside)
        is_beside = self.target / _BESIDE * frames <= errors <= self.target * _BESIDE * frames
        return errors if is_beside else 0

    def _next_step(self) -> tuple[float, int] | None:
        """Where to count next, and for how many errors at most."""
        counts = self.counts()
        if not counts:
            return self._on_grid(self._first_guess), self._step_errors
        # The anchor is the last point that lies on the waterfall and well above the target.
        least = min(_BESIDE * self.target, _SATURATED / 3)
        anchors = [c for c in counts if c.errors >= _FEWEST_ERRORS and least <= c.fer <= _SATURATED]
        if not anchors:
            ebn0 = self._toward_the_waterfall(counts, least)
            return None if ebn0 is None else (ebn0, self._step_errors // 2)
        anchor, line = anchors[-1], self._line()
        if anchor.errors < self._step_errors:
            return anchor.ebn0, self._step_errors - anchor.errors
        if anchor.ebn0 >= HIGHEST_DB:
            return None
        if line is None or not 0 < (line.crossing - anchor.ebn0) * line.slope < log(_NEAR):
            return self._down_the_curve(anchor, counts, line), self._step_errors
        # The slope comes from the anchor, which therefore gets its share of errors.
        if anchor.errors < self._errors_beside_target():
            return anchor.ebn0, self._step_errors
        nearest = min(counts, key=lambda count: abs(count.ebn0 - line.crossing))
        is_close = abs(nearest.ebn0 - line.crossing) * line.slope < 0.25
        return nearest.ebn0 if is_close else self._on_grid(line.crossing), _ERRORS_AT_THE_CROSSING

    def _toward_the_waterfall(self, counts: list[Count], least_fer: float) -> float | None:
        """None if the code fails at every level, or at none."""
        lost = [count for count in counts if count.fer > _SATURATED]
        better = [count for count in counts if not lost or count.ebn0 > lost[-1].ebn0]
        if better and better[0].errors and better[0].fer >= least_fer:
            return better[0].ebn0  # a few more errors may make it an anchor
        if lost and better:
            middle = self._on_grid((lost[-1].ebn0 + better[0].ebn0) / 2)
            return None if middle in self.counted else middle
        stride = log(10) / self._typical_slope * _STRIDE_GROWTH ** min(len(counts) - 1, 20)
        ebn0 = self._on_grid(lost[-1].ebn0 + stride if lost else better[0].ebn0 - stride)
        return None if ebn0 in self.counted else ebn0

    def _down_the_curve(self, anchor: Count, counts: list[Count], line: _Line | None) -> float:
        """Toward a tenth of the anchor's rate, or the target if that is nearer."""
        slope = max(line.slope, self._typical_slope / 3) if line else self._typical_slope
        aim = max(anchor.fer / 10, self.target)
        stride = max(log(anchor.fer / aim) / slope, self._grid)
        later = [count for count in counts if count.ebn0 > anchor.ebn0 and count.fer <= _SATURATED]
        if not later or later[0].ebn0 > anchor.ebn0 + 1.5 * stride:
            return self._on_grid(anchor.ebn0 + stride)
        # A point that is under way is finished, unless it has turned out to lie far too low.
        begun, middle = later[0], self._on_grid((anchor.ebn0 + later[0].ebn0) / 2)
        is_too_low = (begun.errors + 1) / begun.frames < aim / 5
        return middle if is_too_low and middle not in self.counted else begun.ebn0

    def _line(self) -> _Line | None:
        counts = [count for count in self.counts() if count.fer <= _SATURATED]
        failing = [count for count in counts if count.errors >= _FEWEST_ERRORS]
        if len(failing) < 2:
            return None
        bottom = max(self.target, min(count.fer for count in failing))
        place = next(i for i, count in enumerate(failing) if count.fer <= _NEAR * bottom)
        # The slope needs a point well above the others, however far up the curve that is.
        if place and (place == len(failing) - 1 or failing[place].fer < _BESIDE * bottom):
            place -= 1
        # Far below the target there may be a floor, which must not bend the line.
        far = [c.ebn0 for c in failing[place + 2 :] if c.fer < self.target / _NEAR]
        first, last = failing[place].ebn0, min(far, default=inf)
        return self._fitted([count for count in counts if first <= count.ebn0 < last])

    def _fitted(self, counts: list[Count]) -> _Line:
        levels, errors, frames = np.array(counts, float).T
        # For each slope the best height has a closed form, and with it the best crossing.
        slopes = self._typical_slope * np.geomspace(0.04, 6, 160)[:, None]
        exposure = logsumexp(np.log(frames) - slopes * levels, axis=1, keepdims=True)
        best = (log(errors.sum() / self.target) - exposure) / slopes
        # The rate at a crossing, over its best value, at which the likelihood is tried.
        factors = np.linspace(-1, 1, 81) * 3 / errors.sum() ** 0.5
        likelihood = errors.sum() * (factors - np.exp(factors) - exposure)
        likelihood -= slopes * (errors @ levels)
        crossings = best + factors / slopes
        plausible = crossings[likelihood >= likelihood.max() - _HALF_CHI_SQUARED]
        row, column = np.unravel_index(likelihood.argmax(), likelihood.shape)
        interval = float(plausible.min()), float(plausible.max())
        return _Line(float(crossings[row, column]), float(slopes[row, 0]), interval)

    def _on_grid(self, ebn0: float) -> float:
        within = min(max(ebn0, LOWEST_DB), HIGHEST_DB)
        return round(self._grid * round(within / self._grid), 6)

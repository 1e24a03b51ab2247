"""Rank families by their counted errors. The figures only choose, and none is reported.

Near the target, log FER is taken to fall in a straight line, with one slope for each length.
"""

from dataclasses import dataclass, field
from math import inf, log

import numpy as np

from ...family import Family
from ...findings.performance import Count
from ...models.arrays import Array
from ...simulation.crossing import typical_slope
from ..brief import Brief
from .building import Plan
from .lifting import WEIGHT_OF_WORDS

# Few iterations give a gentler curve than `typical_slope`'s; the counts soon correct this.
_SLOPE_SHARE = 0.75
# Lengths that lag count for this much more, so that the family wins at all of them.
_WEIGHT_OF_THE_WORST = 0.6
# Curves of equal height may differ by this share of their errors a decade further down.
_SPREAD_PER_DECADE = 0.15


@dataclass
class Entrant:
    """`counts` has a list for each length, and `risks` are its `Lift`'s. Scorer sets the rest."""

    plan: Plan | None
    family: Family
    counts: list[list[Count]]
    risks: tuple[float, ...] = ()
    ebn0s: Array = field(default_factory=lambda: np.zeros(0))
    score: float = inf
    uncertainty: float = 0.0

    @property
    def cautious(self) -> float:
        return self.score + self.uncertainty

    @property
    def hopeful(self) -> float:
        return self.score - self.uncertainty


class Scorer:
    """`marks` are the rival's Eb/N0 at each length, if there is one."""

    def __init__(self, brief: Brief, marks: Array | None) -> None:
        self._target, self._marks = brief.target_fer, marks
        self._usual = np.array(
            [_SLOPE_SHARE * typical_slope(min(n, 2 * brief.k)) for n in brief.lengths]
        )
        self.slopes = self._usual

    def behind_db(self, entrant: Entrant) -> Array:
        if self._marks is None:
            return np.zeros(len(self.slopes))
        losses = entrant.ebn0s - self._marks
        return losses - losses.mean()

    def levels(self, leader: Entrant, fer: float) -> list[float]:
        """Where the leader has this rate, or the target if that is higher."""
        return (leader.ebn0s - log(max(fer / self._target, 1)) / self.slopes).round(2).tolist()

    def update(self, entrants: list[Entrant]) -> None:
        self.slopes = np.array([self._slope(m, entrants) for m in range(len(self._usual))])
        for entrant in entrants:
            ebn0s, doubts = np.array(list(map(self._crossing, entrant.counts, self.slopes))).T
            entrant.ebn0s, entrant.uncertainty = ebn0s, float(np.hypot.reduce(doubts) / len(doubts))
            for_floors = np.log1p(WEIGHT_OF_WORDS * np.array(entrant.risks or 0)) / self.slopes
            for_the_worst = _WEIGHT_OF_THE_WORST * self.behind_db(entrant).max()
            entrant.score = float((ebn0s + for_floors).mean() + for_the_worst)

    def _slope(self, member: int, entrants: list[Entrant]) -> float:
        """From each entrant's first and deepest counts, pulled toward the usual value."""
        fall, run = 1.0, 1.0 / self._usual[member]
        for entrant in entrants:
            solid = [count for count in entrant.counts[member] if count.errors >= 10]
            if solid and max(solid).ebn0 > solid[0].ebn0 and solid[0].fer < 0.1:
                fall += log(solid[0].fer / max(solid).fer)
                run += max(solid).ebn0 - solid[0].ebn0
        return float(np.clip(fall / run, self._usual[member] / 3, 2 * self._usual[member]))

    def _crossing(self, counts: list[Count], slope: float) -> tuple[float, float]:
        """From the deepest counts, and its uncertainty."""
        deepest = max(counts).ebn0
        near = [count for count in counts if (deepest - count.ebn0) * slope < 1]
        errors = sum(count.errors for count in near) + 0.5
        fer = errors / sum(c.frames * np.exp(slope * (deepest - c.ebn0)) for c in near)
        decades = abs(np.log10(fer / self._target))
        spread = np.hypot(errors**-0.5, _SPREAD_PER_DECADE * decades)
        return deepest + log(fer / self._target) / slope, float(spread / slope)

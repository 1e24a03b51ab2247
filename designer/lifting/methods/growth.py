"""Lift without a list of walks: add one circulant at a time, with a shift that the graph allows.

Memory is a byte per node of the lifted graph, however many walks there are.
"""

from math import inf

import numpy as np

from ...findings.lifts import Origin
from ...models.protograph import Protograph
from ..parity import KeptParity, first_admitted
from ..walks.forms import incidence
from .growth_kernel import ball_is_tree, mark_reachable
from .method import Shifts

_TRIES_PER_EDGE = 30


class Growth:
    """Doubles z until a lift appears, then closes in on the largest z that has failed."""

    steady_share: float | None = None

    def __init__(
        self, protograph: Protograph, girth: int, walks: float, rng: np.random.Generator,
        kept: KeptParity | None = None,
    ) -> None:  # fmt: skip
        self._starts, incident, ends = incidence(protograph)
        # Edges are placed in order, so the kept ones are turned round to the front.
        self._kept, self._given = kept, len(kept.shifts) if kept else 0
        self._ends = np.roll(ends, self._given, axis=1)
        self._incident = (incident + self._given) % max(1, ends.shape[1])
        self._girth, self._rng = girth, rng
        self._shifts = np.zeros(self._ends.shape[1], np.int64)
        self._marks = np.zeros((0, 0), np.uint8)
        self._placed = 0
        # The last edge closes its share of the walks; with 25 to a shift, none is left free.
        self._failed_z = int(walks * (girth - 2) / max(1, len(self._shifts)) / 25)

    def advance(self, sizes: range, work: float) -> tuple[float, Shifts | None]:
        if not sizes:
            return inf, None
        if self._marks.shape[1] not in sizes:
            failed = max(self._failed_z, sizes.start)
            z = min(2 * failed, (failed + sizes[-1]) // 2, int(0.98 * sizes.stop))
            z = max(z, sizes.start)
            if self._kept is not None:
                if (admitted := first_admitted(range(z, sizes.stop), self._admits)) is None:
                    return inf, None
                z = admitted
                self._shifts[: self._given] = self._kept.shifts % z
            self._marks = np.zeros((len(self._starts) - 1, z), np.uint8)
            self._placed = self._given
        z, spent = self._marks.shape[1], 0.0
        while self._placed < len(self._shifts):
            if spent >= work:
                return spent, None
            spent += mark_reachable(
                self._ends, self._shifts, self._placed, self._girth - 3, self._marks
            )
            allowed = np.flatnonzero(self._marks[self._ends[1, self._placed]] == 0)
            self._placed += 1
            # Reachability misses the cycles that use the new circulant more than once.
            for shift in self._rng.choice(allowed, min(len(allowed), _TRIES_PER_EDGE), False):
                self._shifts[self._placed - 1] = shift
                spent += self._marks.size / 4 + 2e4
                if ball_is_tree(
                    self._starts, self._incident, self._ends, self._shifts, self._placed,
                    self._girth // 2 - 1, self._marks,
                ):  # fmt: skip
                    break
            else:
                self._failed_z, self._marks = z, np.zeros((0, 0), np.uint8)
                return spent, None
        return spent, Shifts(z, np.roll(self._shifts, -self._given), Origin("growth"))

    def _admits(self, z: int) -> bool:
        assert self._kept is not None
        return self._kept.girth_at(z) >= self._girth and self._kept.is_encodable_at(z)

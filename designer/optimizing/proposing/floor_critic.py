"""Judge the moves of a lift's shifts by the sets of bits on which the decoder fails.

A move breaks some sets and makes others, and leaves most as they are. So only the first lift gets a
whole estimate of its floor. After that, a move is taken if the sets that it makes fail less often
than those that it breaks. Whole estimates that were as short as this differed by a factor of a
thousand, and the lowest was the one that had missed the most.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...analysis.codewords import Orbit, check_degrees
from ...codes.code import Code
from ...lifting.quality.repair import Rating
from ...models.arrays import Array
from ...running.run import Run
from ...simulation.floors.estimate import Suspects
from ...simulation.floors.pushing import Pusher
from ...simulation.floors.suspects import trapping_sets
from ...simulation.link import Link

# Shares of the effort. That makes some twenty moves; shorter ones miss the sets that they make.
_FIRST_SHARE, _SHARE_OF_A_MOVE = 0.2, 0.035
_SUSPECTS_SHARE = 0.3  # of each


class FloorCritic:
    """`words` are the first lift's. The edges to move are those of the set that fails most."""

    def __init__(
        self, link_of: Callable[[Array], Link], edges: tuple[Array, Array], words: Sequence[Orbit],
        ebn0: float, effort: float, run: Run,
    ) -> None:  # fmt: skip
        self._link_of, self._edges, self._words = link_of, edges, words
        self._ebn0, self._effort, self._run = ebn0, effort, run
        self._rng = np.random.default_rng(run.seed)
        self._held: tuple[Array, Code] | None = None
        self._rates: dict[Orbit, float] = {}  # of the sets of the lift that is held
        self.spent = 0.0

    def rate(self, shifts: Array, to_beat: float) -> Rating[None] | None:
        link, run = self._link_of(shifts), replace(self._run, seed=int(self._rng.integers(2**62)))
        if self._held is None:
            effort = _FIRST_SHARE * self._effort
            suspects = Suspects.of(link, _SUSPECTS_SHARE * effort, run, self._words)
            self._rates = self._rates_of(link, suspects, effort)
        elif not self._takes(shifts, link, run):
            return None
        self._held, edges = (shifts, link.code), np.arange(0)
        for worst in sorted(self._rates, key=self._rates.__getitem__, reverse=True):
            if len(edges := self._edges_within(worst, link.code, shifts)):
                break
        return Rating(shifts, sum(self._rates.values()), edges, None)

    def _takes(self, shifts: Array, link: Link, run: Run) -> bool:
        assert self._held is not None
        (old_shifts, old), effort = self._held, _SHARE_OF_A_MOVE * self._effort

        def is_changed(orbit: Orbit) -> bool:
            return _odd_checks(old, orbit) != _odd_checks(link.code, orbit)

        moved = self._edges[1][shifts != old_shifts]
        nearby = trapping_sets(link, _SUSPECTS_SHARE * effort, run, moved)
        found = self._rates_of(link, Suspects((), list(filter(is_changed, nearby))), effort)
        made, broken = list(filter(is_changed, found)), list(filter(is_changed, self._rates))
        if sum(found[own] for own in made) >= sum(self._rates[own] for own in broken):
            return False
        self._rates = {own: rate for own, rate in self._rates.items() if own not in broken} | found
        return True

    def _rates_of(self, link: Link, suspects: Suspects, effort: float) -> dict[Orbit, float]:
        pusher = Pusher(link, self._ebn0, self._rng, self._run)
        pusher.estimate(suspects.codewords, suspects.others, (1 - _SUSPECTS_SHARE) * effort)
        self.spent += effort
        self._run.budget.check()  # or an estimate that was cut short would pass for a low floor
        return pusher.rates

    def _edges_within(self, failed: Orbit, code: Code, shifts: Array) -> Array:
        """Those that join one of its bits to a check that meets another."""
        (rows, columns), z = self._edges, code.z
        checks, degrees = check_degrees(code, failed.bits)
        blocks, offsets = np.divmod(np.array(failed.bits), z)
        edge, bit = np.nonzero(columns[:, None] == blocks)
        met = rows[edge] * z + (offsets[bit] - shifts[edge]) % z
        return np.unique(edge[np.isin(met, checks[degrees > 1])])


def _odd_checks(code: Code, orbit: Orbit) -> int:
    return int((check_degrees(code, orbit.bits)[1] % 2).sum())

"""Pick the code that loses the fewest frames, by successive halving.

Each round gives the remaining codes the same work at one level, and drops the worse half. The
winner's count flatters it, so it must be measured again on other noise before it is reported.
"""

from collections.abc import Sequence

from ..running.halving import halving_rounds
from ..running.run import Run
from .counting import Counter, Goal
from .link import Link

_TURN_EFFORT = 0.1  # short turns keep the standing fresh, in case the clock ends the round


class Knockout:
    """`standing` always lists the indices of the codes that are left, the best so far first."""

    def __init__(self, links: Sequence[Link], level: float) -> None:
        self._links = links
        self.points = [link.new_point(level) for link in links]
        self.standing = list(range(len(links)))

    def play(self, effort: float, run: Run) -> None:
        """`effort` is for each thread. Ties keep the order that was given."""
        for rounds_left in halving_rounds(self.standing, lambda index: self.points[index].fer):
            this_round = effort / rounds_left
            effort -= this_round
            left = dict.fromkeys(self.standing, this_round / len(self.standing))
            while left[index := max(left, key=left.__getitem__)] > 0:
                goal = Goal(effort=min(left[index], _TURN_EFFORT) * run.threads)
                counter = Counter(self._links[index], [self.points[index]], goal).count(run)
                self.points[index] = counter.point
                left[index] -= counter.spent / run.threads
                if all(self.points[index].frames for index in self.standing):
                    self.standing[:] = sorted(self.standing, key=lambda i: (self.points[i].fer, i))

"""The complete search that grows clusters, and a forecast of its effort."""

from dataclasses import dataclass, field
from math import inf

from ...solvers.budget import Budget
from ..clusters import WHOLE, ClusterGraph, ClusterSearch
from ..clusters_kernel import Share
from .searches import PartDone

_SETS_PER_PART = 16  # what grows from a set varies widely, and this many even that out
_DEEPEST_SHARING = 40
# Until two weights have been searched, one more is taken to cost this many times as much.
_USUAL_GROWTH, _LEAST_GROWTH = 3.0, 1.3


@dataclass(frozen=True)
class Growing:
    graph: ClusterGraph
    heaviest: int
    effort: float
    name = "clusters"

    def search(self, part: int, parts: int, most_effort: float, budget: Budget) -> PartDone:
        share = WHOLE if parts == 1 else Share(self._depth_to_share(parts, budget), part, parts)
        search = ClusterSearch(self.graph, self.heaviest, share)
        words, spent = search.run(most_effort, budget)
        budget.check()
        return PartDone(words, spent + self.graph.effort_to_start, search.finished)

    def _depth_to_share(self, parts: int, budget: Budget) -> int:
        """The first with enough sets. Every part finds the same, from the top of the search."""
        for depth in range(_DEEPEST_SHARING):
            top = ClusterSearch(self.graph, self.heaviest, Share(depth, part=-1, parts=1))
            top.run(inf, budget)
            budget.check()
            if top.branches == 0:
                return max(depth - 1, 0)
            if top.branches >= _SETS_PER_PART * parts:
                return depth
        return _DEEPEST_SHARING


@dataclass
class Forecast:
    """`efforts` has what the search took at each weight, or at least would have taken."""

    efforts: dict[int, float] = field(default_factory=dict)

    def effort_at(self, weight: int) -> float:
        known = [own for own in self.efforts if own <= weight]
        if not known:
            return 1e-3
        last, growth = max(known), _USUAL_GROWTH
        # Odd and even weights cost unevenly more, so the growth is taken over two at least.
        if earlier := [own for own in known if own <= last - 2]:
            ratio = self.efforts[last] / self.efforts[max(earlier)]
            growth = max(ratio ** (1 / (last - max(earlier))), _LEAST_GROWTH)
        return self.efforts[last] * growth ** min(weight - last, 100)

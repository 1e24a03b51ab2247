"""Share work among searches that compete for the smallest answer, as on a many-armed bandit.

Each turn goes to the search with the most *promise*. Work is counted, never timed, so that the
order of the turns repeats.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from math import inf, log
from typing import Generic, TypeVar

S = TypeVar("S")


def promise(gain: float, log_odds: float, work: float) -> float:
    """The log of what a search may gain, times its odds, over the work that it has had."""
    return log(gain) + log_odds - log(work)


class Rota(Generic[S]):
    """Searches in order of promise, and among equals in order of arrival.

    A search whose promise is -inf is dropped. Promises may fall unannounced, since the first is
    looked at again when it is taken, and goes back if it has lost more than `tolerance`.
    """

    def __init__(
        self, promise_of: Callable[[S], float], searches: Iterable[S] = (), tolerance: float = 0.0
    ) -> None:
        self._promise_of, self._tolerance = promise_of, tolerance
        self._heap: list[tuple[float, int, S]] = []
        self._arrivals = count()
        for search in searches:
            self.add(search)

    def __len__(self) -> int:
        return len(self._heap)

    def add(self, search: S) -> None:
        self._push(search, next(self._arrivals))

    def rank_again(self, most: int | None = None) -> None:
        """For when promises may have risen. Only the `most` that were first are kept."""
        entries, self._heap = sorted(self._heap)[:most], []
        for _, arrival, search in entries:
            self._push(search, arrival)

    def take(self) -> S:
        """The most promising search, which is out of the rota until it is added again."""
        self._has_leader()
        return self._pop()[1]

    def turns(self, at_once: int = 1, within: float = 0.0) -> Iterator[list[S]]:
        """The most promising search, again and again, until none is left.

        Up to `at_once` share a turn, if their promise is `within` so much of the first's.
        """
        while self._has_leader():
            least, taken = -self._heap[0][0] - within, [self._pop()]
            while len(taken) < at_once and self._has_leader() and -self._heap[0][0] > least:
                taken.append(self._pop())
            try:
                yield [search for _, search in taken]
            finally:
                for arrival, search in taken:
                    self._push(search, arrival)

    def _push(self, search: S, arrival: int) -> None:
        if (own := self._promise_of(search)) > -inf:
            heapq.heappush(self._heap, (-own, arrival, search))

    def _pop(self) -> tuple[int, S]:
        return heapq.heappop(self._heap)[1:]

    def _has_leader(self) -> bool:
        """Send back those at the front whose promise has fallen."""
        while self._heap:
            negated, arrival, search = self._heap[0]
            if self._promise_of(search) >= -negated - self._tolerance:
                return True
            self._pop()
            self._push(search, arrival)
        return False

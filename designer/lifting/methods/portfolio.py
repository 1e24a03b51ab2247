"""Share work between lifting methods, and between threads, in a way that repeats."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import inf, log
from typing import Generic, TypeVar

import numpy as np

from ...running.sharing import Rota, promise
from ...solvers.budget import Budget
from ...solvers.race import run_all
from .method import WORK_PER_EFFORT, Method, Sized

Found = TypeVar("Found", bound=Sized)
MethodFactory = Callable[[np.random.Generator], Method[Found]]

_ROUND_WORK = 0.1 * WORK_PER_EFFORT
_FIRST_TURN = 0.003 * WORK_PER_EFFORT
# A method whose best z is 10% above the leader's gets a tenth of its time.
_GREED = 24
_WORST_HANDICAP = 1.2


class _Thread(Generic[Found]):
    """One copy of every method. Threads share only the best z of each, between rounds."""

    def __init__(self, factories: Sequence[MethodFactory[Found]], rng: np.random.Generator) -> None:
        self.methods = [factory(rng) for factory in factories]
        self.spent = [_FIRST_TURN] * len(factories)
        self.total = 0.0

    def run_round(
        self, lowest: int, ceilings: list[int], budget: Budget
    ) -> list[tuple[int, Found]]:
        found, left = [], _ROUND_WORK
        while left > 0 and not budget.expired and min(self.spent) < inf and min(ceilings) > lowest:
            for i, method in enumerate(self.methods):
                if method.steady_share:
                    ceilings[i] = min(ceilings)
            worst = _WORST_HANDICAP * min(ceilings)
            index = Rota(partial(self._promise, ceilings, worst), range(len(ceilings))).take()
            # A method far behind the leader aims straight below it: catching up gains nothing.
            stop = ceilings[index] if ceilings[index] <= worst else int(worst)
            turn = min(self.spent[index], max(left, _FIRST_TURN))
            spent, shifts = self.methods[index].advance(range(lowest, stop), turn)
            self.spent[index] += spent
            left -= spent if spent < inf else 0
            if shifts is not None:
                ceilings[index] = shifts.size
                found.append((index, shifts))
        self.total += _ROUND_WORK - min(left, 0)
        return found

    def _promise(self, ceilings: list[int], worst: float, index: int) -> float:
        log_odds = -_GREED * log(min(ceilings[index], worst))
        return promise(self.methods[index].steady_share or 1, log_odds, self.spent[index])


def descend(
    factories: Sequence[MethodFactory[Found]], sizes: range, seed: int, threads: int, budget: Budget
) -> Iterator[tuple[float, Found | None]]:
    """After each round, yield the busiest thread's work so far and the round's best lift."""
    workers = [_Thread(factories, np.random.default_rng([seed, i])) for i in range(threads)]
    ceilings = [sizes.stop] * len(factories)
    while factories and min(ceilings) > sizes.start and any(min(w.spent) < inf for w in workers):
        budget.check()
        rounds = run_all(
            [partial(w.run_round, sizes.start, list(ceilings), budget) for w in workers]
        )
        found = [entry for entries in rounds for entry in entries]
        for index, shifts in found:
            ceilings[index] = min(ceilings[index], shifts.size)
        yield (
            max(w.total for w in workers),
            min((shifts for _, shifts in found), key=lambda s: s.size, default=None),
        )

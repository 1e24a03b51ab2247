"""Decide one value of n2, any value, or the largest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

from ..models.checker import confirmed
from ..models.irregular import AnyParameters, IrregularParameters
from ..models.protograph import Protograph
from ..running.cluster import Workers
from ..running.run import Run
from ..solvers.problem import Status
from ..solvers.race import first_answer
from .answer import Answer
from .joining import joined
from .strategies.exhaustive import ExhaustiveStrategy
from .strategies.irregular import IrregularStrategy
from .strategies.regular import Strategy

AnyStrategy = Strategy | IrregularStrategy | ExhaustiveStrategy


@dataclass
class Decision:
    """What is known so far. It is filled in place, so that a cut-off run loses nothing.

    `values` are those of n2. An irregular model can leave n2 open, and that is the value None.
    `workers` serve the exhaustive back end, in place of the run's threads.
    """

    parameters: AnyParameters
    values: Sequence[int | None]
    findings: dict[int | None, Answer] = field(default_factory=dict)
    found: Protograph | None = None
    exhausted: bool = False
    workers: Workers | None = None

    @property
    def shown(self) -> int | None:
        """The value that gave the protograph, or else the first."""
        if self.found is not None and self.found.n2 in self.values:
            return self.found.n2
        return self.values[0]

    def undecided(self) -> list[int | None]:
        """The open values that are preferred to the best one found."""
        end = self.values.index(self.shown) if self.found else len(self.values)
        return [n2 for n2 in self.values[:end] if n2 not in self.findings]

    def record(self, n2: int | None, answer: Answer) -> None:
        if answer.matrix is not None:
            protograph = confirmed(answer.matrix, self.parameters.with_n2(n2))
            self.findings[n2], self.found = answer, protograph
        else:
            self.findings[n2] = answer


def decide(
    decision: Decision,
    backend: str,
    order: int | None,
    run: Run,
    *,
    best: bool = False,
    rounds: float = inf,
) -> None:
    """Give the open values one round at a time. Without `best`, the first protograph ends it.

    Feasibility need not be monotone in n2, so no verdict is carried from one value to another.
    """
    search = _Search(decision, backend, order, run)
    while decision.undecided() and rounds > 0:
        rounds, search.has_tried = rounds - 1, False
        if best:
            search.climb()
        elif any(search.finds(n2) for n2 in decision.undecided()):
            return
        if not search.has_tried:
            decision.exhausted = bool(decision.undecided())
            return


class _Search:
    """One strategy for each value of n2, and the rounds that each has had."""

    def __init__(self, decision: Decision, backend: str, order: int | None, run: Run) -> None:
        self._decision, self._backend, self._order, self._run = decision, backend, order, run
        self._strategies: dict[int | None, AnyStrategy] = {}
        self._rounds: Counter[int | None] = Counter()
        self._passes = 0
        self.has_tried = False

    def climb(self) -> None:
        """One pass toward the largest n2. It secures an answer, and then narrows what is open."""
        self._passes += 1
        ladder = self._decision.undecided()[::-1]
        if self._decision.found is None:
            lowest = next((n2 for n2 in ladder if self._counting_allows(n2)), None)
            if lowest is None:
                return
            self._finds_better(lowest)
        # The largest value that counting allows is feasible more often than not.
        ladder = [n2 for n2 in self._decision.undecided() if self._is_due(n2)]
        highest = next((n2 for n2 in ladder if self._counting_allows(n2)), None)
        if highest is not None and self._passes == 1:
            self._finds_better(highest)
        # Bisect, as if feasibility were monotone; the first value is the largest.
        while ladder := [n2 for n2 in ladder if self._is_due(n2)]:
            middle = len(ladder) // 2
            if self._finds_better(ladder[middle]):
                ladder = ladder[:middle]
            elif ladder[middle] not in self._decision.findings:
                ladder = ladder[middle + 1 :]
        # Since it need not be, every value gets its rounds, but those far up get them later.
        for steps_up, n2 in enumerate(self._decision.undecided()[::-1]):
            lag = steps_up.bit_length()
            self.has_tried |= self._passes <= lag
            if self._is_due(n2) and self._rounds[n2] + lag < self._passes:
                self._finds_better(n2)

    def _is_due(self, n2: int | None) -> bool:
        return n2 in self._decision.undecided() and self._rounds[n2] < self._passes

    def _finds_better(self, n2: int | None) -> bool:
        is_found = self.finds(n2)
        if is_found:
            self._run.progress(f"found n2 = {n2}")
        return is_found

    def _counting_allows(self, n2: int | None) -> bool:
        if n2 not in self._strategies:
            self._strategies[n2] = self._new_strategy(self._decision.parameters.with_n2(n2))
            if answer := self._strategies[n2].count(self._run.budget):
                self._decision.record(n2, answer)
        return n2 not in self._decision.findings

    def finds(self, n2: int | None) -> bool:
        """Give this value its next round."""
        if not self._counting_allows(n2):
            return False
        run = self._run
        self._rounds[n2] += 1
        for batch in self._strategies[n2].next_round():
            self.has_tried = True
            if answer := first_answer(batch, run.budget, run.threads):
                if self._order is None:
                    answer = joined(answer, self._decision.parameters, run.budget)
                self._decision.record(n2, answer)
                return answer.status is Status.FEASIBLE
            run.budget.check()
        return False

    def _new_strategy(self, parameters: AnyParameters) -> AnyStrategy:
        backend, run = self._backend, self._run
        if backend == "exhaustive":
            workers = self._decision.workers or Workers(run.threads)
            return ExhaustiveStrategy(parameters, workers, run.progress)
        if isinstance(parameters, IrregularParameters):
            return IrregularStrategy(parameters, backend, run.seed)
        return Strategy(parameters, backend, self._order, run.seed)

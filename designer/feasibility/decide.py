"""Decide one value of n2, any value, or the largest."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

from ..models.checker import confirmed
from ..models.irregular import AnyParameters, IrregularParameters
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.problem import Status
from ..solvers.race import first_answer
from .answer import Answer
from .irregular_strategy import IrregularStrategy
from .joining import joined
from .strategy import Strategy


@dataclass
class Decision:
    """What is known so far. It is filled in place, so that a cut-off run loses nothing.

    `values` are those of n2. An irregular model can leave n2 open, and that is the value None.
    """

    parameters: AnyParameters
    values: Sequence[int | None]
    findings: dict[int | None, Answer] = field(default_factory=dict)
    found: Protograph | None = None
    exhausted: bool = False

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
    """Give every open value one round at a time, in order of preference.

    Feasibility need not be monotone in n2, so no verdict is carried from one value to another.
    Without `best`, the first protograph ends the search.
    """
    strategies: dict[int | None, Strategy | IrregularStrategy] = {}
    while decision.undecided() and rounds > 0:
        tried, rounds = False, rounds - 1
        for n2 in decision.undecided():
            answer = None
            if n2 not in strategies:
                strategies[n2] = _strategy(
                    decision.parameters.with_n2(n2), backend, order, run.seed
                )
                answer = strategies[n2].count(run.budget)
            for batch in [] if answer else strategies[n2].next_round():
                tried = True
                if answer := first_answer(batch, run.budget, run.threads):
                    break
                run.budget.check()
            if answer:
                if order is None:
                    answer = joined(answer, decision.parameters, run.budget)
                decision.record(n2, answer)
                if answer.status is Status.FEASIBLE:
                    if not best:
                        return
                    run.progress(f"found n2 = {n2}")
                    break
        if not tried:
            decision.exhausted = True
            return


def _strategy(
    parameters: AnyParameters, backend: str, order: int | None, seed: int
) -> Strategy | IrregularStrategy:
    if isinstance(parameters, IrregularParameters):
        return IrregularStrategy(parameters, backend, seed)
    return Strategy(parameters, backend, order, seed)

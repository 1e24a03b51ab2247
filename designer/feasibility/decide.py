"""Decide one value of n2, any value, or the largest."""

from dataclasses import dataclass, field
from math import inf

from ..models.checker import confirmed_in_block_order
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running import Run
from ..solvers.problem import Status
from ..solvers.race import first_answer
from .answer import Answer
from .joining import joined
from .strategy import Strategy


@dataclass
class Decision:
    """What is known so far. It is filled in place, so that a cut-off run loses nothing."""

    parameters: Parameters
    values: list[int]
    findings: dict[int, Answer] = field(default_factory=dict)
    found: Protograph | None = None
    exhausted: bool = False

    def undecided(self) -> list[int]:
        """The open values that are preferred to the best one found."""
        end = self.values.index(self.found.n2) if self.found else len(self.values)
        return [n2 for n2 in self.values[:end] if n2 not in self.findings]

    def record(self, n2: int, answer: Answer) -> None:
        if answer.matrix is not None:
            protograph = confirmed_in_block_order(answer.matrix, self.parameters.with_n2(n2))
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
    strategies: dict[int, Strategy] = {}
    while decision.undecided() and rounds > 0:
        tried, rounds = False, rounds - 1
        for n2 in decision.undecided():
            answer = None
            if n2 not in strategies:
                strategies[n2] = Strategy(decision.parameters.with_n2(n2), backend, order, run.seed)
                answer = strategies[n2].count(run.budget)
            for batch in [] if answer else strategies[n2].next_round():
                tried = True
                if answer := first_answer(batch, run.budget, run.threads):
                    break
                run.budget.check()
            if answer:
                if order is None:
                    answer = joined(answer, decision.parameters.girth, run.budget)
                decision.record(n2, answer)
                if answer.status is Status.FEASIBLE:
                    if not best:
                        return
                    run.progress(f"found n2 = {n2}")
                    break
        if not tried:
            decision.exhausted = True
            return

"""The ordered search on its own: rounds of it, each with twice the work."""

from functools import partial

from ...findings.existence import Shortage
from ...models.counting import scarce_resource
from ...models.irregular import AnyParameters, IrregularParameters
from ...running.cluster import Workers
from ...running.run import Progress
from ...solvers.budget import Budget
from ..answer import Answer, Attempt
from ..exhaustive.attempts import ExhaustiveAttempt
from .irregular import count_irregular

_FIRST_WORK = 0.05


def simple_count(parameters: AnyParameters) -> Answer | None:
    """The counts that every back end gets."""
    if isinstance(parameters, IrregularParameters):
        return count_irregular(parameters)
    scarce = scarce_resource(parameters)
    return Answer(Shortage(scarce, scarce.fixed)) if scarce else None


class ExhaustiveStrategy:
    def __init__(self, parameters: AnyParameters, workers: Workers, progress: Progress) -> None:
        self.parameters, self._work = parameters, _FIRST_WORK / 2
        which = "" if parameters.n2 is None else f"n2 = {parameters.n2}: "
        self._attempt = ExhaustiveAttempt(parameters, workers, lambda line: progress(which + line))

    def count(self, _budget: Budget) -> Answer | None:
        return simple_count(self.parameters)

    def next_round(self) -> list[list[Attempt]]:
        self._work *= 2
        return [[partial(self._attempt.decide, self._work)]]

"""What one attempt says of one parameter set, before it has been checked."""

from collections.abc import Callable
from dataclasses import dataclass

from ..findings.base import Verdict
from ..models.arrays import Array
from ..solvers.budget import Budget
from ..solvers.problem import Status


@dataclass(frozen=True)
class Answer:
    """`encoding` names the model that gave it, if a solver did."""

    verdict: Verdict
    matrix: Array | None = None
    encoding: str | None = None

    @property
    def status(self) -> Status:
        return self.verdict.status

    @property
    def method(self) -> str:
        return self.verdict.method


Attempt = Callable[[Budget], Answer | None]

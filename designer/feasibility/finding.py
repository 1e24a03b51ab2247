"""A verdict on one parameter set, before it has been checked."""

from collections.abc import Callable
from dataclasses import dataclass

from ..models.arrays import Array
from ..solvers.budget import Budget
from ..solvers.problem import Status


@dataclass(frozen=True)
class Finding:
    status: Status
    method: str
    reason: str
    matrix: Array | None = None
    encoding: str | None = None


Attempt = Callable[[Budget], Finding | None]

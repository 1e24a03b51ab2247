"""What every encoding offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from designer.solvers.budget import Budget
from designer.solvers.problem import Problem

from ..arrays import Array
from ..irregular import AnyParameters

P = TypeVar("P", bound=AnyParameters)


class Encoding(ABC, Generic[P]):
    """A problem whose solutions are the protographs with no inevitable cycle below min(girth, 16).

    Longer patterns are removed one at a time with `exclude`.
    """

    name: str

    def __init__(self, parameters: P, budget: Budget) -> None:
        self.parameters = parameters
        self.problem = Problem()
        self.budget = budget

    @abstractmethod
    def decode(self, values: Sequence[int]) -> Array:
        """The matrix of a solution."""

    @abstractmethod
    def exclude(self, matrix: Array, cells: Iterable[tuple[int, int]]) -> None:
        """Forbid these non-zero cells of a decoded matrix to appear together again."""

    @abstractmethod
    def legend(self) -> dict[int, str]:
        """What each variable of the answer means, for users of an exported model."""

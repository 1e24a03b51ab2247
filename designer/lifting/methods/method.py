"""What the lifting methods have in common."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

from ...findings.lifts import Origin
from ...models.arrays import Array

# Work is counted in table updates, so that a run repeats. This many are an effort of 1.
WORK_PER_EFFORT = 1.3e9


@dataclass(frozen=True)
class Shifts:
    """A lift that has not been checked yet. `values` follows Protograph.edges()."""

    z: int
    values: Array
    origin: Origin

    @property
    def size(self) -> int:
        return self.z


class Sized(Protocol):
    @property
    def size(self) -> int:
        """What is minimised: z, or the length where protographs of several widths compete."""


Found = TypeVar("Found", bound=Sized, covariant=True)


class Method(Protocol[Found]):
    # Most methods work their way down from their own best z, and are judged by it. One whose finds
    # come in leaps aims below the leader's instead, and keeps this multiple of the leader's work.
    @property
    def steady_share(self) -> float | None: ...

    def advance(self, sizes: range, work: float) -> tuple[float, Found | None]:
        """Look for a lift whose size is in `sizes`, for about this much work.

        Returns the work spent, which is infinite when the method has nothing left to try.
        """

"""The complete search that goes through all 2^k codewords."""

from dataclasses import dataclass

from ...codes.code import Code
from ...models.arrays import Array
from ...solvers.budget import Budget
from .searches import PartDone, finished_part, new_haul
from .sums_kernel import offer_every_sum

MAX_ENUMERATED_K = 60  # words are numbered in 64 bits
_MACHINE_WORDS_PER_CALL = 20_000_000
_EFFORT_PER_MACHINE_WORD = 1.5e-9  # as timed


@dataclass(frozen=True)
class Enumeration:
    """`rows` is a packed generator matrix."""

    code: Code
    rows: Array
    heaviest: int
    name = "enumeration"

    @property
    def effort(self) -> float:
        k, width = self.rows.shape
        return 2**k * width * _EFFORT_PER_MACHINE_WORD

    def search(self, part: int, parts: int, most_effort: float, budget: Budget) -> PartDone:
        k, width = self.rows.shape
        start, stop = max(1, 2**k * part // parts), 2**k * (part + 1) // parts
        haul, step = new_haul(self.code, self.heaviest), _MACHINE_WORDS_PER_CALL // width
        for first in range(start, stop, step):
            budget.check()
            offer_every_sum(self.rows, first, min(first + step, stop), haul)
        return finished_part(self.code, haul, self.effort / parts)

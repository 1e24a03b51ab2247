"""The complete search of Brouwer and Zimmermann, with the symmetry of the circulants.

See Grassl, "Searching for Linear Codes with Large Minimum Distance" (2006). Summing up to t rows of
a systematic generator matrix gives every word with at most t ones in its information set. The z
rotations of that set are information sets too, and need no search of their own. So a word of which
no rotation was met has more than t ones in each of them, and that forces a weight.
"""

from dataclasses import dataclass
from math import comb
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from ...codes.code import Code
from ...codes.matrix.dense import Generator, generator, packed, unpacked
from ...models.arrays import Array
from ...solvers.budget import Budget
from ..clusters_kernel import Share
from .searches import PartDone, finished_part, new_haul
from .sums_kernel import FINISHED, SIZE, Cursor, Tails, offer_short_sums

_TAIL = 2  # the rows in one
_MOST_SETS = 16
_HEADS_PER_PART = 50  # their sizes differ widely, and this many even that out
_STEPS_PER_CALL = 50_000_000
_EFFORT_PER_STEP = 6e-10  # as timed


class Matrix(NamedTuple):
    """A generator matrix with a last row of zeros, as sums_kernel.py takes it."""

    information: Array
    rows: Array
    leads: Array
    tails: Tails

    @classmethod
    def of(cls, code: Code, systematic: Generator) -> "Matrix":
        k, is_sent = len(systematic.rows), code.transmitted()
        rows = np.pad(systematic.rows, [(0, 1), (0, 0)])
        sent_parity = np.setdiff1d(np.flatnonzero(is_sent), systematic.information)
        # The bits of one block can all be zero in many words, so the lead takes some of each.
        lead_bits = sent_parity[np.argsort(sent_parity % code.z, kind="stable")[:64]]
        leads = np.zeros(k + 1, np.uint64)
        if len(lead_bits):
            leads = packed(np.ascontiguousarray(unpacked(rows, code.n)[:, lead_bits]))[:, 0].copy()
        first, second = np.triu_indices(k + 1, 1)
        starts = np.searchsorted(first, np.arange(k + 1))
        unsent = int((~is_sent[systematic.information]).sum())
        tails = Tails(first.copy(), second.copy(), leads[first] ^ leads[second], starts, unsent)
        return cls(systematic.information, rows, leads, tails)


def spread_generators(code: Code, budget: Budget) -> list[Generator]:
    """Enough to cover the bits. Each takes its information from the blocks least covered so far."""
    rng = np.random.default_rng(0)  # a resumed proof must get the same matrices
    blocks, is_sent = np.arange(code.n) // code.z, code.transmitted()
    covered, found = np.zeros(code.L, np.int64), list[Generator]()
    while len(found) < _MOST_SETS and covered.sum() <= code.sent:
        turn_in_block = rng.permuted(np.tile(np.arange(code.z), (code.L, 1)), axis=1).ravel()
        keys = rng.random(code.n), -(covered[blocks] + turn_in_block), is_sent
        found.append(generator(code, np.lexsort(keys), budget))
        if not len(found[-1].rows):
            break
        covered += np.bincount(blocks[found[-1].information], minlength=code.L)
    return found


def least_weight_unmet(code: Code, matrices: tuple[Matrix, ...], most_rows: int) -> int:
    """A word of which no rotation is a sum of `most_rows` rows of some matrix weighs this or more.

    Count its ones in every rotation of every information set. A one in block l is counted once for
    each information bit of that block, so the fewest ones that give the count lie in the blocks
    with the most information bits.
    """
    information = np.concatenate([matrix.information for matrix in matrices])
    times_counted = np.bincount(information // code.z, minlength=code.L)
    needed = len(matrices) * code.z * (most_rows + 1)
    needed -= code.z * int(times_counted[list(code.punctured)].sum())  # these add no weight
    if needed <= 0:
        return 0
    of_sent_bits = np.repeat(times_counted, code.z)[code.transmitted()]
    counts = np.cumsum(np.sort(of_sent_bits)[::-1])
    return int(np.searchsorted(counts, needed)) + 1


@dataclass(frozen=True)
class ShortSums:
    code: Code
    matrices: tuple[Matrix, ...]
    most_rows: int
    heaviest: int

    @classmethod
    def cheapest(cls, code: Code, matrices: list[Matrix], weight: int, limit: int) -> "ShortSums":
        """It searches up to `weight`, and on toward `limit` as far as that costs nothing."""
        k, plans = len(matrices[0].information), []
        for count in range(1, len(matrices) + 1):
            used, most_rows = tuple(matrices[:count]), _TAIL
            while most_rows < k and least_weight_unmet(code, used, most_rows) <= weight:
                most_rows += 1
            reach = limit if most_rows >= k else least_weight_unmet(code, used, most_rows) - 1
            plans.append(cls(code, used, most_rows, min(reach, limit)))
        return min(plans, key=lambda plan: len(plan.matrices) * _sums_up_to(k, plan.most_rows))

    @property
    def name(self) -> str:
        return "information sets"

    @property
    def effort(self) -> float:
        k, width = len(self.matrices[0].information), self.matrices[0].rows.shape[1]
        lead_bits = int(np.clip(self.code.sent - k, 1, 64))
        pass_the_lead = bdtr(np.clip(self.heaviest - self.most_rows, 0, lead_bits), lead_bits, 0.5)
        steps = _sums_up_to(k + 1, self.most_rows) * (1 + pass_the_lead * (2 * width + 4))
        steps += 20 * _sums_up_to(k, self.most_rows - _TAIL)
        return float(len(self.matrices) * steps * _EFFORT_PER_STEP)

    def search(self, part: int, parts: int, most_effort: float, budget: Budget) -> PartDone:
        k, longest_head = len(self.matrices[0].information), self.most_rows - _TAIL
        depth = 0
        while depth < longest_head and comb(k, depth) < _HEADS_PER_PART * parts:
            depth += 1
        haul, share, steps = new_haul(self.code, self.heaviest), Share(depth, part, parts), 0
        for _, rows, leads, tails in self.matrices:
            cursor = Cursor(
                state=np.zeros(2, np.int64),
                chosen=np.zeros(longest_head, np.int64),
                sums=np.zeros((longest_head + 1, rows.shape[1]), np.uint64),
                leads=np.zeros(longest_head + 1, np.uint64),
            )
            while cursor.state[SIZE] != FINISHED:
                budget.check()
                left = offer_short_sums(rows, leads, tails, cursor, share, haul, _STEPS_PER_CALL)
                steps += _STEPS_PER_CALL - left
        return finished_part(self.code, haul, steps * _EFFORT_PER_STEP)


def _sums_up_to(k: int, rows: int) -> float:
    return float(min(sum(comb(k, size) for size in range(rows + 1)), 10**100))

"""How much harm a cycle does, by how poorly it connects to the rest of the graph.

The bits of a cycle back each other up in an error, and only the channel and their other checks
can put them right. So each column on a cycle adds to its *strength*: some for being sent, and
more for its further checks. This refines the ACE of Tian, Jones, Villasenor and Wesel, "Selective
Avoidance of Cycles in Irregular LDPC Code Construction" (2004). A cycle
counts as exp(-strength), and a lift's harm is the sum over the cycles that it closes.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ...models.arrays import Array
from ...models.protograph import Protograph
from ...solvers.budget import Budget
from ..members import Part
from ..walks.forms import Forms, cheap_walk_forms

_UNIT = 20  # strengths are listed in twentieths
# A check with a column of degree 1 can never say more than that column's channel does.
_WEAK_CHECK = 0.5
_LONGEST_WALK = 32
# Rows that no member uses serve only a longer transmission, so they must not outweigh any member.
_SHARE_OF_THE_UNUSED = 0.1


class Strengths(NamedTuple):
    """What a column adds to a cycle: for its channel, and for each doubling of its other checks."""

    sent: float
    punctured: float
    checks: float


# Near the best found for Wi-Fi's protograph and for two punctured ones. Giving a punctured column
# half the strength of a sent one cost a third more errors. Searches take these in turn, for
# variety.
STRENGTHS = (Strengths(2.1, 1.8, 1.3), Strengths(2.7, 2.2, 1.3), Strengths(1.7, 1.5, 1.5))


@dataclass(frozen=True)
class HarmfulCycles:
    """The most harmful closed walks, as forms, each with its harm should its form vanish."""

    forms: Forms
    harm: Array

    @classmethod
    def none(cls, edges: int) -> "HarmfulCycles":
        """With these, every lift of the girth is as good as any other."""
        return cls(Forms((0, edges), dtype=np.int8), np.zeros(0))

    def of_lift(self, shifts: Array, z: int) -> float:
        return float(self.harm[self.forms @ shifts % z == 0].sum())

    def padded(self, shifts: Array, z: int) -> float:
        """With a little added, so that lifts that close none of these cycles still have a ratio."""
        return self.of_lift(shifts, z) + 10 * float(self.harm.min(initial=1.0))


def edge_strengths(protograph: Protograph, model: Strengths) -> Array:
    """What a column adds to a cycle, shared between the two edges that the cycle uses."""
    rows, columns = protograph.edges()
    degrees = protograph.matrix.sum(axis=0)
    is_weak = protograph.matrix[:, degrees == 1].sum(axis=1) > 0
    help_of_edge = np.where(is_weak[rows], _WEAK_CHECK, 1.0)
    help_of_column = np.bincount(columns, help_of_edge, protograph.L)[columns]
    further = np.log2(1 + np.maximum(help_of_column - 2 * help_of_edge, 0))
    channel = np.where(np.isin(columns, protograph.punctured), model.punctured, model.sent)
    return np.rint(_UNIT * (channel + model.checks * further) / 2).astype(np.int64)


def harmful_cycles(
    protograph: Protograph, most: int, budget: Budget, model: Strengths = STRENGTHS[0]
) -> HarmfulCycles:
    """Up to `most` walks: all those below the greatest strength that allows."""
    strengths = edge_strengths(protograph, model)
    listed = Forms((0, len(strengths)), dtype=np.int8), np.zeros(0)
    dearest, step = 0, 2 * _UNIT
    while step >= _UNIT // 4 and dearest < _LONGEST_WALK * strengths.max(initial=0):
        budget.check()
        if more := cheap_walk_forms(protograph, strengths, dearest + step, _LONGEST_WALK, most):
            listed, dearest = more, dearest + step
            if 2 * len(listed[1]) > most:
                break
        else:
            step //= 2
    forms, strength = listed
    avoidable = np.diff(forms.indptr) > 0
    return HarmfulCycles(
        scipy.sparse.csr_array(forms[avoidable]), np.exp(-strength[avoidable] / _UNIT)
    )


def harmful_cycles_of_parts(
    mother: Protograph, parts: list[Part], most: int, budget: Budget, model: Strengths
) -> HarmfulCycles:
    """The cycles of each part with the same harm in all, and with less those of the whole."""
    shares = {Part.all_of(mother): _SHARE_OF_THE_UNUSED} | dict.fromkeys(parts, 1.0)
    forms, harms = [], []
    for part, share in shares.items():
        own = harmful_cycles(part.of_protograph(mother), most // len(shares), budget, model)
        in_mother = part.edges_in(mother)[own.forms.indices]
        shape = len(own.harm), int(mother.matrix.sum())
        forms.append(Forms((own.forms.data, in_mother, own.forms.indptr), shape=shape))
        harms.append(share * own.harm / own.harm.sum())
    return HarmfulCycles(scipy.sparse.vstack(forms, "csr"), np.concatenate(harms))

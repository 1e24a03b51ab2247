"""Algorithm 1 of the paper: edge i of column l gets the shift r_i·m_l, one column at a time.

As printed it can dead-end, on a walk whose sum is already zero and whose net coefficient in the
current column is zero too. Here each walk is tested at the last column where it is not.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from ...findings.lifts import GreedySizes
from ...models.arrays import Array
from ...models.protograph import Protograph
from ...solvers.budget import Budget
from ..parity import SplitForms
from ..walks.forms import Forms

_LARGEST_SUM = 200_000_000


@dataclass(frozen=True)
class GreedyLift:
    shifts: Array
    sizes: GreedySizes


def ruler(count: int) -> list[int]:
    """The paper's r_i: each step is the smallest difference not yet present.

    >>> ruler(6)
    [0, 1, 3, 7, 12, 20]
    """
    marks, differences, step = [0], set[int](), 1
    while len(marks) < count:
        while step in differences:
            step += 1
        marks.append(marks[-1] + step)
        differences |= {marks[-1] - mark for mark in marks}
    return marks


def greedy_lift(
    protograph: Protograph, forms: Forms, rng: np.random.Generator, budget: Budget,
    split: SplitForms | None = None,
) -> GreedyLift | None:  # fmt: skip
    """None if the shifts outgrow any code that could be stored.

    With `split`, only the columns before the kept ones get an m, and no settled sum may be zero.
    """
    _, columns = protograph.edges()
    width, open_forms, constants = protograph.L, forms, np.zeros(forms.shape[0], np.int64)
    if split is not None:
        columns, width = columns[: split.kept.free_edges], protograph.L - protograph.J
        open_forms, constants = split.forms, split.constants
    edges = np.arange(len(columns))
    places = edges - np.searchsorted(columns, columns)
    marks = np.array(ruler(int(places.max(initial=0)) + 1))[places]
    spread = scipy.sparse.csr_array((marks, (edges, columns)), (len(edges), width))
    system = open_forms @ spread
    system.eliminate_zeros()
    by_column = bool(np.diff(system.indptr).all())
    if not by_column:
        system = open_forms.astype(np.int64)
    values = _choose_in_order(system, constants, rng, budget)
    if values is None:
        return None
    shifts = spread @ values if by_column else values
    if split is not None:
        shifts = split.kept.after(shifts)
    sums = np.abs(forms @ shifts)
    z_min = int(sums.max(initial=0)) + 1
    m = values.tolist() if by_column else None
    return GreedyLift(shifts, GreedySizes(m, z_min, _smallest_non_divisor(sums, z_min, budget)))


def _choose_in_order(
    system: Forms, constants: Array, rng: np.random.Generator, budget: Budget
) -> Array | None:
    system.sort_indices()
    last_entry = system.indptr[1:] - 1
    last = system.indices[last_entry]
    order = np.argsort(last, kind="stable")
    bounds = np.searchsorted(last[order], np.arange(system.shape[1] + 1))
    values = np.zeros(system.shape[1], np.int64)
    for variable in range(system.shape[1]):
        budget.check()
        tested = order[bounds[variable] : bounds[variable + 1]]
        if len(tested):
            offsets = system[tested] @ values + constants[tested]
            slopes = system.data[last_entry[tested]]
            if np.abs(offsets).max() > _LARGEST_SUM:
                return None
            values[variable] = _best_value(offsets, slopes, rng)
    return values


def _best_value(offsets: Array, slopes: Array, rng: np.random.Generator) -> int:
    """The m that keeps every offset + slope·m non-zero, with the smallest largest magnitude."""
    quotients, remainders = np.divmod(-offsets, slopes)
    banned = np.unique(quotients[remainders == 0])
    lines = [
        (int(extreme(offsets[slopes == slope])), int(slope))
        for slope in np.unique(slopes)
        for extreme in (np.min, np.max)
    ]

    def largest(m: int) -> int:
        return max(abs(offset + slope * m) for offset, slope in lines)

    # `largest` is strictly V-shaped, so the answer is the nearest allowed value to its bottom.
    high = int(np.abs(offsets).max()) + 1
    low = -high
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if largest(middle) <= largest(middle + 1) else (middle + 1, high)
    reach = np.arange(len(banned) + 1)
    nearest = [int(side[np.isin(side, banned).argmin()]) for side in (low - reach, low + 1 + reach)]
    return min(rng.permutation(nearest).tolist(), key=largest)


def _smallest_non_divisor(sums: Array, z_min: int, budget: Budget) -> int:
    if z_min > _LARGEST_SUM:
        return z_min
    occurs = np.zeros(z_min, np.bool_)
    occurs[sums] = True
    for z in np.flatnonzero(~occurs[1:]) + 1:
        budget.check()
        if not occurs[::z].any():
            return int(z)
    return z_min

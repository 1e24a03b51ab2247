"""The loop of the annealer for girth 16: move one edge of a plain column at a time.

`rows[c]` lists the rows of plain column c. The doubled columns don't move. Every pair of rows has
room for one column, but two columns may be *twinned* on a pair of plain rows, as one 4-cycle, if
none of its four edges lies on another. `twins[c, slot]` then holds the other column and the
pair's other row, and otherwise starts with -1.

    room[r]           the edges that row r still lacks
    meetings[r, s]    the plain columns through both, and `owners[r, s]` the XOR of their numbers
    bonds[r]          the hubs of a doubled row, or the doubled rows of a hub; it ends at -1
    harm[r, s]        the faults that one more plain column through both would add by closing a
                      6-cycle on a double edge, or by meeting them where a doubled column does
"""

from typing import Any, NamedTuple

import numpy as np

from ..jit import inlined, kernel, random_below, random_unit
from ..models.arrays import Array

# Costs are in quarters of a fault, so that a twinning can earn a fraction of one.
QUARTERS = 4
_BARRED = 12 * QUARTERS


class State(NamedTuple):
    rows: Array
    twins: Array
    room: Array
    meetings: Array
    owners: Array
    bonds: Array
    harm: Array


@inlined
def _meet(
    meetings: Array, owners: Array, bonds: Array, harm: Array, column: int, row: int, other: int,
    sign: int,
) -> int:  # fmt: skip
    """Add or take away one meeting, and return the change in faults."""
    before = meetings[row, other]
    change = sign * (harm[row, other] + (before > (sign < 0)))
    for side in range(2):
        one, two = row if side else other, other if side else row
        meetings[one, two] = before + sign
        owners[one, two] ^= column
        for i in range(bonds.shape[1]):
            partner = bonds[one, i]
            if partner < 0:
                break
            if partner != two:
                harm[partner, two] += sign
                harm[two, partner] += sign
    return change


@inlined
def _slot_of(rows: Array, column: int, row: int) -> int:
    slot = 0
    while rows[column, slot] != row:
        slot += 1
    return slot


@inlined
def _is_free(rows: Array, twins: Array, column: int, row: int, other: int) -> bool:
    return (
        twins[column, _slot_of(rows, column, row), 0] < 0
        and twins[column, _slot_of(rows, column, other), 0] < 0
    )


@inlined
def _twin(
    rows: Array, twins: Array, column: int, mate: int, row: int, other: int, is_made: bool
) -> None:
    for corner in range(4):
        one, two = column if corner < 2 else mate, mate if corner < 2 else column
        own, partner = row if corner % 2 else other, other if corner % 2 else row
        slot = _slot_of(rows, one, own)
        twins[one, slot, 0] = two if is_made else -1
        twins[one, slot, 1] = partner


@kernel
def anneal_steps(
    state: Any, first_plain: int, faults: int, beta: float, bonus: int, steps: int, random: Array
) -> tuple[int, int]:
    """Returns the final and the least faults. An edge not yet placed has the row -1."""
    rows, twins, room, meetings, owners, bonds, harm = state
    J, (columns, dv) = len(room), rows.shape
    boltzmann = np.exp(-beta / QUARTERS * np.arange(_BARRED + 1)).astype(np.float32)
    boltzmann[-1] = 0
    cost, cumulative, twin_with = (
        np.zeros(J, np.int32),
        np.zeros(J, np.float32),
        np.zeros(J, np.int32),
    )
    unplaced, least = (rows < 0).sum(), 2**30
    for _ in range(steps + unplaced):
        if unplaced:
            unplaced -= 1
            column, slot = divmod(unplaced, dv)
        elif faults == 0:
            break
        else:
            column, slot = divmod(random_below(random, columns * dv), dv)
            old = rows[column, slot]
            if twins[column, slot, 0] >= 0:
                _twin(
                    rows, twins, column, twins[column, slot, 0], old, twins[column, slot, 1], False
                )
                faults += 1
            faults -= room[old] < 0
            room[old] += 1
            for i in range(dv):
                if i != slot:
                    faults += _meet(meetings, owners, bonds, harm, column, old, rows[column, i], -1)
            rows[column, slot] = -1

        for row in range(J):
            cost[row], twin_with[row] = QUARTERS * (room[row] <= 0), -1
        for i in range(dv):
            other = rows[column, i]
            if other >= 0:
                for row in range(J):
                    cost[row] += QUARTERS * (harm[other, row] + (meetings[other, row] > 0))
                cost[other] = 1 << 24
        for i in range(dv):
            other = rows[column, i]
            if other >= first_plain and twins[column, i, 0] < 0:
                for row in range(first_plain, J):
                    # A row with another fault is seldom drawn, so it isn't worth the look.
                    is_open = (
                        (cost[row] <= 2 * QUARTERS)
                        & (meetings[other, row] == 1)
                        & (twin_with[row] < 0)
                    )
                    if is_open and _is_free(rows, twins, owners[other, row], row, other):
                        cost[row] -= QUARTERS + bonus
                        twin_with[row] = other
        floor, total = cost.min(), np.float32(0)
        for row in range(J):
            total += boltzmann[np.uint32(min(cost[row] - floor, _BARRED))]
            cumulative[row] = total
        threshold, new = random_unit(random) * total, 0
        for row in range(J):
            new += cumulative[row] <= threshold
        new = new if new < J else int(cost.argmin())

        rows[column, slot] = new
        if twin_with[new] >= 0:
            _twin(rows, twins, column, owners[twin_with[new], new], new, twin_with[new], True)
            faults -= 1
        room[new] -= 1
        faults += room[new] < 0
        for i in range(dv):
            if i != slot and rows[column, i] >= 0:
                faults += _meet(meetings, owners, bonds, harm, column, new, rows[column, i], 1)
        if not unplaced:
            least = min(least, faults)
    return faults, min(least, faults)

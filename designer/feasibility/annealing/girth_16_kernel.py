"""The breakout method of breakout_kernel.py on the rules for girth 16.

`rows[c]` lists the rows of plain column c, and the doubled columns don't move. A pair of rows has
room for one column, or none if the doubled columns bar it. But two columns may be *twinned* on a
pair of plain rows, as one 4-cycle, if none of its four edges lies on another.

A *fault* has a place in two J×J tables, and there its `excess` and its `weights`. The first table
has the pairs, with a row as its pair with itself. In the second, (i, s) says that row s meets both
doubled row i and a hub of i, which closes a 6-cycle on the double edge.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import inlined, kernel, random_below
from ...models.arrays import Array, Scalar
from .breakout_kernel import BARRED, HEAVIEST, MEMORY, ROW_BITS, TOLERANCE

# A 4-cycle leaves more pairs free. From 0 to 6 this made little difference.
_TWINNING_BONUS = 3

# The layers of `State.pairs`, each symmetric. OWNERS is the XOR of the plain columns through both
# rows. PRICE is the weighted excess that one more would add, and line J has that of an edge in each
# row. DISCOUNT is what twinning would take off the price.
MEETINGS, ROOM, OWNERS, PRICE, DISCOUNT = range(5)
# The layers of `State.faults`. PLACE is in the list of faults that have an excess.
EXCESS, WEIGHT, BASE_WEIGHT, PLACE, LIST = range(5)
# The fields of an edge in `State.edges`. MATE and PARTNER are the other column and row of its
# 4-cycle, and INDEX is its place in `State.columns_of` its row.
ROW, MATE, PARTNER, INDEX, MOVED_AT = range(5)


class State(NamedTuple):
    """`bonds[r]` lists a doubled row's hubs or a hub's doubled rows, and ends at -1.

    `totals` holds the faults in the list, their excess, and the steps so far.
    """

    edges: Array
    columns_of: Array
    pairs: Array
    faults: Array
    bonds: Array
    totals: Array
    first_plain: int


@inlined
def _add_excess(faults: Array, totals: Array, fault: int, change: Scalar) -> None:
    before = faults[EXCESS, fault]
    faults[EXCESS, fault] = before + change
    totals[1] += change
    if before == 0 and change > 0:
        faults[LIST, totals[0]], faults[PLACE, fault] = fault, totals[0]
        totals[0] += 1
    elif before > 0 and before + change == 0:
        totals[0] -= 1
        last = faults[LIST, totals[0]]
        faults[LIST, faults[PLACE, fault]], faults[PLACE, last] = last, faults[PLACE, fault]


@inlined
def _add(pairs: Array, layer: int, row: int, other: int, change: Scalar) -> None:
    pairs[layer, row, other] += change
    pairs[layer, other, row] = pairs[layer, row, other]


@inlined
def _slot_of(edges: Array, column: int, row: int) -> int:
    slot = 0
    while slot < edges.shape[1] and edges[column, slot, ROW] != row:
        slot += 1
    return slot


@kernel
def _change_pair(
    pairs: Array, faults: Array, totals: Array, row: int, other: int, room: Scalar, weight: Scalar
) -> None:
    """Add to the room or the weight of a pair, or of a row."""
    J = pairs.shape[1] - 1
    fault = min(row, other) * J + max(row, other)
    before, old_weight = pairs[ROOM, row, other], faults[WEIGHT, fault]
    _add(pairs, ROOM, row, other, room)
    faults[WEIGHT, fault] += weight
    _add_excess(faults, totals, fault, max(0, -before - room) - max(0, -before))
    change = (old_weight + weight) * (before + room <= 0) - old_weight * (before <= 0)
    if row == other:
        pairs[PRICE, J, row] += change
    else:
        _add(pairs, PRICE, row, other, change)


@kernel
def _weigh_six_cycle(pairs: Array, faults: Array, bonds: Array, fault: int, weight: Scalar) -> None:
    J = len(bonds)
    doubled, row = divmod(fault - J * J, J)
    faults[WEIGHT, fault] += weight
    for i in range(bonds.shape[1]):
        hub = bonds[doubled, i]
        if hub < 0:
            break
        if row not in (doubled, hub):
            _add(pairs, PRICE, doubled, row, weight * pairs[MEETINGS, hub, row])
            _add(pairs, PRICE, hub, row, weight * pairs[MEETINGS, doubled, row])


@kernel
def _offer_discount(
    edges: Array, pairs: Array, faults: Array, first_plain: int, row: int, other: int
) -> None:
    discount, J = 0, pairs.shape[1] - 1
    is_met_once = pairs[MEETINGS, row, other] == 1 and pairs[ROOM, row, other] == 0
    if is_met_once and min(row, other) >= first_plain:
        owner = pairs[OWNERS, row, other]
        mates = (
            edges[owner, _slot_of(edges, owner, row), MATE],
            edges[owner, _slot_of(edges, owner, other), MATE],
        )
        if max(mates) < 0:
            discount = faults[WEIGHT, min(row, other) * J + max(row, other)]
    pairs[DISCOUNT, row, other] = pairs[DISCOUNT, other, row] = discount


@kernel
def _twin(state: Any, column: int, mate: int, row: int, other: int, sign: Scalar) -> None:
    """Make a 4-cycle, or undo it."""
    edges, _, pairs, faults, _, totals, first_plain = state
    _change_pair(pairs, faults, totals, row, other, sign, np.int64(0))
    for one, two in ((column, mate), (mate, column)):
        for own, partner in ((row, other), (other, row)):
            slot = _slot_of(edges, one, own)
            edges[one, slot, MATE], edges[one, slot, PARTNER] = two if sign > 0 else -1, partner
    for one in (column, mate):
        for slot in range(edges.shape[1]):
            for earlier in range(slot):
                a, b = edges[one, slot, ROW], edges[one, earlier, ROW]
                if min(a, b) >= first_plain:
                    _offer_discount(edges, pairs, faults, first_plain, a, b)


@inlined
def _untwin(state: Any, column: int, slot: int) -> None:
    edges = state.edges
    if edges[column, slot, MATE] >= 0:
        mate, partner = edges[column, slot, MATE], edges[column, slot, PARTNER]
        _twin(state, column, mate, edges[column, slot, ROW], partner, np.int64(-1))


@kernel
def _place(state: Any, column: int, slot: int, row: int, sign: Scalar) -> None:
    """Put an edge into a row, or take it out."""
    edges, columns_of, pairs, faults, bonds, totals, first_plain = state
    J = len(bonds)
    # The row's own count of meetings is the length of its list.
    if sign > 0:
        edges[column, slot, ROW], edges[column, slot, INDEX] = row, pairs[MEETINGS, row, row]
        columns_of[row, pairs[MEETINGS, row, row]] = column
    else:
        last, index = columns_of[row, pairs[MEETINGS, row, row] - 1], edges[column, slot, INDEX]
        columns_of[row, index], edges[last, _slot_of(edges, last, row), INDEX] = last, index
        edges[column, slot, ROW] = -1
    pairs[MEETINGS, row, row] += sign
    _change_pair(pairs, faults, totals, row, row, -sign, np.int64(0))
    for i in range(edges.shape[1]):
        other = edges[column, i, ROW]
        if i == slot or other < 0:
            continue
        _add(pairs, MEETINGS, row, other, sign)
        pairs[OWNERS, row, other] = pairs[OWNERS, other, row] = pairs[OWNERS, row, other] ^ column
        _change_pair(pairs, faults, totals, row, other, -sign, np.int64(0))
        _offer_discount(edges, pairs, faults, first_plain, row, other)
        for one, two in ((row, other), (other, row)):
            for k in range(bonds.shape[1]):
                bonded = bonds[one, k]
                if bonded < 0:
                    break
                if bonded != two:
                    fault = (J + min(one, bonded)) * J + two
                    _add_excess(faults, totals, fault, sign * pairs[MEETINGS, bonded, two])
                    _add(pairs, PRICE, bonded, two, sign * faults[WEIGHT, fault])


@inlined
def _gain(edges: Array, pairs: Array, faults: Array, bonds: Array, column: int, slot: int) -> int:
    """The weighted excess that would go with an edge."""
    J, row = len(bonds), edges[column, slot, ROW]
    gain = faults[WEIGHT, row * J + row] * (pairs[ROOM, row, row] < 0)
    for i in range(edges.shape[1]):
        other = edges[column, i, ROW]
        if i != slot:
            # The price of one more meeting has the same 6-cycles, but its pair is already full.
            gain += pairs[PRICE, row, other]
            if pairs[ROOM, row, other] == 0:
                gain -= faults[WEIGHT, min(row, other) * J + max(row, other)]
    return int(gain)


@kernel
def _cheapest_row(
    edges: Array, pairs: Array, column: int, slot: int, scratch: Array, random: Array
) -> tuple[int, int, int]:
    """The price, the row, and the row of the column that it would be twinned with, or -1."""
    J, width = pairs.shape[1] - 1, pairs.shape[2]
    for row in range(width):
        scratch[0, row], scratch[1, row] = pairs[PRICE, J, row], 0
    for i in range(edges.shape[1]):
        other = edges[column, i, ROW]
        if i != slot and other >= 0:
            is_free = (
                edges[column, i, MATE] < 0 or edges[column, i, PARTNER] == edges[column, slot, ROW]
            )
            for row in range(width):
                scratch[0, row] += pairs[PRICE, np.uint32(other), row]
                scratch[1, row] = max(
                    scratch[1, row], pairs[DISCOUNT, np.uint32(other), row] * is_free
                )
    if edges[column, slot, ROW] >= 0:
        scratch[0, edges[column, slot, ROW]] = BARRED
    mask, lowest = random_below(random, 1 << ROW_BITS), 2**62
    for row in range(width):
        lowest = min(lowest, ((scratch[0, row] - scratch[1, row]) << ROW_BITS) + (row ^ mask))
    row, partner = (lowest & (1 << ROW_BITS) - 1) ^ mask, -1
    for i in range(edges.shape[1] if scratch[1, row] else 0):
        other = edges[column, i, ROW]
        is_free = (
            edges[column, i, MATE] < 0 or edges[column, i, PARTNER] == edges[column, slot, ROW]
        )
        if i != slot and other >= 0 and is_free and pairs[DISCOUNT, other, row] == scratch[1, row]:
            partner = other
    return lowest >> ROW_BITS, row, partner


@inlined
def _move(state: Any, column: int, slot: int, row: int, partner: Scalar) -> None:
    if state.edges[column, slot, ROW] >= 0:
        _untwin(state, column, slot)
        _place(state, column, slot, state.edges[column, slot, ROW], np.int64(-1))
    mate = state.pairs[OWNERS, row, max(partner, 0)]
    _place(state, column, slot, row, np.int64(1))
    if partner >= 0:
        _twin(state, column, mate, row, partner, np.int64(1))


@kernel
def _reweigh(state: Any, fault: int, change: Scalar) -> None:
    edges, _, pairs, faults, bonds, totals, first_plain = state
    row, other = divmod(fault, len(bonds))
    if row >= len(bonds):
        _weigh_six_cycle(pairs, faults, bonds, fault, change)
    else:
        _change_pair(pairs, faults, totals, row, other, np.int64(0), change)
        if row != other:
            _offer_discount(edges, pairs, faults, first_plain, row, other)


@kernel
def fill(state: Any, start: Array, random: Array) -> None:
    """Place the edges that `start` gives, twinned where they can be, and the rest greedily."""
    edges, pairs = state.edges, state.pairs
    scratch = np.empty((2, pairs.shape[2]), np.int64)
    for is_given in (True, False):
        for column in range(len(start)):
            for slot in range(start.shape[1]):
                row, partner = start[column, slot], -1
                if (row >= 0) != is_given:
                    continue
                if is_given:
                    for i in range(slot):
                        other = edges[column, i, ROW]
                        if (
                            other >= 0
                            and edges[column, i, MATE] < 0
                            and pairs[DISCOUNT, other, row]
                        ):
                            partner = other
                else:
                    _, row, partner = _cheapest_row(edges, pairs, column, slot, scratch, random)
                _move(state, column, slot, row, partner)


@kernel
def repair(state: Any, steps: int, random: Array) -> int:
    """Returns the least excess. The edges of hubs stay where they are."""
    edges, columns_of, pairs, faults, bonds, totals, first_plain = state
    J, dv = len(bonds), edges.shape[1]
    scratch, suspects = (
        np.empty((2, pairs.shape[2]), np.int64),
        np.empty((4 * edges.size, 2), np.int64),
    )
    rises = 0
    least = totals[1]
    for _ in range(steps):
        if totals[0] == 0:
            break
        totals[2] += 1
        target = faults[LIST, random_below(random, totals[0])]
        row, other = divmod(target % (J * J), J)
        found = 0
        for k in range(-1, bonds.shape[1] if target >= J * J else 0):
            one = row if k < 0 else bonds[row, k]
            if one < 0:
                break
            for index in range(pairs[MEETINGS, one, one]):
                column = columns_of[one, index]
                slot = _slot_of(edges, column, other)
                if slot < dv:
                    suspects[found, 0], suspects[found, 1] = column, slot
                    suspects[found + 1, 0], suspects[found + 1, 1] = (
                        column,
                        _slot_of(edges, column, one),
                    )
                    found += 1 + (one != other)

        best, best_index, best_row, best_partner = BARRED // 2 << ROW_BITS, -1, 0, -1
        for index in range(found):
            column, slot = suspects[index, 0], suspects[index, 1]
            is_movable = pairs[PRICE, J, edges[column, slot, ROW]] < BARRED
            if is_movable and edges[column, slot, MOVED_AT] != totals[2] - 1:
                price, new, partner = _cheapest_row(edges, pairs, column, slot, scratch, random)
                change = price - _gain(edges, pairs, faults, bonds, column, slot)
                change += _TWINNING_BONUS * ((edges[column, slot, MATE] >= 0) - (partner >= 0))
                change = (change << ROW_BITS) + random_below(random, 1 << ROW_BITS)
                if change < best:
                    best, best_index, best_row, best_partner = change, index, new, partner

        # Two columns through a pair may also be twinned where they are, at the cost of others.
        is_pair = target < J * J and row != other
        if is_pair and row >= first_plain and found == 4 and pairs[ROOM, row, other] == -1:
            change = -faults[WEIGHT, target]
            for index in range(4):
                column, slot = suspects[index, 0], suspects[index, 1]
                if edges[column, slot, MATE] >= 0:
                    a, b = edges[column, slot, ROW], edges[column, slot, PARTNER]
                    change += faults[WEIGHT, min(a, b) * J + max(a, b)]
            if change < 0 and change << ROW_BITS <= best:
                for index in range(4):
                    _untwin(state, suspects[index, 0], suspects[index, 1])
                _twin(state, suspects[0, 0], suspects[2, 0], row, other, np.int64(1))
                least = min(least, totals[1])
                continue

        if best >= 0 and faults[WEIGHT, target] < HEAVIEST:
            _reweigh(state, target, np.int64(1))
            rises += 1
        if best_index >= 0 and best >> ROW_BITS <= TOLERANCE:
            column, slot = suspects[best_index, 0], suspects[best_index, 1]
            edges[column, slot, MOVED_AT] = totals[2]
            _move(state, column, slot, best_row, best_partner)
            least = min(least, totals[1])
        if rises == MEMORY:
            rises = 0
            for fault in range(faults.shape[1]):
                above = faults[WEIGHT, fault] - faults[BASE_WEIGHT, fault]
                if above > 0:
                    _reweigh(state, fault, -((above + 1) // 2))
    return least

"""The annealer's loop: move one edge of a column at a time until nothing is overused.

Rows, pairs of rows and triples of rows are all resources with some `room` left, one resource per
orbit. A base column stands for `period` columns, and so uses that much of each.

`rows[c]` lists the rows of base column c, double edges first, and `shapes[c]` holds its fields.
`pair_ids` and `triple_ids` give each resource's number. `loads[kind, j, k]` is what a column uses
of a pair: kind 0 is a plain column, 1 a doubled one, and 2 a pair that holds the double edge.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import hot, inlined, kernel, random_below, random_unit
from ...models.arrays import Array, Scalar

# The fields of a base column.
SIZE, DOUBLES, FROZEN, PERIOD, FIRST_OPEN_ROW = range(5)


class State(NamedTuple):
    rows: Array
    shapes: Array
    room: Array


class Numbering(NamedTuple):
    """Triples are counted among the rows from `first_plain` on. `powers` are the symmetry's."""

    pair_ids: Array
    triple_ids: Array
    first_plain: int
    loads: Array
    powers: Array


@inlined
def triple_index(a: Scalar, b: Scalar, c: Scalar) -> int:
    low, high = min(a, b, c), max(a, b, c)
    middle = a + b + c - low - high
    return high * (high - 1) * (high - 2) // 6 + middle * (middle - 1) // 2 + low


@kernel
def number_triples(image: Array, first_id: int) -> Array:
    """A resource number for each triple of these rows, shared along its orbit."""
    rows = len(image)
    ids = np.full(rows * (rows - 1) * (rows - 2) // 6, -1, np.int32)
    for high in range(rows):
        for middle in range(high):
            for low in range(middle):
                a, b, c = low, middle, high
                if ids[triple_index(a, b, c)] < 0:
                    while ids[triple_index(a, b, c)] < 0:
                        ids[triple_index(a, b, c)] = first_id
                        a, b, c = image[a], image[b], image[c]
                    first_id += 1
    return ids


@inlined
def _take(room: Array, resource: int, amount: int) -> int:
    """Use some of a resource, or give it back, and return the change in overuse."""
    before = room[resource]
    room[resource] = before - amount
    return max(0, amount - before) - max(0, -before)


@hot
def _place(state: Any, numbering: Any, column: int, slot: int, sign: int) -> int:
    """Account for one edge of a column against its other edges; a lifted edge has row -1."""
    (rows, shapes, room), (pair_ids, triple_ids, first_plain, loads, _) = state, numbering
    row, amount = rows[column, slot], sign * shapes[column, PERIOD]
    doubles = shapes[column, DOUBLES]
    change = _take(room, pair_ids[row, row], amount * (2 if slot < doubles else 1))
    for i in range(shapes[column, SIZE]):
        other = rows[column, i]
        if i == slot or other < 0:
            continue
        kind = 0 if doubles == 0 else 1 + (min(i, slot) < doubles)
        change += _take(room, pair_ids[row, other], amount * loads[kind, row, other])
        if min(row, other) >= first_plain:
            for k in range(i):
                if k != slot and rows[column, k] >= first_plain:
                    index = triple_index(
                        row - first_plain, other - first_plain, rows[column, k] - first_plain
                    )
                    change += _take(room, triple_ids[index], amount)
    return change


@kernel
def _replace_column(state: Any, numbering: Any, column: int, new_rows: Array) -> int:
    rows, shapes, change = state.rows, state.shapes, 0
    for sign in (-1, 1):
        for slot in range(shapes[column, SIZE]):
            if sign > 0:
                rows[column, slot] = new_rows[slot]
            if rows[column, slot] >= 0:
                change += _place(state, numbering, column, slot, sign)
            if sign < 0:
                rows[column, slot] = -1
    return change


@kernel
def _move_part(
    rows: Array, shapes: Array, column: int, slot: int, power: Array, target: int, moved: Array
) -> bool:
    """A short column is a union of cycles of `power`; propose swapping one for another."""
    size = shapes[column, SIZE]
    for i in range(size):
        moved[i] = rows[column, i]
        if moved[i] == target:
            return False
    row, new = rows[column, slot], target
    while True:
        for i in range(size):
            if rows[column, i] == row:
                moved[i] = new
        row, new = power[row], power[new]
        if row == rows[column, slot] or new == target:
            return row == rows[column, slot] and new == target


@kernel
def anneal_steps(
    state: Any, numbering: Any, start: Array, overuse: int, beta: float, steps: int, random: Array
) -> tuple[int, int]:
    """Returns the final and the least overuse. Columns not yet placed are filled from `start`."""
    (rows, shapes, room), (pair_ids, _, _, loads, powers) = state, numbering
    count, J, order = len(rows), len(pair_ids), len(powers)
    for column in range(count):
        if rows[column, 0] < 0:
            overuse += _replace_column(state, numbering, column, start[column])
    beta /= order
    boltzmann = np.exp(-beta * np.arange(12 * order + 1)).astype(np.float32)
    boltzmann[-1] = 0
    barred = len(boltzmann) - 1
    cost, cumulative = np.zeros(J, np.int32), np.zeros(J, np.float32)
    moved, saved = np.zeros(rows.shape[1], np.int32), np.zeros(rows.shape[1], np.int32)
    least = overuse
    for _ in range(steps):
        if overuse == 0:
            break
        column = random_below(random, count)
        size, doubles = shapes[column, SIZE], shapes[column, DOUBLES]
        frozen = shapes[column, FROZEN]
        period, first = shapes[column, PERIOD], shapes[column, FIRST_OPEN_ROW]
        if size == frozen:
            continue
        slot = frozen + random_below(random, size - frozen)
        old = rows[column, slot]
        if period < order:
            target = first + random_below(random, J - first)
            if _move_part(rows, shapes, column, slot, powers[period], target, moved):
                for i in range(size):
                    saved[i] = rows[column, i]
                change = _replace_column(state, numbering, column, moved)
                if change > 0 and random_unit(random) > np.exp(-beta * change):
                    change += _replace_column(state, numbering, column, saved)
                overuse += change
                least = min(least, overuse)
            continue
        freed = _place(state, numbering, column, slot, -1)
        # Heat bath on the cost of rows and pairs; triples are left to the Metropolis test below.
        weight = np.int32(period * (2 if slot < doubles else 1))
        for row in range(J):
            cost[row] = max(0, weight - max(0, room[np.uint32(pair_ids[row, row])]))
        for i in range(size):
            if i != slot:
                other = rows[column, i]
                kind = 0 if doubles == 0 else 1 + (min(i, slot) < doubles)
                for row in range(J):
                    left = max(0, room[np.uint32(pair_ids[other, row])])
                    cost[row] += max(0, period * loads[kind, other, row] - left)
                cost[other] = 1 << 24
        floor = cost[old]
        for row in range(first, J):
            floor = min(floor, cost[row])
        total = np.float32(0)
        for row in range(first, J):
            total += boltzmann[np.uint32(min(cost[row] - floor, barred))]
            cumulative[row] = total
        threshold, new = random_unit(random) * total, first
        for row in range(first, J):
            new += cumulative[row] <= threshold
        new = new if new < J else old
        rows[column, slot] = new
        used = _place(state, numbering, column, slot, 1)
        surprise = (used - cost[new]) + (freed + cost[old])
        if surprise > 0 and random_unit(random) > np.exp(-beta * surprise):
            _place(state, numbering, column, slot, -1)
            rows[column, slot] = old
            _place(state, numbering, column, slot, 1)
        else:
            overuse += used + freed
            least = min(least, overuse)
    return overuse, least

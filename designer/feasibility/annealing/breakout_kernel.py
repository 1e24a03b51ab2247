"""Repair the annealer's state one overused resource at a time, with weights that learn.

A step picks an overused resource, and finds the cheapest move of an edge that uses it. If that
gains nothing, the resource gets heavier. So a fault that stays grows until it is worth trading for
others, and no step is spent where nothing is wrong. The method is Morris's, from "The Breakout
Method for Escaping from Local Minima" (1993). Only columns in full orbits move, and the rules are
those of girth 14.

`prices[kind, r, s]` is the weighted overuse that one more meeting of r and s would add, in a plain
column (kind 0) or a doubled one. Line J holds the price of one more edge in each row. `cells` lists
the places of each resource in such a table, in the runs that `cell_starts` marks.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import hot, inlined, kernel, random_below
from ...models.arrays import Array, Scalar
from .heat_bath_kernel import DOUBLES, FROZEN, PERIOD, SIZE, triple_index

# Weights start at these, and go half the way back after so many rises. A move may lose a little.
# On seven tight sets with dv from 3 to 5, halving or doubling any of them made little difference.
WEIGHT, ROW_WEIGHT, MEMORY, TOLERANCE = 16, 8, 200, 2
BARRED, HEAVIEST = 1 << 16, 1 << 9
# A cost has the row in its low bits, so that one minimum gives both.
ROW_BITS = 9


# The fields of an edge: its place in the list of its orbit of rows, and the step of its last move.
_PLACE, _MOVED_AT = range(2)
# The fields of a resource: its place in the list of overused ones, and an orbit of rows that uses
# it.
_LISTED_AT, _SEEN_IN = range(2)
_SLOTS = 64  # an edge's number is its column times this, plus its slot


class Resources(NamedTuple):
    """`capacities` is what a doubled column uses of a pair, and `orbit_of` numbers the rows'."""

    pair_ids: Array
    triple_ids: Array
    first_plain: int
    order: int
    capacities: Array
    cell_starts: Array
    cells: Array
    orbit_of: Array


@inlined
def _reprice(resources: Any, prices: Array, resource: Scalar, free: Scalar, weight: Scalar) -> None:
    order, capacity = resources.order, resources.capacities[resource]
    plain = weight * (free < order)
    doubled = weight * (capacity - (free >= order) - (free >= 2 * order)) if capacity > 1 else plain
    for i in range(resources.cell_starts[resource], resources.cell_starts[resource + 1]):
        prices[0, resources.cells[i]], prices[1, resources.cells[i]] = plain, doubled


@hot
def _uses(resources: Any, state: Any, column: Scalar, slot: Scalar, used: Array) -> int:
    """List the resources of one edge with the rest of its column, and return their number."""
    (pair_ids, triple_ids, first_plain), (rows, shapes, _) = resources[:3], state
    row, count = rows[column, slot], 0
    for i in range(shapes[column, SIZE]):
        other = rows[column, i]
        used[count] = pair_ids[row, other]
        count += 1
        for k in range(i if i != slot and min(row, other) >= first_plain else 0):
            if k != slot and rows[column, k] >= first_plain:
                a, b, c = row - first_plain, other - first_plain, rows[column, k] - first_plain
                used[count] = triple_ids[triple_index(a, b, c)]
                count += 1
    return count


@hot
def _find_users(
    resources: Any,
    state: Any,
    edges_in: Array,
    orbit: Scalar,
    target: Scalar,
    used: Array,
    users: Array,
) -> int:
    """List the edges that use a resource, from those in one orbit of its rows."""
    pair_ids, (rows, shapes, _), found = resources.pair_ids, state, 0
    for index in range(1, edges_in[orbit, 0] + 1):
        edge = np.uint32(edges_in[orbit, index])
        column, slot = np.int64(edge // _SLOTS), np.int64(edge % _SLOTS)
        row = np.uint32(rows[column, slot])
        is_user = pair_ids[row, row] == target
        if target >= len(resources.capacities):
            for i in range(_uses(resources, state, column, slot, used)):
                is_user |= used[i] == target
        elif not is_user:
            for i in range(shapes[column, SIZE]):
                if pair_ids[row, np.uint32(rows[column, i])] == target:
                    users[found], is_user = column * _SLOTS + i, True
                    found += 1
        users[found] = edge
        found += is_user
    return found


@hot
def _cheapest_move(
    resources: Any,
    state: Any,
    weights: Array,
    prices: Array,
    edge: Scalar,
    cost: Array,
    random: Array,
) -> tuple[Scalar, Scalar]:
    """The change in the weighted overuse of rows and pairs, and the new row."""
    (rows, shapes, room), column, slot = state, edge // _SLOTS, edge % _SLOTS
    old, kind, gain = rows[column, slot], shapes[column, DOUBLES], 0
    for row in range(len(cost)):
        cost[row] = prices[kind, len(resources.pair_ids), row]
    for i in range(shapes[column, SIZE]):
        other = np.uint32(rows[column, i])
        resource = np.uint32(resources.pair_ids[old, other])
        gain += weights[resource] * (room[resource] < 0)
        if kind and resources.capacities[resource] > 1 and room[resource] < -resources.order:
            gain += weights[resource]
        if i != slot:
            for row in range(len(cost)):
                cost[row] += prices[kind, other, row]
    cost[old] = BARRED
    for row in range(resources.first_plain * kind):
        cost[row] = BARRED  # a doubled column keeps out of the other doubled rows
    mask: Scalar = np.int32(random_below(random, 1 << ROW_BITS))  # breaks ties
    lowest: Scalar = np.int32(2**31 - 1)
    for row in range(len(cost)):
        key = np.int32(np.int32(cost[row] << ROW_BITS) + np.int32(np.int32(row) ^ mask))
        lowest = min(lowest, key)
    return (lowest >> ROW_BITS) - gain, (lowest & (1 << ROW_BITS) - 1) ^ mask


@inlined
def _list_edge(edges_in: Array, edges: Array, orbit: Scalar, edge: Scalar) -> None:
    """A line of `edges_in` starts with its length."""
    edges_in[orbit, 0] += 1
    edges_in[orbit, edges_in[orbit, 0]] = edge
    edges[edge // _SLOTS, edge % _SLOTS, _PLACE] = edges_in[orbit, 0]


@inlined
def _unlist_edge(edges_in: Array, edges: Array, orbit: Scalar, edge: Scalar) -> None:
    last, place = edges_in[orbit, edges_in[orbit, 0]], edges[edge // _SLOTS, edge % _SLOTS, _PLACE]
    edges_in[orbit, place], edges[last // _SLOTS, last % _SLOTS, _PLACE] = last, place
    edges_in[orbit, 0] -= 1


@kernel
def repair(
    resources: Any, state: Any, weights: Array, prices: Array, work: float, random: Array
) -> tuple[int, int]:
    """Returns the final and the least overuse."""
    pair_ids, _, _, order, capacities, cell_starts, cells, orbit_of = resources
    rows, shapes, room = state
    J, (columns, dv), width = len(pair_ids), rows.shape, prices.shape[2]
    pairs, flat_prices = len(capacities), prices.reshape(2, -1)
    used, cost = np.empty(dv * dv, np.uint32), np.empty(width, np.int32)
    users = np.empty(columns * dv * dv + 1, np.int64)
    edges, edges_in = np.full((columns, dv, 2), -1), np.empty((J, 1 + columns * dv), np.int32)
    overused, notes = np.empty(len(room), np.uint32), np.full((len(room), 2), -1, np.int32)
    edges_in[:, 0] = faults = overuse = 0
    for column in range(columns):
        for slot in range(shapes[column, SIZE]):
            orbit = orbit_of[rows[column, slot]]
            _list_edge(edges_in, edges, orbit, column * _SLOTS + slot)
            for i in range(_uses(resources, state, column, slot, used)):
                x = used[i]
                if room[x] < 0 and notes[x, _LISTED_AT] < 0:
                    overused[faults], notes[x, _LISTED_AT], notes[x, _SEEN_IN] = x, faults, orbit
                    faults += 1
                    overuse -= room[x]

    memory = min(MEMORY, 20 + pairs // 2)
    least, rises, step = overuse, memory, 0
    while faults and work > 0:
        step += 1
        if rises >= memory:
            for pair in range(pairs):
                is_row = cells[cell_starts[pair]] >= J * width
                weights[pair] = (weights[pair] + (ROW_WEIGHT if is_row else WEIGHT)) // 2
                _reprice(resources, flat_prices, pair, room[pair], weights[pair])
            rises, work = 0, work - 4 * J * J
        target = overused[random_below(random, faults)]
        orbit = notes[target, _SEEN_IN]
        found = _find_users(resources, state, edges_in, orbit, target, used, users)
        work -= 150 + 2 * dv * edges_in[orbit, 0] + found * (20 + width // 4) * dv

        best, best_edge, best_row = BARRED // 2 << ROW_BITS, -1, 0
        for index in range(found):
            column, slot = users[index] // _SLOTS, users[index] % _SLOTS
            is_movable = slot >= shapes[column, FROZEN] and shapes[column, PERIOD] == order
            if is_movable and edges[column, slot, _MOVED_AT] != step - 1:
                change, row = _cheapest_move(
                    resources, state, weights, prices, users[index], cost, random
                )
                change -= weights[target] if target >= pairs else 0
                change = (change << ROW_BITS) + random_below(random, 1 << ROW_BITS)
                if change < best:
                    best, best_edge, best_row = change, users[index], row
        if best >= 0:
            weights[target], rises = min(weights[target] + 1, HEAVIEST), rises + 1
            if target < pairs:
                _reprice(resources, flat_prices, target, room[target], weights[target])
        if best >> ROW_BITS > TOLERANCE:
            continue

        column, slot, orbit = best_edge // _SLOTS, best_edge % _SLOTS, orbit_of[best_row]
        edges[column, slot, _MOVED_AT] = step
        _unlist_edge(edges_in, edges, orbit_of[rows[column, slot]], best_edge)
        _list_edge(edges_in, edges, orbit, best_edge)
        for sign in (-1, 1):
            if sign > 0:
                rows[column, slot] = best_row
            count = _uses(resources, state, column, slot, used)
            for i in range(count):
                x = used[i]
                before = room[x]
                load = capacities[x] if shapes[column, DOUBLES] and x < pairs else 1
                room[x] = after = before - sign * order * load
                overuse += max(0, -after) - max(0, -before)
                if after < 0 <= before:
                    overused[faults], notes[x, _LISTED_AT], notes[x, _SEEN_IN] = x, faults, orbit
                    faults += 1
                elif before < 0 <= after:
                    faults -= 1
                    overused[notes[x, _LISTED_AT]] = overused[faults]
                    notes[overused[faults], _LISTED_AT] = notes[x, _LISTED_AT]
                if x < pairs:
                    _reprice(resources, flat_prices, x, after, weights[x])
                elif after >= 0:
                    weights[x] = WEIGHT  # triples have no prices, and so need no memory
            work -= count * 8 + 4 * dv * order
        least = min(least, overuse)
    return overuse, least

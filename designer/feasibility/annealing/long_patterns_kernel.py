"""Edge swaps that remove patterns of any length.

Each edge has a random 64-bit voltage. Two walks from a column that reach the same voltage mark an
inevitable cycle near it, and the number of such walks is the cost of the column. Edge e belongs to
column e // dv. Under a symmetry of order q, each run of q columns is an orbit, and a swap is made
in all its images; so only the first column of each orbit needs a cost.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import inlined, kernel, random_below, random_unit
from ...models.arrays import Array


class Walks(NamedTuple):
    """`edges`, `sums` and `table` are room for the walks of `depth` edges from one column."""

    dv: int
    depth: int
    row_of: Array
    row_edges: Array
    voltages: Array
    edges: Array
    sums: Array
    table: Array


@kernel
def _collisions(column: int, walks: Any) -> int:
    dv, depth, row_of, row_edges, voltages, edges, sums, table = walks
    for i in range(dv):
        edges[i], sums[i] = column * dv + i, voltages[column * dv + i]
    begin, end = 0, dv
    for level in range(1, depth):
        top = end
        for walk in range(begin, end):
            last = edges[walk]
            for i in range(row_edges.shape[1] if level % 2 else dv):
                edge = row_edges[row_of[last], i] if level % 2 else last - last % dv + i
                if edge != last:
                    edges[top] = edge
                    sums[top] = sums[walk] + (-voltages[edge] if level % 2 else voltages[edge])
                    top += 1
        begin, end = end, top
    table[:] = 0
    count, mask = 0, len(table) - 1
    for walk in range(begin, end):
        slot = sums[walk] & mask
        while table[slot] != 0 and table[slot] != sums[walk]:
            slot = (slot + 1) & mask
        count += table[slot] != 0
        table[slot] = sums[walk]
    return count


@inlined
def _swap(row_of: Array, row_edges: Array, one: int, other: int) -> None:
    for i in range(row_edges.shape[1]):
        if row_edges[row_of[one], i] == one:
            row_edges[row_of[one], i] = other
        if row_edges[row_of[other], i] == other:
            row_edges[row_of[other], i] = one
    row_of[one], row_of[other] = row_of[other], row_of[one]


@kernel
def _swap_orbits(
    row_of: Array, row_edges: Array, dv: int, order: int, one: int, other: int
) -> None:
    """The edges must lie in different orbits of columns."""
    span = order * dv
    for power in range(order):
        first = one - one % span + (one + power * dv) % span
        second = other - other % span + (other + power * dv) % span
        _swap(row_of, row_edges, first, second)


@inlined
def _meetings(row_of: Array, dv: int, column: int, row: int) -> int:
    count = 0
    for edge in range(column * dv, (column + 1) * dv):
        count += row_of[edge] == row
    return count


@kernel
def swap_steps(
    walks: Any, order: int, clean: Array, beta: float, steps: int, random: Array
) -> bool:
    """True once every orbit is free of collisions. `clean` marks those seen so since a swap."""
    dv, row_of, row_edges, orbits = walks.dv, walks.row_of, walks.row_edges, len(clean)
    for _ in range(steps):
        if clean.all():
            return True
        orbit = random_below(random, orbits)
        while clean[orbit]:
            orbit = (orbit + 1) % orbits
        column = orbit * order
        own = _collisions(column, walks)
        if own == 0:
            clean[orbit] = True
            continue
        one, other = column * dv + random_below(random, dv), random_below(random, len(row_of))
        partner = other // dv
        if partner // order == orbit:
            continue
        # Double edges stay as they are, and no new one is made.
        row, other_row = row_of[one], row_of[other]
        now = _meetings(row_of, dv, column, row) + _meetings(row_of, dv, partner, other_row)
        crossed = _meetings(row_of, dv, column, other_row) + _meetings(row_of, dv, partner, row)
        if now > 2 or crossed:
            continue
        allowed = own - np.log(random_unit(random) + 1e-300) / beta
        allowed += _collisions(partner, walks)
        _swap_orbits(row_of, row_edges, dv, order, one, other)
        for moved in (column, partner):
            if allowed >= 0:
                allowed -= _collisions(moved, walks)
        if allowed >= 0:
            clean[:] = False
        else:
            _swap_orbits(row_of, row_edges, dv, order, one, other)
    return False

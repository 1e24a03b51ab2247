"""Grow sets of bits by paths that close a cycle, and keep those that cost the least.

A search spreads out from a set's unsatisfied checks, through the cheapest bits first. Wherever two
of its branches meet, the set and those two branches make a larger set.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import hot, kernel
from ...models.arrays import Array

_DEAREST_PATH = 64
_STEPS_PER_OFFER = 12  # as timed, where a step is one edge of the search
_NONE = -1


class Costs(NamedTuple):
    """A set costs the sum of `of_bits` over its bits, and of `of_checks` over its odd checks.

    `on_a_path` is about what a bit adds as one link of a path, and is 0 if it can't be one.
    Rotating a set only turns the sum of its complex `labels`, so that sum's length names its orbit.
    """

    of_bits: Array
    of_checks: Array
    on_a_path: Array
    labels: Array


class Beam(NamedTuple):
    """`bits[size, slot, :size]` is a set, and `costs[size, slot]` is infinite if there is none.

    An orbit's name picks its slot, so none is held twice, and a slot keeps the cheapest that comes.
    """

    bits: Array
    costs: Array


@hot
def _flip(members: Array, graph: Any, costs: Any, is_odd: Array) -> int:
    """Returns the change in the cost of the odd checks."""
    change = 0
    for bit in members:
        for edge in range(graph.bit_starts[bit], graph.bit_starts[bit + 1]):
            check = graph.checks[edge]
            is_odd[check] ^= 1
            change += (2 * is_odd[check] - 1) * costs.of_checks[check]
    return change


@hot
def _append_branch(bit: int, before: Array, grown: Array, size: int) -> int:
    """From this bit back to the set, or to a branch that is there. Returns the new size."""
    while bit != _NONE and size < len(grown):
        for place in range(size):
            if grown[place] == bit:
                return size
        grown[size] = bit
        size, bit = size + 1, before[bit]
    return size


@hot
def _offer(members: Array, cost: int, costs: Any, beam: Any) -> None:
    size, label = len(members), 0j
    for bit in members:
        cost, label = cost + costs.of_bits[bit], label + costs.labels[bit]
    slot = int((label.real**2 + label.imag**2) * 1e7) % beam.costs.shape[1]
    if cost < beam.costs[size, slot]:
        beam.costs[size, slot] = cost
        for place in range(size):
            beam.bits[size, slot, place] = members[place]


@kernel
def extend_sets(graph: Any, costs: Any, sets: Array, steps: int, beam: Any) -> None:
    """Search from each row of `sets` for this many steps."""
    check_starts, bits, bit_starts, checks = graph
    n, m, size = len(costs.of_bits), len(costs.of_checks), sets.shape[1]
    is_odd, grown = np.zeros(m, np.int8), np.empty(len(beam.costs), np.int32)
    # The last set whose search reached each, and the bit that it came from.
    bit_reached, check_reached = np.full(n, _NONE, np.int32), np.full(m, _NONE, np.int32)
    before_bit, before_check = np.empty(n, np.int32), np.empty(m, np.int32)
    # The checks that wait, in a linked list for each cost of the path to them.
    waiting, behind = np.empty(_DEAREST_PATH, np.int32), np.empty(m, np.int32)
    dearest = costs.of_checks.max()
    for index, members in enumerate(sets):
        checks_cost, left = _flip(members, graph, costs, is_odd), steps
        grown[:size], waiting[:] = members, _NONE
        for bit in members:
            bit_reached[bit] = index
            for check in checks[bit_starts[bit] : bit_starts[bit + 1]]:
                if is_odd[check] and check_reached[check] != index:
                    check_reached[check], before_check[check] = index, _NONE
                    turn = dearest - costs.of_checks[check]
                    behind[check], waiting[turn] = waiting[turn], check
        for path_cost in range(_DEAREST_PATH):
            while left > 0 and waiting[path_cost] != _NONE:
                check = waiting[path_cost]
                waiting[path_cost] = behind[check]
                for bit in bits[check_starts[check] : check_starts[check + 1]]:
                    further = path_cost + costs.on_a_path[bit]
                    if bit_reached[bit] == index or not path_cost < further < _DEAREST_PATH:
                        continue
                    bit_reached[bit], before_bit[bit] = index, before_check[check]
                    for edge in range(bit_starts[bit], bit_starts[bit + 1]):
                        other, left = checks[edge], left - 1
                        if check_reached[other] != index:
                            check_reached[other], before_check[other] = index, bit
                            behind[other], waiting[further] = waiting[further], other
                        elif other != check:
                            end = _append_branch(bit, before_bit, grown, size)
                            end = _append_branch(before_check[other], before_bit, grown, end)
                            change = _flip(grown[size:end], graph, costs, is_odd)
                            _flip(grown[size:end], graph, costs, is_odd)
                            left -= _STEPS_PER_OFFER
                            if end < len(grown):
                                _offer(grown[:end], checks_cost + change, costs, beam)
        _flip(members, graph, costs, is_odd)

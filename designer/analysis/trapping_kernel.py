"""Depth-first search for the connected, leafless, elementary trapping sets through one bit.

In an elementary set every check meets one or two of its bits. A check that meets one is *open*
until the search decides it: it gets one more bit, or it stays unsatisfied for good. Either way it
is then *shut*, and no other bit of it may join. A set is complete when no check is open, and each
set is reached by exactly one sequence of decisions. The search can be paused, as all its state is
in a `Cursor`.
"""

from typing import Any, NamedTuple

from ..compiling.jit import inlined, kernel
from ..models.arrays import Array

# The fields of Cursor.state
DEPTH, SIZE, UNSATISFIED, MET, OPEN, BRANCHES, ENTERING = range(7)
_SPLIT_DEPTH = 4
_STAYS_UNSATISFIED = -1


class Cursor(NamedTuple):
    """Level d decides `deciding[d]`, whose bits `next_edge[d]` runs over, with `decision[d]`.

    `members` lists the set's bits, and `spare[i]` how many more unsatisfied checks the i-th can
    have before it is a leaf. `met` lists the checks that the set meets; for each, `owner` is the
    index of its first bit, `degree` its number of bits in the set, and `shut` says if it is
    decided. `barred[bit]` counts the reasons why a bit may not join.
    """

    state: Array
    deciding: Array
    next_edge: Array
    decision: Array
    members: Array
    spare: Array
    met: Array
    owner: Array
    degree: Array
    shut: Array
    barred: Array


@inlined
def _set_shut(
    check: int, change: int, starts: Array, bits: Array, shut: Array, barred: Array
) -> None:
    shut[check] += change
    for edge in range(starts[check], starts[check + 1]):
        barred[bits[edge]] += change


@kernel
def grow_sets(graph: Any, cursor: Any, limits: Any, steps: int, found: Array) -> tuple[int, int]:
    """Go on for `steps`, or until `found` is full, or to the end, which leaves DEPTH at -1.

    Each row of `found` gets a set's a, its b and its bits. Returns their number, and the steps
    left.
    """
    check_starts, bits, starts, checks = graph
    largest, largest_degree, most_unsatisfied, part, parts = limits
    state, deciding, next_edge, decision, members, spare, met, owner, degree, shut, barred = cursor
    depth, size, unsatisfied = state[DEPTH], state[SIZE], state[UNSATISFIED]
    met_count, open_count, entering, count = state[MET], state[OPEN], state[ENTERING] == 1, 0
    while depth >= 0 and steps > 0 and count < len(found):
        if entering:
            # Carry out this level's decision, and choose the check for the next.
            entering = False
            steps -= 1
            bit = decision[depth]
            if bit == _STAYS_UNSATISFIED:
                check = deciding[depth - 1]
                _set_shut(check, 1, check_starts, bits, shut, barred)
                spare[owner[check]] -= 1
                unsatisfied, open_count = unsatisfied + 1, open_count - 1
            else:
                members[size], spare[size] = bit, starts[bit + 1] - starts[bit] - 2
                barred[bit] += 1
                for edge in range(starts[bit], starts[bit + 1]):
                    check = checks[edge]
                    degree[check] += 1
                    if degree[check] == 1:
                        met[met_count], owner[check] = check, size
                        met_count, open_count = met_count + 1, open_count + 1
                    else:
                        _set_shut(check, 1, check_starts, bits, shut, barred)
                        open_count -= 1
                size += 1
            # Each bit still to come shuts at most `largest_degree` checks.
            room = most_unsatisfied - unsatisfied + largest_degree * (largest - size)
            worthwhile = open_count <= room
            if depth == _SPLIT_DEPTH:
                state[BRANCHES] += 1
                worthwhile = worthwhile and state[BRANCHES] % parts == part
            if worthwhile and open_count == 0 and (depth >= _SPLIT_DEPTH or part == 0):
                found[count, 0], found[count, 1] = size, unsatisfied
                for i in range(size):
                    found[count, 2 + i] = members[i]
                count += 1
            deciding[depth] = -1
            if worthwhile and open_count > 0:
                oldest = 0
                while shut[met[oldest]]:
                    oldest += 1
                deciding[depth], next_edge[depth] = met[oldest], check_starts[met[oldest]]
            continue
        check = deciding[depth]
        if check >= 0 and next_edge[depth] <= check_starts[check + 1]:
            edge = next_edge[depth]
            next_edge[depth] += 1
            if edge == check_starts[check + 1]:
                choice = _STAYS_UNSATISFIED
                entering = unsatisfied < most_unsatisfied and spare[owner[check]] > 0
            else:
                choice = bits[edge]
                entering = size < largest and barred[choice] == 0
            if entering:
                depth += 1
                decision[depth] = choice
            continue
        # Every choice is done, so undo this level's decision.
        bit = decision[depth]
        if bit == _STAYS_UNSATISFIED:
            check = deciding[depth - 1]
            _set_shut(check, -1, check_starts, bits, shut, barred)
            spare[owner[check]] += 1
            unsatisfied, open_count = unsatisfied - 1, open_count + 1
        else:
            size -= 1
            barred[bit] -= 1
            for edge in range(starts[bit], starts[bit + 1]):
                check = checks[edge]
                degree[check] -= 1
                if degree[check] == 0:
                    met_count, open_count = met_count - 1, open_count - 1
                else:
                    _set_shut(check, -1, check_starts, bits, shut, barred)
                    open_count += 1
        depth -= 1
    state[DEPTH], state[SIZE], state[UNSATISFIED] = depth, size, unsatisfied
    state[MET], state[OPEN], state[ENTERING] = met_count, open_count, entering
    return count, steps


@kernel
def classify_sets(graph: Any, found: Array, degree: Array, kinds: Array) -> None:
    """`kinds[i]` gets 1 if set i is absorbing, 2 if fully so, else 0. `degree` stays all zero.

    Absorbing: each of its bits has more satisfied checks than unsatisfied. Fully: so has every
    other bit of the code.
    """
    check_starts, bits, starts, checks = graph
    for i in range(len(found)):
        members = found[i, 2 : 2 + found[i, 0]]
        for bit in members:
            for edge in range(starts[bit], starts[bit + 1]):
                degree[checks[edge]] += 1
        kinds[i] = 2
        for bit in members:
            for edge in range(starts[bit], starts[bit + 1]):
                check = checks[edge]
                if degree[check] != 1:
                    continue
                for other in bits[check_starts[check] : check_starts[check + 1]]:
                    odd = 0
                    for own in range(starts[other], starts[other + 1]):
                        odd += degree[checks[own]] == 1
                    if 2 * odd >= starts[other + 1] - starts[other]:
                        kinds[i] = 0 if other == bit else min(kinds[i], 1)
        for bit in members:
            for edge in range(starts[bit], starts[bit + 1]):
                degree[checks[edge]] = 0

"""Depth-first search of the sets of bits that could grow into a light codeword.

A set that is not yet a codeword has an unsatisfied check, and any codeword around it has one more
bit of that check. Each such bit is tried in turn, and is barred once it has been, so no set is
met twice. The search can be paused: all its state is in a `Cursor`.
"""

from typing import Any, NamedTuple

from ..compiling.jit import hot, kernel
from ..models.arrays import Array

# The fields of Cursor.state
DEPTH, WEIGHT, UNSATISFIED, BRANCHES, ENTERING = range(5)
# Threads share out the sets of this size.
_SPLIT_DEPTH = 3


class Cursor(NamedTuple):
    """Level d of the search has added `chosen[d]`, from the check that `next_edge[d]` runs over.

    `barred[bit]` is 0 for a bit that may be added, and otherwise 1 + the level that took it.
    `open_bits[check]` counts a check's bits that may be added, and `open_punctured` those of them
    that add no weight. `unsatisfied` lists the odd checks; `place[check]` is its index, or -1.
    """

    state: Array
    chosen: Array
    branch_check: Array
    next_edge: Array
    barred: Array
    open_bits: Array
    open_punctured: Array
    unsatisfied: Array
    place: Array


@hot
def _toggle(bit: int, graph: Any, cursor: Any, odd: int) -> int:
    starts, checks, unsatisfied, place = (
        graph.bit_starts,
        graph.checks,
        cursor.unsatisfied,
        cursor.place,
    )
    for edge in range(starts[bit], starts[bit + 1]):
        check = checks[edge]
        if place[check] < 0:
            unsatisfied[odd], place[check] = check, odd
            odd += 1
        else:
            odd -= 1
            last = unsatisfied[odd]
            unsatisfied[place[check]], place[last] = last, place[check]
            place[check] = -1
    return odd


@hot
def _count_open(bit: int, change: int, graph: Any, weights: Array, cursor: Any) -> None:
    for edge in range(graph.bit_starts[bit], graph.bit_starts[bit + 1]):
        cursor.open_bits[graph.checks[edge]] += change
        if weights[bit] == 0:
            cursor.open_punctured[graph.checks[edge]] += change


@kernel
def grow_clusters(
    graph: Any, weights: Array, cursor: Any, limits: Any, steps: int
) -> tuple[int, int]:
    """Go on for `steps`, or to a codeword, or to the end, which leaves DEPTH at -1.

    Returns the size of the codeword at the start of `chosen` (0 for none), and the steps left.
    The search is complete unless `most_unsatisfied` cuts it.
    """
    check_starts, bits, _, _ = graph
    heaviest, largest_degree, most_unsatisfied, part, parts = limits
    state, chosen, branch_check, next_edge, barred, open_bits, open_punctured = cursor[:7]
    unsatisfied = cursor.unsatisfied
    depth, weight, odd, found = state[DEPTH], state[WEIGHT], state[UNSATISFIED], 0
    entering = state[ENTERING] == 1
    while depth >= 0 and steps > 0 and not found:
        if entering:
            # The set is chosen[:depth + 1]. Pick the unsatisfied check with the fewest choices.
            entering = False
            steps -= 1
            best, fewest, needing_weight = -1, 1 << 30, 0
            for i in range(odd):
                check = unsatisfied[i]
                choices = open_bits[check] + 4 * open_punctured[check]
                if choices < fewest:
                    best, fewest = check, choices
                if open_punctured[check] == 0:
                    needing_weight += 1
            if odd == 0:
                found = depth + 1
            # Each sent bit that is still to come mends at most `largest_degree` checks.
            if needing_weight > largest_degree * (heaviest - weight) or odd > most_unsatisfied:
                best = -1
            if depth == _SPLIT_DEPTH:
                state[BRANCHES] += 1
                if state[BRANCHES] % parts != part:
                    best = -1
            branch_check[depth] = best
            if best >= 0:
                next_edge[depth] = check_starts[best]
            continue
        check = branch_check[depth]
        if check >= 0 and next_edge[depth] < check_starts[check + 1]:
            bit = bits[next_edge[depth]]
            next_edge[depth] += 1
            if barred[bit] == 0 and weight + weights[bit] <= heaviest:
                depth += 1
                chosen[depth], barred[bit], entering = bit, depth + 1, True
                weight += weights[bit]
                _count_open(bit, -1, graph, weights, cursor)
                odd = _toggle(bit, graph, cursor, odd)
            continue
        # Every choice is done: free those bits, and take this level's own bit out again.
        if check >= 0:
            for edge in range(check_starts[check], check_starts[check + 1]):
                if barred[bits[edge]] == depth + 2:
                    barred[bits[edge]] = 0
                    _count_open(bits[edge], 1, graph, weights, cursor)
        weight -= weights[chosen[depth]]
        odd = _toggle(chosen[depth], graph, cursor, odd)
        depth -= 1
    state[DEPTH], state[WEIGHT], state[UNSATISFIED], state[ENTERING] = depth, weight, odd, entering
    return found, steps


@kernel
def plant_root(graph: Any, weights: Array, cursor: Any, root: int) -> None:
    """Start from this bit, the first of its block."""
    bar_bits(graph, weights, cursor, root, root + 1)
    cursor.chosen[0] = root
    cursor.state[UNSATISFIED] = _toggle(root, graph, cursor, 0)
    cursor.state[DEPTH], cursor.state[WEIGHT], cursor.state[ENTERING] = 0, weights[root], 1


@kernel
def bar_bits(graph: Any, weights: Array, cursor: Any, start: int, stop: int) -> None:
    """Take these bits out of the search for good."""
    for bit in range(start, stop):
        if cursor.barred[bit] == 0:
            cursor.barred[bit] = 1
            _count_open(bit, -1, graph, weights, cursor)

"""Depth-first search of the sets of bits that could grow into a light codeword.

A set that is not yet a codeword has an unsatisfied check, and any codeword around it has one more
bit of that check. Each such bit is tried in turn, and is barred once it has been, so no set is
met twice. The search can be paused: all its state is in a `Cursor`.

A set is given up when it has more unsatisfied checks than the weight that is left could mend,
either in all or in one *layer* of checks. Any unsatisfied check will do to branch on. Taking one
outside the fullest layer makes that layer fill up fastest, which ends a branch at half the depth.
"""

from typing import Any, NamedTuple

from ..compiling.jit import hot, kernel
from ..models.arrays import Array

# The fields of Cursor.state
DEPTH, WEIGHT, UNSATISFIED, BRANCHES, ENTERING, ROOTS_BEGUN = range(6)
NO_BOUND = 0
# A punctured bit adds no weight, so it leads to about as large a search as this many more others.
_COST_OF_A_PUNCTURED_CHOICE = 4


class Plan(NamedTuple):
    """`weights[bit]` is 1 if the bit is sent, and `layer[check]` is that check's layer.

    One bit meets at most `reach[layer]` checks of a layer. That is NO_BOUND if a punctured bit
    meets it. The searches start from `roots` in turn, each the first bit of a block of z bits.
    From root i on, no sent bit has more than `largest_degree[i]` checks.
    """

    weights: Array
    layer: Array
    layer_starts: Array
    reach: Array
    roots: Array
    largest_degree: Array
    z: int


class Share(NamedTuple):
    """The sets of `depth` + 1 bits are numbered, and a part takes every `parts`-th of them."""

    depth: int
    part: int
    parts: int


class Cursor(NamedTuple):
    """Level d of the search has added `chosen[d]`, and tries the bits of `branch_check[d]` next.

    `barred[bit]` is 0 for a bit that may be added, and otherwise 1 + the level that took it.
    `open_bits[check]` counts a check's bits that may be added, and `open_punctured` those of them
    that add no weight. From a layer's start, `unsatisfied` lists its `odd_in[layer]` odd checks;
    `place[check]` is the index there, or -1.
    """

    state: Array
    chosen: Array
    branch_check: Array
    next_edge: Array
    fullest: Array
    barred: Array
    open_bits: Array
    open_punctured: Array
    unsatisfied: Array
    odd_in: Array
    place: Array


@hot
def _toggle(bit: int, graph: Any, plan: Any, cursor: Any) -> int:
    """Put the bit into the set, or take it out. Returns the change in unsatisfied checks."""
    unsatisfied, place, odd_in, change = cursor.unsatisfied, cursor.place, cursor.odd_in, 0
    for edge in range(graph.bit_starts[bit], graph.bit_starts[bit + 1]):
        check = graph.checks[edge]
        layer = plan.layer[check]
        end = plan.layer_starts[layer] + odd_in[layer]
        if place[check] < 0:
            unsatisfied[end], place[check] = check, end
            odd_in[layer] += 1
            change += 1
        else:
            last = unsatisfied[end - 1]
            unsatisfied[place[check]], place[last] = last, place[check]
            place[check] = -1
            odd_in[layer] -= 1
            change -= 1
    return change


@hot
def _set_barred(bit: int, mark: int, graph: Any, plan: Any, cursor: Any) -> None:
    """Bar a bit that was free, or with a `mark` of 0 free one that was barred."""
    cursor.barred[bit] = mark
    change = -1 if mark else 1
    for edge in range(graph.bit_starts[bit], graph.bit_starts[bit + 1]):
        cursor.open_bits[graph.checks[edge]] += change
        if plan.weights[bit] == 0:
            cursor.open_punctured[graph.checks[edge]] += change


@hot
def _fullest_layer(room: int, plan: Any, cursor: Any) -> tuple[int, int]:
    """The layer that could take the fewest more odd checks, or -1, and how many it could take."""
    fullest, least_slack = -1, 1 << 40
    for layer in range(len(plan.reach)):
        slack = plan.reach[layer] * room - cursor.odd_in[layer]
        if plan.reach[layer] != NO_BOUND and slack < least_slack:
            fullest, least_slack = layer, slack
    return fullest, least_slack


@hot
def _easiest_check(skipped_layer: int, plan: Any, cursor: Any) -> tuple[int, int]:
    """The odd check with the fewest choices, and how many odd checks a punctured bit could mend.

    A tie goes to the lowest number. The order of the lists depends on what was searched before, so
    a tie that went by that order would give each part of a search another tree.
    """
    least, mended_freely = 1 << 62, 0
    for layer in range(len(plan.reach)):
        if layer == skipped_layer:
            continue
        start = plan.layer_starts[layer]
        for index in range(start, start + cursor.odd_in[layer]):
            check = cursor.unsatisfied[index]
            punctured = cursor.open_punctured[check]
            choices = cursor.open_bits[check] + _COST_OF_A_PUNCTURED_CHOICE * punctured
            least = min(least, choices * 2**32 + check)
            mended_freely += punctured > 0
    return least % 2**32, mended_freely


@hot
def _would_overfill(layer: int, bit: int, room: int, graph: Any, plan: Any, cursor: Any) -> bool:
    """Whether this bit would leave more odd checks in the layer than `room` bits could mend."""
    odd = cursor.odd_in[layer]
    for edge in range(graph.bit_starts[bit], graph.bit_starts[bit + 1]):
        check = graph.checks[edge]
        if plan.layer[check] == layer:
            odd += 1 if cursor.place[check] < 0 else -1
    return bool(odd > plan.reach[layer] * room)


@hot
def _bar_block(first_bit: int, graph: Any, plan: Any, cursor: Any) -> None:
    for bit in range(first_bit, first_bit + plan.z):
        if cursor.barred[bit] == 0:
            _set_barred(bit, 1, graph, plan, cursor)


@hot
def _search(
    graph: Any, plan: Any, cursor: Any, heaviest: int, most_unsatisfied: int, share: Any, steps: int
) -> tuple[int, int]:
    check_starts, bits, weights = graph.check_starts, graph.bits, plan.weights
    state, chosen, branch_check, next_edge, fullest, barred = cursor[:6]
    depth, weight, odd, found = state[DEPTH], state[WEIGHT], state[UNSATISFIED], 0
    entering, begun = state[ENTERING] == 1, state[ROOTS_BEGUN]
    while steps > 0 and not found:
        if depth < 0:
            # Every word with a bit in the last root's block has been met, in some rotation.
            if begun > 0:
                _bar_block(plan.roots[begun - 1], graph, plan, cursor)
            begun += 1
            if begun > len(plan.roots):
                break
            root = plan.roots[begun - 1]
            if weights[root] > heaviest:
                continue
            depth, chosen[0], weight, entering = 0, root, weights[root], True
            _set_barred(root, 1, graph, plan, cursor)
            odd += _toggle(root, graph, plan, cursor)
        if entering:
            # The set is chosen[:depth + 1]. Pick a check to branch on, or give the set up.
            entering, branch_check[depth] = False, -1
            steps -= 1
            room = heaviest - weight
            layer, slack = _fullest_layer(room, plan, cursor)
            is_ours = True
            if depth == share.depth:
                is_ours = state[BRANCHES] % share.parts == share.part
                state[BRANCHES] += 1
            if odd == 0:
                found = depth + 1
            elif is_ours and slack >= 0 and odd <= most_unsatisfied:
                has_others = layer >= 0 and odd > cursor.odd_in[layer]
                check, mended_freely = _easiest_check(layer if has_others else -1, plan, cursor)
                if odd - mended_freely <= plan.largest_degree[begun - 1] * room:
                    branch_check[depth], fullest[depth] = check, layer
                    next_edge[depth] = check_starts[check]
        check, layer = branch_check[depth], fullest[depth]
        if check >= 0:
            for edge in range(next_edge[depth], check_starts[check + 1]):
                bit = bits[edge]
                room = heaviest - weight - weights[bit]
                if barred[bit] or room < 0:
                    continue
                if layer >= 0 and _would_overfill(layer, bit, room, graph, plan, cursor):
                    continue
                next_edge[depth] = edge + 1
                depth += 1
                chosen[depth], entering = bit, True
                weight += weights[bit]
                _set_barred(bit, depth + 1, graph, plan, cursor)
                odd += _toggle(bit, graph, plan, cursor)
                break
            if entering:
                continue
            # Every choice is done, so those bits are free again.
            for edge in range(check_starts[check], next_edge[depth]):
                if barred[bits[edge]] == depth + 2:
                    _set_barred(bits[edge], 0, graph, plan, cursor)
        weight -= weights[chosen[depth]]
        odd += _toggle(chosen[depth], graph, plan, cursor)
        depth -= 1
    state[DEPTH], state[WEIGHT], state[UNSATISFIED] = depth, weight, odd
    state[ENTERING], state[ROOTS_BEGUN] = entering, begun
    return found, steps


@kernel
def grow_clusters(
    graph: Any, plan: Any, cursor: Any, heaviest: int, most_unsatisfied: int, share: Any, steps: int
) -> tuple[int, int]:
    """Go on for `steps`, or to a codeword, or to the end, where ROOTS_BEGUN passes the last root.

    Returns the size of the codeword at the start of `chosen` (0 for none), and the steps left.
    The search is complete unless `most_unsatisfied` cuts it.
    """
    return _search(graph, plan, cursor, heaviest, most_unsatisfied, share, steps)

"""Belief propagation on 32 frames at once. A lane takes a new frame as soon as its own ends.

Sum-product works on e = exp(-|L|), where the check rule is exactly (a + b)/(1 + ab). Unlike a
product of tanh, that keeps its precision for large |L|, and so adds no error floor. Division
is slow, so the results are carried as fractions and divided once, inside the logarithm.

Check c has the bits `members[starts[c]:starts[c + 1]]`. Each row of `channel` and `beliefs` holds
one bit's log-likelihood ratios in all lanes, and each row of `messages` what a check last told
one of its bits.
"""

import numpy as np

from ..jit import kernel
from ..models.arrays import Array
from .lanes import (
    LANES,
    decided_ones,
    exp_of_minus,
    flipped_by,
    larger,
    load,
    log_of_ratio,
    magnitude,
    prefetch,
    smaller,
    spread,
    store,
)

# exp(-40)² is still a normal float32, and denormal ones are slow.
LARGEST_MESSAGE = 40.0
SCRATCH_ROWS = 4
_EDGES_AHEAD = 12
# Each edge can double a fraction's terms, which must stay well inside a float32.
_EDGES_BETWEEN_DIVISIONS = np.uint64(32)


@kernel
def iterate(
    starts: Array, members: Array, min_sum_scale: float, layered: bool, keep: Array,
    messages: Array, beliefs: Array, updated: Array, scratch: Array,
) -> None:  # fmt: skip
    """Pass over every check. Lanes with `keep` at 0 forget their messages.

    Flooding adds the new messages to `updated`; the layered schedule revises `beliefs` in place.
    A `min_sum_scale` of 0 means sum-product.
    """
    zero, one, cap, kept = spread(0.0), spread(1.0), spread(LARGEST_MESSAGE), load(keep, 0)
    least, scale = spread(np.exp(-LARGEST_MESSAGE)), spread(min_sum_scale)
    exact = min_sum_scale == 0
    last_edge = np.uint64(len(members) - 1)
    for check in range(len(starts) - 1):
        first = np.uint64(starts[check])
        degree = np.uint64(starts[check + 1]) - first
        # The edges so far combine to top/bottom; min-sum keeps its minimum in `top`.
        signs, top, bottom = one, zero if exact else cap, one
        for i in range(degree):
            ahead = members[min(first + i + np.uint64(_EDGES_AHEAD), last_edge)]
            prefetch(beliefs, ahead)
            prefetch(beliefs if layered else updated, ahead)
            incoming = load(beliefs, members[first + i]) - load(messages, first + i) * kept
            size = smaller(magnitude(incoming), cap)
            signs = flipped_by(signs, incoming)
            store(scratch, SCRATCH_ROWS * i, incoming)
            store(scratch, SCRATCH_ROWS * i + 1, top)
            if exact:
                size = exp_of_minus(size)
                store(scratch, SCRATCH_ROWS * i + 2, bottom)
                top, bottom = top + size * bottom, bottom + size * top
                if i % _EDGES_BETWEEN_DIVISIONS == _EDGES_BETWEEN_DIVISIONS - 1:
                    top, bottom = top / bottom, one
            else:
                top = smaller(top, size)
            store(scratch, SCRATCH_ROWS * i + 3, size)
        top, bottom = zero if exact else cap, one
        for back in range(degree):
            k = degree - np.uint64(1) - back
            incoming, size = load(scratch, SCRATCH_ROWS * k), load(scratch, SCRATCH_ROWS * k + 3)
            top_before = load(scratch, SCRATCH_ROWS * k + 1)
            if exact:
                bottom_before = load(scratch, SCRATCH_ROWS * k + 2)
                others_top = top_before * bottom + top * bottom_before
                others_bottom = bottom_before * bottom + top * top_before
                others_top = larger(others_top, others_bottom * least)
                outgoing = magnitude(log_of_ratio(others_bottom, others_top))
                top, bottom = top + size * bottom, bottom + size * top
                if back % _EDGES_BETWEEN_DIVISIONS == _EDGES_BETWEEN_DIVISIONS - 1:
                    top, bottom = top / bottom, one
            else:
                outgoing = smaller(top_before, top) * scale
                top = smaller(top, size)
            outgoing = flipped_by(flipped_by(outgoing, signs), incoming)
            store(messages, first + k, outgoing)
            bit = members[first + k]
            if layered:
                store(beliefs, bit, incoming + outgoing)
            else:
                store(updated, bit, load(updated, bit) + outgoing)


@kernel
def decode_frames(
    starts: Array, members: Array, min_sum_scale: float, layered: bool, most_iterations: int,
    llrs: Array, words: Array, iterations: Array, converged: Array, memory: Array, widest: int,
) -> None:  # fmt: skip
    """`memory` is zeroed, with 3n + ones + SCRATCH_ROWS·widest + 1 rows of LANES floats."""
    frames, n = llrs.shape
    channel, beliefs, updated = memory[:n], memory[n : 2 * n], memory[2 * n : 3 * n]
    scratch, rest = memory[3 * n :], memory[3 * n + SCRATCH_ROWS * widest :]
    keep, messages = rest[:1], rest[1:]
    ones = np.empty(n, np.uint32)
    frame_in, started, busy = np.full(LANES, -1), 0, 0
    while True:
        for lane in range(LANES):
            keep[0, lane] = frame_in[lane] >= 0
            if frame_in[lane] < 0 and started < frames:
                for bit in range(n):
                    channel[bit, lane] = llrs[started, bit]
                frame_in[lane], iterations[started] = started, 0
                started += 1
                busy |= 1 << lane
        if not busy:
            return
        kept = load(keep, 0)
        fresh = spread(1.0) - kept
        for bit in range(n):
            store(beliefs, bit, load(beliefs, bit) * kept + load(channel, bit) * fresh)
            store(updated, bit, load(channel, bit))
        iterate(starts, members, min_sum_scale, layered, keep, messages, beliefs, updated, scratch)
        if not layered:
            beliefs, updated = updated, beliefs
        for bit in range(n):
            ones[bit] = decided_ones(load(beliefs, bit))
        unsatisfied = 0
        for check in range(len(starts) - 1):
            parity = 0
            for edge in range(np.uint64(starts[check]), np.uint64(starts[check + 1])):
                parity ^= ones[members[edge]]
            unsatisfied |= parity
            if unsatisfied & busy == busy:
                break
        for lane in range(LANES):
            frame = frame_in[lane]
            if frame >= 0:
                iterations[frame] += 1
                converged[frame] = not unsatisfied >> lane & 1
                if converged[frame] or iterations[frame] == most_iterations:
                    word = words[frame]
                    for bit in range(n):
                        word[bit] = ones[bit] >> lane & 1
                    frame_in[lane] = -1
                    busy &= ~(1 << lane)

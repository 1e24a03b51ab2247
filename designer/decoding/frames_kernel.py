"""Belief propagation in floats, on 32 frames at once. A lane takes a new frame as its own ends.

A check rule is a `sweep` over the checks, which gets each edge's input from `heard` and hands its
output to `tell`. Rows of `Memory` hold one log-likelihood ratio for each lane.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..codes.matrix.sliced_kernel import GROUP
from ..compiling.jit import inlined
from ..compiling.simd import FLOATS, load, not_positive, prefetch, spread, store
from ..models.arrays import Array, Scalar

LANES = FLOATS
SCRATCH_ROWS = 4  # for each edge of a check
# Messages stop growing at the first, so that no sum of them can outvote the second.
LARGEST_MESSAGE, CERTAIN = 1e24, 1e32
_EDGES_AHEAD = 12


class Plan(NamedTuple):
    """Check c has the bits `members[starts[c]:starts[c + 1]]`, and checks come in their order.

    `stops` are smaller iteration counts, whose decisions are wanted too. `syndromes` has a row for
    each frame, in the order of the checks; or else it is 0 by 0, and every syndrome is zero.
    """

    starts: Array
    members: Array
    layered: bool
    iterations: int
    early_stop: bool
    scale: float
    offset: float
    stops: Array
    syndromes: Array


class Memory(NamedTuple):
    """Flooding adds new messages to `updated`; the layered schedule revises `beliefs` in place.

    `messages` are what each check last told each of its bits. Lanes with `keep` at 0 forget them.
    `signs` is -1 where a check's syndrome is 1, and has no rows without syndromes.
    """

    channel: Array
    beliefs: Array
    updated: Array
    messages: Array
    scratch: Array
    keep: Array
    signs: Array


class Decisions(NamedTuple):
    """`words` are sliced, and start at zero. `beliefs` has a row for each frame, or no rows.

    After a word's n bits come those that the decoder would have given at each of the plan's stops.
    """

    words: Array
    iterations: Array
    converged: Array
    beliefs: Array


@inlined
def first_sign(memory: Any, check: int, usual: Any) -> Any:
    """What the product of a check's signs starts from."""
    if len(memory.signs):
        return load(memory.signs, check)
    return usual


@inlined
def heard(plan: Any, memory: Any, edge: Scalar) -> Any:
    ahead = plan.members[min(edge + np.uint64(_EDGES_AHEAD), np.uint64(len(plan.members) - 1))]
    prefetch(memory.beliefs, ahead)
    prefetch(memory.updated, ahead)
    old = load(memory.messages, edge) * load(memory.keep, 0)
    return load(memory.beliefs, plan.members[edge]) - old


@inlined
def tell(plan: Any, memory: Any, edge: Scalar, incoming: Any, outgoing: Any) -> None:
    store(memory.messages, edge, outgoing)
    bit = plan.members[edge]
    if plan.layered:
        store(memory.beliefs, bit, incoming + outgoing)
    else:
        store(memory.updated, bit, load(memory.updated, bit) + outgoing)


@inlined
def unsatisfied_lanes(plan: Any, ones: Array, odd: Array, busy: Scalar) -> Scalar:
    """`ones[bit]` has a bit for each lane, and so has `odd[check]` if there are syndromes.

    It looks no further once every busy lane has failed.
    """
    unsatisfied = np.uint64(0)
    for check in range(len(plan.starts) - 1):
        parity = odd[check] if len(odd) else np.uint64(0)
        for edge in range(np.uint64(plan.starts[check]), np.uint64(plan.starts[check + 1])):
            parity ^= ones[plan.members[edge]]
        unsatisfied |= parity
        if unsatisfied & busy == busy:
            break
    return unsatisfied


@inlined
def take_syndrome(plan: Any, frame: int, lane: int, signs: Array, odd: Array) -> None:
    for check in range(len(odd)):
        bit, place = plan.syndromes[frame, check], np.uint64(lane)
        signs[check, lane] = -1 if bit else 1
        odd[check] = odd[check] & ~(np.uint64(1) << place) | np.uint64(bit) << place


@inlined
def decode_frames(
    sweep: Callable[..., None], plan: Any, llrs: Array, memory: Any, out: Any
) -> None:
    """`memory` starts at zero, and in the layered schedule its `updated` is its `beliefs`."""
    frames, n = llrs.shape
    channel, beliefs, updated, messages, scratch, keep, signs = memory
    ones, odd = np.empty(n, np.uint32), np.zeros(len(signs), np.uint64)
    frame_in, started, busy = np.full(LANES, -1), 0, 0
    while True:
        for lane in range(LANES):
            keep[0, lane] = frame_in[lane] >= 0
            if frame_in[lane] < 0 and started < frames:
                for bit in range(n):
                    channel[bit, lane] = llrs[started, bit]
                take_syndrome(plan, started, lane, signs, odd)
                frame_in[lane], out.iterations[started] = started, 0
                started += 1
                busy |= 1 << lane
        if not busy:
            break
        kept = load(keep, 0)
        fresh = spread(1.0) - kept
        for bit in range(n):
            store(beliefs, bit, load(beliefs, bit) * kept + load(channel, bit) * fresh)
            if not plan.layered:
                store(updated, bit, load(channel, bit))
        sweep(plan, Memory(channel, beliefs, updated, messages, scratch, keep, signs))
        beliefs, updated = updated, beliefs
        # A tie decides for 1, so that it can't flatter the all-zero codeword.
        for bit in range(n):
            ones[bit] = not_positive(load(beliefs, bit))
        unsatisfied = np.int64(unsatisfied_lanes(plan, ones, odd, np.uint64(busy)))
        for lane in range(LANES):
            frame = frame_in[lane]
            if frame < 0:
                continue
            out.iterations[frame] += 1
            out.converged[frame] = not unsatisfied >> lane & 1
            stops_early = plan.early_stop and out.converged[frame]
            iteration = out.iterations[frame]
            group, place = out.words[frame // GROUP], np.uint64(frame % GROUP)
            for index, stop in enumerate(plan.stops):
                if iteration == stop or (stops_early and iteration < stop):
                    for bit in range(n):
                        group[(index + 1) * n + bit] |= np.uint64(ones[bit] >> lane & 1) << place
            if stops_early or iteration == plan.iterations:
                for bit in range(n):
                    group[bit] |= np.uint64(ones[bit] >> lane & 1) << place
                if len(out.beliefs):
                    for bit in range(n):
                        out.beliefs[frame, bit] = beliefs[bit, lane]
                frame_in[lane] = -1
                busy &= ~(1 << lane)

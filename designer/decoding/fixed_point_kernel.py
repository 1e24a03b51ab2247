"""Layered min-sum in fixed point, with a frame in each lane of a vector.

docs/hardware.md defines the arithmetic. `steps[g, b]` holds the channel's values of bit b for the
64 frames of group g, which a machine with narrower vectors decodes in parts. The lanes have 8 bits,
or 16 if the beliefs need them.
"""

from typing import Any, NamedTuple

import numpy as np

from ..codes.matrix.sliced_kernel import GROUP
from ..compiling.jit import hot, kernel
from ..compiling.simd import (
    SMALL_INTEGERS,
    add_saturating,
    flipped_by,
    larger,
    load,
    magnitude,
    negative,
    not_positive,
    sixteenths,
    smaller,
    spread,
    store,
    subtract_saturating,
    where_equal,
)
from ..models.arrays import Array, Scalar
from .frames_kernel import first_sign, take_syndrome, unsatisfied_lanes

LANES = SMALL_INTEGERS
_PARTS = GROUP // LANES


class Arithmetic(NamedTuple):
    """The limits and the offset have the lanes' type. `scale` is in sixteenths."""

    most_message: Scalar
    most_belief: Scalar
    offset: Scalar
    scale: int


class Memory(NamedTuple):
    """`inputs` has a row for each edge of a check, and `ones` a bit for each lane.

    `signs` is negative where a check's syndrome is 1, and has no rows without syndromes.
    """

    beliefs: Array
    messages: Array
    inputs: Array
    ones: Array
    signs: Array


@kernel
def quantise(llrs: Array, step: Scalar, most: int, steps: Array) -> None:
    """To the nearest step, and halves away from zero. `step` has the type of the LLRs."""
    half, limit = llrs.dtype.type(0.5), llrs.dtype.type(most)
    # Rows whose length is a large power of 2 would all compete for the same few cache lines.
    (frames, n), rounded = llrs.shape, np.zeros((GROUP, llrs.shape[1] | GROUP), np.int8)
    for group in range(len(steps)):
        for lane in range(min(GROUP, frames - group * GROUP)):
            row, own = llrs[group * GROUP + lane], rounded[lane]
            for bit in range(n):
                size = np.int32(min(abs(row[bit]) / step + half, limit))
                own[bit] = -size if row[bit] < 0 else size
        for bit in range(n):
            lanes = steps[group, bit]
            for lane in range(GROUP):
                lanes[lane] = rounded[lane, bit]


@hot
def _shrunk(arithmetic: Any, size: Any) -> Any:
    if arithmetic.scale != 16:
        size = sixteenths(size, arithmetic.scale)
    offset = spread(arithmetic.offset)
    return subtract_saturating(larger(size, offset), offset)


@hot
def sweep(plan: Any, arithmetic: Any, memory: Any) -> None:
    sweep_keeping(plan, arithmetic, memory, spread(memory.beliefs.dtype.type(-1)))


@hot
def sweep_keeping(plan: Any, arithmetic: Any, memory: Any, keep: Any) -> None:
    """`keep` is -1 in the lanes that go on, and 0 in those that forget their messages."""
    # As a constant, the usual limit costs no instruction: bytes saturate there by themselves.
    if arithmetic.most_belief == 127:
        _sweep(plan, arithmetic, memory, keep, spread(memory.beliefs.dtype.type(127)))
    else:
        _sweep(plan, arithmetic, memory, keep, spread(arithmetic.most_belief))


@hot
def _sweep(plan: Any, arithmetic: Any, memory: Any, keep: Any, most: Any) -> None:
    starts, members, (beliefs, messages, inputs, _, _) = plan.starts, plan.members, memory
    zero, most_message = spread(beliefs.dtype.type(0)), spread(arithmetic.most_message)
    least = subtract_saturating(zero, most)
    for check in range(len(starts) - 1):
        first, last = np.uint64(starts[check]), np.uint64(starts[check + 1])
        signs, smallest, second = first_sign(memory, check, zero), most, most
        for edge in range(first, last):
            told = load(messages, edge) & keep
            incoming = subtract_saturating(load(beliefs, members[edge]), told)
            incoming = smaller(larger(incoming, least), most)
            store(inputs, edge - first, incoming)
            size, signs = magnitude(incoming), signs ^ incoming
            smallest, second = smaller(smallest, size), smaller(second, larger(smallest, size))
        own = smaller(_shrunk(arithmetic, second), most_message)
        usual = smaller(_shrunk(arithmetic, smallest), own)
        for edge in range(first, last):
            incoming = load(inputs, edge - first)
            size = where_equal(magnitude(incoming), smallest, own, usual)
            outgoing = flipped_by(size, signs ^ incoming)
            store(messages, edge, outgoing)
            belief = smaller(larger(add_saturating(incoming, outgoing), least), most)
            store(beliefs, members[edge], belief)


@hot
def _decide(memory: Any, ties: Array, shift: Scalar) -> None:
    for bit in range(len(ties)):
        belief = load(memory.beliefs, bit)
        memory.ones[bit] = negative(belief) | not_positive(belief) & ties[bit] >> shift


@kernel
def decode(plan: Any, arithmetic: Any, steps: Array, ties: Array, memory: Any, out: Any) -> None:
    """A belief of zero decides for its bit of `ties`, which are sliced."""
    frames, n, zero = len(out.iterations), steps.shape[1], spread(steps.dtype.type(0))
    odd = np.zeros(len(memory.signs), np.uint64)
    for start in range(0, frames, LANES):
        group, part = start // GROUP, start % GROUP // LANES
        shift, count, words = np.uint64(part * LANES), min(LANES, frames - start), out.words[group]
        for bit in range(n):
            store(memory.beliefs, bit, load(steps, (group * n + bit) * _PARTS + part))
        for edge in range(len(plan.members)):
            store(memory.messages, edge, zero)
        for lane in range(count):
            take_syndrome(plan, start + lane, lane, memory.signs, odd)
        busy = ~np.uint64(0) >> np.uint64(GROUP - count)
        for iteration in range(1, plan.iterations + 1):
            sweep(plan, arithmetic, memory)
            is_last = iteration == plan.iterations
            if not is_last and not plan.early_stop:
                continue
            _decide(memory, ties[group], shift)
            converged = busy & ~unsatisfied_lanes(plan, memory.ones, odd, busy)
            ending = busy if is_last else converged
            for index, stop in enumerate(plan.stops):
                stopping = busy if iteration == stop else ending
                if iteration <= stop and stopping:
                    for bit in range(n):
                        words[(index + 1) * n + bit] |= (memory.ones[bit] & stopping) << shift
            if not ending:
                continue
            for bit in range(n):
                words[bit] |= (memory.ones[bit] & ending) << shift
            for lane in range(count):
                if ending >> np.uint64(lane) & np.uint64(1):
                    out.iterations[start + lane] = iteration
                    out.converged[start + lane] = converged >> np.uint64(lane) & np.uint64(1)
                    for bit in range(n if len(out.beliefs) else 0):
                        out.beliefs[start + lane, bit] = memory.beliefs[bit, lane]
            busy &= ~ending
            if not busy:
                break

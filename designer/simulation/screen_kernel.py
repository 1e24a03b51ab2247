"""Run the fixed-point decoder on the zero word, and give a lane a new frame as soon as it is right.

Bit b draws its channel values from the pool that starts at `pools[starts[b]]`, a vector's worth
from a random place in it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import hot, kernel, random_unit, random_word
from ..compiling.simd import load, load_at, smaller, spread, store, where_equal
from ..decoding.fixed_point_kernel import LANES, sweep_keeping
from ..models.arrays import Array

POOL = 2**16  # values, which then stay in the processor's second cache
OVERHANG = LANES  # a pool's first values come again after its last
_PLACES_IN_A_WORD, _PLACE_BITS = 4, 16
_IDLE = -1


class Noise(NamedTuple):
    """`masks[b]` is 0 for a bit that always has the same values, and else POOL - 1."""

    pools: Array
    starts: Array
    masks: Array


class Rules(NamedTuple):
    """A frame is right once each of the `counted` bits has a belief of at least `sure`."""

    counted: Array
    sure: int


class Lanes(NamedTuple):
    """For each lane: whether it keeps its messages, its weakest belief, its sweeps and its frame.

    `started` has one number, of all the frames so far.
    """

    keep: Array
    weakest: Array
    ages: Array
    frames: Array
    started: Array


@hot
def _refill(noise: Any, beliefs: Array, keep: Any, random: Array) -> None:
    zero, word = spread(beliefs.dtype.type(0)), np.uint64(0)
    for bit in range(len(noise.starts)):
        if bit % _PLACES_IN_A_WORD == 0:
            word = random_word(random)
        fresh = load_at(noise.pools, noise.starts[bit] + (word & noise.masks[bit]))
        store(beliefs, bit, where_equal(keep, zero, fresh, load(beliefs, bit)))
        word >>= np.uint64(_PLACE_BITS)


@kernel
def _new_lanes(beliefs: Array) -> Lanes:
    values, ages = np.zeros((2, LANES), beliefs.dtype), np.zeros(LANES, np.int64)
    return Lanes(values[0], values[1], ages, np.full(LANES, _IDLE), np.zeros(1, np.int64))


@hot
def _admit(lanes: Any, frames: int, noise: Any, beliefs: Array, random: Array) -> bool:
    """Give each idle lane a frame, while there are any. Returns whether some lane has one."""
    is_busy = False
    for lane in range(LANES):
        lanes.keep[lane] = 0 if lanes.frames[lane] == _IDLE else -1
        if lanes.frames[lane] == _IDLE and lanes.started[0] < frames:
            lanes.frames[lane], lanes.ages[lane] = lanes.started[0], 0
            lanes.started[0] += 1
        is_busy |= lanes.frames[lane] != _IDLE
    _refill(noise, beliefs, load(lanes.keep, 0), random)
    return is_busy


@hot
def _judge(lanes: Any, plan: Any, rules: Any, beliefs: Array, random: Array, wrong: Array) -> None:
    """After a sweep, end the frames that are right or have had their iterations."""
    least = load(beliefs, rules.counted[0])
    for bit in rules.counted:
        least = smaller(least, load(beliefs, bit))
    store(lanes.weakest, 0, least)
    for lane in range(LANES):
        frame, weakest = lanes.frames[lane], lanes.weakest[lane]
        lanes.ages[lane] += 1
        if frame == _IDLE:
            continue
        if weakest >= rules.sure or lanes.ages[lane] == plan.iterations:
            lanes.frames[lane] = _IDLE
        for index in range(len(wrong)):
            stop = plan.stops[index] if index < len(plan.stops) else plan.iterations
            if lanes.ages[lane] != stop:
                continue
            # A belief of zero is right for half of all words.
            if weakest < 0 or (weakest == 0 and random_unit(random) < 0.5):
                for bit in range(len(beliefs)):
                    wrong[index, frame] += beliefs[bit, lane] <= 0


@kernel
def screen(
    arithmetic: Any, plan: Any, memory: Any, noise: Any, rules: Any, random: Array, wrong: Array
) -> int:
    """Returns the sweeps. A lost frame gets its wrong bits in `wrong`, which has a row of zeros
    for each of the plan's stops, and then one for its end."""
    lanes, sweeps = _new_lanes(memory.beliefs), 0
    while _admit(lanes, wrong.shape[1], noise, memory.beliefs, random):
        sweep_keeping(plan, arithmetic, memory, load(lanes.keep, 0))
        _judge(lanes, plan, rules, memory.beliefs, random, wrong)
        sweeps += 1
    return sweeps

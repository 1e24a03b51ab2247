"""Run the fixed-point decoder on the zero word, and give a lane a new frame as soon as it is right.

Bit b draws its channel values from the pool that starts at `pools[starts[b]]`, a vector's worth
from a random place in it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..decoding.fixed_point_kernel import LANES, sweep_keeping
from ..jit import hot, kernel, random_unit, random_word
from ..models.arrays import Array
from ..simd import load, load_at, smaller, spread, store, where_equal

POOL = 2**16  # values, which then stay in the processor's second cache
OVERHANG = LANES  # a pool's first values come again after its last
_PLACES_IN_A_WORD, _PLACE_BITS = 4, 16


class Noise(NamedTuple):
    """`masks[b]` is 0 for a bit that always has the same values, and else POOL - 1."""

    pools: Array
    starts: Array
    masks: Array


class Rules(NamedTuple):
    """A frame is right once each of the `counted` bits has a belief of at least `sure`."""

    counted: Array
    sure: int
    frames: int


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
def screen(
    plan: Any, arithmetic: Any, memory: Any, noise: Any, rules: Any, random: Array, wrong: Array
) -> tuple[int, int]:
    """Returns the errors and the sweeps. Each error's wrong bits go in a row of `wrong`, if any."""
    beliefs = memory.beliefs
    keep, weakest = np.zeros(LANES, beliefs.dtype), np.zeros(LANES, beliefs.dtype)
    ages, is_busy = np.zeros(LANES, np.int64), np.zeros(LANES, np.bool_)
    started = ended = errors = sweeps = 0
    while ended < rules.frames:
        for lane in range(LANES):
            keep[lane] = -1 if is_busy[lane] else 0
            if not is_busy[lane] and started < rules.frames:
                is_busy[lane], ages[lane] = True, 0
                started += 1
        _refill(noise, beliefs, load(keep, 0), random)
        sweep_keeping(plan, arithmetic, memory, load(keep, 0))
        sweeps += 1
        least = spread(arithmetic.most_belief)
        for bit in rules.counted:
            least = smaller(least, load(beliefs, bit))
        store(weakest, 0, least)
        for lane in range(LANES):
            ages[lane] += 1
            if not is_busy[lane] or (weakest[lane] < rules.sure and ages[lane] < plan.iterations):
                continue
            is_busy[lane] = False
            ended += 1
            # A belief of zero is right for half of all words.
            if weakest[lane] < 0 or (weakest[lane] == 0 and random_unit(random) < 0.5):
                if errors < len(wrong):
                    for bit in range(len(beliefs)):
                        wrong[errors, bit] = beliefs[bit, lane] <= 0
                errors += 1
    return errors, sweeps

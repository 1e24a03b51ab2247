"""Min-sum, scaled and offset; and with a correction, sum-product for LLRs of any size.

Both combine sizes two at a time, from either end of the check.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiling.jit import hot, inlined, kernel
from ..compiling.simd import (
    exp_of_minus,
    flipped_by,
    larger,
    load,
    log_of_ratio,
    magnitude,
    smaller,
    spread,
    store,
)
from ..models.arrays import Array
from .frames_kernel import LARGEST_MESSAGE, decode_frames, first_sign, heard, tell


@inlined
def _sweep_in_pairs(combine: Callable[[Any, Any], Any], plan: Any, memory: Any) -> None:
    zero, largest, scratch = spread(0.0), spread(LARGEST_MESSAGE), memory.scratch
    scale, offset = spread(plan.scale), spread(plan.offset)
    for check in range(len(plan.starts) - 1):
        first = np.uint64(plan.starts[check])
        degree = np.uint64(plan.starts[check + 1]) - first
        signs, before, after = first_sign(memory, check, zero), largest, largest
        for i in range(degree):
            incoming = heard(plan, memory, first + i)
            store(scratch, 2 * i, incoming)
            store(scratch, 2 * i + 1, before)
            signs, before = flipped_by(signs, incoming), combine(before, magnitude(incoming))
        for back in range(degree):
            k = degree - np.uint64(1) - back
            incoming, others = load(scratch, 2 * k), combine(load(scratch, 2 * k + 1), after)
            after = combine(after, magnitude(incoming))
            outgoing = flipped_by(
                flipped_by(larger(others * scale - offset, zero), signs), incoming
            )
            tell(plan, memory, first + k, incoming, outgoing)


@inlined
def _box_plus(a: Any, b: Any) -> Any:
    """min(a, b) + log((1 + exp(-(a + b))) / (1 + exp(-|a - b|))), for sizes a and b."""
    one, negligible = spread(1.0), spread(40.0)
    of_sum = exp_of_minus(smaller(a + b, negligible))
    of_difference = exp_of_minus(smaller(magnitude(a - b), negligible))
    return larger(smaller(a, b) + log_of_ratio(one + of_sum, one + of_difference), spread(0.0))


@hot
def _sweep(plan: Any, memory: Any) -> None:
    _sweep_in_pairs(smaller, plan, memory)


@hot
def _sweep_corrected(plan: Any, memory: Any) -> None:
    _sweep_in_pairs(_box_plus, plan, memory)


@kernel
def decode(plan: Any, llrs: Array, memory: Any, out: Any) -> None:
    decode_frames(_sweep, plan, llrs, memory, out)


@kernel
def decode_corrected(plan: Any, llrs: Array, memory: Any, out: Any) -> None:
    decode_frames(_sweep_corrected, plan, llrs, memory, out)

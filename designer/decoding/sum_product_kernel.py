"""Sum-product on e = exp(-|L|), where the check rule is exactly (a + b)/(1 + ab).

Unlike a product of tanh, that keeps its precision for large |L|, and so adds no error floor.
Division is slow, so results are carried as fractions and divided once, inside the logarithm.
"""

from typing import Any

import numpy as np

from ..compiling.jit import hot, kernel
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
from .frames_kernel import SCRATCH_ROWS, decode_frames, first_sign, heard, tell

# exp(-40)² is still a normal float32, and denormal ones are slow.
CAP = 40.0
# Each edge can double a fraction's terms, which must stay well inside a float32.
_EDGES_BETWEEN_DIVISIONS = np.uint64(32)


@hot
def sweep(plan: Any, memory: Any) -> None:
    zero, one, cap, least = spread(0.0), spread(1.0), spread(CAP), spread(np.exp(-CAP))
    scratch = memory.scratch
    for check in range(len(plan.starts) - 1):
        first = np.uint64(plan.starts[check])
        degree = np.uint64(plan.starts[check + 1]) - first
        signs = first_sign(memory, check, one)
        top, bottom = zero, one  # the edges so far combine to top/bottom
        for i in range(degree):
            incoming = heard(plan, memory, first + i)
            size = exp_of_minus(smaller(magnitude(incoming), cap))
            signs = flipped_by(signs, incoming)
            store(scratch, SCRATCH_ROWS * i, incoming)
            store(scratch, SCRATCH_ROWS * i + 1, size)
            store(scratch, SCRATCH_ROWS * i + 2, top)
            store(scratch, SCRATCH_ROWS * i + 3, bottom)
            top, bottom = top + size * bottom, bottom + size * top
            if i % _EDGES_BETWEEN_DIVISIONS == _EDGES_BETWEEN_DIVISIONS - 1:
                top, bottom = top / bottom, one
        top, bottom = zero, one
        for back in range(degree):
            k = degree - np.uint64(1) - back
            incoming, size = load(scratch, SCRATCH_ROWS * k), load(scratch, SCRATCH_ROWS * k + 1)
            top_before = load(scratch, SCRATCH_ROWS * k + 2)
            bottom_before = load(scratch, SCRATCH_ROWS * k + 3)
            others_top = top_before * bottom + top * bottom_before
            others_bottom = bottom_before * bottom + top * top_before
            others_top = larger(others_top, others_bottom * least)
            outgoing = magnitude(log_of_ratio(others_bottom, others_top))
            top, bottom = top + size * bottom, bottom + size * top
            if back % _EDGES_BETWEEN_DIVISIONS == _EDGES_BETWEEN_DIVISIONS - 1:
                top, bottom = top / bottom, one
            outgoing = flipped_by(flipped_by(outgoing, signs), incoming)
            tell(plan, memory, first + k, incoming, outgoing)


@kernel
def decode(plan: Any, llrs: Array, memory: Any, out: Any) -> None:
    decode_frames(sweep, plan, llrs, memory, out)

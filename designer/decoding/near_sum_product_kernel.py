"""Layered sum-product on 16-bit lanes, in steps of 1/16. It stands in for the one in floats.

Two sizes a and b combine to min(a, b) - g(|a - b|) + g(a + b), where g(x) = log(1 + exp(-x)). Here
g is a parabola that reaches zero at 3.3, and is never off by more than 0.04.
"""

from typing import Any

import numpy as np

from ..jit import hot
from ..simd import (
    add_saturating,
    flipped_by,
    load,
    magnitude,
    over_256,
    positive_difference,
    smaller,
    spread,
    squared,
    store,
    subtract_saturating,
)

STEP = 1 / 16
SCRATCH_ROWS = 2  # for each edge of a check
# An LLR of 25. A belief then holds the messages of 80 checks.
MOST_MESSAGE = 400
_END_OF_THE_PARABOLA = 53


@hot
def _combined(a: Any, b: Any, end: Any) -> Any:
    apart, together = magnitude(subtract_saturating(a, b)), add_saturating(a, b)
    gain = squared(positive_difference(end, together))
    loss = squared(positive_difference(end, apart))
    return subtract_saturating(smaller(a, b), over_256(subtract_saturating(loss, gain)))


@hot
def sweep_keeping(plan: Any, memory: Any, keep: Any) -> None:
    """`keep` is -1 in the lanes that go on, and 0 in those that forget their messages."""
    starts, members, (beliefs, messages, scratch, _) = plan.starts, plan.members, memory
    lane, one, two = beliefs.dtype.type, np.uint64(1), np.uint64(SCRATCH_ROWS)
    most, end = spread(lane(MOST_MESSAGE)), spread(lane(_END_OF_THE_PARABOLA))
    for check in range(len(starts) - 1):
        first, last = np.uint64(starts[check]), np.uint64(starts[check + 1])
        signs, before, after = spread(lane(0)), most, most
        for edge in range(first, last):
            told = load(messages, edge) & keep
            incoming = subtract_saturating(load(beliefs, members[edge]), told)
            store(scratch, two * (edge - first), incoming)
            store(scratch, two * (edge - first) + one, before)
            signs, before = signs ^ incoming, _combined(before, magnitude(incoming), end)
        for back in range(last - first):
            edge = last - one - back  # type: ignore[assignment]
            incoming = load(scratch, two * (edge - first))
            size = _combined(load(scratch, two * (edge - first) + one), after, end)
            after = _combined(after, magnitude(incoming), end)
            outgoing = flipped_by(size, signs ^ incoming)
            store(messages, edge, outgoing)
            store(beliefs, members[edge], add_saturating(incoming, outgoing))

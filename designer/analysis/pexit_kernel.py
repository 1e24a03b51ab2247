"""The iterations of protograph EXIT analysis.

Row j has the cells `starts[j]` to `starts[j + 1]`, each with its column and its count of edges.
`incoming[cell]` is the variance of the check's message along one such edge. `duals` is the table
of `dual`.
"""

import numpy as np

from ..jit import inlined, kernel
from ..models.arrays import Array

DECODED, STUCK, UNFINISHED = range(3)
# A float's exponent and top mantissa bits index the table: 128 points an octave, and no logarithm.
DROPPED_BITS = 45
LEAST_VARIANCE, GREATEST_VARIANCE = 2.0**-130, 2.0**9
FIRST_INDEX = int(np.float64(LEAST_VARIANCE).view(np.int64)) >> DROPPED_BITS
_DECODED_VARIANCE = 150.0  # mutual information within 1e-8 of 1
_LEAST_GAIN = 1e-7


@inlined
def dual(variance: float, duals: Array) -> float:
    """The variance whose information is 1 minus that of this one."""
    bits = np.float64(min(max(variance, LEAST_VARIANCE), GREATEST_VARIANCE)).view(np.int64)
    index = np.uint64((bits >> DROPPED_BITS) - FIRST_INDEX)
    fraction = (bits & ((1 << DROPPED_BITS) - 1)) * 2.0**-DROPPED_BITS
    return duals[index] + fraction * (duals[index + np.uint64(1)] - duals[index])


@kernel
def evolve(
    starts: Array, columns: Array, counts: Array, channel: Array, duals: Array, iterations: int,
    incoming: Array,
) -> int:  # fmt: skip
    """Run flooding iterations from the state in `incoming`. `channel` is each column's variance."""
    extrinsic, outgoing, before = (
        np.zeros(len(channel)),
        np.empty(len(columns)),
        np.empty(len(columns)),
    )
    for _ in range(iterations):
        for column in range(len(channel)):
            extrinsic[column] = 0
        for cell in range(len(columns)):
            extrinsic[columns[cell]] += counts[cell] * incoming[cell]
        if extrinsic.min() > _DECODED_VARIANCE:
            return DECODED
        gain = 0.0
        for row in range(len(starts) - 1):
            # Sums from both ends, as taking a large term off a total would lose the tiny ones.
            total = 0.0
            for cell in range(starts[row], starts[row + 1]):
                column = columns[cell]
                outgoing[cell] = dual(channel[column] + (extrinsic[column] - incoming[cell]), duals)
                before[cell] = total
                total += counts[cell] * outgoing[cell]
            after = 0.0
            for cell in range(starts[row + 1] - 1, starts[row] - 1, -1):
                fresh = dual(before[cell] + after + (counts[cell] - 1) * outgoing[cell], duals)
                after += counts[cell] * outgoing[cell]
                gain = max(gain, fresh - incoming[cell])
                incoming[cell] = fresh
        if gain < _LEAST_GAIN:
            return STUCK
    return UNFINISHED

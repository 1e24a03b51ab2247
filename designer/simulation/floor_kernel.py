"""The weight of a frame under a mixture of shifted noises.

Component c lowers the received values of `bits[starts[c]:starts[c + 1]]` by `pushes[c]`, at one of
the z rotations, and `log_shares[c]` is the log of the chance of each such rotation.
"""

import numpy as np

from ..jit import kernel
from ..models.arrays import Array

# Terms this far below the largest add nothing that matters.
_NEGLIGIBLE = 12.0


@kernel
def log_mixture_ratios(
    noise: Array, z: int, variance: float, starts: Array, bits: Array, pushes: Array,
    log_shares: Array,
) -> Array:  # fmt: skip
    """For each row of noise, the log of its density under the mixture over that on the channel."""
    frames, n = noise.shape
    ratios, sums = np.empty(frames), np.empty(z, np.float32)
    # Each block twice over, so that a rotation is a slice.
    doubled = np.empty(2 * n, np.float32)
    for frame in range(frames):
        for bit in range(n):
            place = bit // z * 2 * z + bit % z
            doubled[place] = doubled[place + z] = noise[frame, bit]
        largest, total = -np.inf, 0.0
        for component in range(len(pushes)):
            sums[:] = 0
            for bit in bits[starts[component] : starts[component + 1]]:
                rotated = doubled[bit // z * 2 * z + bit % z :]
                for turn in range(z):
                    sums[turn] += rotated[turn]
            push, size = pushes[component], starts[component + 1] - starts[component]
            constant = log_shares[component] - size * push**2 / (2 * variance)
            for turn in range(z):
                term = constant - push / variance * sums[turn]
                if term > largest:
                    total, largest = total * np.exp(largest - term) + 1, term
                elif term > largest - _NEGLIGIBLE:
                    total += np.exp(term - largest)
        ratios[frame] = largest + np.log(total)
    return ratios

"""The weight of a frame under a mixture of tilted noises."""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array

# Terms this far below the largest add nothing that matters.
_NEGLIGIBLE = 12.0


class Mixture(NamedTuple):
    """Component c tilts the LLRs of `bits[starts[c]:starts[c + 1]]`, at one of the z rotations.

    Its log density over the channel's is -`pushes[c]`·ΣLLR/2, less the log of what makes that a
    density. `constants[c, turn]` is the second term, plus the log of the chance of that rotation.
    """

    starts: Array
    bits: Array
    pushes: Array
    constants: Array


@kernel
def log_mixture_ratios(llrs: Array, mixture: Any) -> Array:
    """For each row of LLRs, the log of its density under the mixture over that on the channel."""
    (frames, n), (starts, bits, pushes, constants) = llrs.shape, mixture
    z = constants.shape[1]
    ratios, sums = np.empty(frames), np.empty(z, np.float32)
    # Each block twice over, so that a rotation is a slice.
    doubled = np.empty(2 * n, np.float32)
    for frame in range(frames):
        for bit in range(n):
            place = bit // z * 2 * z + bit % z
            doubled[place] = doubled[place + z] = llrs[frame, bit]
        largest, total = -np.inf, 0.0
        for component in range(len(pushes)):
            sums[:] = 0
            for bit in bits[starts[component] : starts[component + 1]]:
                rotated = doubled[bit // z * 2 * z + bit % z :]
                for turn in range(z):
                    sums[turn] += rotated[turn]
            for turn in range(z):
                term = constants[component, turn] - pushes[component] / 2 * sums[turn]
                if term > largest:
                    total, largest = total * np.exp(largest - term) + 1, term
                elif term > largest - _NEGLIGIBLE:
                    total += np.exp(term - largest)
        ratios[frame] = largest + np.log(total)
    return ratios

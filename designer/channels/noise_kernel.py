"""Gaussian noise by Box and Muller's method, on vectors.

NumPy's own generator took as long as decoding at low error rates. With 32 bits for the radius the
tail ends at 6.7 deviations, which leaves out about one sample in 10^11.
"""

import numpy as np

from ..compiling.jit import kernel, random_state, random_word
from ..compiling.simd import FLOATS, load, log_of_ratio, magnitude, spread, square_root, store
from ..models.arrays import Array

_VECTORS_AT_A_TIME = 16


def standard_normal(rng: np.random.Generator, rows: int, columns: int) -> Array:
    pairs = _VECTORS_AT_A_TIME * FLOATS
    values = np.empty((-(-rows * columns // (2 * pairs)), 2, pairs), np.float32)
    _fill(values, random_state(rng))
    return values.reshape(-1)[: rows * columns].reshape(rows, columns)


@kernel
def _fill(values: Array, random: Array) -> None:
    one, two = spread(1.0), spread(2.0)
    for part in values:
        uniforms, half_angles = part[0], part[1]
        for i in range(len(uniforms)):
            word = random_word(random)
            uniforms[i] = (np.int64(word >> np.uint64(32)) + 0.5) * 2.0**-32
            half_angles[i] = np.float32(np.int32(word)) * np.float32(np.pi * 2.0**-32)
        for row in range(_VECTORS_AT_A_TIME):
            radius = square_root(two * magnitude(log_of_ratio(one, load(uniforms, row))))
            angle = load(half_angles, row)
            # Taylor's series, which within ±π/2 reach the accuracy of a float32.
            sine, cosine = one, one
            for power in (12, 10, 8, 6, 4, 2):
                sine = one - sine * angle * angle * spread(1 / (power * (power + 1)))
                cosine = one - cosine * angle * angle * spread(1 / (power * (power - 1)))
            sine = sine * angle
            store(uniforms, row, radius * (cosine * cosine - sine * sine))
            store(half_angles, row, radius * two * sine * cosine)

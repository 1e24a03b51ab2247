"""The exact LLRs of one axis of a QAM symbol, where the noise has variance 1."""

import numpy as np

from ..compiling.jit import kernel
from ..compiling.simd import FLOATS, exp_of_minus, load, log_of_ratio, smaller, spread, store
from ..models.arrays import Array

# A point this much less likely than the nearest counts as just that, which caps an LLR near 80.
_FARTHEST = 80.0


@kernel
def demap(amplitudes: Array, bits: Array, gains: Array, noise: Array, llrs: Array) -> None:
    """`bits[f, d, j]` is bit d of the label of value j in frame f, with bit 0 the lowest.

    That value arrives as its amplitude times `gains[f, j]`, plus `noise[f, j]`; `gains` may have
    one row for all. `llrs` is like `bits`, and positive where it favours the bit that was sent.
    """
    frames, depth, width = bits.shape
    blocks = -(-width // FLOATS)
    padded = np.zeros((2 + depth, blocks * FLOATS), np.float32)
    received, gain, found = padded[0], padded[1], padded[2:]
    chances, labels = np.empty((len(amplitudes), FLOATS), np.float32), np.empty(width, np.uint8)
    for frame in range(frames):
        labels[:] = 0
        for d in range(depth):
            plane, weight = bits[frame, d], np.uint8(1 << d)
            for j in range(width):
                labels[j] |= plane[j] * weight
        own, added = gains[frame % len(gains)], noise[frame]
        for j in range(width):
            gain[j], received[j] = own[j], amplitudes[labels[j]] * own[j] + added[j]
        for block in range(blocks):
            nearest = spread(np.inf)
            for label in range(len(amplitudes)):
                miss = load(received, block) - load(gain, block) * spread(amplitudes[label])
                store(chances, label, miss * miss * spread(0.5))
                nearest = smaller(nearest, load(chances, label))
            for label in range(len(amplitudes)):
                excess = smaller(load(chances, label) - nearest, spread(_FARTHEST))
                store(chances, label, exp_of_minus(excess))
            for d in range(depth):
                of_zero, of_one = spread(0.0), spread(0.0)
                for label in range(len(amplitudes)):
                    if label >> d & 1:
                        of_one = of_one + load(chances, label)
                    else:
                        of_zero = of_zero + load(chances, label)
                store(found, d * blocks + block, log_of_ratio(of_zero, of_one))
        for d in range(depth):
            plane, source, target = bits[frame, d], found[d], llrs[frame, d]
            for j in range(width):
                target[j] = source[j] * (np.float32(1) - np.float32(2) * np.float32(plane[j]))

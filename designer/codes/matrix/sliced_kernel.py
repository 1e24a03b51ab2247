"""Many frames of bits, sliced: bit b of frame f is bit f % 64 of `words[f // 64, b]`.

One operation then serves 64 frames. Encoders make this form, and decoders answer in it.
"""

import numpy as np

from ...compiling.jit import kernel
from ...compiling.simd import lowest_bit
from ...models.arrays import Array

GROUP = 64


def no_ones(frames: int, n: int) -> Array:
    return np.zeros((-(-frames // GROUP), n), np.uint64)


@kernel
def slice_into(words: Array, rows: Array) -> None:
    for frame, row in enumerate(rows):
        group, place = words[frame // GROUP], np.uint64(frame % GROUP)
        for bit in range(len(row)):
            group[bit] |= np.uint64(row[bit]) << place


@kernel
def rows_of(words: Array, frames: Array) -> Array:
    """A row of zeros and ones for each of these frames."""
    rows = np.empty((len(frames), words.shape[1]), np.uint8)
    for index, frame in enumerate(frames):
        row, group, place = rows[index], words[frame // GROUP], np.uint64(frame % GROUP)
        for bit in range(len(row)):
            row[bit] = group[bit] >> place & np.uint64(1)
    return rows


@kernel
def weights_of(words: Array, bits: Array) -> Array:
    """Each frame's ones among these bits. It is quick where most words are zero."""
    weights = np.zeros(GROUP * len(words), np.int64)
    for index, group in enumerate(words):
        for bit in bits:
            word = group[np.uint64(bit)]
            while word:
                weights[GROUP * index + lowest_bit(word)] += 1
                word &= word - np.uint64(1)
    return weights

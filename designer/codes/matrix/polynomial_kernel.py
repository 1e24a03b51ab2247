"""Euclid's algorithm on vectors over GF(2)[x]/(x^z + 1).

Adding a shifted copy of one vector to another cancels the leading term of one entry. Repeating that
leaves the greatest common divisor in one vector and zero in the other, and keeps their span.

A polynomial is z // 64 + 2 words, with the coefficient of x^i at bit i % 64 of word i // 64. That
leaves room for x^z itself, and a word of zeros for shifts to read past the end.

    vectors[v, place]   the polynomial that vector v has in block row `place`
    used[v, place]      false only where that polynomial is known to be zero
"""

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array

_ONE = np.uint64(1)


@kernel
def degree(polynomial: Array, at_most: int) -> int:
    """-1 for zero."""
    for word in range(at_most >> 6, -1, -1):
        if polynomial[word]:
            bit = 63
            while not polynomial[word] >> np.uint64(bit):
                bit -= 1
            return 64 * word + bit
    return -1


@kernel
def _add_shifted(target: Array, source: Array, shift: int, words: int) -> None:
    """Add source·x^shift to the first `words` words of the target."""
    up, down = np.uint64(shift & 63), np.uint64(63 - (shift & 63))
    out = target[shift >> 6 : words]
    if len(out):
        out[0] ^= source[0] << up
        out, above = out[1:], source[1:]
        for i in range(len(out)):
            out[i] ^= above[i] << up | source[i] >> _ONE >> down


@kernel
def add_rotated(target: Array, source: Array, shift: int, z: int) -> None:
    """Add source·x^shift mod x^z + 1, for 0 <= shift <= z."""
    _add_shifted(target, source, shift, (z >> 6) + 1)
    target[z >> 6] &= (_ONE << np.uint64(z & 63)) - _ONE
    down, up = np.uint64((z - shift) & 63), np.uint64(63 - ((z - shift) & 63))
    low, high = source[(z - shift) >> 6 :], source[((z - shift) >> 6) + 1 :]
    for i in range(len(high)):
        target[i] ^= low[i] >> down | high[i] << _ONE << up


@kernel
def gather_gcd(vectors: Array, used: Array, one: int, other: int, place: int, z: int) -> int:
    """Combine two vectors until only one has an entry at `place`, and return which.

    That entry is a plain polynomial, of degree up to z; later entries are taken mod x^z + 1.
    `used` marks the entries that may be non-zero.
    """
    high, low = degree(vectors[one, place], z), degree(vectors[other, place], z)
    while True:
        if high < low:
            one, other, high, low = other, one, low, high
        if low < 0:
            return one
        shift = high - low
        _add_shifted(vectors[one, place], vectors[other, place], shift, (high >> 6) + 1)
        for later in range(place + 1, vectors.shape[1]):
            if used[other, later]:
                add_rotated(vectors[one, later], vectors[other, later], shift, z)
                used[one, later] = True
        high = degree(vectors[one, place], high)

"""BPSK, and QAM with the Gray maps and the bit interleaver of 5G (3GPP TS 38.211 and 38.212).

With Q bits to a symbol and n sent, bit i of symbol j is sent bit i·n/Q + j. Its even bits choose
the real part and its odd bits the imaginary part, the signs first.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..models.arrays import Array
from .noise_kernel import standard_normal
from .qam_kernel import demap


class Symbols(NamedTuple):
    """Frames of `n` bits. `snr` is Es/N0: one figure, or one for each frame and symbol.

    Without `bits`, a scrambler makes the bits on the channel random, whatever the word is.
    """

    frames: int
    n: int
    snr: float | Array
    bits: Array | None = None


class Modulation(NamedTuple):
    """`llrs` are positive where they favour the bit that was sent, in the order of sending.

    If `is_bitwise`, each bit fares as in BPSK, unless the channel fades.
    """

    name: str
    bits_per_symbol: int
    is_bitwise: bool
    llrs: Callable[[Symbols, np.random.Generator], Array]


def ways_of_sending(sent: Array, bits: int, places: int) -> tuple[Array, Array]:
    """A way says how often a bit is sent at each place of a symbol. Also gives each bit's way.

    >>> ways, way_of_bit = ways_of_sending(np.array([1, 2, 3, 1]), bits=4, places=2)
    >>> ways[way_of_bit].tolist()
    [[0, 0], [1, 1], [1, 0], [0, 1]]
    """
    place_of_sent = np.arange(len(sent)) * places // len(sent)
    copies = np.bincount(sent * places + place_of_sent, minlength=bits * places).reshape(bits, -1)
    names = np.ravel_multi_index(tuple(copies.T), copies.max(axis=0) + 1)
    _, first_bits, way_of_bit = np.unique(names, return_index=True, return_inverse=True)
    return copies[first_bits], way_of_bit


def _antipodal(bits_per_symbol: int, symbols: Symbols, rng: np.random.Generator) -> Array:
    mean = 4 * symbols.snr / bits_per_symbol
    mean = np.tile(mean, bits_per_symbol) if np.ndim(mean) else np.float32(mean)
    values = standard_normal(rng, symbols.frames, symbols.n)
    values *= np.sqrt(2 * mean)
    values += mean
    return values


def axis_amplitudes(depth: int) -> Array:
    """By label, whose lowest bit is the sign. Both axes together have a mean energy of 1."""
    labels, sizes = np.arange(2**depth), np.zeros(2**depth)
    for d in reversed(range(depth)):
        sizes = (1 - 2 * (labels >> d & 1)) * (2 ** (depth - 1 - d) - sizes)
    return (sizes / np.sqrt(2 * np.mean(sizes**2))).astype(np.float32)


def _qam(depth: int, symbols: Symbols, rng: np.random.Generator) -> Array:
    frames, n, snr, bits = symbols
    if bits is None:
        bits = np.unpackbits(np.frombuffer(rng.bytes(frames * n // 8 + 1), np.uint8))[: frames * n]
    gains = np.sqrt(2 * (np.tile(snr, 2) if np.ndim(snr) else np.full((1, n // depth), snr)))
    llrs = np.empty((frames, depth, n // depth), np.float32)
    labels = np.ascontiguousarray(bits, np.uint8).reshape(llrs.shape)
    noise = standard_normal(rng, frames, n // depth)
    demap(axis_amplitudes(depth), labels, gains.astype(np.float32), noise, llrs)
    return llrs.reshape(frames, n)


BPSK = Modulation("bpsk", 1, True, partial(_antipodal, 1))
MODULATIONS = {
    "bpsk": BPSK,
    "qpsk": Modulation("qpsk", 2, True, partial(_antipodal, 2)),
    "16qam": Modulation("16qam", 4, False, partial(_qam, 2)),
    "64qam": Modulation("64qam", 6, False, partial(_qam, 3)),
    "256qam": Modulation("256qam", 8, False, partial(_qam, 4)),
}

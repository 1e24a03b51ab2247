"""How well any code of a given length can do on the binary-input AWGN channel, or a coarse one.

This is the normal approximation of Polyanskiy, Poor and Verdú, "Channel Coding Rate in the Finite
Blocklength Regime" (2010): k = nC - sqrt(nV)·Q⁻¹(ε) + log2(n)/2.
It is an estimate of the limit and not a bound, and is rough below about a hundred bits.
"""

import numpy as np
from scipy.special import ndtr

from ..channels.channel import AWGN, Channel, mean_llr

_NOISE = np.linspace(-12, 12, 481)
_CHANCES = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()


def least_fer(n: int, k: int, ebn0: float, channel: Channel = AWGN) -> float:
    """A channel that is not coarse counts as BPSK in Gaussian noise."""
    mean = mean_llr(ebn0, k / n)
    llrs, chances = mean + np.sqrt(2 * mean) * _NOISE, _CHANCES
    if (outputs := channel.outputs(channel.level_at(ebn0, k / n), k / n)) is not None:
        llrs, chances = outputs.llrs, outputs.chances
    density = 1 - np.logaddexp(0, -llrs) / np.log(2)
    capacity = density @ chances
    dispersion = (density - capacity) ** 2 @ chances
    return float(ndtr((k - np.log2(n) / 2 - n * capacity) / np.sqrt(n * dispersion + 1e-300)))


def least_ebn0(n: int, k: int, fer: float, channel: Channel = AWGN) -> float:
    low, high = -10.0, 20.0
    while high - low > 1e-4:
        middle = (low + high) / 2
        if least_fer(n, k, middle, channel) > fer:
            low = middle
        else:
            high = middle
    return high

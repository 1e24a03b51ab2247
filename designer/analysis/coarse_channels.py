"""How PEXIT sees a channel with a few outputs, such as the BSC.

PEXIT takes every message to be Gaussian, and no single Gaussian stands for such a channel. Its
wrong LLRs are as large as its right ones, which matters little to a bit that has heard nothing, and
much to one that is nearly sure. On the BSC with p = 0.008 the channel is worth a variance of 18 to
the first, and only 14 to the second.

So a bit's message is taken to be the real channel's LLR plus the Gaussian of what the bit has
heard, and only that sum is replaced by the Gaussian with the same information. What the channel
adds to its variance then falls smoothly between those two values, as `Coarseness` describes.
"""

import numpy as np

from ..channels.channel import Channel
from ..channels.reads import Outputs
from ..models.arrays import Array
from .pexit import information_of, variance_of
from .pexit_kernel import SOFT, Coarseness

_NOISE = np.linspace(-14, 10, 481)
_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()
# Beyond this variance hardly any bit is wrong, and the integral below would miss those that are.
_LARGEST_VARIANCE = 60.0


def late_variance(outputs: Outputs) -> float:
    """That of the Gaussian with the same Bhattacharyya parameter."""
    return -8 * outputs.tilted(1.0)[1]


def modelled_information(channel: Channel, ebn0: float, rate: float) -> Array:
    """For each bit of a symbol, that of the Gaussian which PEXIT starts from."""
    level = channel.level_at(ebn0, rate)
    if (outputs := channel.outputs(level, rate)) is None:
        return channel.information(level, rate)
    return information_of(np.array([late_variance(outputs)]))


def soft_ebn0(channel: Channel, ebn0: float, rate: float) -> float:
    """The Eb/N0 at which unquantised BPSK has the late variance that this channel has here."""
    if (outputs := channel.outputs(channel.level_at(ebn0, rate), rate)) is None:
        return ebn0
    return float(10 * np.log10(late_variance(outputs) / (8 * rate)))


def coarseness(channel: Channel, ebn0: float, rate: float) -> Coarseness:
    """Exact for a bit that has heard nothing, and for one that has heard as much as its channel."""
    outputs = channel.outputs(channel.level_at(ebn0, rate), rate)
    if outputs is None or (late := late_variance(outputs)) > _LARGEST_VARIANCE:
        return SOFT
    at_first, midway = ((_told(outputs, heard) - heard) / late - 1 for heard in (0.0, late))
    if not 0 < midway < at_first:
        return SOFT  # so many outputs that the difference is lost in the rounding
    return Coarseness(at_first, midway / (at_first - midway))


def _told(outputs: Outputs, heard: float) -> float:
    """The variance that stands for the channel's LLR plus a Gaussian of the variance `heard`."""
    sums = outputs.llrs[:, None] + heard / 2 + heard**0.5 * _NOISE
    unknown = outputs.chances @ np.logaddexp(0, -sums) @ _WEIGHTS / np.log(2)
    return float(variance_of(1 - unknown))

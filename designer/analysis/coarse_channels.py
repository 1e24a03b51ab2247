"""How PEXIT sees a channel with a few outputs, such as the BSC.

PEXIT takes every message to be Gaussian, and no single Gaussian stands for such a channel. A bit
that has heard nothing tells its checks the channel's own LLR, which is nearly always right and
then fairly sure. A bit that has heard much is wrong only if the channel was, and then the channel's
wrong LLRs are as large as its right ones. On the BSC with p = 0.008 the first is worth a variance
of 22, and the second only 14.

So a bit's message is the real channel's LLR plus the Gaussian of what it has heard, as in Ardakani
and Kschischang, "A More Accurate One-Dimensional Analysis and Design of Irregular LDPC Codes"
(2004). It is replaced by the Gaussian with the same mean of tanh(LLR/2), since a check multiplies
those means exactly. What the channel adds to its variance then falls smoothly between those two
values, and `Coarseness` describes that fall.
"""

from functools import cache

import numpy as np
from scipy.special import expit

from ..channels.channel import Channel
from ..channels.reads import Outputs
from ..models.arrays import Array
from .pexit import information_of
from .pexit_kernel import SOFT, Coarseness

_NOISE = np.linspace(-14, 10, 481)
_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()
# Beyond this variance hardly any bit is wrong, and the integral below would miss those that are.
_LARGEST_VARIANCE = 100.0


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
    if outputs is None or (late := late_variance(outputs)) > _LARGEST_VARIANCE / 4:
        return SOFT
    at_first, midway = ((_told(outputs, heard) - heard) / late - 1 for heard in (0.0, late))
    if not 0 < midway < at_first:
        return SOFT  # so many outputs that the difference is lost in the rounding
    return Coarseness(at_first, midway / (at_first - midway))


def _told(outputs: Outputs, heard: float) -> float:
    """The variance that stands for the channel's LLR plus a Gaussian of the variance `heard`."""
    doubt = outputs.chances @ _doubts(outputs.llrs[:, None], np.array(heard))
    variances, doubts = _doubts_of_gaussians()
    return float(np.interp(-np.log(doubt), -np.log(doubts), variances))


def _doubts(llrs: Array, variances: Array) -> Array:
    """The mean of (1 - tanh(sum/2))/2, for the sum of each LLR and its Gaussian."""
    return expit(-(llrs + variances / 2 + np.sqrt(variances) * _NOISE)) @ _WEIGHTS


@cache
def _doubts_of_gaussians() -> tuple[Array, Array]:
    variances = np.geomspace(1e-4, _LARGEST_VARIANCE, 1000)
    return variances, _doubts(np.zeros(1), variances[:, None])

"""Channels with a few outputs: hard decisions, and BPSK in Gaussian noise after a few reads.

A read compares the received value with one threshold, so N reads tell which of N + 1 regions it
lies in. The thresholds maximise the mutual information, as in Wang, Vakilinia, Chen, Courtade,
Dong, Zhang, Shankar and Wesel, "Enhanced Precision Through Multiple Reads for LDPC Decoding in
Flash Memories" (2014).
"""

from functools import lru_cache
from math import log
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from ..models.arrays import Array

MAX_READS = 31
# Stands in for a chance of 0, whose log-likelihood ratio is infinite.
_LEAST_PROBABILITY = 1e-17
_LARGEST_LLR = -log(_LEAST_PROBABILITY)
# With 31 reads the thresholds settle to this many LLR units within about 2,000 rounds.
_PRECISION, _MOST_ROUNDS = 1e-6, 5_000


class Outputs(NamedTuple):
    """The rising `llrs` that a channel can give, and their `chances` when a 0 is sent.

    `thresholds` lie between them, as received values where a 0 is sent as +1 and a 1 as -1.
    """

    llrs: Array
    chances: Array
    thresholds: Array

    @property
    def entropy(self) -> float:
        """In bits: what is still unknown of a sent bit, once the output is known."""
        return float(self.chances @ np.logaddexp(0, -self.llrs) / log(2))

    def tilted(self, push: float) -> tuple[Array, float]:
        """The chances times exp(-push·LLR/2), over their sum; and the log of that sum."""
        weighted = self.chances * np.exp(-push * self.llrs / 2)
        return weighted / weighted.sum(), float(np.log(weighted.sum()))

    def at(self, ranks: Array, push: float = 0.0) -> Array:
        """The quantiles of the tilted LLR at these ranks, which lie between 0 and 1."""
        return self._between(np.cumsum(self.tilted(push)[0])[:-1], ranks)

    def read(self, received: Array) -> Array:
        return self._between(self.thresholds, received)

    def _between(self, edges: Array, values: Array) -> Array:
        regions = np.zeros(values.shape, np.uint8)
        for edge in edges.tolist():
            regions += values >= edge
        return self.llrs.astype(np.float32)[regions]


def hard_decisions(p: float) -> Outputs:
    size = log((1 - p) / max(p, _LEAST_PROBABILITY))
    return Outputs(np.array([-size, size]), np.array([p, 1 - p]), np.zeros(1))


@lru_cache(maxsize=4096)
def best_reads(mean_llr: float, reads: int) -> Outputs:
    """`mean_llr` is that of the channel before it is read.

    Each round moves every threshold to the LLR that its two regions describe equally well. That
    never lowers the information, just as Lloyd's method never raises a squared error.
    """
    cuts = min(2 * (2 * mean_llr) ** 0.5, 6.0) * np.linspace(-1, 1, reads + 2)[1:-1]
    for _ in range(_MOST_ROUNDS):
        logs = _log_chances(cuts, mean_llr)
        llrs = logs - logs[::-1]
        cost_of_one, cost_of_zero = np.logaddexp(0, llrs), np.logaddexp(0, -llrs)
        before, cuts = cuts, np.log(np.diff(cost_of_one) / -np.diff(cost_of_zero))
        if np.abs(cuts - before).max() < _PRECISION:
            break
    logs = _log_chances(cuts, mean_llr)
    llrs = (logs - logs[::-1]).clip(-_LARGEST_LLR, _LARGEST_LLR)
    return Outputs(llrs, np.exp(logs), cuts / mean_llr)


def _log_chances(cuts: Array, mean_llr: float) -> Array:
    """Of the regions between these LLRs. Logs keep the tails when there is next to no noise."""
    below = log_ndtr((np.r_[-np.inf, cuts, np.inf] - mean_llr) / (2 * mean_llr) ** 0.5)
    return below[1:] + np.log(-np.expm1(below[:-1] - below[1:]))

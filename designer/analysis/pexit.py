"""Decoding thresholds on the binary-input AWGN channel by protograph EXIT (Liva and Chiani).

Every message is taken to be a consistent Gaussian, described by its variance. The J function is
integrated numerically here, and not taken from a curve fit.
"""

from functools import cache

import numpy as np

from ..models.arrays import Array
from ..models.protograph import Protograph
from ..solvers.budget import Budget

_DECODED_VARIANCE = 150.0  # mutual information within 1e-8 of 1
_MOST_ITERATIONS = 5_000
_HIGHEST_DB = 15.0
_PRECISION_DB = 0.001


@cache
def _information_table() -> tuple[Array, Array]:
    """Log variance, and the log odds log(J / (1 - J)) of its mutual information."""
    variance = np.geomspace(1e-9, 400, 1500)[:, None]
    noise = np.linspace(-16, 16, 801)
    weights = np.exp(-(noise**2) / 2)
    missing = np.logaddexp(0, -variance / 2 - np.sqrt(variance) * noise) @ weights
    missing /= weights.sum() * np.log(2)
    return np.log(variance[:, 0]), np.log1p(-missing) - np.log(missing)


def _dual(variance: Array) -> Array:
    """The variance whose information is 1 minus that of this one."""
    log_variance, odds = _information_table()
    own = np.interp(np.log(np.maximum(variance, 1e-30)), log_variance, odds)
    return np.exp(np.interp(-own, odds, log_variance))


def capacity_db(rate: float) -> float:
    """The least Eb/N0 at which BPSK can carry this rate."""
    log_variance, odds = _information_table()
    variance = np.exp(np.interp(np.log(rate / (1 - rate)), odds, log_variance))
    return float(10 * np.log10(variance / (8 * rate)))


def threshold_db(protograph: Protograph, budget: Budget | None = None) -> float | None:
    """None if the design rate is not between 0 and 1, or decoding fails even at 15 dB."""
    rate, budget = protograph.design_rate, budget or Budget()
    if not 0 < rate < 1:
        return None
    rows, columns = np.nonzero(protograph.matrix)
    counts = protograph.matrix[rows, columns]
    sent = ~np.isin(np.arange(protograph.L), protograph.punctured)

    def decodes(ebn0_db: float) -> bool:
        channel = 8 * rate * 10 ** (ebn0_db / 10) * sent
        incoming, belief = np.zeros(len(rows)), channel
        for _ in range(_MOST_ITERATIONS):
            budget.check()
            outgoing = _dual(belief[columns] - incoming)
            before, incoming = (
                incoming,
                _dual(np.bincount(rows, counts * outgoing)[rows] - outgoing),
            )
            belief = channel + np.bincount(columns, counts * incoming, protograph.L)
            if belief.min() > _DECODED_VARIANCE:
                return True
            if np.abs(incoming - before).max(initial=0) < 1e-7:
                break
        return False

    low, high = capacity_db(rate) - 0.5, _HIGHEST_DB
    if not decodes(high):
        return None
    while high - low > _PRECISION_DB:
        middle = (low + high) / 2
        low, high = (low, middle) if decodes(middle) else (middle, high)
    return round(high, 3)

"""Decoding thresholds on the binary-input AWGN channel by protograph EXIT.

After Liva and Chiani, "Protograph LDPC Codes Design Based on EXIT Analysis" (2007).
Every message is taken to be a consistent Gaussian, described by its variance. Variances add at a
bit, and their duals add at a check. The J function is integrated here, not taken from a curve fit.
"""

from functools import cache

import numpy as np

from ..findings.thresholds import (
    FailsAt,
    NeverCertain,
    NeverInformed,
    RateOutOfRange,
    Threshold,
    ThresholdFigure,
)
from ..models.arrays import Array
from ..models.protograph import Protograph
from ..solvers.budget import Budget
from . import pexit_kernel as compiled

_MOST_ITERATIONS = 10_000
_CELLS_PER_CALL = 5_000_000
_HIGHEST_DB = 20.0
_PRECISION_DB = 0.001


@cache
def _information_table() -> tuple[Array, Array]:
    """Log variance, and the log odds log(J / (1 - J)) of its mutual information."""
    variance = np.geomspace(1e-6, 800, 1200)
    noise = np.linspace(-24, 12, 721)
    weights = np.exp(-(noise**2) / 2)
    llrs = variance[:, None] / 2 + np.sqrt(variance)[:, None] * noise
    missing = (np.logaddexp(0, -llrs) * weights).sum(axis=1) / (weights.sum() * np.log(2))
    log_variance, odds = np.log(variance), np.log1p(-missing) - np.log(missing)
    # Further down, information is proportional to variance, so one more point gives all the rest.
    return np.append(log_variance[0] - 200, log_variance), np.append(odds[0] - 200, odds)


@cache
def bhattacharyya_table() -> Array:
    """With this table, `dual` gives a message's Bhattacharyya parameter."""
    return np.exp(-_tabled_variances() / 8)


def _tabled_variances() -> Array:
    last = int(np.float64(compiled.GREATEST_VARIANCE).view(np.int64)) >> compiled.DROPPED_BITS
    return (np.arange(compiled.FIRST_INDEX, last + 2) << compiled.DROPPED_BITS).view(float)


@cache
def dual_table() -> Array:
    variances = _tabled_variances()
    log_variance, odds = _information_table()
    return np.exp(np.interp(-np.interp(np.log(variances), log_variance, odds), odds, log_variance))


def variance_of(information: Array) -> Array:
    log_variance, odds = _information_table()
    information = np.clip(information, 1e-80, 1 - 1e-15)
    return np.exp(np.interp(np.log(information / (1 - information)), odds, log_variance))


def information_of(variance: Array) -> Array:
    log_variance, odds = _information_table()
    return 1 / (1 + np.exp(-np.interp(np.log(variance + 1e-80), log_variance, odds)))


def channel_variance(ebn0_db: float, rate: float) -> float:
    return 8 * rate * 10 ** (ebn0_db / 10)


def capacity_db(rate: float) -> float:
    """The least Eb/N0 at which BPSK can carry this rate."""
    return float(10 * np.log10(variance_of(np.array(rate)) / (8 * rate)))


def threshold_db(protograph: Protograph, budget: Budget | None = None) -> float | None:
    found = threshold(protograph, budget or Budget())
    return round(found.ebn0_db, 3) if isinstance(found, Threshold) else None


def threshold(protograph: Protograph, budget: Budget) -> ThresholdFigure:
    """The least Eb/N0 at which every column becomes certain, or why there is none."""
    rate = protograph.design_rate
    if not 0 < rate < 1:
        return RateOutOfRange(rate)
    sent = ~np.isin(np.arange(protograph.L), protograph.punctured)
    # Any knowledge must spread from the channel; certainty only has to sustain itself.
    if uninformed := _columns_left_out(protograph, sent, False, budget):
        return NeverInformed(uninformed)
    if uncertain := _columns_left_out(protograph, np.zeros_like(sent), True, budget):
        return NeverCertain(uncertain)
    cells = compiled.cells_of(protograph.matrix.copy())
    step = min(_MOST_ITERATIONS, 1 + _CELLS_PER_CALL // len(cells.rows))

    def decodes(ebn0_db: float) -> bool:
        channel, incoming = channel_variance(ebn0_db, rate) * sent, np.zeros(len(cells.rows))
        for _ in range(_MOST_ITERATIONS // step):
            budget.check()
            state = compiled.evolve(cells, channel, compiled.SOFT, dual_table(), step, incoming)
            if state != compiled.UNFINISHED:
                break
        return state == compiled.DECODED

    low, high = capacity_db(rate) - 0.5, _HIGHEST_DB
    if not decodes(high):
        return FailsAt(high)
    while high - low > _PRECISION_DB:
        middle = (low + high) / 2
        low, high = (low, middle) if decodes(middle) else (middle, high)
    return Threshold(high, capacity_db(rate))


def _columns_left_out(
    protograph: Protograph, given: Array, at_first: bool, budget: Budget
) -> tuple[int, ...]:
    """Pass a yes or no until nothing changes, and list the columns that are left with no yes.

    A column says yes if it is `given` or hears yes on another edge. A check says yes if it hears
    yes on all its other edges; `at_first` is what the checks say to begin with.
    """
    rows, columns = protograph.edges()
    from_checks = np.full(len(rows), at_first)
    while True:
        budget.check()
        heard = given + np.bincount(columns, from_checks, protograph.L)
        silent = heard[columns] - from_checks == 0
        fresh = np.bincount(rows, silent, protograph.J)[rows] - silent == 0
        if np.array_equal(fresh, from_checks):
            return tuple(np.flatnonzero(heard == 0).tolist())
        from_checks = fresh

"""How likely a code of finite length is to stall, from one run of PEXIT.

After Amraoui, Montanari, Richardson and Urbanke, "Finite-Length Scaling for Iteratively Decoded
LDPC Ensembles" (2009), which is for the erasure channel. Here a message's Bhattacharyya parameter
stands in for its erasure probability. At each stage,
the size of the last step gives the Eb/N0 at which that stage would be a fixed point. A real code's
messages scatter about PEXIT's averages, through the channel and through the chance meetings of
messages at its nodes. So each stage stalls with a Gaussian chance, and the risk is their sum. It
guides the search, and is never reported.

`to_check` and `to_bit` hold the variances of each cell's messages, now and one iteration earlier.
"""

from typing import Any, NamedTuple

import numpy as np

from ....analysis.pexit_kernel import SOFT, Coarseness, add_up, cells_of, dual, evolve
from ....compiling.jit import kernel
from ....models.arrays import Array

STALLED = 99.0  # far above any risk
# A run just above the threshold ends within the first. The first few steps are large whatever the
# channel, so they say nothing of a stall.
_MOST_ITERATIONS, _SETTLING_ITERATIONS = 150, 3
# A stage is weighed each time the erasure has fallen to this share, down to the least, below
# which the discount leaves nothing. That gives some fifty stages.
_STAGE, _LEAST_ERASURE = 0.94, 0.05
_LOG_RISK_PER_DEVIATION = 3.1  # the slope of the log of a Gaussian tail, near 1e-3


class RiskWeights(NamedTuple):
    """For the two kinds of node, and the power of the erasure by which late stages are discounted.

    A good lift removes most late failures. benchmarks/fitting.py fits them to simulated designs.
    """

    at_bits: float = 0.4
    at_checks: float = 1.0
    discount: float = 2.5


class RiskScale(NamedTuple):
    """The risk is at `target_db`, where the channel alone would scatter by `deviation_db`.

    With the table `erasures` in place of `duals`, `dual` gives the Bhattacharyya parameter.
    """

    target_db: float
    deviation_db: float
    duals: Array
    erasures: Array
    weights: RiskWeights = RiskWeights()
    coarseness: Coarseness = SOFT


@kernel
def _scatter(
    nodes: Array, counts: Array, inputs: Array, weights: Array, own: Array
) -> tuple[float, Array]:
    """For nodes whose output on an edge is 1 only if `own` and all their other inputs are.

    Each is 1 with the chance given. Returns the variance of the weighted sum of all outputs, less
    what the inputs' own averages explain; and each node's mean of that sum.
    """
    all_ones, total, relative = own.copy(), np.zeros(len(own)), np.zeros(len(own))
    for e, node in enumerate(nodes):
        for _ in range(counts[e]):
            all_ones[node] *= inputs[e]
        total[node] += counts[e] * weights[e]
        relative[node] += counts[e] * weights[e] / inputs[e]
    means = all_ones * relative
    variance = (all_ones * total**2 - means**2).sum()
    for e, node in enumerate(nodes):
        only_zero = all_ones[node] * (1 - inputs[e]) / inputs[e]
        others = relative[node] - weights[e] / inputs[e]
        variance += counts[e] * only_zero * (weights[e] ** 2 - all_ones[node] * others**2)
    return variance, means


@kernel
def _stage(
    cells: Any, to_check: Array, to_bit: Array, sent: Array, channel: float, scale: Any
) -> tuple[float, float]:
    """The channel erasure at which this stage would stall, and its variance over the channel's."""
    (_, rows, columns, counts), erasures, weights = cells, scale.erasures, scale.weights
    known, erased = np.empty(len(rows)), np.empty(len(rows))
    step_up, step_down, margin = np.empty(len(rows)), np.empty(len(rows)), 0.0
    for e in range(len(rows)):
        erasure = dual(to_check[0, e], erasures)
        known[e], erased[e] = max(1 - erasure, 1e-6), max(dual(to_bit[0, e], erasures), 1e-9)
        step_up[e] = dual(to_check[1, e], erasures) - erasure
        step_down[e] = dual(to_bit[1, e], erasures) - erased[e]
        margin += counts[e] * step_up[e] * step_down[e]
    at_checks, _ = _scatter(rows, counts, known, step_up, np.ones(rows[-1] + 1))
    at_bits, means = _scatter(columns, counts, erased, step_down, 1 - sent * (1 - channel))
    pull = sent * means / channel
    slope, unit = pull.sum() + 1e-30, channel * (1 - channel)
    of_channel = (pull**2).sum() * unit
    variance = of_channel + weights.at_bits * max(at_bits - of_channel, 0)
    variance += weights.at_checks * max(at_checks, 0)
    return channel + margin / slope, variance * sent.sum() / (slope**2 * unit) + 1e-9


@kernel
def risk_db(
    matrix: Array, sent: Array, rate: float, run_db: float, scale: Any
) -> tuple[float, float]:
    """The log of the risk in decibels, and the worst stage's Eb/N0. PEXIT runs at `run_db`."""
    target_db, deviation_db, duals, erasures, weights, coarseness = scale
    cells, extrinsic = cells_of(matrix), np.empty(len(sent))
    to_check, to_bit = np.zeros((2, len(cells.rows))), np.zeros((2, len(cells.rows)))
    signal, sent_columns = 8 * rate * 10 ** (run_db / 10), sent.sum()
    signals, incoming = signal * sent, to_bit[0]
    risk, worst, last_erasure = 1e-300, -9.0, 1.0
    for iteration in range(_MOST_ITERATIONS):
        add_up(cells, incoming, extrinsic)
        erasure = 0.0
        for column in range(len(sent)):
            erasure += sent[column] * dual(extrinsic[column], erasures) / sent_columns
        for e, column in enumerate(cells.columns):
            to_check[1, e], to_bit[1, e] = to_check[0, e], to_bit[0, e]
            to_check[0, e] = signals[column] + (extrinsic[column] - to_bit[0, e])
        evolve(cells, signals, coarseness, duals, 1, incoming)
        if iteration < _SETTLING_ITERATIONS:
            last_erasure = erasure
        elif erasure <= _STAGE * last_erasure:
            channel = np.exp(-signal / 8)
            limit, variance = _stage(cells, to_check, to_bit, sent, channel, scale)
            stall_db = 10 * np.log10(max(-np.log(max(limit, 1e-30)), 0.01) / rate)
            depth = (target_db - stall_db) / (deviation_db * np.sqrt(variance))
            erasure = max(erasure, _LEAST_ERASURE)
            width = max(0.0, np.log(last_erasure / erasure))
            risk += width * erasure**weights.discount * np.exp(-depth * abs(depth) / 2)
            worst, last_erasure = max(worst, stall_db), erasure
            if erasure == _LEAST_ERASURE:
                return np.log(risk) * deviation_db / _LOG_RISK_PER_DEVIATION, worst
    return STALLED, run_db

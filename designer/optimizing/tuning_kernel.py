"""Anneal a protograph for a low threshold with few edges.

`matrix` holds the edge counts, and `cells` lists the (row, column) of those that may change. The
first `core` rows are the core; each later row has a degree-1 column of its own, and those columns
come last. `sent` is 1 for a column that is transmitted.

A move's luck is drawn before it is judged, which fixes the highest threshold that it may have. One
run of PEXIT then settles it, and only a move that is accepted pays for a bisection.

PEXIT sees an average channel, but the few bits that are still in doubt late in decoding can all be
unlucky together. So the channel fades as their share falls, by `fade_db` once it is a quarter of
what it was. That spares a design most of the errors that end on 30 to 100 bits. Likewise a slow
start hangs on a few lucky checks, so the channel fades by up to `start_fade_db` until the checks
have taken some of the doubt away.

The distance bound is a minimum over far too many sets of columns to take at each move. So a few
`walkers`, each one such set, keep searching for a light one as the protograph changes under them.
"""

from typing import Any, NamedTuple

import numpy as np

from ..analysis.permanent_kernel import permanent_sum
from ..analysis.pexit_kernel import DECODED, UNFINISHED, evolve
from ..jit import kernel, random_below, random_unit
from ..models.arrays import Array

_HOPELESS_DB = 12.0
_ITERATIONS_PER_LOOK = 5
# Fading starts once the bits' mean Bhattacharyya parameter is this share of the channel's.
_DOUBT_AT_THE_START, _DEEPEST_FADE_DB = 0.5, 2.5
# The start lasts until the checks have removed this share of the doubt. Over 440 simulated designs,
# 0.15 foretold the error rate better than 0.3 or 0.6.
_RELIEF_OF_A_START = 0.15
_DB_PER_FAULT = 3.0
_DB_PER_MISSING_WEIGHT = 0.03
# Rows are bits of one integer, and a permanent with more states than this is not waited for.
_MOST_MASKED_ROWS, _MOST_STATES = 61, 512
_WALKERS, _FIRST_STEPS, _RESTART_CHANCE = 6, 60, 0.02
_BISECTED_DB, _BISECTIONS = 0.1, 4


class Goals(NamedTuple):
    """The cost is the threshold within `iterations`, plus `db_per_edge` for each edge a sent bit,
    plus a charge for a distance bound below `distance`."""

    iterations: int
    db_per_edge: float
    fade_db: float
    start_fade_db: float
    distance: float
    largest_entry: int
    largest_degree: int
    core: int
    rate: float


@kernel
def count_faults(matrix: Array, core: int, largest_degree: int) -> int:
    """How far the protograph is from the structure that gives a full rank and no light words."""
    J, L = matrix.shape
    faults = 0
    # Degree-2 columns join rows; a ring of them would lift to a codeword at any shifts.
    leader = np.arange(J)
    # The core's columns mod 2, reduced by highest bit. No lift has full rank unless they do.
    basis, rank = np.zeros(core, np.int64), 0
    for column in range(L - (J - core)):
        degree, in_core, odd_rows, first, last = 0, 0, 0, -1, -1
        for row in range(J):
            if matrix[row, column]:
                degree += matrix[row, column]
                if row < core:
                    in_core += matrix[row, column]
                    odd_rows |= (matrix[row, column] & 1) << min(row, _MOST_MASKED_ROWS)
                    first, last = row if first < 0 else first, row
        faults += max(0, degree - largest_degree) + max(0, min(2, largest_degree - 1) - in_core)
        if degree == in_core == 2 and largest_degree > 2:
            while leader[first] != first:
                first = leader[first]
            while leader[last] != last:
                last = leader[last]
            faults += first == last
            leader[first] = last
        for row in range(min(core, _MOST_MASKED_ROWS) - 1, -1, -1):
            if odd_rows >> row & 1:
                if basis[row] == 0:
                    basis[row], rank = odd_rows, rank + 1
                odd_rows ^= basis[row]
    for row in range(J):
        degree = 0
        for column in range(L):
            degree += matrix[row, column]
        faults += degree < (3 if largest_degree > 3 else 2)
    return faults + min(core, _MOST_MASKED_ROWS) - rank


@kernel
def decodes(matrix: Array, sent: Array, goals: Any, ebn0_db: float, duals: Array) -> bool:
    J, L = matrix.shape
    starts, columns, counts = (
        np.zeros(J + 1, np.int64),
        np.empty(J * L, np.int64),
        np.empty(J * L, np.int64),
    )
    filled = 0
    for row in range(J):
        for column in range(L):
            columns[filled], counts[filled] = column, matrix[row, column]
            filled += matrix[row, column] > 0
        starts[row + 1] = filled
    channel = sent * (8 * goals.rate * 10 ** (ebn0_db / 10))
    incoming, faded, extrinsic = np.zeros(filled), channel.copy(), np.empty(L)
    channel_doubt, sent_columns, done = np.exp(-channel[-1] / 8), sent.sum(), 0
    while done < goals.iterations:
        extrinsic[:] = 0
        for cell in range(filled):
            extrinsic[columns[cell]] += counts[cell] * incoming[cell]
        doubt, relief = 1e-30, 1.0
        for column in range(L):
            left = np.exp(-extrinsic[column] / 8)
            doubt += left * (channel_doubt if sent[column] else 1.0) / L
            relief -= left * sent[column] / sent_columns
        late = max(0.0, np.sqrt(_DOUBT_AT_THE_START * channel_doubt / doubt) - 1)
        early = max(0.0, 1 - relief / _RELIEF_OF_A_START)
        fade_db = min(goals.fade_db * late + goals.start_fade_db * early, _DEEPEST_FADE_DB)
        fade = 10 ** (-fade_db / 10)
        for column in range(L):
            faded[column] = channel[column] * fade
        step = min(1 if early > 0 else _ITERATIONS_PER_LOOK, goals.iterations - done)
        state = evolve(starts, columns[:filled], counts[:filled], faded, duals, step, incoming)
        if state != UNFINISHED:
            return state == DECODED
        done += step
    return False


@kernel
def threshold_below(
    matrix: Array, sent: Array, goals: Any, high: float, duals: Array, span: float = _BISECTED_DB
) -> float:
    """For a protograph that decodes at `high`; to a sixteenth of `span`."""
    bisections = _BISECTIONS
    while high > -2 and decodes(matrix, sent, goals, high - span, duals):
        high, span, bisections = high - span, 2 * span, bisections + 1
    for _ in range(bisections):
        span /= 2
        if decodes(matrix, sent, goals, high - span, duals):
            high -= span
    return high


@kernel
def _move(matrix: Array, cells: Array, is_free: Array, largest_entry: int, random: Array) -> bool:
    """Add or remove an edge, move it along a line, or cross two. False if that can't be done."""
    row, column = cells[random_below(random, len(cells))]
    kind = random_below(random, 8)
    if kind == 0:
        matrix[row, column] += 1
        return matrix[row, column] <= largest_entry
    if matrix[row, column] == 0:
        return False
    matrix[row, column] -= 1
    if kind == 1:
        return True
    other_row, other_column = cells[random_below(random, len(cells))]
    if kind >= 6:
        if matrix[other_row, other_column] == 0 or not is_free[other_row, column]:
            return False
        matrix[other_row, other_column] -= 1
        matrix[other_row, column] += 1
        if matrix[other_row, column] > largest_entry or other_row == row:
            return False
    new_row, new_column = (other_row, column) if kind < 4 else (row, other_column)
    matrix[new_row, new_column] += 1
    is_new = new_row != row or new_column != column
    return is_new and is_free[new_row, new_column] and matrix[new_row, new_column] <= largest_entry


@kernel
def _word_weight(
    walker: Array, starts: Array, rows: Array, weights: Array, slots: Array, masks: Array,
    counts: Array, scratch: Array,
) -> tuple[float, int]:  # fmt: skip
    """The bound from the fewest first columns that outnumber their rows, and how many they are."""
    names, renamed = scratch[0], scratch[1]
    names[:_MOST_MASKED_ROWS] = -1
    touched, taken = 0, 0
    while taken <= touched:
        for edge in range(starts[walker[taken]], starts[walker[taken] + 1]):
            if names[rows[edge]] < 0:
                names[rows[edge]] = touched
                touched += 1
            renamed[edge] = names[rows[edge]]
        taken += 1
    value, _ = permanent_sum(
        walker[:taken], starts, renamed, weights, touched, slots, masks, counts
    )
    return (value if value > 0 else np.inf), taken


@kernel
def _lightest_word(
    matrix: Array, sent: Array, core: int, walkers: Array, steps: int, slots: Array, random: Array
) -> float:
    """Move each walker by `steps` swaps, and return the least weight that any of them gives.

    A walker is an order of the core's columns. An edge to an extension row sets that row's parity
    bit, so it counts as weight.
    """
    J, columns = len(matrix), walkers.shape[1]
    starts, rows = np.zeros(columns + 1, np.int64), np.empty(matrix.sum(), np.int64)
    weights, filled = np.zeros(columns, np.int64), 0
    for column in range(columns):
        weights[column] = sent[column]
        for row in range(J):
            for _ in range(matrix[row, column]):
                if row < core:
                    rows[filled] = row
                    filled += 1
                else:
                    weights[column] += 1
        starts[column + 1] = filled
    masks, counts = np.empty((2, _MOST_STATES), np.int64), np.empty((2, _MOST_STATES))
    scratch, lightest = np.empty((2, max(filled, _MOST_MASKED_ROWS)), np.int64), np.inf
    for walker in walkers:
        weight, size = _word_weight(walker, starts, rows, weights, slots, masks, counts, scratch)
        for _ in range(steps):
            # A swap with the set's last column lets a smaller set inside it come to light.
            one, other = random_below(random, size), size - 1
            if random_unit(random) < 0.6:
                other = size - 1 + random_below(random, columns - size + 1)
            walker[one], walker[other] = walker[other], walker[one]
            value, taken = _word_weight(
                walker, starts, rows, weights, slots, masks, counts, scratch
            )
            # Now and then one leaves a light set, unless that is the lightest, to look elsewhere.
            if value <= weight or (weight >= lightest and random_unit(random) < _RESTART_CHANCE):
                weight, size = value, taken
            else:
                walker[one], walker[other] = walker[other], walker[one]
        lightest = min(lightest, weight)
    return lightest


@kernel
def tune(
    matrix: Array, cells: Array, is_free: Array, sent: Array, goals: Any, temperatures: Array,
    duals: Array, random: Array,
) -> float:  # fmt: skip
    """One move at each temperature, in place. Returns the threshold, or inf if faults remain."""
    trial, per_edge, core = matrix.copy(), goals.db_per_edge / sent.sum(), goals.core
    faults, threshold = count_faults(matrix, core, goals.largest_degree), _HOPELESS_DB
    if decodes(matrix, sent, goals, threshold, duals):
        threshold = threshold_below(matrix, sent, goals, threshold, duals)
    columns = matrix.shape[1] - (len(matrix) - core)
    walkers = np.empty((_WALKERS if core <= _MOST_MASKED_ROWS else 0, columns), np.int64)
    for walker in walkers:
        for place in range(columns):
            other = random_below(random, place + 1)
            walker[place] = walker[other]
            walker[other] = place
    slots = np.full(4 * _MOST_STATES, -1, np.int32)
    missing = max(
        0.0,
        goals.distance - _lightest_word(matrix, sent, core, walkers, _FIRST_STEPS, slots, random),
    )
    trial_walkers = walkers.copy()
    for temperature in temperatures:
        for _ in range(100):
            trial[:] = matrix
            if _move(trial, cells, is_free, goals.largest_entry, random):
                break
        else:
            continue
        new_faults = count_faults(trial, core, goals.largest_degree)
        if new_faults > faults:
            continue
        allowed = threshold - temperature * np.log(1 - random_unit(random))
        allowed += per_edge * (matrix.sum() - trial.sum()) + _DB_PER_FAULT * (faults - new_faults)
        allowed += _DB_PER_MISSING_WEIGHT * missing
        new_threshold = _HOPELESS_DB
        if decodes(trial, sent, goals, min(allowed, _HOPELESS_DB), duals):
            new_threshold = threshold_below(
                trial,
                sent,
                goals,
                min(allowed, _HOPELESS_DB),
                duals,
                min(_BISECTED_DB, 16 * temperature),
            )
        elif allowed < _HOPELESS_DB:
            continue
        trial_walkers[:] = walkers
        new_missing = max(
            0.0, goals.distance - _lightest_word(trial, sent, core, trial_walkers, 2, slots, random)
        )
        if new_threshold + _DB_PER_MISSING_WEIGHT * new_missing <= allowed:
            matrix[:], walkers[:] = trial, trial_walkers
            faults, threshold, missing = new_faults, new_threshold, new_missing
        else:
            # The light set that barred this move may be in the present protograph too.
            found = _lightest_word(matrix, sent, core, trial_walkers, 0, slots, random)
            if goals.distance - found > missing:
                walkers[:], missing = trial_walkers, goals.distance - found
    return threshold if faults == 0 and threshold < _HOPELESS_DB else np.inf

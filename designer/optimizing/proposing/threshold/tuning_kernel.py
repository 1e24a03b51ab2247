"""Anneal a protograph for a low threshold with few edges.

`matrix` holds the edge counts, and `cells` lists the (row, column) of those that may change. The
first `core` rows are the core; each later row has a degree-1 column of its own, and those columns
come last. `sent` is 1 for a column that is transmitted.

A move's luck is drawn before it is judged, which fixes the highest threshold that it may have. One
run of PEXIT then settles it, and only a move that is accepted pays for a bisection.

PEXIT sees an average channel, but the few bits that are still unsure late in decoding can all be
unlucky together. So the channel fades as their share falls, by `fade_db` once it is a quarter of
what it was. That spares a design most of the errors that end on 30 to 100 bits. Likewise a slow
start hangs on a few lucky checks, so the channel fades by up to `start_fade_db` until the checks
have taken some of the erasure away.

A message's erasure is its Bhattacharyya parameter.

`lower_risk` goes on from there, and lowers the risk of fluctuation_kernel.py in place of the
threshold.
"""

from typing import Any, NamedTuple

import numpy as np

from ....analysis.pexit_kernel import DECODED, UNFINISHED, Coarseness, add_up, cells_of, evolve
from ....compiling.jit import hot, kernel, random_below, random_unit
from ....models.arrays import Array
from .distance_walkers_kernel import MOST_MASKED_ROWS, lightest_word, new_walkers
from .fluctuation_kernel import risk_db

_HOPELESS_DB = 12.0  # even an uncoded bit is nearly always right there
_ITERATIONS_PER_LOOK = 5  # the late fade changes slowly, and a look costs about an iteration
# Fading starts once the bits' mean Bhattacharyya parameter is this share of the channel's.
# The deepest fade keeps the last few bits from deciding the threshold alone.
_ERASURE_AT_THE_START, _DEEPEST_FADE_DB = 0.5, 2.5
# The start lasts until the checks have removed this share of the erasure. Over 440 simulated
# designs, 0.15 foretold the error rate better than 0.3 or 0.6.
_RELIEF_OF_A_START = 0.15
_DB_PER_FAULT = 3.0  # more than any one move can change a threshold, so faults go first
_DB_PER_MISSING_WEIGHT = 0.03  # about what an edge on one column costs, which a weight needs
_FIRST_STEPS = 60  # of the walkers, to settle before any move is judged by them
# The risk is taken from a run of PEXIT this far above its worst stage, which is found again often.
_RUN_ABOVE_DB, _MOVES_PER_RUN_LEVEL = 0.2, 100
# That gives a threshold to 0.006 dB, which is near the coldest temperature.
_BISECTED_DB, _BISECTIONS = 0.1, 4


class Goals(NamedTuple):
    """The cost is the threshold within `iterations`, plus `db_per_edge` for each edge a sent bit,
    plus a charge for a distance bound below `distance`. `excess` and `half` are a `Coarseness`.

    `least_degree` is for every column of the core. `least_information_degree` is for those that
    are left once the lightest have become the parity.
    """

    iterations: int
    db_per_edge: float
    fade_db: float
    start_fade_db: float
    distance: float
    largest_entry: int
    largest_degree: int
    core: int
    rate: float
    most_edges: int = 10**9
    largest_row_degree: int = 10**9
    least_degree: int = 0
    least_information_degree: int = 0
    excess: float = 0.0
    half: float = 1.0


class Canvas(NamedTuple):
    """What stays the same through a run."""

    cells: Array
    is_free: Array
    sent: Array
    goals: Goals
    duals: Array
    random: Array


@hot
def _joins(basis: Array, odd_rows: int) -> bool:
    """Whether this column mod 2 is independent of the basis, in which case it is added to it."""
    for row in range(min(len(basis), MOST_MASKED_ROWS) - 1, -1, -1):
        if odd_rows >> row & 1:
            if basis[row] == 0:
                basis[row] = odd_rows
                return True
            odd_rows ^= basis[row]
    return False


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
                    odd_rows |= (matrix[row, column] & 1) << min(row, MOST_MASKED_ROWS)
                    first, last = row if first < 0 else first, row
        faults += max(0, degree - largest_degree) + max(0, min(2, largest_degree - 1) - in_core)
        if degree == in_core == 2 and largest_degree > 2:
            while leader[first] != first:
                first = leader[first]
            while leader[last] != last:
                last = leader[last]
            faults += first == last
            leader[first] = last
        rank += _joins(basis, odd_rows)
    for row in range(J):
        degree = 0
        for column in range(L):
            degree += matrix[row, column]
        faults += degree < (3 if largest_degree > 3 else 2)
    return faults + min(core, MOST_MASKED_ROWS) - rank


@kernel
def missing_edges(matrix: Array, goals: Any) -> int:
    """Below the least degrees. Light columns can be the parity while they are independent mod 2."""
    (J, L), missing = matrix.shape, 0
    basis = np.zeros(goals.core, np.int64)
    for column in range(L - (J - goals.core) - 1, -1, -1):
        degree, odd_rows = 0, 0
        for row in range(J):
            degree += matrix[row, column]
            if row < min(goals.core, MOST_MASKED_ROWS):
                odd_rows |= (matrix[row, column] & 1) << row
        is_parity = degree < goals.least_information_degree and _joins(basis, odd_rows)
        least = max(goals.least_degree, 0 if is_parity else goals.least_information_degree)
        missing += max(0, least - degree)
    return missing


@kernel
def all_faults(matrix: Array, goals: Any) -> int:
    """Those of structure, and the edges past the limits or short of them."""
    excess = max(0, matrix.sum() - goals.most_edges)
    for row in matrix:
        excess += max(0, row.sum() - goals.largest_row_degree)
    if goals.least_degree or goals.least_information_degree:
        excess += missing_edges(matrix, goals)
    return count_faults(matrix, goals.core, goals.largest_degree) + excess


@kernel
def decodes(matrix: Array, sent: Array, goals: Any, ebn0_db: float, duals: Array) -> bool:
    cells, L = cells_of(matrix), len(sent)
    channel = sent * (8 * goals.rate * 10 ** (ebn0_db / 10))
    incoming, faded, extrinsic = np.zeros(len(cells.rows)), channel.copy(), np.empty(L)
    channel_erasure, sent_columns, done = np.exp(-channel[-1] / 8), sent.sum(), 0
    while done < goals.iterations:
        add_up(cells, incoming, extrinsic)
        erasure, relief = 1e-30, 1.0
        for column in range(L):
            left = np.exp(-extrinsic[column] / 8)
            erasure += left * (channel_erasure if sent[column] else 1.0) / L
            relief -= left * sent[column] / sent_columns
        late = max(0.0, np.sqrt(_ERASURE_AT_THE_START * channel_erasure / erasure) - 1)
        early = max(0.0, 1 - relief / _RELIEF_OF_A_START)
        fade_db = min(goals.fade_db * late + goals.start_fade_db * early, _DEEPEST_FADE_DB)
        fade = 10 ** (-fade_db / 10)
        for column in range(L):
            faded[column] = channel[column] * fade
        step = min(1 if early > 0 else _ITERATIONS_PER_LOOK, goals.iterations - done)
        state = evolve(cells, faded, Coarseness(goals.excess, goals.half), duals, step, incoming)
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
    """Add or remove an edge, move it along a line, or cross two. False if that can't be done.

    Of eight kinds, one adds, one removes, and two each do the others, which keep the edges' number.
    """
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
def _propose(trial: Array, matrix: Array, canvas: Any) -> bool:
    for _ in range(100):  # most cells are empty, so most draws fail
        trial[:] = matrix
        if _move(trial, canvas.cells, canvas.is_free, canvas.goals.largest_entry, canvas.random):
            return True
    return False


@kernel
def _missing_db(matrix: Array, canvas: Any, walkers: Array, steps: int, tables: Any) -> float:
    goals = canvas.goals
    lightest = lightest_word(matrix, canvas.sent, goals.core, walkers, steps, tables, canvas.random)
    return _DB_PER_MISSING_WEIGHT * max(0.0, goals.distance - lightest)


@kernel
def _accept_if_heavy_enough(
    matrix: Array,
    trial: Array,
    canvas: Any,
    walkers: Array,
    tables: Any,
    missing: float,
    allowed: float,
) -> tuple[bool, float]:
    """Take the trial if its charge for distance is within `allowed`. Returns the present charge."""
    moved = walkers.copy()
    charge = _missing_db(trial, canvas, moved, 2, tables)
    if charge <= allowed:
        matrix[:], walkers[:] = trial, moved
        return True, charge
    # The light set that barred this move may be in the present protograph too.
    present = _missing_db(matrix, canvas, moved, 0, tables)
    if present > missing:
        walkers[:] = moved
        return False, present
    return False, missing


@kernel
def tune(matrix: Array, canvas: Any, temperatures: Array) -> float:
    """One move at each temperature, in place. Returns the threshold, or inf if faults remain."""
    _, _, sent, goals, duals, random = canvas
    trial, per_edge, core = matrix.copy(), goals.db_per_edge / sent.sum(), goals.core
    faults, threshold = all_faults(matrix, goals), _HOPELESS_DB
    if decodes(matrix, sent, goals, threshold, duals):
        threshold = threshold_below(matrix, sent, goals, threshold, duals)
    walkers, tables = new_walkers(matrix, core, random)
    missing = _missing_db(matrix, canvas, walkers, _FIRST_STEPS, tables)
    for temperature in temperatures:
        if not _propose(trial, matrix, canvas):
            continue
        new_faults = all_faults(trial, goals)
        if new_faults > faults:
            continue
        allowed = threshold + missing - temperature * np.log(1 - random_unit(random))
        allowed += per_edge * (matrix.sum() - trial.sum()) + _DB_PER_FAULT * (faults - new_faults)
        new_threshold, highest = _HOPELESS_DB, min(allowed, _HOPELESS_DB)
        if decodes(trial, sent, goals, highest, duals):
            span = min(_BISECTED_DB, 16 * temperature)
            new_threshold = threshold_below(trial, sent, goals, highest, duals, span)
        elif allowed < _HOPELESS_DB:
            continue
        is_taken, missing = _accept_if_heavy_enough(
            matrix, trial, canvas, walkers, tables, missing, allowed - new_threshold
        )
        if is_taken:
            faults, threshold = new_faults, new_threshold
    return threshold if faults == 0 and threshold < _HOPELESS_DB else np.inf


@kernel
def lower_risk(
    matrix: Array, canvas: Any, temperatures: Array, ceiling_db: float, scale: Any
) -> None:
    """For a protograph without faults. Its threshold stays below `ceiling_db`."""
    _, _, sent, goals, duals, random = canvas
    trial, per_edge = matrix.copy(), goals.db_per_edge / sent.sum()
    walkers, tables = new_walkers(matrix, goals.core, random)
    missing = _missing_db(matrix, canvas, walkers, _FIRST_STEPS, tables)
    run_db = ceiling_db
    risk, worst_db = risk_db(matrix, sent, goals.rate, run_db, scale)
    for step, temperature in enumerate(temperatures):
        if step % _MOVES_PER_RUN_LEVEL == 0:
            run_db = worst_db + _RUN_ABOVE_DB
            risk, worst_db = risk_db(matrix, sent, goals.rate, run_db, scale)
        if not _propose(trial, matrix, canvas):
            continue
        if all_faults(trial, goals):
            continue
        allowed = risk + missing - temperature * np.log(1 - random_unit(random))
        allowed += per_edge * (matrix.sum() - trial.sum())
        new_risk, new_worst_db = risk_db(trial, sent, goals.rate, run_db, scale)
        if new_risk <= allowed and decodes(trial, sent, goals, ceiling_db, duals):
            is_taken, missing = _accept_if_heavy_enough(
                matrix, trial, canvas, walkers, tables, missing, allowed - new_risk
            )
            if is_taken:
                risk, worst_db = new_risk, new_worst_db

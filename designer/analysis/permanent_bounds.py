"""Smarandache and Vontobel's upper bounds on minimum distance: equations (3) and (2) of the paper.

Punctured columns add no weight. A partial search still gives a true bound, only a looser one.
"""

import numpy as np

from ..code import Code
from ..models.arrays import Array
from ..models.errors import CheckFailed
from ..models.protograph import Protograph
from ..solvers.budget import Budget, OutOfTime
from .permanent_kernel import permanent_codeword, permanent_sum
from .subsets import Minimum, minimise

MAX_PERMANENT_ROWS = 61
_MOST_STATES = 1 << 18
_MOST_SECONDS_A_CODEWORD = 3.0
_CALL_SECONDS, _STEP_SECONDS = 8e-6, 4e-9


def protograph_distance_bound(
    protograph: Protograph, seconds: float, budget: Budget, *, give_up_at: int = 0
) -> Minimum:
    """No value where the permanents are out of reach or all zero."""
    J = protograph.J
    if J > MAX_PERMANENT_ROWS:
        return Minimum()
    rows, columns = protograph.edges()
    starts = np.searchsorted(columns, np.arange(protograph.L + 1))
    sent = (~np.isin(np.arange(protograph.L), protograph.punctured)).astype(np.int64)
    states = min(_MOST_STATES, 2 << J)
    tables = np.full(4 * states, -1, np.int32), np.empty((2, states), np.int64)
    counts = np.empty((2, states))

    def evaluate(subset: Array) -> tuple[int | None, float]:
        value, work = permanent_sum(subset, starts, rows, sent, J, *tables, counts)
        return (int(value) if 0 <= value < 2**53 else None), _CALL_SECONDS + work * _STEP_SECONDS

    return minimise(protograph.matrix, evaluate, seconds, budget, give_up_at=give_up_at)


def code_distance_bound(
    code: Code, seconds: float, budget: Budget, *, give_up_at: int = 0
) -> tuple[Minimum, list[int] | None]:
    """The bound, and the positions of the ones in a codeword of that weight."""
    J, z = code.J, code.z
    euclid_seconds = 1e-9 * J**3 * z * (z / 256 + 12) + 3e-5 * J
    if J > MAX_PERMANENT_ROWS and euclid_seconds > _MOST_SECONDS_A_CODEWORD:
        return Minimum(), None
    order = np.argsort(code.edge_columns, kind="stable")
    rows, shifts = code.edge_rows[order], code.edge_shifts[order]
    starts = np.searchsorted(code.edge_columns[order], np.arange(code.L + 1))
    sent = ~np.isin(np.arange(code.L), code.punctured)
    most_steps = int(min(euclid_seconds, _MOST_SECONDS_A_CODEWORD) / _STEP_SECONDS)

    def codeword(subset: Array, within: Budget) -> tuple[Array | None, float]:
        """By listing the permanents' terms while they are few, and else by elimination."""
        bits = np.zeros((J + 1, z), np.uint8)
        if J <= MAX_PERMANENT_ROWS:
            work = permanent_codeword(subset, starts, rows, shifts, J, most_steps, bits)
            if work >= 0:
                return bits, 2 * _CALL_SECONDS + work * _STEP_SECONDS + bits.size * 1e-10
        if euclid_seconds > _MOST_SECONDS_A_CODEWORD:
            return None, _MOST_SECONDS_A_CODEWORD
        from ..matrix.polynomials import maximal_minors

        return maximal_minors(code, subset.tolist(), within), 2 * euclid_seconds

    def evaluate(subset: Array) -> tuple[int | None, float]:
        try:
            bits, cost = codeword(subset, budget)
        except OutOfTime:
            return None, euclid_seconds
        return (None if bits is None else int(np.count_nonzero(bits[sent[subset]]))), cost

    # The protograph's bound is cheaper and close, so its best columns are the place to start.
    start = protograph_distance_bound(code.protograph, seconds / 4, budget).columns
    best = minimise(
        code.protograph.matrix, evaluate, seconds, budget, give_up_at=give_up_at, start=start
    )
    if best.value is None:
        return best, None
    word = np.zeros((code.L, z), np.uint8)
    word[list(best.columns)] = np.asarray(codeword(np.array(best.columns), Budget())[0])
    if (code.to_sparse() @ word.ravel() & 1).any() or np.count_nonzero(word[sent]) != best.value:
        raise CheckFailed("the word behind a distance bound is not a codeword of that weight")
    return best, np.flatnonzero(word).tolist()

"""Upper bounds on minimum distance: equations (3) and (2) of the paper.

They are from Smarandache and Vontobel, "Quasi-Cyclic LDPC Codes: Influence of Proto- and
Tanner-Graph Structure on Minimum Hamming Distance Upper Bounds" (2012).

Any J + 1 columns carry a codeword whose blocks are the J×J permanents of the others. Over
separate components those permanents multiply, so each component is bounded on its own.
Punctured columns add no weight. A partial search still gives a true bound, only a looser one.
"""

from dataclasses import replace
from math import inf

import numpy as np

from ..codes.code import Code
from ..models.arrays import Array
from ..models.errors import CheckFailed
from ..models.protograph import Component, Protograph
from ..solvers.budget import Budget, OutOfTime
from .permanent_kernel import new_tables, permanent_codeword, permanent_sum
from .subsets import Minimum, minimise

MAX_PERMANENT_ROWS = 61
_MOST_STATES = 1 << 18
_MOST_EFFORT_A_CODEWORD = 3.0
_CALL_EFFORT, _STEP_EFFORT = 8e-6, 4e-9


def protograph_distance_bound(
    protograph: Protograph, effort: float, budget: Budget, *, give_up_at: int = 0
) -> Minimum:
    """No value where the permanents are out of reach or all zero."""
    parts, bounds = _parts(protograph), []
    for part, punctured in parts:
        matrix = protograph.matrix[np.ix_(part.rows, part.columns)]
        bound = _connected_protograph_bound(
            matrix, punctured, effort / len(parts), budget, give_up_at
        )
        bounds.append(replace(bound, columns=tuple(part.columns[l] for l in bound.columns)))
    return _least(bounds)


def code_distance_bound(
    code: Code, effort: float, budget: Budget, *, give_up_at: int = 0
) -> tuple[Minimum, list[int] | None]:
    """The bound, and the positions of the ones in a codeword of that weight."""
    parts, bounds, words = _parts(code.protograph), [], {}
    for part, punctured in parts:
        if part.rows:
            piece = _piece(code, part, punctured)
            bound, bits = _connected_code_bound(piece, effort / len(parts), budget, give_up_at)
        else:  # a column with no check: one bit is a codeword
            bound, bits = Minimum(1, (0,), exhaustive=True), np.eye(1, code.z, dtype=np.uint8)
        bounds.append(replace(bound, columns=tuple(part.columns[l] for l in bound.columns)))
        words[bounds[-1].columns] = bits
    best = _least(bounds)
    if best.value is None:
        return best, None
    word = np.zeros((code.L, code.z), np.uint8)
    word[list(best.columns)] = np.asarray(words[best.columns])
    weight = np.count_nonzero(word.ravel()[code.transmitted()])
    if (code.to_sparse() @ word.ravel() & 1).any() or weight != best.value:
        raise CheckFailed("the word behind a distance bound is not a codeword of that weight")
    return best, np.flatnonzero(word).tolist()


def _parts(protograph: Protograph) -> list[tuple[Component, list[int]]]:
    """The components that send something, each with the places of its punctured columns."""
    parts = []
    for part in protograph.components():
        punctured = np.flatnonzero(np.isin(part.columns, protograph.punctured)).tolist()
        if len(punctured) < len(part.columns):
            parts.append((part, punctured))
    return parts


def _piece(code: Code, part: Component, punctured: list[int]) -> Code:
    inside = np.isin(code.edge_rows, part.rows)
    rows = np.searchsorted(part.rows, code.edge_rows[inside])
    columns = np.searchsorted(part.columns, code.edge_columns[inside])
    shape = len(part.rows), len(part.columns)
    return Code(shape, code.z, rows, columns, code.edge_shifts[inside], punctured)


def _least(bounds: list[Minimum]) -> Minimum:
    best = min(bounds, key=lambda bound: bound.value or inf)
    exhaustive, effort = all(b.exhaustive for b in bounds), sum(b.effort for b in bounds)
    return Minimum(best.value, best.columns, exhaustive, effort)


def _connected_protograph_bound(
    matrix: Array, punctured: list[int], effort: float, budget: Budget, give_up_at: int
) -> Minimum:
    if len(matrix) == 0:  # a column with no check: one bit is a codeword
        return Minimum(1, (0,), exhaustive=True)
    protograph = Protograph(matrix, punctured)
    J = protograph.J
    if J > MAX_PERMANENT_ROWS:
        return Minimum()
    rows, columns = protograph.edges()
    starts = np.searchsorted(columns, np.arange(protograph.L + 1))
    sent = (~np.isin(np.arange(protograph.L), protograph.punctured)).astype(np.int64)
    tables = new_tables(min(_MOST_STATES, 2 << J))

    def evaluate(subset: Array) -> tuple[int | None, float]:
        value, work = permanent_sum(subset, starts, rows, sent, J, tables)
        return (int(value) if 0 <= value < 2**53 else None), _CALL_EFFORT + work * _STEP_EFFORT

    return minimise(protograph.matrix, evaluate, effort, budget, give_up_at=give_up_at)


def _connected_code_bound(
    code: Code, effort: float, budget: Budget, give_up_at: int
) -> tuple[Minimum, Array | None]:
    """The bound, and the codeword's bits in each of the bound's columns."""
    J, z = code.J, code.z
    euclid_effort = 1e-9 * J**3 * z * (z / 256 + 12) + 3e-5 * J
    if J > MAX_PERMANENT_ROWS and euclid_effort > _MOST_EFFORT_A_CODEWORD:
        return Minimum(), None
    order = np.argsort(code.edge_columns, kind="stable")
    rows, shifts = code.edge_rows[order], code.edge_shifts[order]
    starts = np.searchsorted(code.edge_columns[order], np.arange(code.L + 1))
    sent = ~np.isin(np.arange(code.L), code.punctured)
    most_steps = int(min(euclid_effort, _MOST_EFFORT_A_CODEWORD) / _STEP_EFFORT)

    def codeword(subset: Array, within: Budget) -> tuple[Array | None, float]:
        """By listing the permanents' terms while they are few, and else by elimination."""
        bits = np.zeros((J + 1, z), np.uint8)
        if J <= MAX_PERMANENT_ROWS:
            work = permanent_codeword(subset, starts, rows, shifts, J, most_steps, bits)
            if work >= 0:
                return bits, 2 * _CALL_EFFORT + work * _STEP_EFFORT + bits.size * 1e-10
        if euclid_effort > _MOST_EFFORT_A_CODEWORD:
            return None, _MOST_EFFORT_A_CODEWORD
        from ..codes.matrix.polynomials import maximal_minors

        return maximal_minors(code, subset.tolist(), within), 2 * euclid_effort

    def evaluate(subset: Array) -> tuple[int | None, float]:
        try:
            bits, cost = codeword(subset, budget)
        except OutOfTime:
            return None, euclid_effort
        return (None if bits is None else int(np.count_nonzero(bits[sent[subset]]))), cost

    # The protograph's bound is cheaper and close, so its best columns are the place to start.
    start = protograph_distance_bound(code.protograph, effort / 4, budget).columns
    best = minimise(
        code.protograph.matrix, evaluate, effort, budget, give_up_at=give_up_at, start=start
    )
    if best.value is None:
        return best, None
    return best, codeword(np.array(best.columns), Budget())[0]

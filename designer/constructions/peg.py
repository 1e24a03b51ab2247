"""The paper's baselines: PEG, and QC-PEG, which it calls "PEG QC".

Progressive edge growth adds one edge at a time, from a bit to the check that is farthest from it in
the graph so far, so that the cycle it closes is as long as can be. QC-PEG adds a whole circulant at
a time. Ties are broken at random, so tries differ. peg_kernel.py describes the arrays.
"""

from math import inf

import numpy as np

from ..codes.code import Code
from ..codes.matrix.circulants import check_code_size
from ..compiling.jit import random_state
from ..models.errors import CheckFailed, InputError, whole_number
from ..models.parameters import MAX_DV
from ..running.run import Run
from ..solvers.budget import Budget, supervise
from .peg_kernel import Graph, grow_column

MAX_PEG_LENGTH = 200_000
_MOST_TRIES = 30
_WORK_FOR_TRIES = 1e9
_SPARE_ROW_WEIGHT = 3


def peg(*, n: int, k: int, dv: int, z: int = 1, seed: int = 0) -> Code:
    """A code with n - k checks and column weight dv; quasi-cyclic and single-edge if z > 1.

    Where a try is cheap it makes several, and keeps the first with the largest girth.

    >>> peg(n=96, k=48, dv=3).girth >= 6
    True
    """
    run = Run.checked(None, seed)
    code = supervise(lambda: best_of_tries(n, k, dv, z, seed, run.budget), run.budget)
    if code is None:
        raise KeyboardInterrupt
    return code


def best_of_tries(n: int, k: int, dv: int, z: int, seed: int, budget: Budget) -> Code:
    n = whole_number("n", n, 2, MAX_PEG_LENGTH)
    k, z = whole_number("k", k, 1, n - 1), whole_number("z", z, 1, n)
    if n % z or k % z:
        raise InputError(f"z = {z} must divide both n = {n} and k = {k}")
    J, L = (n - k) // z, n // z
    dv = whole_number("dv", dv, 1, min(J, MAX_DV))
    check_code_size(n - k, n, n * dv)
    rng = np.random.default_rng(seed)
    # A block row stands for z checks, so one that is too heavy would skew a quasi-cyclic code.
    row_weight = -(-L * dv // J) + (_SPARE_ROW_WEIGHT if z == 1 else 0)
    codes: list[Code] = []
    while len(codes) < np.clip(
        _WORK_FOR_TRIES / (L * n * dv**2 * (1 if z == 1 else 10)), 1, _MOST_TRIES
    ):
        for _ in range(200):
            if code := _grow(J, L, dv, z, row_weight, rng, budget):
                codes.append(code)
                break
        else:
            row_weight += 1
    best = max(codes, key=lambda code: code.girth or inf)
    if set(np.bincount(best.edge_columns, minlength=L)) != {dv}:
        raise CheckFailed("a PEG code has the wrong column weight")
    return best


def _grow(
    J: int, L: int, dv: int, z: int, row_weight: int, rng: np.random.Generator, budget: Budget
) -> Code | None:
    targets, shifts = np.zeros((2, J + L, max(row_weight, dv)), np.int32)
    degrees, random = np.zeros(J + L, np.int32), random_state(rng)
    depth, queue = np.empty((J + L) * z, np.int32), np.empty((J + L) * z, np.uint32)
    for column in range(L):
        budget.check()
        if not grow_column(column, dv, Graph(targets, shifts, degrees, J, z, depth, queue), random):
            return None
    return Code(
        (J, L), z, targets[J:, :dv].ravel(), np.repeat(np.arange(L), dv), -shifts[J:, :dv].ravel()
    )

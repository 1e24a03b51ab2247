"""The form of H that encoders such as MATLAB's need, and its generator matrix."""

from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..codes.family import Family
from ..codes.matrix.dense import generator, unpacked
from ..codes.matrix.parity import ParitySolver
from ..models.arrays import Array
from ..models.errors import CheckFailed, InputError
from ..solvers.budget import Budget

MAX_GENERATOR_CELLS = 150_000_000


class Systematic(NamedTuple):
    """Column i of `code` is column `permutation[i]` of the code that it came from."""

    code: Code
    permutation: Array


def systematic_form(code: Code) -> Systematic:
    """No redundant rows, the information first, and the other columns invertible."""
    if isinstance(code, Family):
        return _of_family(code)
    solver = ParitySolver(code.to_sparse(), Budget())
    if (k := len(solver.information)) in (0, code.n):
        raise InputError(f"H has rank {code.n - k}, so it has no systematic form")
    parity = np.delete(np.arange(code.n), solver.information)
    permutation = np.concatenate([solver.information, parity])
    if len(parity) == code.m and parity[0] == k:
        return Systematic(code, permutation)
    punctured = np.flatnonzero(~code.transmitted()[permutation]).tolist()
    form = Code.from_matrix(code.to_sparse()[solver.independent_checks][:, permutation], punctured)
    if not form.parity_is_last or form.m != code.rank:
        raise CheckFailed("the last columns of a systematic form are not invertible")
    return Systematic(form, permutation)


def _of_family(family: Family) -> Systematic:
    if family.member().information_is_first:
        return Systematic(family, np.arange(family.n))
    if not family.is_plain:
        raise InputError(
            "this design's information is not first, and moving its columns would lose its rate "
            "matching and layer order; --flat does that to the bare matrix"
        )
    code, permutation = systematic_form(family.mother)
    return Systematic(Family(code, decoder=family.decoder), permutation)


def generator_matrix(code: Code) -> Code:
    """G as a plain matrix. It is the identity at the encoder's information positions.

    It has a column for each of H, so those of fillers are zero.
    """
    if isinstance(code, Family):
        member = code.member()
        short = generator_matrix(member.shortened)
        places = short.edge_rows, member.unfilled[short.edge_columns]
        return Code((short.m, code.n), 1, *places, short.edge_shifts)
    if not 0 < max(code.k, code.m) * code.n <= MAX_GENERATOR_CELLS or code.k == 0:
        raise InputError(
            f"a generator matrix is dense, and needs k above 0 and at most {MAX_GENERATOR_CELLS:,} "
            "cells"
        )
    information = ParitySolver(code.to_sparse(), Budget()).information
    order = np.concatenate([np.setdiff1d(np.arange(code.n), information), information])
    rows = unpacked(generator(code, order, Budget()).rows, code.n)
    if (code.to_sparse() @ rows.T & 1).any():
        raise CheckFailed("a row of the generator matrix fails a parity check")
    return Code.from_matrix(rows)

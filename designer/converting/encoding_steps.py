"""Encoding as a list of steps, each of which adds one rotated block to a sum."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..models.errors import CheckFailed

Circulant = tuple[int, int]  # its block column and its shift
NO_TARGET = -1


class Step(NamedTuple):
    """Bit r of the sum gets bit (r + shift) mod z of the column. A `target` then takes the sum."""

    column: int
    shift: int
    target: int = NO_TARGET


def encoding_steps(code: Code) -> list[Step] | None:
    """None unless the parity part is a triangle, or a dual diagonal and then a triangle."""
    rows: list[set[Circulant]] = [set() for _ in range(code.J)]
    for row, column, shift in zip(code.edge_rows, code.edge_columns, code.edge_shifts, strict=True):
        rows[row].add((int(column), int(shift)))
    unknown, steps = set(range(code.L - code.J, code.L)), list[Step]()
    while unknown:
        equations = (*rows, _sum_of_the_core(rows, unknown))
        solvable = (own for own in equations if len(_unknowns_of(own, unknown)) == 1 < len(own))
        if (equation := next(solvable, None)) is None:
            return None
        ((target, its_shift),) = _unknowns_of(equation, unknown)
        others = sorted(equation - {(target, its_shift)})
        steps += [Step(column, (shift - its_shift) % code.z) for column, shift in others]
        steps[-1] = steps[-1]._replace(target=target)
        unknown.remove(target)
    _confirm(code, steps)
    return steps


def _unknowns_of(row: set[Circulant], unknown: set[int]) -> list[Circulant]:
    return [(column, shift) for column, shift in row if column in unknown]


def _sum_of_the_core(rows: list[set[Circulant]], unknown: set[int]) -> set[Circulant]:
    """In a dual diagonal all but one of the unknown circulants cancel. Later rows are left out."""
    core = [row for row in rows if _unknowns_of(row, unknown)]
    while True:
        uses = Counter(column for row in core for column, _ in _unknowns_of(row, unknown))
        tied = [row for row in core if all(uses[column] != 1 for column, _ in row)]
        if len(tied) == len(core):
            break
        core = tied
    total: set[Circulant] = set()
    for row in core:
        total ^= row
    return total


def _confirm(code: Code, steps: list[Step]) -> None:
    """The steps are linear and commute with rotation, so one bit of each column tests them all."""
    information = code.L - code.J
    words = np.zeros((information, code.L, code.z), np.uint8)
    words[np.arange(information), np.arange(information), 0] = 1
    total = np.zeros((information, code.z), np.uint8)
    for column, shift, target in steps:
        total = total ^ np.roll(words[:, column], -shift, axis=1)
        if target != NO_TARGET:
            words[:, target], total = total, np.zeros_like(total)
    if (code.to_sparse() @ words.reshape(information, code.n).T % 2).any():
        raise CheckFailed("the steps of the encoder give a word that fails a parity check")

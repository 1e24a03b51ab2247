"""Matrices (a b; c d) over a finite field, whose arithmetic is in the tables `plus` and `times`.

A line of `entries` holds a, b, c, d and the number of the determinant. `numbers` finds a matrix by
a, b, that number, and c; or d, if a is zero.
"""

from typing import Any

import numpy as np

from ..compiling.jit import inlined, kernel
from ..models.arrays import Array, Scalar


@inlined
def _product(
    plus: Array, times: Array, entries: Array, numbers: Array, left: Scalar, right: Scalar
) -> Scalar:
    a = plus[times[entries[left, 0], entries[right, 0]], times[entries[left, 1], entries[right, 2]]]
    b = plus[times[entries[left, 0], entries[right, 1]], times[entries[left, 1], entries[right, 3]]]
    top, bottom = (
        (entries[right, 0], entries[right, 2]) if a else (entries[right, 1], entries[right, 3])
    )
    third = plus[times[entries[left, 2], top], times[entries[left, 3], bottom]]
    # The number of determinants is a power of 2.
    return numbers[a, b, third, (entries[left, 4] + entries[right, 4]) & (numbers.shape[3] - 1)]


@kernel
def list_matrices(
    plus: Array, times: Array, determinants: Array, scalars: Array
) -> tuple[Array, Array]:
    """The identity comes first, and matrices that differ by one of the scalars have one number."""
    q, count = len(plus), 0
    entries = np.empty((q**3 * len(determinants) // len(scalars), 5), np.uint8)
    numbers = np.full((q, q, q, len(determinants)), -1, np.int32)
    number_of, quotient = np.zeros(q, np.int64), np.zeros((q, q), np.uint8)
    for number in range(len(determinants)):
        number_of[determinants[number]] = number
    for x in range(q):
        for y in range(1, q):
            quotient[times[x, y], y] = x
    minus_one = plus[1].argmin()
    for number, determinant in enumerate(determinants):
        for first in range(1, q + 1):
            a = first % q
            for b in range(0 if a else 1, q):
                for third in range(q):
                    if numbers[a, b, third, number] >= 0:
                        continue
                    entries[count, 0], entries[count, 1], entries[count, 4] = a, b, number
                    if a:
                        entries[count, 2] = third
                        entries[count, 3] = quotient[plus[determinant, times[b, third]], a]
                    else:
                        entries[count, 2] = quotient[times[minus_one, determinant], b]
                        entries[count, 3] = third
                    for s in scalars:
                        scaled = number_of[times[times[s, s], determinant]]
                        numbers[times[s, a], times[s, b], times[s, third], scaled] = count
                    count += 1
    return entries[:count], numbers


@kernel
def matrix_orders(plus: Array, times: Array, entries: Array, numbers: Array) -> Array:
    """For each matrix: its order, and the first power of it that is a scalar."""
    orders = np.zeros((len(entries), 2), np.int64)
    # Matrices that are not scalar are conjugate if they agree in trace and determinant.
    known = np.full((len(plus), numbers.shape[3]), -1, np.int64)
    for matrix in range(len(entries)):
        kind = plus[entries[matrix, 0], entries[matrix, 3]], entries[matrix, 4]
        if entries[matrix, 1] and known[kind] >= 0:
            orders[matrix, 0], orders[matrix, 1] = orders[known[kind], 0], orders[known[kind], 1]
            continue
        power, exponent = np.int32(matrix), 1
        while not orders[matrix, 0]:
            is_diagonal = entries[power, 1] == entries[power, 2] == 0
            if is_diagonal and entries[power, 0] == entries[power, 3] and not orders[matrix, 1]:
                orders[matrix, 1] = exponent
            if power == 0:
                orders[matrix, 0] = exponent
            power, exponent = _product(plus, times, entries, numbers, power, matrix), exponent + 1
        if entries[matrix, 1]:
            known[kind] = matrix
    return orders


@kernel
def multiply_all(
    matrices: Any, m: int, is_twisted: bool, element: int, on_the_left: bool, out: Array
) -> None:
    plus, times, entries, numbers = matrices
    factor, shift = divmod(element, m)
    for matrix in range(len(entries)):
        left, right = (factor, matrix) if on_the_left else (matrix, factor)
        start = _product(plus, times, entries, numbers, left, right) * m
        carry = is_twisted & entries[left, 4] & entries[right, 4]
        for residue in range(m):
            moved = residue + shift + carry
            out[matrix * m + residue] = start + (moved - m if moved >= m else moved)

"""A quasi-cyclic matrix as columns of polynomials, so that work and memory follow z and not z².

Circulants of size z add and multiply as polynomials mod x^z + 1. Euclid's algorithm on the block
columns makes the matrix triangular, one block row at a time, as for a Hermite normal form. The rank
and the minors are read from its diagonal. Lally and Fitzpatrick, "Algebraic Structure of
Quasicyclic Codes" (2001), give the dimension in this way. polynomial_kernel.py has the arrays.
"""

from collections.abc import Sequence

import numpy as np

from ...models.arrays import Array
from ...solvers.budget import Budget
from .circulants import CirculantMatrix
from .polynomial_kernel import add_rotated, degree, gather_gcd


def _vectors(
    code: CirculantMatrix, columns: Sequence[int], spare_vectors: int, spare_places: int
) -> Array:
    """Shift s acts on a column of bits as x^-s."""
    shape = len(columns) + spare_vectors, code.J + spare_places, code.z // 64 + 2
    vectors = np.zeros(shape, np.uint64)
    position = np.full(code.L, -1)
    position[list(columns)] = range(len(columns))
    inside = position[code.edge_columns] >= 0
    powers = -code.edge_shifts[inside] % code.z
    places = position[code.edge_columns[inside]], code.edge_rows[inside], powers >> 6
    np.bitwise_xor.at(vectors, places, np.uint64(1) << (powers & 63).astype(np.uint64))
    return vectors


def _pivot(vectors: Array, used: Array, live: list[int], place: int, z: int, budget: Budget) -> int:
    """Leave one live vector with an entry at this place. Sparse entries go first, being cheap."""
    weights = np.bitwise_count(vectors[:, place]).sum(axis=1).tolist()
    pivot, *others = sorted((v for v in live if weights[v]), key=weights.__getitem__) or live[:1]
    for other in others:
        budget.check()
        pivot = gather_gcd(vectors, used, pivot, other, place, z)
    return pivot


def polynomial_rank(code: CirculantMatrix, budget: Budget) -> int:
    """Each pivot of the Hermite form divides x^z + 1, and spans z minus its degree dimensions."""
    z, rank, spare = code.z, 0, code.L
    vectors = _vectors(code, range(code.L), 1, 0)
    used = np.asarray(vectors.any(axis=2))
    for place in range(code.J):
        # The last pivot has been counted, so its vector is free to hold the modulus x^z + 1.
        vectors[spare], used[spare] = 0, False
        vectors[spare, place, 0] ^= np.uint64(1)
        vectors[spare, place, z >> 6] ^= np.uint64(1 << (z & 63))
        spare = _pivot(vectors, used, list(range(code.L + 1)), place, z, budget)
        rank += z - degree(vectors[spare, place], z)
    return rank


def maximal_minors(code: CirculantMatrix, columns: Sequence[int], budget: Budget) -> Array:
    """For J + 1 block columns, the bits of each J×J determinant, which is also its permanent.

    Adding one column to another keeps determinants. Once the matrix is triangular, the minors are
    the product of its diagonal times the combination that made its last column zero.
    """
    J, z = code.J, code.z
    vectors = _vectors(code, columns, 0, J + 1)
    vectors[np.arange(J + 1), J + np.arange(J + 1), 0] = 1
    used, live, diagonal = np.asarray(vectors.any(axis=2)), list(range(J + 1)), []
    for place in range(J):
        live.remove(pivot := _pivot(vectors, used, live, place, z, budget))
        diagonal.append(vectors[pivot, place])
    minors = vectors[live[0], J:]
    for factor in diagonal:
        product = np.zeros_like(minors)
        for power in np.flatnonzero(_bits(factor, z)).tolist():
            for target, source in zip(product, minors, strict=True):
                add_rotated(target, source, power, z)
        minors = product
    return _bits(minors, z)


def _bits(polynomials: Array, z: int) -> Array:
    octets = polynomials.astype("<u8").view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=z, bitorder="little")

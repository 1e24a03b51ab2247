"""Arithmetic mod z that the lifting methods share."""

import numpy as np

from ..compiling.jit import inlined, kernel
from ..models.arrays import Array, Scalar


@inlined
def gcd_and_inverse(value: int, z: int) -> tuple[Scalar, Scalar]:
    """g = gcd(value, z), and a u with u·value = g mod z."""
    a: Scalar = np.int64(z)
    b: Scalar = np.int64(value)
    u, v = 0, 1
    while b:
        a, b, u, v = b, a % b, v, u - a // b * v
    return a, u % z


@kernel
def division_tables(z: int) -> tuple[Array, Array]:
    divisors, inverses = np.empty(z, np.int32), np.empty(z, np.int32)
    for c in range(z):
        divisors[c], inverses[c] = gcd_and_inverse((z - c) % z, z)
    return divisors, inverses


@kernel
def orbit_factors(variable: Array, power: Array, length: Array, z: int, multiplier: int) -> Array:
    """Each shift when its variable is 1. A short orbit must return to its own shift."""
    powers = np.ones(max(power.max(), length.max(), 0) + 1, np.int64)
    for i in range(1, len(powers)):
        powers[i] = powers[i - 1] * multiplier % z
    factors = np.zeros(len(variable), np.int64)
    for i in range(len(factors)):
        if variable[i] >= 0:
            divisor, _ = gcd_and_inverse((powers[length[i]] - 1) % z, z)
            factors[i] = powers[power[i]] * (z // divisor) % z
    return factors

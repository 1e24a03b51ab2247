"""Decorators for compiled loops. Importing this loads Numba, so only kernel files do."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .models.arrays import Array

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: F) -> F:
    """For helpers of a hot loop, where a call would count references on every array."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def random_state(rng: np.random.Generator) -> Array:
    """State for `random_unit`, held by the caller so that no global generator is touched."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inlined
def random_unit(state: Array) -> float:
    """A uniform number in [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def random_below(state: Array, bound: int) -> int:
    return int(random_unit(state) * bound)

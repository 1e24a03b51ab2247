"""Decorators for compiled loops. Importing this loads Numba, so only kernel files do.

Numba's `cache=True` looks only at the kernel's own file, although helpers and constants from other
files are compiled into it. So each module's kernels go into a folder that is named by a hash of
all that they depend on. Nothing is ever deleted there, as several installs may share the cache.
"""

import hashlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.types import unliteral

from ..models.arrays import Array, Scalar
from . import compile_clock, processor
from .caches import private_cache
from .fingerprints import fingerprint

F = TypeVar("F", bound=Callable[..., Any])

_SETTINGS: Any = numba.config
# The first is NUMBA_CACHE_DIR.
CACHE = Path(_SETTINGS.CACHE_DIR or private_cache(), "kernels").absolute()
_changing_settings = threading.Lock()  # threads may import kernel files at the same time

compile_clock.listen()


def kernel(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy"}
    folder = _cache_folder(function.__module__)
    # If the folder can't be written, Numba raises this error, or picks a folder of its own where
    # it would not notice that a helper has changed. The kernel then does without a cache.
    with _caching_in(folder), suppress(RuntimeError):
        cached: Any = numba.njit(cache=True, **options)(function)
        if _SETTINGS.DISABLE_JIT or Path(cached.stats.cache_path).is_relative_to(folder):
            return cast(F, cached)
    return cast(F, numba.njit(**options)(function))


def hot(function: F) -> F:
    """Part of a kernel that makes no arrays, and so need not count references to those it gets."""
    return kernel(function, _nrt=False, forceinline=True)


def inner(function: F) -> F:
    """Like `hot`, for a large part that only kernels call, and that is slow to compile as one."""
    fingerprint(function.__module__)
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(error_model="numpy", **options)(function)
    # Numba would compile it once more for each constant that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda given, named: template(tuple(map(unliteral, given)), named)
    return cast(F, compiled)


def inlined(function: F) -> F:
    """For helpers of a hot loop, where a call would count references on every array."""
    fingerprint(function.__module__)  # Read the source now, while it is the one that was loaded.
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def _cache_folder(module: str) -> Path:
    versions = numba.__version__, np.__version__
    facts = fingerprint(module), processor.NAME, processor.FEATURES, versions
    return CACHE / hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Numba reads the setting when a kernel is defined. The user's own kernels keep theirs."""
    with _changing_settings:
        usual, _SETTINGS.CACHE_DIR = _SETTINGS.CACHE_DIR, str(folder)
        try:
            yield
        finally:
            _SETTINGS.CACHE_DIR = usual


def random_state(rng: np.random.Generator) -> Array:
    """State for `random_unit`, held by the caller so that no global generator is touched."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inlined
def _mixed(state: Array) -> Scalar:
    """SplitMix64 without its last step, which only improves the low bits."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    return (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)


@inlined
def random_word(state: Array) -> Scalar:
    bits = _mixed(state)
    return bits ^ (bits >> np.uint64(31))


@inlined
def random_unit(state: Array) -> float:
    """A uniform number in [0, 1)."""
    return float(np.int64(_mixed(state) >> np.uint64(11))) * 2.0**-53


@inlined
def random_below(state: Array, bound: int) -> int:
    return int(random_unit(state) * bound)

"""Decorators for compiled loops. Importing this loads Numba, so only kernel files do.

Numba's own `cache=True` fails at import if it finds no writable folder, and looks only at the
kernel's file, although helpers and constants from other files are compiled into it. Here a cached
kernel is named after the content of its module and of every project module that this imports,
directly or not. It goes into the first of these that can be written:

1. NUMBA_CACHE_DIR, if that is set;
2. `__pycache__` beside the source;
3. the user's private cache (see caches.py).

With none of them, each process compiles afresh.
"""

import ast
import hashlib
import inspect
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, config, event
from numba.core.types import unliteral

from . import compile_clock
from .caches import is_writable, private_cache
from .models.arrays import Array, Scalar

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F, **options: Any) -> F:
    compiled: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if _fingerprint(function.__module__) and _cache_folder(Path(inspect.getfile(function)).parent):
        compiled._cache = _KernelCache(function)
    return cast(F, compiled)


def hot(function: F) -> F:
    """Part of a kernel that makes no arrays, and so need not count references to those it gets."""
    return kernel(function, _nrt=False, forceinline=True)


def inner(function: F) -> F:
    """Like `hot`, for a large part that only kernels call, and that is slow to compile as one."""
    _fingerprint(function.__module__)
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(error_model="numpy", **options)(function)
    # Numba would compile it once more for each constant that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda given, named: template(tuple(map(unliteral, given)), named)
    return cast(F, compiled)


def inlined(function: F) -> F:
    """For helpers of a hot loop, where a call would count references on every array."""
    _fingerprint(function.__module__)  # Read the source now, while it is the one that was loaded.
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


class _CompileListener(event.Listener):
    """Numba reports each compilation, but not a kernel that it loads from a cache."""

    def on_start(self, _event: Any) -> None:
        compile_clock.start()

    def on_end(self, _event: Any) -> None:
        compile_clock.stop()


event.register("numba:compile", _CompileListener())


@cache
def _fingerprint(module: str) -> str | None:
    """A hash of the module and of all that it imports from the project; None without sources."""
    digests: dict[str, str] = {}
    pending = [module]
    try:
        while pending:
            if (name := pending.pop()) not in digests:
                digests[name], imported = _read_module(name)
                pending += imported
    except (OSError, ImportError, SyntaxError, ValueError):
        return None
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


@cache
def _read_module(module: str) -> tuple[str, list[str]]:
    """The hash of a module's source, and the project modules that it imports."""
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ImportError(f"{module} has no source")
    source = Path(spec.origin).read_bytes()
    imported = _project_imports(ast.parse(source), spec.parent or "")
    return hashlib.sha256(source).hexdigest(), list(imported)


def _project_imports(tree: ast.Module, package: str) -> Iterator[str]:
    def is_ours(name: str) -> bool:
        return name.partition(".")[0] in (__package__, package.partition(".")[0])

    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if is_ours(alias.name))
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            if is_ours(origin):
                spec = find_spec(origin)
                is_package = spec is not None and spec.submodule_search_locations is not None
                for alias in node.names:
                    inner = f"{origin}.{alias.name}"
                    yield inner if is_package and find_spec(inner) else origin


@cache
def _cache_folder(source_folder: Path) -> Path | None:
    # A folder outside the install may serve several installs, so each gets a part of its own.
    part = f"{source_folder.name}-{hashlib.sha256(os.fsencode(source_folder)).hexdigest()[:16]}"
    chosen = getattr(config, "CACHE_DIR", "")
    if chosen and is_writable(folder := Path(chosen, part)):
        return folder
    if is_writable(folder := source_folder / "__pycache__"):
        return folder
    if (private := private_cache()) and is_writable(folder := private / "kernels" / part):
        return folder
    return None


class _Locator:
    """Tells Numba where a kernel is cached, and under which name."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file, self._module = inspect.getfile(function), function.__module__

    def get_cache_path(self) -> str:
        return str(_cache_folder(Path(self._py_file).parent))

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> str | None:
        return _fingerprint(self._module)

    # Also in the file's name, as Numba writes its index first: if the name were reused, a run that
    # was killed in between would leave a fresh index pointing at old code.
    get_disambiguator = get_source_stamp


class _KernelFiles(caching.CompileResultCacheImpl):
    """Numba's own constructor would let NUMBA_CACHE_LOCATOR_CLASSES replace our locator."""

    def __init__(self, function: Any) -> None:
        self._lineno, self._locator = function.__code__.co_firstlineno, _Locator(function)
        name = f"{Path(inspect.getfile(function)).stem}.{function.__qualname__}"
        self._filename_base = self.get_filename_base(name, getattr(sys, "abiflags", ""))


class _KernelCache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never the result."""

    _impl_class: Any = _KernelFiles

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
            self._remove_older_versions()

    def _remove_older_versions(self) -> None:
        """Files are named MODULE.FUNCTION-FINGERPRINT.PYTHON..., ending in .nbi or .nbc."""
        function, _, version = self._impl.filename_base.rpartition("-")
        current = f"{function}-{version.partition('.')[0]}."
        for file in Path(self.cache_path).glob(f"{function}-*.nb[ic]"):
            if not file.name.startswith(current):
                file.unlink(missing_ok=True)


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

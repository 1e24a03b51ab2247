"""A hash of a module's source, and of every module of the project that it imports."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path


@cache
def fingerprint(module: str) -> str:
    """Imports count whether they are direct or not. A file is read once, when first asked for."""
    digests: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        if name not in digests:
            digests[name], imported = _read_module(name)
            pending += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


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
        return name.partition(".")[0] in ("designer", package.partition(".")[0])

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

"""`made_by`: the version and the options that repeat a call."""

import inspect
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from ..solvers.budget import available_threads
from .run import Interrupted, Unfinished

P = ParamSpec("P")
T = TypeVar("T")


class TimeLeft(float):
    """What is left of the time limit that was `asked` for, once a command has started up."""

    asked: float


def made_by(command: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Options that were left open are left out, and an input that is no file is null."""
    options = {**arguments, **arguments.get("options", {})}
    if "threads" in options and options["threads"] is None:
        options["threads"] = available_threads()
    given = {
        name: _plain(value)
        for name, value in options.items()
        if value is not None and name not in ("options", "progress", "on_read", "output")
    }
    return {"version": _version(), "command": command, "options": given}


def recorded(function: Callable[P, T]) -> Callable[P, T]:
    """For a call whose result is a dataclass with the field `made_by`."""
    signature = inspect.signature(function)

    @wraps(function)
    def recording(*args: P.args, **kwargs: P.kwargs) -> T:
        arguments = signature.bind(*args, **kwargs)
        arguments.apply_defaults()
        made = made_by(function.__name__, arguments.arguments)
        try:
            result: Any = function(*args, **kwargs)
        except (Interrupted, Unfinished) as ending:
            ending.result = replace(ending.result, made_by=made)
            raise
        return replace(result, made_by=made)

    return recording


@cache
def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("protograph-designer")
    except metadata.PackageNotFoundError:
        return "unknown"


def _plain(value: Any) -> Any:
    if isinstance(value, TimeLeft):
        return value.asked
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | float) else None

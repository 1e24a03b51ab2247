"""A saved code never gives way to a run that failed, or that was cut short."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from .files import PathLike, exclusive


def is_ordinary(path: PathLike) -> bool:
    """Not standard output, a pipe or a device. It need not exist yet."""
    return os.fspath(path) != "-" and (os.path.isfile(path) or not os.path.exists(path))


@contextmanager
def reserved(path: PathLike | None) -> Iterator[None]:
    """A second run on this output is refused while this one lasts."""
    if path is None or not is_ordinary(path):
        yield
        return
    with exclusive(path):
        yield


def saved_result(path: PathLike) -> dict[str, Any] | None:
    """None unless the file is one of this package's results in JSON."""
    try:
        document = json.loads(Path(path).read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    return document if isinstance(document, dict) and "status" in document else None


def may_hold(path: PathLike, key: str) -> bool:
    """Whether the file has a "code" or a "protograph". A table has both; any other file may."""
    if not is_ordinary(path) or not os.path.exists(path) or not os.path.getsize(path):
        return False
    saved = saved_result(path)
    return saved is None or saved.get(key) is not None or saved.get("table") is not None


def spare_path(path: PathLike) -> Path:
    """For code.json, the first of code.unfinished.json, code.unfinished-2.json, ... not in use."""
    given = Path(path)
    taken = os.listdir(given.parent)
    marks = ("unfinished" if number == 1 else f"unfinished-{number}" for number in count(1))
    names = (f"{given.stem}.{mark}{given.suffix}" for mark in marks)
    # A name is also in use if a search was saved under it.
    free = (name for name in names if not any(other.startswith(name) for other in taken))
    return given.with_name(next(free))

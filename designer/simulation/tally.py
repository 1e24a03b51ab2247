"""The counts of a simulation, and the file that keeps them between runs."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import fields, replace
from typing import Any

from ..formats.files import PathLike, exclusive, read_bytes, write_atomically
from ..formats.json_forms import check_format
from ..formats.text import Source, decode, dump_json, parse_json
from ..models.errors import InputError
from .points import Point, Simulation

_SECONDS_BETWEEN_SAVES = 5.0


class Tally:
    """Points by key. An update replaces a whole point, so a snapshot is never half counted.

    Counting goes on if a save fails. `failure` then holds the error, until a later save succeeds.
    """

    def __init__(self, path: PathLike | None, made_by: dict[str, Any] | None) -> None:
        self._made_by = made_by
        self.failure: InputError | None = None
        self.points = {point.key: point for point in saved_points(path)} if path else {}
        self._path, self._saved_at, self._lock = path, time.monotonic(), threading.Lock()

    def simulation(self) -> Simulation:
        return Simulation(tuple(self.points.values()), (), self._made_by)

    def begin(self, fresh: Point) -> Point:
        """The saved counts of this point, or else the fresh ones."""
        saved = self.points.get(fresh.key, fresh)
        self.points[fresh.key] = replace(saved, sent=fresh.sent, layer_order=fresh.layer_order)
        return self.points[fresh.key]

    def update(self, point: Point) -> None:
        self.points[point.key] = point
        if time.monotonic() - self._saved_at > _SECONDS_BETWEEN_SAVES:
            self.save()

    def save(self, *, final: bool = False) -> None:
        with self._lock:
            if self._path:
                try:
                    write_atomically(self._path, dump_json(self.simulation().to_json()) + "\n")
                    self.failure = None
                except InputError as error:
                    self.failure = error
            self._path, self._saved_at = None if final else self._path, time.monotonic()


@contextmanager
def open_tally(path: PathLike | None, made_by: dict[str, Any] | None = None) -> Iterator[Tally]:
    with exclusive(path) if path else nullcontext():
        tally = Tally(path, made_by)
        try:
            yield tally
        finally:
            if tally.points:
                tally.save(final=True)


def saved_points(path: PathLike) -> list[Point]:
    """Refuses any other file, which the caller would go on to overwrite."""
    source = Source(os.fspath(path))
    text = decode(read_bytes(path), source) if os.path.isfile(path) else ""
    if not text.strip():
        return []
    document = parse_json(text, source)
    try:
        check_format(document)
        points = list(map(Point.from_json, document["points"]))
        for point in points:
            counts = [getattr(point, f.name) for f in fields(Point) if f.type is int]
            names = point.file, point.code
            sound = all(type(c) is int and c >= 0 for c in counts) and all(
                type(n) is str for n in names
            )
            if not sound or not point.n or max(point.frame_errors, point.errors) > point.frames:
                raise TypeError
    except InputError as error:
        raise source.error(None, str(error)) from None
    except (AttributeError, KeyError, TypeError, ValueError):
        raise source.error(
            None, "it is not a simulation's results, so it was left as it is"
        ) from None
    return points

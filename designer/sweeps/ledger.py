"""The results file: one JSON line per instance, appended under a lock."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..formats.files import PathLike, exclusive, write_atomically
from ..formats.json_forms import check_format
from ..formats.text import Source
from ..models.errors import InputError

Record = dict[str, Any]

_LINE_START = b'{"format": '
_KEYS = ("id", "parameters", "status", "method", "reason", "label", "sweep")


def _summary(record: Record) -> Record:
    """A record without its matrices, so that a million of them fit in memory."""
    summary = {key: record[key] for key in _KEYS} | {"z": (record.get("code") or {}).get("z")}
    return summary | {
        key: record[key] for key in ("n2_max", "proof", "counts", "complete") if key in record
    }


def is_irregular(record: Record) -> bool:
    """Whether it was asked for with degrees or fixed entries."""
    return "column_degrees" in record["parameters"]


def is_unproved_maximum(record: Record) -> bool:
    return "n2_max" in record and not record["n2_max"]["proved"]


class Ledger:
    """`records` holds the latest summary for each id. A retry is appended, and replaces the
    earlier line only when the file is tidied, so no moment of a crash loses either."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._path, self._file = path, file
        self.records: dict[str, Record] = {}
        self._line_of: dict[str, int] = {}
        self._lines = self._superseded = 0
        self._load()

    def _load(self) -> None:
        source, size = Source(str(self._path)), 0
        self._file.seek(0)
        for line in self._file:
            try:
                self._note(json.loads(line) if line.strip() else None)
            except InputError as error:
                raise source.error(self._lines + 1, str(error)) from None
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                cut_off = not line.endswith(b"\n") and (
                    size or _LINE_START.startswith(line[: len(_LINE_START)])
                )
                if not cut_off:
                    raise source.error(
                        self._lines + 1, "this is not a sweep result; nothing was changed"
                    ) from None
                self._file.truncate(size)
                return
            size += len(line)
        if size and not line.endswith(b"\n"):
            self._file.write(b"\n")

    def _note(self, record: Record | None) -> None:
        if record is not None:
            check_format(record)
            summary = _summary(record)
            self._superseded += record["id"] in self.records
            self.records[record["id"]], self._line_of[record["id"]] = summary, self._lines
        self._lines += 1

    def append(self, record: Record) -> None:
        """Past the file's buffer, where a line that failed would fail again on closing."""
        self._file.flush()
        line = json.dumps(record).encode() + b"\n"
        try:
            while line:
                line = line[os.write(self._file.fileno(), line) :]
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None
        self._note(record)

    def tidy(self) -> None:
        self._file.flush()
        os.fsync(self._file.fileno())
        if self._superseded:
            self._file.seek(0)
            current = set(self._line_of.values())
            kept = b"".join(line for number, line in enumerate(self._file) if number in current)
            self._file.close()
            write_atomically(self._path, kept)


@contextmanager
def open_ledger(path: PathLike) -> Iterator[Ledger]:
    with exclusive(path), open(path, "a+b") as file:
        ledger = Ledger(Path(path), file)
        try:
            yield ledger
        finally:
            ledger.tidy()

"""Bytes in and out: size limits, clear errors, and writes that are whole or absent."""

import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..models.errors import InputError

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 200_000_000


def display_name(path: PathLike) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """The path "-" is standard input."""
    try:
        if os.fspath(path) == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {display_name(path)}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{display_name(path)} is past the limit of {MAX_FILE_BYTES:,} bytes")
    return data


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.tmp")


def check_writable(path: PathLike) -> None:
    """Find out now, and not after a long search, that the result could not be saved."""
    try:
        if os.fspath(path) == "-" or _is_stream(Path(path)):
            return
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(os.sep):
            raise InputError(f"cannot write {path}: it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        scratch = _scratch_beside(target)
        scratch.touch(exist_ok=False)
        scratch.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def check_is_no_input(path: PathLike, inputs: Iterable[Any]) -> None:
    """Links and other spellings of one file count too."""
    for other in inputs:
        is_file = isinstance(other, str | os.PathLike) and os.path.isfile(other)
        if is_file and os.path.exists(path) and os.path.samefile(path, other):
            raise InputError(f"{path} is an input, and would be replaced; name another file")


def check_folder(path: PathLike) -> None:
    """Like check_writable, for a folder that is only made if something goes into it."""
    nearest = next(
        place for place in (Path(path), *Path(path).absolute().parents) if os.path.exists(place)
    )
    try:
        check_writable(nearest / "probe")
    except InputError as error:
        raise InputError(f"cannot write into {path}: {str(error).rpartition(': ')[2]}") from None


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    check_folder(path)
    return Path(path)


def write_atomically(path: PathLike, content: bytes | str) -> None:
    data = content.encode() if isinstance(content, str) else content
    if os.fspath(path) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        return
    check_writable(path)
    target = Path(os.path.realpath(path))
    scratch = _scratch_beside(target)
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
            return
        try:
            with open(scratch, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def exclusive(path: PathLike) -> Iterator[None]:
    """Keep other runs from a results file. The system drops the lock if its holder is killed."""
    import filelock

    if os.fspath(path) == "-" or _is_stream(Path(path)):
        raise InputError(
            f"a later run resumes from the results, so {path} must be an ordinary file"
        )
    check_writable(path)
    lock = filelock.FileLock(f"{os.path.realpath(path)}.lock", timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another run is writing to {path}") from None
    except OSError as error:
        raise InputError(f"cannot lock {path}: {error.strerror}") from None
    try:
        yield
    finally:
        # Safe only while it is held: filelock then rejects a lock on the removed file.
        with suppress(OSError):
            os.unlink(lock.lock_file)
        lock.release()

"""Standard streams that can't cut a command short, so that its files are always written."""

import io
import os
import sys
from typing import Any


class Outlet(io.RawIOBase):
    """Passes bytes on until a write fails, then keeps the error and drops the rest."""

    def __init__(self, target: Any) -> None:
        self._target = target
        self.error: OSError | None = None

    def write(self, data: Any) -> int:
        if self.error is None:
            try:
                # None is a full pipe that doesn't block; 0 makes the buffer above try again.
                return self._target.write(data) or 0
            except OSError as error:
                self.error = error
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._target.fileno()

    def isatty(self) -> bool:
        return self._target.isatty()


def protect_streams() -> Outlet:
    """Replace the process's streams, and return the outlet of standard output."""
    for descriptor, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            # Left closed, the descriptor would go to the next file opened, perhaps the results,
            # and whatever a native library prints would land there.
            null = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(null, True)
            setattr(sys, name, os.fdopen(null, "w" if descriptor else "r"))
    _protect("stderr")
    return _protect("stdout")


def _protect(name: str) -> Outlet:
    stream = getattr(sys, name)
    outlet = Outlet(getattr(stream.buffer, "raw", stream.buffer))
    _originals.append(stream)
    buffer = io.BufferedWriter(outlet)
    setattr(sys, name, io.TextIOWrapper(buffer, stream.encoding, "replace", line_buffering=True))
    return outlet


# Kept, as a stream closes its file when it is collected.
_originals: list[Any] = []

"""The clock time that this process has spent compiling kernels. Asking does not load Numba.

Numba's own timer leaves out a compilation that is under way, which is just the one that a time
limit cuts short. So the time is added up from Numba's record of starts and ends.
"""

import time
from typing import Any

_record: list[tuple[float, Any]] = []


def listen() -> None:
    """Numba reports each compilation, but not a kernel that it loads from a cache."""
    from numba.core import event

    recorder = event.RecordingListener()
    recorder.buffer = _record
    event.register("numba:compile", recorder)


def compile_seconds() -> float:
    """So far, with any compilation that is under way. Subtract two readings to time a call."""
    seconds = 0.0
    starts = []  # compiling a kernel compiles those that it calls
    for moment, event in list(_record):
        if event.is_start:
            starts.append(moment)
        elif starts:
            started = starts.pop()
            if not starts:
                seconds += moment - started
    if starts:
        seconds += time.time() - starts[0]
    return seconds

"""How long each back end takes to obey a time limit and Ctrl-C, on large models. Two minutes."""

import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

import psutil
from common import DESIGN, table, timed

SIZES = ("--J 37 --L 222 --dv 4 --n2 0", "--J 101 --L 505 --dv 7 --n2 20")
WAITS = (0.7, 3.5)


def lateness(backend: str) -> Iterator[tuple[float, float, int]]:
    for size, wait in [(SIZES[0], wait) for wait in WAITS] + [(SIZES[1], 1.5)]:
        command = [sys.executable, *DESIGN, "solve", *size.split(), "--backend", backend]
        _, seconds = timed(
            subprocess.run, [*command, "--time-limit", str(wait)], capture_output=True
        )
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            time.sleep(wait)
            children = psutil.Process(process.pid).children()
            process.send_signal(signal.SIGINT)
            _, after_signal = timed(process.wait)
        yield seconds - wait, after_signal, sum(child.is_running() for child in children)


def rows() -> Iterator[list[Any]]:
    for backend in ("cpsat", "sat", "ilp", "anneal", "auto"):
        yield [backend, *map(max, zip(*lateness(backend), strict=True))]


if __name__ == "__main__":
    # A background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    table(["back end", "seconds past the limit", "seconds after Ctrl-C", "children left"], rows())

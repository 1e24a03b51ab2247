"""How long each back end and each command takes to obey a time limit and Ctrl-C. Four minutes."""

import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil
from common import DATA, DESIGN, table, timed

import designer

SIZES = ("--J 37 --L 222 --dv 4 --n2 0", "--J 24 --L 54 --dv 4 --n2 17")
WAITS = (0.7, 3.5)
LIMITS = (1, 5)
# Large or open cases. long.qc is a code of a million bits.
COMMANDS = (
    "solve --J 21 --L 42 --dv 4 --n2 14",
    "solve --J 15 --L 30 --dv 3 --n2 12 --lift --plot matrix.png",
    "lift long.mtx --girth 12",
    "search --dv 3 --dc 6",
    "optimize --n 64800 --k 32400",
    "analyze long.qc",
    "simulate long.qc --ebn0 1 --plot curves.png",
    "verify --max-J 60",
    "compare 1 -o paper",
    "compare long.qc -o own",
    "sweep one.csv -o results.jsonl",
)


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


def command_rows() -> Iterator[list[Any]]:
    """Wall time from starting the process to its end, less the limit."""
    with tempfile.TemporaryDirectory() as folder:
        protograph = shutil.copyfile(DATA / "long_protograph.mtx", Path(folder, "long.mtx"))
        designer.write(designer.lift(protograph, z=1000, girth=10), Path(folder, "long.qc"))
        Path(folder, "one.csv").write_text("J,L,dv,n2\n21,42,4,14\n")
        for words in COMMANDS:
            cells: list[Any] = [words]
            for limit in LIMITS:
                command = [sys.executable, *DESIGN, *words.split(), "--time-limit", str(limit)]
                done, seconds = timed(subprocess.run, command, cwd=folder, capture_output=True)
                cells += [seconds - limit, done.returncode]
            yield cells


if __name__ == "__main__":
    # A background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    table(["back end", "seconds past the limit", "seconds after Ctrl-C", "children left"], rows())
    headings = [text for limit in LIMITS for text in (f"seconds past {limit} s", "exit code")]
    table(["command", *headings], command_rows())

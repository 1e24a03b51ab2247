"""Worker processes on this machine. One that dies takes only its own instance with it."""

import json
import subprocess
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import astuple
from queue import SimpleQueue

from ..solvers.budget import in_background
from ..solvers.child import start_module
from . import worker
from .ledger import Record
from .worker import Job


def run_locally(jobs: Iterable[Job], workers: int) -> Generator[Record, None, None]:
    """Records in the order they finish. Closing the generator kills the workers."""
    pending, lock, stopping = iter(jobs), threading.Lock(), threading.Event()
    finished: SimpleQueue[Record | None] = SimpleQueue()
    processes: set[subprocess.Popen[bytes]] = set()

    def tend() -> None:
        process = None
        try:
            while True:
                with lock:
                    if stopping.is_set() or (job := next(pending, None)) is None:
                        return
                    if process is None:
                        processes.add(process := start_module(worker.__name__))
                if (record := _ask(process, job)) is None:
                    record = job.crash_record(f"its worker ended with status {_end(process)}")
                    process = None
                finished.put(record)
        finally:
            if process is not None:
                _end(process)
            finished.put(None)

    tenders = [in_background(tend) for _ in range(workers)]
    try:
        for _ in tenders:
            yield from iter(finished.get, None)
        for tender in tenders:
            tender.result()
    finally:
        with lock:
            stopping.set()
            for process in processes:
                process.kill()
        wait(tenders)


def _ask(process: "subprocess.Popen[bytes]", job: Job) -> Record | None:
    assert process.stdin and process.stdout
    try:
        process.stdin.write(json.dumps([astuple(job.instance), job.options]).encode() + b"\n")
        process.stdin.flush()
        return json.loads(process.stdout.readline())
    except (OSError, ValueError):
        return None


def _end(process: "subprocess.Popen[bytes]") -> int:
    process.kill()
    with suppress(OSError):
        process.communicate()
    return process.wait()

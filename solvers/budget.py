"""Deadlines and interruption, without touching signal handlers.

Work runs on daemon threads while the calling thread waits, so Ctrl-C reaches Python at once even
when native code or the JIT compiler is busy.
"""

import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

POLL_SECONDS = 0.02
GRACE_SECONDS = 1.0
_THREAD_NAME = "designer-worker"


# For a program's own signal handler. Once work has begun, it can ask for a stop in place of raising
# KeyboardInterrupt, which between two supervised steps would lose the result.
work_has_begun, stop_is_requested = threading.Event(), threading.Event()


class OutOfTime(Exception):
    """Unwinds work whose budget has expired."""


class Budget:
    """A deadline that can also be cancelled. A child expires with its parent."""

    def __init__(self, seconds: float | None = None, parent: "Budget | None" = None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._parent = parent
        self._interrupted = False

    @property
    def interrupted(self) -> bool:
        return self._interrupted if self._parent is None else self._parent.interrupted

    def interrupt(self) -> None:
        """Ctrl-C ends the whole call, whichever part of it was waiting."""
        self._interrupted = True
        self.cancel()
        if self._parent is not None:
            self._parent.interrupt()

    @property
    def remaining(self) -> float:
        own = max(0.0, self._deadline - time.monotonic())
        return own if self._parent is None else min(own, self._parent.remaining)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def cancel(self) -> None:
        self._deadline = -math.inf

    def check(self) -> None:
        if self.expired:
            raise OutOfTime


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_background(work: Callable[[], T]) -> Future[T]:
    """Like an executor's submit, but the thread never holds up the interpreter's exit."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
    return future


def supervise(work: Callable[[], T], budget: Budget) -> T | None:
    """Run work until it ends, the budget expires or Ctrl-C arrives; None if it was cut short.

    Ctrl-C is recorded in `budget.interrupted`, so that the caller can report its best result.
    """
    work_has_begun.set()
    future = in_background(work)
    try:
        while not future.done() and not budget.expired:
            wait([future], POLL_SECONDS)
            if stop_is_requested.is_set():
                budget.interrupt()
    except KeyboardInterrupt:
        budget.interrupt()
    try:
        return future.result(GRACE_SECONDS)
    except (OutOfTime, TimeoutError):
        return None
    except KeyboardInterrupt:
        budget.interrupt()
        return None


def despite_a_stop(work: Callable[[], T], seconds: float) -> T | None:
    """For a last step that saves a result. A stop that was requested earlier does not end it."""
    try:
        return in_background(work).result(seconds)
    except (OutOfTime, TimeoutError):
        return None


def work_is_abandoned() -> bool:
    """Whether a thread is still inside native code that could not be stopped."""
    threads = [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]
    for thread in threads:
        thread.join(POLL_SECONDS)
    return any(thread.is_alive() for thread in threads)

"""Run attempts on several threads with the result that one thread would give."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from typing import TypeVar

from .budget import Budget, OutOfTime, in_background

T = TypeVar("T")


def first_answer(
    attempts: Sequence[Callable[[Budget], T | None]], budget: Budget, threads: int
) -> T | None:
    """The answer of the earliest attempt in the list that gives one.

    A later attempt that finishes first waits for the earlier ones, so timing never picks the
    winner unless the budget expires.
    """
    budgets = [Budget(parent=budget) for _ in attempts]
    running: dict[Future[T | None], int] = {}
    answers: dict[int, T] = {}
    started = 0
    try:
        while True:
            while len(running) < threads and started < len(attempts) and not answers:
                running[in_background(partial(attempts[started], budgets[started]))] = started
                started += 1
            if not running or (answers and min(answers) < min(running.values())):
                return answers[min(answers)] if answers else None
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index = running.pop(future)
                if isinstance(future.exception(), OutOfTime):
                    started = len(attempts)
                elif (answer := future.result()) is not None:
                    answers[index] = answer
    finally:
        for child in budgets:
            child.cancel()
        # Long enough to reap child processes, but not to sit out a JIT compilation.
        wait(running, timeout=0.25)


def run_all(jobs: Sequence[Callable[[], T]]) -> list[T]:
    """Run each job on a thread of its own and return the results in order."""
    if len(jobs) == 1:
        return [jobs[0]()]
    futures = [in_background(job) for job in jobs]
    wait(futures)
    return [future.result() for future in futures]

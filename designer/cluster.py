"""Run jobs on a Dask cluster, and take their outcomes as they finish.

    with connect(address, budget, progress) as cluster:
        for outcome in cluster.run(function, jobs, in_flight=100):
            ...

All talk with the scheduler happens on other threads while the caller's only polls, so a deadline
or Ctrl-C takes effect at once even if the network is silent. Dask itself reruns the jobs of a
worker that dies, so a job may run twice, but it has only one outcome.
"""

import asyncio
import logging
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from .models.errors import InputError
from .running import Progress, silent
from .solvers.budget import POLL_SECONDS, Budget, in_background

Job = TypeVar("Job")
Value = TypeVar("Value")

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 0.5
_SECONDS_BETWEEN_ROLL_CALLS = 2.0
# A busy scheduler can pause for many seconds; one that says nothing for this long is gone.
_SILENCE_SECONDS = 60.0


class SchedulerLost(InputError):
    """The connection ended. Outcomes that were already yielded stand."""


@dataclass(frozen=True)
class Done(Generic[Job, Value]):
    job: Job
    value: Value


@dataclass(frozen=True)
class Failed(Generic[Job]):
    """The function raised, the job could not be sent, or it killed several workers in turn."""

    job: Job
    error: BaseException


class Cluster:
    """An open connection, made by `connect`. It can serve any number of calls of `run`."""

    def __init__(self, client: Any, address: str, budget: Budget, progress: Progress) -> None:
        self._client, self._address = client, address
        self._budget, self._progress = budget, progress
        self._roll_call: Future[dict[str, int]] | None = None
        self._asked_at, self._threads = -_SECONDS_BETWEEN_ROLL_CALLS, 0

    def run(
        self, function: Callable[[Job], Value], jobs: Iterable[Job], *, in_flight: int
    ) -> Generator[Done[Job, Value] | Failed[Job], None, None]:
        """Yield one outcome for each job, in the order they finish.

        At most `in_flight` jobs are drawn and not yet yielded. The next is drawn only after an
        outcome was taken, so the stream may be endless, and may depend on the outcomes so far.

        When the budget expires, the outcomes that have arrived are yielded and the generator ends.
        The jobs in flight then, or when it is closed, are withdrawn and have no outcome. Dask
        can't stop one that has started, so a long job should carry a time limit of its own.
        """
        if in_flight < 1:
            raise ValueError("in_flight must be at least 1")
        pending = iter(jobs)
        flying: dict[Future[Any], Any] = {}  # the outcome to come -> Dask's handle on the job
        arrived: SimpleQueue[Future[Any]] = SimpleQueue()
        try:
            while not self._budget.expired:
                for job in islice(pending, in_flight - len(flying)):
                    outcome, handle = self._submit(function, job)
                    flying[outcome] = handle
                    outcome.add_done_callback(arrived.put)
                    if self._budget.expired:
                        break
                if not flying:
                    return
                try:
                    outcome = arrived.get(timeout=POLL_SECONDS)
                except Empty:
                    self._watch_scheduler()
                else:
                    yield self._take(outcome, flying.pop(outcome))
            for outcome in [outcome for outcome in flying if outcome.done()]:
                yield self._take(outcome, flying.pop(outcome))
        finally:
            # This also ends each fetch. Cancelling those would orphan tasks inside Dask, which
            # print tracebacks at exit.
            for handle in flying.values():
                if handle is not None:
                    handle.release()

    def threads(self) -> int:
        """The workers' threads, once there are any. Raises OutOfTime if the budget ends first."""
        while True:
            self._budget.check()
            self._watch_scheduler()
            if self._threads:
                return self._threads
            time.sleep(POLL_SECONDS)

    def _submit(self, function: Callable[[Job], Value], job: Job) -> tuple[Future[Any], Any]:
        try:
            # Inside a partial, Dask can't take a job's tuples and strings for tasks and keys.
            handle = self._client.submit(partial(function, job), key=f"job-{uuid.uuid4().hex}")
        except Exception as error:
            unsent: Future[Any] = Future()
            unsent.set_result(Failed(job, error))
            return unsent, None

        async def fetch() -> Done[Job, Value] | Failed[Job]:
            try:
                return Done(job, await self._client.gather(handle, asynchronous=True))
            except (Exception, asyncio.CancelledError, SystemExit) as error:
                return Failed(job, error)

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop), handle

    def _take(self, arrived: Future[Any], handle: Any) -> Done[Any, Any] | Failed[Any]:
        """A failure is the job's own only if the scheduler is still there to answer."""
        outcome = arrived.result()
        if isinstance(outcome, Failed):
            if self._client.status != "running" or (handle is not None and handle.cancelled()):
                raise self._lost()
            if isinstance(outcome.error, OSError):  # also what a broken connection raises
                answer = in_background(self._client.nthreads)
                _wait_for(answer, Budget(_SILENCE_SECONDS, self._budget))
                if not self._budget.expired and (not answer.done() or answer.exception()):
                    raise self._lost()
        if handle is not None:
            handle.release()
        return outcome

    def _watch_scheduler(self) -> None:
        """Ask now and then for the workers, which also shows that the scheduler is alive."""
        waited = time.monotonic() - self._asked_at
        if self._client.status != "running":
            raise self._lost()
        if self._roll_call is None:
            if waited >= _SECONDS_BETWEEN_ROLL_CALLS:
                self._roll_call = in_background(self._client.nthreads)
                self._asked_at = time.monotonic()
        elif self._roll_call.done():
            answer, self._roll_call = self._roll_call, None
            if answer.exception():
                raise self._lost()
            self._threads = sum(answer.result().values())
            if not self._threads:
                self._progress(f"waiting: the Dask scheduler at {self._address} has no workers")
        elif waited > _SILENCE_SECONDS:
            raise self._lost()

    def _lost(self) -> SchedulerLost:
        return SchedulerLost(f"lost the Dask scheduler at {self._address}")


@contextmanager
def connect(address: str, budget: Budget, progress: Progress = silent) -> Iterator[Cluster]:
    """Raises OutOfTime if the budget expires before the scheduler answers."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: in the project folder, pip install ".[cluster]"'
        ) from None

    def close_client(opened: Future[Any]) -> None:
        if opened.exception() is None:
            wait([in_background(opened.result().close)], _CLOSE_SECONDS)

    with _without_dask_logs():
        opening = in_background(
            lambda: distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
        try:
            _wait_for(opening, budget)
            budget.check()
            if error := opening.exception():
                raise InputError(f"cannot reach a Dask scheduler at {address}: {error}")
            yield Cluster(opening.result(), address, budget, progress)
        finally:
            opening.add_done_callback(close_client)


def _wait_for(future: Future[Any], budget: Budget) -> None:
    while not future.done() and not budget.expired:
        wait([future], POLL_SECONDS)


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """Dask logs a traceback for each broken connection; the caller gets one error instead."""
    names = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)

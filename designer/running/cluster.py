"""Run jobs on this machine's threads or on a Dask cluster, and take their values as they finish.

    with open_workers(scheduler, run) as workers:
        for job, value in workers.run(function, jobs, budget):
            ...

All talk with a scheduler happens on other threads while the caller's only polls, so a deadline
or Ctrl-C takes effect at once even if the network is silent. Dask itself reruns the jobs of a
worker that dies, so a job may run twice, but it gives only one value.
"""

import asyncio
import logging
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from ..models.errors import InputError
from ..solvers.budget import POLL_SECONDS, Budget, OutOfTime, in_background
from ..solvers.problem import SolverError
from .run import Run

Job = TypeVar("Job")
Value = TypeVar("Value")
Work = Callable[[Budget], Any]

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 0.5
_SECONDS_BETWEEN_ROLL_CALLS = 2.0
# A busy scheduler can pause for many seconds; one that says nothing for this long is gone.
_SILENCE_SECONDS = 60.0


class SchedulerLost(InputError):
    """The connection ended. Values that were already yielded stand."""


class Workers:
    """Threads of this process. They can serve any number of calls of `run`."""

    def __init__(self, count: int) -> None:
        self.count = count

    def run(
        self,
        function: Callable[[Job, Budget], Value],
        jobs: Iterable[Job],
        budget: Budget,
        *,
        in_flight: int | None = None,
        in_order: bool = False,
        on_failure: Callable[[Job, BaseException], Value] | None = None,
    ) -> Generator[tuple[Job, Value], None, None]:
        """Yield each job with `function(job, budget)`, as they finish or else `in_order`.

        At most `in_flight` jobs, by default `count`, are drawn and not yet yielded. The next is
        drawn only after a value was taken, so the stream may be endless, and may depend on the
        values so far. A job that raises OutOfTime is left out. Any other failure ends the run,
        unless `on_failure` gives a value for it.

        When the budget expires, the values that have arrived are yielded and the generator ends.
        A job that has started can't be stopped from outside, so a long one must watch its budget.
        """
        pending = iter(jobs)
        flying: dict[Future[Value], Job] = {}

        def take(future: Future[Value]) -> Iterator[tuple[Job, Value]]:
            job, error = flying.pop(future), future.exception()
            self._release(future)
            if error is None:
                yield job, future.result()
            elif not isinstance(error, OutOfTime):
                self._check_connection(after=error)
                if on_failure is None:
                    raise self._reported(error)
                yield job, on_failure(job, error)

        try:
            while not budget.expired:
                for job in islice(pending, (in_flight or self.count) - len(flying)):
                    future = self._start(partial(function, job), budget)
                    flying[future] = job
                    if budget.expired:
                        break
                if not flying:
                    return
                awaited = list(islice(flying, 1 if in_order else None))
                if done := wait(awaited, POLL_SECONDS, FIRST_COMPLETED).done:
                    yield from take(next(future for future in awaited if future in done))
                else:
                    self._check_connection()
            for future in [future for future in flying if future.done()]:
                yield from take(future)
        finally:
            for future in flying:
                self._release(future)

    def _start(self, work: Work, budget: Budget) -> Future[Any]:
        return in_background(partial(work, budget))

    def _release(self, future: Future[Any]) -> None:
        """Its value was taken, or is no longer wanted."""

    def _check_connection(self, after: BaseException | None = None) -> None:
        """Raises SchedulerLost. It is asked while waiting, and `after` a job's failure."""

    def _reported(self, error: BaseException) -> BaseException:
        return error


def _within(work: Work, seconds: float) -> Any:
    """Clocks differ between machines, so a job is sent with the time that is left."""
    return work(Budget(seconds))


class _Cluster(Workers):
    """`count` is the number of threads that the cluster had when its first workers appeared."""

    def __init__(self, client: Any, address: str, run: Run) -> None:
        super().__init__(0)
        self._client, self._address, self._run = client, address, run
        self._handles: dict[Future[Any], Any] = {}  # the value to come -> Dask's handle on its job
        self._roll_call: Future[dict[str, int]] | None = None
        self._asked_at = -_SECONDS_BETWEEN_ROLL_CALLS
        while not self.count:
            run.budget.check()
            self._watch_scheduler()
            time.sleep(POLL_SECONDS)

    def _start(self, work: Work, budget: Budget) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            # Inside a partial, Dask can't take a job's tuples and strings for tasks and keys.
            task = partial(_within, work, budget.remaining)
            handle = self._handles[future] = self._client.submit(task, key=f"job-{uuid.uuid4()}")
        except Exception as error:
            future.set_exception(error)
            return future

        async def fetch() -> None:
            try:
                future.set_result(await self._client.gather(handle, asynchronous=True))
            except (Exception, asyncio.CancelledError, SystemExit) as error:
                future.set_exception(self._lost() if handle.cancelled() else error)

        asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)
        return future

    def _release(self, future: Future[Any]) -> None:
        # This also ends its fetch. Cancelling that would orphan a task inside Dask, which prints
        # a traceback at exit.
        if handle := self._handles.pop(future, None):
            handle.release()

    def _check_connection(self, after: BaseException | None = None) -> None:
        """A failure is the job's own only if the scheduler is still there to answer."""
        if isinstance(after, SchedulerLost):
            raise after
        self._watch_scheduler()
        if isinstance(after, OSError):  # also what a broken connection raises
            answer = in_background(self._client.nthreads)
            _wait_for(answer, Budget(_SILENCE_SECONDS, self._run.budget))
            if not self._run.budget.expired and (not answer.done() or answer.exception()):
                raise self._lost()

    def _reported(self, error: BaseException) -> BaseException:
        return SolverError(f"a job failed on the cluster: {error!r}")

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
            threads = sum(answer.result().values())
            self.count = self.count or threads
            if not threads:
                self._run.progress(f"waiting: the Dask scheduler at {self._address} has no workers")
        elif waited > _SILENCE_SECONDS:
            raise self._lost()

    def _lost(self) -> SchedulerLost:
        return SchedulerLost(f"lost the Dask scheduler at {self._address}")


@contextmanager
def open_workers(scheduler: str | None, run: Run) -> Iterator[Workers]:
    """The run's threads, or else the cluster at that address, once it has a worker.

    Raises OutOfTime if the run's budget expires first.
    """
    if scheduler is None:
        yield Workers(run.threads)
        return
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
            lambda: distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
        try:
            _wait_for(opening, run.budget)
            run.budget.check()
            if error := opening.exception():
                raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}")
            yield _Cluster(opening.result(), scheduler, run)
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

"""The same sweep on a Dask cluster. Dask reruns the instances of a worker that dies."""

from collections.abc import Generator, Iterable
from itertools import islice

from ..models.errors import InputError
from .ledger import Record
from .worker import Job, run_job

_CONNECT_SECONDS = 10
# Enough to keep a large cluster busy, without handing the scheduler a million tasks at once.
_IN_FLIGHT = 2_000


def run_on_cluster(jobs: Iterable[Job], address: str) -> Generator[Record, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: in the project folder, pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        pending, running = iter(jobs), {}
        finished = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for job in islice(pending, count):
                future = client.submit(run_job, job, pure=False)
                running[future.key] = job
                finished.add(future)

        submit(_IN_FLIGHT)
        for future in finished:
            job = running.pop(future.key)
            if future.cancelled():
                raise InputError(f"lost the scheduler at {address}; run the sweep again to resume")
            try:
                record = future.result()
            except Exception as error:
                record = job.crash_record(repr(error))
            yield record
            submit(1)

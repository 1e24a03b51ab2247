"""The same sweep on a Dask cluster."""

from collections.abc import Generator, Iterable

from ..cluster import Done, SchedulerLost, connect
from ..running import Progress
from ..solvers.budget import Budget
from .ledger import Record
from .worker import Job, run_job

# Enough to keep a large cluster busy, without handing the scheduler a million tasks at once.
_IN_FLIGHT = 2_000


def run_on_cluster(
    jobs: Iterable[Job], address: str, progress: Progress
) -> Generator[Record, None, None]:
    try:
        with connect(address, Budget(), progress) as cluster:
            for outcome in cluster.run(run_job, jobs, in_flight=_IN_FLIGHT):
                if isinstance(outcome, Done):
                    yield outcome.value
                else:
                    yield outcome.job.crash_record(repr(outcome.error))
    except SchedulerLost as error:
        raise SchedulerLost(f"{error}; run the sweep again to resume") from None

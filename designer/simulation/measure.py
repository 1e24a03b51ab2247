"""Count errors at several points at once, on threads or on a cluster.

A batch's counts are added once, in order, so one that Dask reruns after losing a worker is not
counted twice.
"""

from collections.abc import Iterator, Sequence

from ..running.cluster import open_workers
from ..running.run import Run
from .counting import Counter, Goal, Job
from .link import Link
from .tally import Tally

_BATCHES_PER_REMOTE_THREAD = 2  # one waits there while the other's counts travel


def measure(
    wanted: Sequence[tuple[Link, float]], tally: Tally, goal: Goal, run: Run,
    scheduler: str | None = None,
) -> None:  # fmt: skip
    """Unfinished points share the work equally, so a time limit leaves none of them empty."""
    counters = {}
    for link, level in wanted:
        fresh = link.new_point(level)
        counters[fresh.key] = Counter(link, [tally.begin(fresh)], goal)
    handed_out = dict.fromkeys(counters, 0.0)  # about the effort of each point's jobs

    def jobs(at_once: int) -> Iterator[Job]:
        while unfinished := [key for key, counter in counters.items() if not counter.is_done]:
            key = min(unfinished, key=handed_out.__getitem__)
            job, point = counters[key].next_job(run.seed, at_once), counters[key].point
            iterations = job.frames * point.iterations / max(1, point.frames)
            handed_out[key] += job.link.effort(job.frames, iterations)
            tally.update(point)
            yield job

    with open_workers(scheduler, run) as workers:
        at_once = _BATCHES_PER_REMOTE_THREAD * workers.count
        if scheduler is None:
            at_once = min((link.most_at_once(workers.count) for link, _ in wanted), default=1)
        done = workers.run(Job.run, jobs(at_once), run.budget, in_flight=at_once, in_order=True)
        for job, decoded in done:
            counter = counters[job.link.new_point(job.level).key]
            counter.add(decoded)
            counter.error_sizes[0].clear()  # a long run must not pile them up
            tally.update(counter.point)
            run.progress(counter.point.progress())
    run.budget.check()

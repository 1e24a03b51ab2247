import signal
import threading
from itertools import count

import pytest
from distributed import LocalCluster

from designer.running.cluster import open_workers
from designer.running.run import Run
from designer.solvers.budget import Budget
from designer.solvers.problem import SolverError


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=2, processes=False, protocol="tcp://",
        host="127.0.0.1", dashboard_address="127.0.0.1:0",
    )  # fmt: skip


@pytest.fixture(scope="module")
def address():
    with local_cluster(1) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(params=["threads", "cluster"])
def workers(request):
    scheduler = request.getfixturevalue("address") if request.param == "cluster" else None
    with open_workers(scheduler, Run(threads=2)) as opened:
        yield opened


def name_of(_job, error):
    return type(error).__name__


def test_each_job_has_one_value(workers):
    jobs = [-1, 2, 2, "text", threading.Lock(), (abs, -3)]
    done = list(workers.run(lambda job, _: abs(job), jobs, Budget(), on_failure=name_of))
    assert workers.count == 2 and sorted(id(job) for job, _ in done) == sorted(map(id, jobs))
    assert sorted(str(value) for _, value in done) == ["1", "2", "2", *["TypeError"] * 3]


def test_a_failure_ends_the_run(workers):
    with pytest.raises((ZeroDivisionError, SolverError), match="by zero"):
        list(workers.run(lambda job, _: 1 / job, [1, 0], Budget()))


def test_a_jobs_own_os_error_is_not_a_lost_scheduler(workers, tmp_path):
    path = tmp_path / "absent"
    done = workers.run(lambda job, _: job.read_text(), [path], Budget(), on_failure=name_of)
    assert list(done) == [(path, "FileNotFoundError")]


def test_a_job_gets_the_time_that_is_left_and_is_left_out_if_that_ends(workers):
    def seconds_left(job, budget):
        Budget(job, budget).check()
        return budget.remaining

    ((job, left),) = workers.run(seconds_left, [0, 5], Budget(1000))
    assert job == 5 and 0 < left < 1000


def test_an_endless_stream_is_drawn_lazily_and_ends_with_the_budget(workers):
    budget, jobs, seen = Budget(), count(), []
    for job, _ in workers.run(lambda job, _: job, jobs, budget, in_flight=3):
        seen.append(job)
        if len(seen) == 10:
            budget.cancel()
    assert len(set(seen)) == len(seen) >= 10 and next(jobs) == 12


def test_a_sweep_says_that_it_has_no_workers_and_then_that_the_scheduler_is_lost(spawn, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv\n6,8,3\n")
    with local_cluster(0) as cluster:
        address = cluster.scheduler_address
        process = spawn(f"sweep in.csv -o out.jsonl --scheduler {address}")
        assert "has no workers" in process.stderr.readline()
    said = [line for line in process.stderr if "has no workers" not in line]
    assert said == [
        f"error: lost the Dask scheduler at {address}; run the sweep again to resume; "
        "what was done is on standard output\n"
    ]
    assert process.wait() == 2 and (tmp_path / "out.jsonl").read_text() == ""


def test_withdrawn_jobs_leave_no_traceback(spawn, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv\n6,8,3\n6,12,3\n")
    with local_cluster(0) as cluster:
        process = spawn(f"sweep in.csv -o out.jsonl --scheduler {cluster.scheduler_address}")
        assert "has no workers" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert all("has no workers" in line for line in process.stderr)
    assert process.wait() == 130

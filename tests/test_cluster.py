import signal
import threading
from itertools import count

import pytest
from distributed import LocalCluster

from designer.cluster import Done, Failed, connect
from designer.solvers.budget import Budget


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=2, processes=False, protocol="tcp://",
        host="127.0.0.1", dashboard_address="127.0.0.1:0",
    )  # fmt: skip


@pytest.fixture(scope="module")
def address():
    with local_cluster(1) as cluster:
        yield cluster.scheduler_address


def test_each_job_has_one_outcome(address):
    jobs = [-1, 2, 2, "text", threading.Lock(), (abs, -3)]
    with connect(address, Budget()) as cluster:
        outcomes = list(cluster.run(abs, jobs, in_flight=2))
    assert sorted(id(outcome.job) for outcome in outcomes) == sorted(map(id, jobs))
    assert sorted(o.value for o in outcomes if isinstance(o, Done)) == [1, 2, 2]
    assert sum(isinstance(outcome, Failed) for outcome in outcomes) == 3


def test_a_jobs_own_os_error_is_not_a_lost_scheduler(address, tmp_path):
    with connect(address, Budget()) as cluster:
        (outcome,) = cluster.run(open, [tmp_path / "absent"], in_flight=1)
    assert isinstance(outcome.error, FileNotFoundError)


def test_an_endless_stream_is_drawn_lazily_and_ends_with_the_budget(address):
    budget, jobs, seen = Budget(), count(), []
    with connect(address, budget) as cluster:
        for outcome in cluster.run(abs, jobs, in_flight=3):
            seen.append(outcome.job)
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
    assert said == [f"error: lost the Dask scheduler at {address}; run the sweep again to resume\n"]
    assert process.wait() == 2 and (tmp_path / "out.jsonl").read_text() == ""


def test_withdrawn_jobs_leave_no_traceback(spawn, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv\n6,8,3\n6,12,3\n")
    with local_cluster(0) as cluster:
        process = spawn(f"sweep in.csv -o out.jsonl --scheduler {cluster.scheduler_address}")
        assert "has no workers" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert all("has no workers" in line for line in process.stderr)
    assert process.wait() == 130

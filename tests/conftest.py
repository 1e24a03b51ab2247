import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

import designer
from designer.cli.main import run

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=60, database=None,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
settings.load_profile("quick")

# A background job ignores Ctrl-C, and nohup a hang-up. The commands of tests would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)

DESIGN = [sys.executable, "-P", "-c", "from designer.cli.main import main; main()"]


@pytest.fixture
def design(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(words, *more):
        status = run([*words.split(), *map(str, more)])
        out, err = capsys.readouterr()
        assert "Traceback" not in err
        return SimpleNamespace(status=status, out=out, err=err)

    return invoke


@pytest.fixture
def spawn(tmp_path):
    """Start the command as a process of its own, and kill it afterwards."""
    started = []

    def start(words, **options):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        started.append(
            subprocess.Popen(
                [*DESIGN, *words.split()], cwd=tmp_path, text=True, env=env, **pipes, **options
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def code():
    return designer.peg(n=240, k=120, dv=3, z=20)


@pytest.fixture
def scheduler(tmp_path):
    """The address of a local cluster with two threads."""
    from distributed import LocalCluster

    with LocalCluster(
        1, 2, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address="127.0.0.1:0",
        local_directory=tmp_path,
    ) as cluster:  # fmt: skip
        yield cluster.scheduler_address

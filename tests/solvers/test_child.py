import json
import signal

import psutil
import pytest
import truth

import designer


@pytest.mark.parametrize("backend", ["cpsat", "sat", "ilp", "anneal", "auto"])
def test_time_limit_gives_unknown_and_leaves_no_child(backend):
    before = set(psutil.Process().children())
    result = designer.solve(J=28, L=126, dv=4, n2=0, backend=backend, time_limit=0.05, girth=14)
    assert result.status == "unknown" and set(psutil.Process().children()) <= before


@pytest.mark.parametrize("backend", ["sat", "ilp"])
def test_ctrl_c_ends_the_child_too(spawn, backend):
    process = spawn(
        f"solve --J 25 --L 100 --dv 4 --n2 0 --backend {backend} --json --time-limit 600"
    )
    truth.wait_until(lambda: psutil.Process(process.pid).children())
    children = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["status"], err) == (130, "unknown", "")
    assert not any(child.is_running() for child in children)

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

MODULE = "designer.precompiling.compile"


@pytest.mark.slow
def test_no_kernel_is_left_out(tmp_path):
    """In a process of its own, since other tests load kernels. Mend a failure in rehearsals.py."""
    script = Path(__file__).with_name("left_out.py")
    output = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)
    assert json.loads(output.splitlines()[-1]) == {"kernels": [], "types": [], "failed": []}


@pytest.mark.slow
def test_a_second_run_has_nothing_to_compile(design, monkeypatch):
    monkeypatch.setattr(f"{MODULE}.REHEARSALS", ["solving"])
    first = design("compile")
    assert first.status == 0 and "1 of 1 ready: solving" in first.err
    second = design("compile --json --quiet")
    report = json.loads(second.out)
    assert (report["compiled"], report["cached"], second.err) == ([], ["solving"], "")
    assert any(Path(report["folder"]).rglob("*.nbi"))


def test_a_part_that_fails_is_no_success(design, monkeypatch):
    monkeypatch.setattr(f"{MODULE}.REHEARSALS", ["no such part"])
    done = design("compile --quiet")
    assert done.status == 4 and "no such part" in done.err and not done.out


def test_a_cache_that_cannot_be_written_is_refused(design, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(f"{MODULE}.CACHE", tmp_path / "file" / "kernels")
    done = design("compile")
    assert done.status == 2 and "NUMBA_CACHE_DIR" in done.err


def test_ctrl_c_says_what_is_left(spawn):
    process = spawn("compile --threads 1")
    assert "compiling" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=30)
    assert process.returncode == 130 and out.startswith("Still to compile:")

import os
import subprocess
import sys

import pytest

import designer

DESIGN = [sys.executable, "-P", "-c", "from designer.cli.main import main; main()"]
LIFT = "lift base.json --girth 6 --method greedy -o code.qc"


def run(folder, words, redirection):
    """Standard input is the writing end of a pipe that nobody reads, for `>&0` to use."""
    (folder / "base.json").write_text("[[2, 1, 1], [1, 1, 1]]")
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as broken:
        command = ["sh", "-c", f'"$@" {redirection}', "sh", *DESIGN, *words.split()]
        return subprocess.run(command, cwd=folder, stdin=broken, capture_output=True, text=True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("redirection", "status"),
    [("2>&-", 0), ("2>/dev/full", 0), ("2>&0", 0), ("<&- >&- 2>&-", 0), (">/dev/full", 2)],
)
def test_no_stream_can_lose_the_file(tmp_path, redirection, status):
    done = run(tmp_path, LIFT, redirection)
    assert done.returncode == status and designer.read(tmp_path / "code.qc").girth >= 6
    assert bool(done.stdout) == redirection.startswith("2")


def test_a_plot_is_drawn_after_the_reader_has_gone(tmp_path):
    done = run(tmp_path, f"{LIFT} --plot code.png --quiet", ">&0")
    assert done.returncode == 141 and "Error" not in done.stderr
    assert (tmp_path / "code.png").exists()


def test_an_error_keeps_its_exit_code_without_standard_error(tmp_path):
    assert run(tmp_path, "lift", "2>&0").returncode == 2

"""What commit bd4a6c8 saved still opens whole. Its files must never change."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import designer

RELEASED = Path(__file__).parent / "format-1"
CODES = ["code.json", "code.mat", "code.npz", "code.qc", "code.tex", "code-printed.txt"]
PROTOGRAPHS = ["protograph.json", "protograph.mtx", "protograph.npy"]
PROOFS = ["proof-6x8", "proof-counting", "proof-drat", "proof-girth-16"]


def saved(name):
    return json.loads((RELEASED / name).read_text())


@pytest.fixture
def copied(tmp_path):
    """The files, in the folder in which the `design` fixture runs."""
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return tmp_path


def test_no_file_is_left_untested():
    others = ["counts.json", "grid.toml", "sweep.jsonl"]
    assert {path.name for path in RELEASED.iterdir()} == {*CODES, *PROTOGRAPHS, *PROOFS, *others}


@pytest.mark.filterwarnings("error::designer.FormatWarning")
@pytest.mark.parametrize("name", CODES)
def test_a_code_opens_whole(name):
    code = designer.read(RELEASED / name)
    assert {"z": code.z, "girth": code.girth, "shifts": code.shifts} == saved("code.json")["code"]


@pytest.mark.filterwarnings("error::designer.FormatWarning")
@pytest.mark.parametrize("name", PROTOGRAPHS)
def test_a_protograph_opens_whole(name):
    protograph = designer.read(RELEASED / name)
    assert isinstance(protograph, designer.Protograph)
    assert np.array_equal(protograph.matrix, saved("protograph.json")["protograph"])


@pytest.mark.parametrize("name", PROOFS)
def test_a_certificate_passes(design, name):
    run = design("verify --proof", RELEASED / name)
    assert run.status == 0 and "infeasible, by a" in run.out


def test_the_sweep_resumes(design, copied):
    def resume():
        run = design("sweep grid.toml -o sweep.jsonl --workers 1 --json --export table.csv")
        summary = json.loads(run.out)
        assert (run.status, summary["feasible"], summary["infeasible"]) == (0, 4, 2)
        return summary["solved_now"]

    results = copied / "sweep.jsonl"
    lines = results.read_text().splitlines(keepends=True)
    assert resume() == 0 and results.read_text() == "".join(lines)
    results.write_text("".join(lines[:-1]))
    assert resume() == 1 and results.read_text().startswith("".join(lines[:-1]))


def test_the_counts_resume(design, copied):
    assert design("simulate code.json --ebn0 1 --max-frames 32 -o counts.json").status == 0
    before = saved("counts.json")["points"]
    added_to, untouched = json.loads((copied / "counts.json").read_text())["points"]
    assert added_to["frames"] == before[0]["frames"] + 32
    assert added_to["frame_errors"] > before[0]["frame_errors"]
    assert added_to["batches"] > before[0]["batches"]
    for key, value in before[1].items():
        assert untouched[key] == pytest.approx(value), key

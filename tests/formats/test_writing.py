import io
import json
import shutil
import subprocess
import warnings

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import truth
from hypothesis import given

import designer

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")
CODE = designer.Code.from_shifts([[[0, 3], [1], [], [4]], [[], [2], [0], [6]]], 7)


@pytest.mark.parametrize(
    "suffix", ["json", "txt", "qc", "exp", "tex", "alist", "mtx", "npz", "npy"]
)
@given(code=truth.codes())
def test_codes_round_trip(tmp_path, suffix, code):
    path = tmp_path / f"code.{suffix}"
    designer.write(code, path)
    back = designer.read(path, **({"z": code.z, "format": "exponent"} if suffix == "exp" else {}))
    assert np.array_equal(back.to_sparse().toarray(), truth.dense(code))


@pytest.mark.parametrize("suffix", ["json", "txt", "proto", "tex", "mtx", "npz"])
@given(matrix=truth.matrices(entries=(0, 0, 1, 1, 2, 3, 12)))
def test_protographs_round_trip(tmp_path, suffix, matrix):
    designer.write(matrix, tmp_path / f"base.{suffix}")
    assert designer.read(tmp_path / f"base.{suffix}") == designer.Protograph(matrix)


@pytest.mark.parametrize("suffix", ["json", "txt", "qc", "npz", "mat"])
def test_puncturing_round_trips(tmp_path, suffix):
    code = designer.Code.from_shifts(CODE.shifts, 7, [1])
    for value in [code] if suffix == "qc" else [code, code.protograph]:
        designer.write(value, tmp_path / f"out.{suffix}")
        assert designer.read(tmp_path / f"out.{suffix}") == value


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "code.json").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(designer.InputError, match="No space"):
        designer.write(CODE, tmp_path / "code.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_convert_recovers_circulants(design):
    designer.write(CODE, "code.alist")
    assert design("convert code.alist code.json").status == 0
    with open("code.json") as file:
        assert json.load(file)["code"]["shifts"] == CODE.shifts
    assert design("convert code.alist code.qc --z 2").status == 2


def test_scipy_and_ldpc_read_our_output(tmp_path):
    import ldpc.mod2

    readers = {
        "mtx": scipy.io.mmread,
        "npz": scipy.sparse.load_npz,
        "mat": lambda p: scipy.io.loadmat(p)["H"],
    }
    for suffix, reader in readers.items():
        designer.write(CODE, tmp_path / f"code.{suffix}")
        with warnings.catch_warnings(action="ignore"):
            assert np.array_equal(reader(tmp_path / f"code.{suffix}").toarray(), truth.dense(CODE))
    assert ldpc.mod2.rank(CODE.to_sparse()) == truth.rank(truth.dense(CODE))


def test_itpp_reads_our_alist(tmp_path):
    program = tmp_path / "read_alist"
    build = ["g++", truth.ROOT / "tests" / "formats" / "read_alist.cpp", "-o", program, "-litpp"]
    if not shutil.which("g++") or subprocess.run(build, capture_output=True).returncode:
        pytest.skip("needs g++ and libitpp-dev")
    designer.write(CODE, tmp_path / "code.alist")
    printed = subprocess.run(
        [program, tmp_path / "code.alist"], capture_output=True, check=True
    ).stdout
    assert np.array_equal(np.loadtxt(io.BytesIO(printed)), truth.dense(CODE))

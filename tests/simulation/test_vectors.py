import json
import shutil
import subprocess

import fixed_point
import numpy as np
import pytest
import scipy.io
import truth

import designer
from designer.formats.reading import load_family


@pytest.fixture
def family():
    """With fillers, a double edge, a punctured block, a layer order and two lengths."""
    shifts = [
        [[1, 4], [3], [0], [], []], [[2], [5], [1], [0], []], [[6], [], [2], [], [0]],
    ]  # fmt: skip
    return designer.Family(
        designer.Code.from_shifts(shifts, 7), fillers=[(12, 14)], transmit=[(7, 12), (14, 35)],
        layer_order=[2, 0, 1], lengths=[18, 26],
    )  # fmt: skip


def read_hex(folder, name):
    about = json.loads((folder / "manifest.json").read_text())["files"][name]
    values = np.array([int(word, 16) for word in (folder / name).read_text().split()])
    if about["bits"] > 1:
        values -= (values >> (about["bits"] - 1)) << about["bits"]
    return values.reshape(about["shape"])


def test_the_files_hold_what_the_definition_gives(family, design, tmp_path):
    designer.write(family, "code.json")
    run = design(
        "vectors code.json -o v --frames 70 --bits 5,4,10 --iterations 3 --modulation qpsk "
        "--step 0.25 --scale 1 --offset 0.5"
    )
    assert run.status == 0
    for member in family.members:
        files = {
            n: read_hex(tmp_path / "v", f"n{member.n}/{n}.hex")
            for n in ("messages", "sent", "llrs", "beliefs")
        }
        assert np.array_equal(
            files["sent"], designer.Encoder(family).send(files["messages"], member.n)
        )
        assert (files["llrs"][:, 12:14] == 15).all() and not files["llrs"][:, :7].any()
        assert 0.8 < ((files["llrs"][:, member.sent] < 0) == files["sent"]).mean() < 1
        checks = fixed_point.checks_of(member.code.shifts, 7, member.layer_order)
        for count in (1, 2, 3):
            expected = fixed_point.decode(checks, files["llrs"] / 4, count, (5, 4, 10))
            assert np.array_equal(files["beliefs"][:, count - 1], expected)


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_a_c_compiler_takes_the_header(family, design, tmp_path):
    designer.write(family, "my code.h")
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "my code.h"\nint main(void) { printf("%d %d %d %d", '
        "LDPC_MY_CODE_Z, (int)LDPC_MY_CODE_SHIFTS[0][0][1], (int)LDPC_MY_CODE_LAYER_ORDER[0], "
        "(int)LDPC_MY_CODE_TRANSMIT[1][1]); return 0; }"
    )
    subprocess.run(["cc", "-std=c99", "-Wall", "-Werror", "-pedantic", "main.c"], check=True)
    assert subprocess.check_output("./a.out", text=True) == "7 4 2 35"


@pytest.mark.filterwarnings("error::designer.FormatWarning")
@pytest.mark.parametrize("suffix", ["h", "sv", "vhd", "csv"])
def test_a_table_reads_back_with_all_its_settings(family, tmp_path, suffix):
    for value in (
        family,
        designer.Family(truth.tanners_code()),
        designer.standard("5g", n=200, k=70).family,
        designer.Family(designer.Code.from_shifts([[[1], [0]]], 2)),
        designer.standard("ar4ja", n=1280, k=1024).family,
    ):
        designer.write(value, path := tmp_path / f"z_rows.{suffix}")
        assert load_family(path) == value


def test_an_edited_table_is_read_as_it_stands_or_refused(family, tmp_path):
    designer.write(family, path := tmp_path / "code.vhd")
    text = path.read_text()
    path.write_text(text.replace("    1, 4, 3,", "    2, 4, 3,"))
    assert load_family(path).mother.shifts[0][0] == [2, 4]
    path.write_text(text.replace("    1, 4, 3,", "    4, 3,"))
    with pytest.raises(designer.InputError, match=r"line \d+: SHIFTS should hold 30"):
        designer.read(path)


def test_mat_holds_the_shift_table_and_exp_its_z(tmp_path):
    code = truth.tanners_code()
    for name in ("code.mat", "code.exp"):
        designer.write(code, tmp_path / name)
        assert designer.read(tmp_path / name) == code
    table = np.array(code.shifts)[..., 0]
    assert np.array_equal(scipy.io.loadmat(tmp_path / "code.mat")["shifts"], table)
    assert np.array_equal(np.loadtxt(tmp_path / "code.exp"), table)

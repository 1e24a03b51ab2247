import io
import resource

import numpy as np
import pytest
import truth
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.formats.report import protograph_text

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")
CODE = designer.Code.from_shifts([[[0, 3], [1], [], [4]], [[], [2], [0], [6]]], 7)
MATRIX = [[2, 0, 1, 1], [0, 1, 1, 2]]
ALIST = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n"


@given(matrix=truth.matrices())
def test_printed_protographs_read_back(read, matrix):
    assert read(protograph_text(designer.Protograph(matrix))).tolist() == matrix.tolist()


@pytest.mark.parametrize(
    "content",
    [
        "2 0 1 1\r\n0 1 1 2\r\n",
        "\ufeff2,0,1,1\n0,1,1,2,\n,,,\n",
        "2;0;1;1\n0;1;1;2",
        "```text\n2 0 1 1\n0 1 1 2\n```",
        "2,0;0,0;1,0;1,0\n0,0;1,0;1,0;2,0",
        "My 2x4 protograph\n\n2\t0\t1\t1 # note\n% note\n0 1 1 2\nFrom a paper\n",
        "2.0 0.0 1.0 1.0\n0e0 1.000e+00 1 2",
        "2 0 1 1\n0 1 1 2".encode("utf-16"),
        "\ufeff2 0 1 1\n0 1 1 2".encode("utf-16-be"),
        "2 0 1 1\n0 1 1 2".encode("utf-16-be"),
        "Größe\n2 0 1 1\n0 1 1 2".encode("cp1252"),
        "4 2\n2 0 1 1\n0 1 1 2",
        '"2","0","1","1"\n"0","1","1","2"',
        "P = [2 0 1 1; 0 1 1 2];",
        "P = [2 0 ...\n 1 1\n 0, 1, 1, 2]",
        "np.array([[2, 0,\n 1, 1],\n [0, 1, 1, 2]], dtype=int8)",
        "[[2 0 1 1]\n [0 1 1 2]]",
        "[2 0 1 1]\n[0 1 1 2]",
        "{{2, 0, 1, 1}, {0, 1, 1, 2}}",
        "$P=\\begin{bmatrix} 2 & 0 & 1 & 1 \\\\ 0 & 1 &\n 1 & 2 \\end{bmatrix}$",
        "\\begin{tabular}{*{4}{c}}\n2&0&1&1\\\\ \\hline\n0&1&1&2\\\\\n\\end{tabular}",
        "2 4\nsparse\n1 1 2\n1 3 1\n1 4 1\n2 2 1\n2 3 1\n2 4 2",
    ],
)
def test_pasted_protographs(read, content):
    assert read(content).tolist() == MATRIX


@pytest.mark.parametrize(
    ("content", "z"),
    [
        ("4 2 7\n3&0 1 −1 11\n-1 2 0 6\n# end", None),
        ("0 & 3,1,-,4\n–,2,0,6", 7),
        ("2 4 7\n0&3 1 -1 4\n-1 2 0 6", None),
        (
            '{"n_rows":2,"n_columns":4,"colptr":[0,2,4,5,7],"rowval":[0,0,0,1,1,0,1],"nzval":[7,3,1,2,7,4,6],"qc_expansion_factor":7}',
            None,
        ),
    ],
)
def test_pasted_codes(read, content, z):
    assert read(content, z=z) == CODE


@pytest.mark.parametrize("dropped", [(), (2, 3), (7, 8), (2, 3, 7, 8)])
def test_alist_without_weights_or_row_lists(read, dropped):
    lines = [line for index, line in enumerate(ALIST.splitlines()) if index not in dropped]
    assert read("\n".join(lines)).to_sparse().toarray().tolist() == [[1, 1, 0], [0, 1, 1]]


def test_5g_table_takes_the_set_that_z_picks(read):
    table = "Row index;Column index;Set index;;;;;;;\n;;0;1;2;3;4;5;6;7\n"
    table += "0;0;1;2;3;4;5;6;7;8\n;2;9;9;9;9;9;9;20;9\n"
    assert read(table, z=13, format="sionna").shifts == [[[7], [], [7]]]
    assert read(table, z=48, format="sionna").shifts == [[[2], [], [9]]]
    with pytest.raises(designer.InputError, match="not a lifting size"):
        read(table, z=17)
    with pytest.raises(designer.InputError, match="cut short"):
        read(table, z=13)
    whole = table + "41;51;0;0;0;0;0;0;0;0\n"
    assert read(whole, z=13).punctured == (0, 1)
    assert read(whole, z=13, puncture="none").punctured == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("zero", ["−1", "–1", "∞"])
def test_signs_survive_in_a_text_of_no_words(read, encoding, zero):
    text = f"{zero} {zero} 3 0\n1 {zero} {zero} 5\n"
    assert read(text.encode(encoding), z=7).shifts == [[[], [], [3], [0]], [[1], [], [], [5]]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 -1 2 1\n3 0 -1 1", "give --z"),
        ("0 0 0 0\n0 1 3 40", "give --z"),
        ("2 0 1 1\n0 1 1", "line 2: expected 4"),
        ("2 x 1 1\n0 1 1 2", "line 1: entry 2"),
        ("2,0,1,1\n0,,1,2", "line 2: entry 2 is empty"),
        ("2 0 1.5 1", "line 1: entry 3"),
        ("2 0 1 1\nsecond matrix\n0 1 1 2", "line 2"),
        ("[[2, 0],\n[1, 1", "line 2: the file ends"),
        ("", "no matrix"),
        ("#DIV/0!,0,1,1\n0,1,1,2", "line 1: a cell holds the spreadsheet error"),
        ("2,0,#N/A,1\n0,1,#N/A,2", "line 1: a cell holds the spreadsheet error"),
        (ALIST.replace("2 3\n", "1 3\n"), "line 9: the list of row 2"),
        (ALIST[:-4], "line 8: the file ends"),
        ("4 2 7\n0 1 2 3", "line 2: the file ends"),
        ("4 1 7\n0&7 1 2 3", "line 2: entry 1 repeats"),
        ("3 2 2\n1 0 1\n0 1 1", "--format"),
        ('{"format": 2, "protograph": [[1]]}', "format 2"),
        ('{"protograph": null, "status": "unknown"}', "no matrix"),
        ('{"protograph": [[2]], "code": {"z": 3, "shifts": [[[0]]]}}', "does not match"),
        (b"\x00\x01\x02\xff" * 9, "neither text|damaged|not a whole number"),
        ("A = [1 1; 1 1]\nB = [1 1; 1 1]", "line 2: a second matrix"),
    ],
)
def test_bad_files_name_the_cause(read, content, message):
    with pytest.raises(designer.InputError, match=f"file.*({message})"):
        read(content)


def test_warnings(read, tmp_path):
    with pytest.warns(designer.FormatWarning, match="transpose"):
        read("1 1\n1 0\n2 1\n")
    with pytest.warns(designer.FormatWarning, match="AFF3CT.*alist"):
        designer.write(CODE, tmp_path / "out.qc")
    with pytest.raises(designer.InputError, match="hold the puncturing"):
        designer.write(designer.Code.from_shifts(CODE.shifts, 7, [0]), tmp_path / "out.alist")


@pytest.mark.parametrize(
    "suffix", ["json", "qc", "tex", "alist", "mtx", "npz", "npy", "proto", "mat"]
)
def test_damage_gives_a_matrix_or_an_input_error(tmp_path, read, suffix):
    designer.write(CODE, tmp_path / f"code.{suffix}")
    whole = (tmp_path / f"code.{suffix}").read_bytes()
    pieces = st.sampled_from(
        [b"", b"-", b"9" * 12, b"\n", b"&", b"[", b"}", b"0", b" ", b",", b"\xff", b"null", b"1&2"]
    )

    @settings(max_examples=6 if suffix == "mat" else 250)
    @given(st.integers(0, len(whole)), st.sampled_from([0, 1, 3, 10**6]), pieces)
    def check(start, cut, piece):
        try:
            value = read(whole[:start] + piece + whole[start + cut :])
        except designer.InputError as error:
            assert "file" in str(error)
        else:
            # An alist says everything twice, so damage that goes unnoticed can't have changed H.
            assert value == CODE if suffix == "alist" else value.J > 0

    check()


@pytest.mark.parametrize(
    "content",
    [
        "4000000000 2000000000\n3 6\n3 3 3 3\n",
        "2000000000 1000 64\n0 1\n",
        "[" * 200_000,
        '{"a":' * 200_000,
        "%%MatrixMarket matrix coordinate pattern general\n9000000000 9000000000 1\n1 1\n",
        "99999 99999\nsparse\n1 1 1\n",
    ],
    ids=range(6),
)
def test_absurd_files_are_refused_under_a_memory_cap(spawn, content):
    process = spawn(
        "analyze -", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    )
    _, err = process.communicate(content, timeout=60)
    assert process.returncode == 2 and ("limit" in err or "nested" in err)


def test_pickles_are_refused(read):
    np.save(stream := io.BytesIO(), np.array([{}], object))
    with pytest.raises(designer.InputError, match="pickle"):
        read(stream.getvalue())


def test_a_wide_protograph_that_was_saved_as_npy_opens(tmp_path):
    wide = designer.Protograph(np.hstack([2 * np.eye(20, dtype=int), np.ones((20, 22), int)]))
    designer.write(wide, path := tmp_path / "wide.npy")
    with pytest.warns(designer.FormatWarning):
        assert designer.read(path) == wide and wide.L >= 40 and wide.n2 > 0


def test_a_printed_protograph_reads_back_with_its_blocks_ruled_off(design, tmp_path):
    printed = design("solve --J 9 --L 12 --dv 3 --n2 7 -o saved.json").out
    (tmp_path / "printed.txt").write_text(printed, encoding="utf-8")
    assert "-F-" in printed and designer.read("printed.txt") == designer.read("saved.json")

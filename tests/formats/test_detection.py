"""Files as people have them: read right, or named in a message, and never misread in silence."""

import csv
import gzip
import io
import json
import re
import resource
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import truth
from hypothesis import given, settings
from hypothesis import strategies as st

import designer

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
# The cases that get a message in place of figures
MESSAGES = {
    "two_codes.txt": "line 6: a second matrix",
    "header_row.csv": "first row counts 0, 1, 2.*--labels row",
    "sentinel_255.txt": "shifts of z and above.*write -1",
    "row_lists.txt": "lists of positions.*--format positions",
    "z_rows_cols.txt": "line 1: .*header is columns, rows and z",
    "gf4.mat": "not binary",
    "gf5_signed.mtx": r"GF\(5\)",
    "nonbinary.alist": "non-binary alist",
}
SHIFTS = [[0, 1, -1, 4], [3, -1, 2, 6]]
CODE = designer.Code.from_shifts([[[s] if s >= 0 else [] for s in row] for row in SHIFTS], 7)
HAMMING = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]


def as_text(matrix, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in np.asarray(matrix).tolist())


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_reported_files(design, case):
    done = design(f"analyze --json {case['options']}", CASES / case["file"])
    if case["file"] in MESSAGES:
        assert re.search(MESSAGES[case["file"]], done.err)
        assert done.status == 2
    else:
        wanted = {k: int(v) for k, v in re.findall(r"(\w+)=(\d+)", case["right figures"])}
        assert {key: json.loads(done.out)[key] for key in wanted} == wanted


@pytest.mark.filterwarnings("ignore::designer.FormatWarning")
@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("z = 7;\nB = [0 3; 1 -1; -1 2; 4 6]';", {}),
        ("Z = 7; B = [1 2 0 5; 4 0 3 7] - 1;", {}),
        ("B = np.array([[0, 3], [1, -1], [-1, 2], [4, 6]]).T", {"z": 7}),
        ("B = [0 1 NaN 4; 3 inf 2 6];", {"z": 7}),
        ("#define Z 7\n/* two\nrows */ const short B[2][4] = {0,1,-1,4,3,-1,2,6};", {}),
        (
            "int A[1][2] = {{1, 2}};\nint B[2][4] = {{0,1,-1,4},{3,-1,2,6}};",
            {"z": 7, "variable": "B"},
        ),
        (",0,1,2,3\n0,0,1,-1,4\n1,3,-1,2,6\n", {"z": 7}),
        ("c0,c1,c2,c3\n0,1,,4\n3,,2,6\n", {"z": 7}),
        ("0,1,2,3\n0,1,-1,4\n3,-1,2,6\n", {"z": 7, "labels": "row"}),
        ("0 8 -1 4\n3 -1 2 13\n", {"z": 7, "modulo": True}),
        ("# z = 7\n" + as_text(truth.dense(CODE)), {"z": 7}),
        ("%{\n1 2 3\n%}\n0 1 -1 4\n3 -1 2 6\n", {"z": 7}),
        ('{"Z": 7, "base": [[0, 1, null, 4], [3, -1, 2, 6]]}', {}),
        (
            "# name: Z\n# type: scalar\n7\n\n# name: B\n# type: matrix\n# rows: 2\n# columns: 4\n"
            + as_text(SHIFTS),
            {},
        ),
        (as_text(truth.dense(CODE)), {"z": 7}),
        (as_text(truth.dense(CODE), ""), {"z": 7}),
        (as_text(truth.dense(CODE).T, ","), {"format": "matrix", "transpose": True}),
        (f"H = {truth.dense(CODE).tolist()}", {}),
        ('// saved by hand\n{"Z": 7, "base": [[0, 1, -1, 4], [3, -1, 2, 6]]}', {}),
        (workbook(notes=[["Read me, 2nd draft"]], shifts=SHIFTS), {"z": 7}),
        (gzip.compress(b"4 2 7\n" + as_text(SHIFTS).encode()), {}),
        (workbook(one=[["Base graph"], [], *SHIFTS]), {"z": 7}),
        (workbook(one=[[1, 1]], two=SHIFTS), {"z": 7, "variable": "two"}),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_one_code_in_many_layouts(read, content, options):
    assert read(content, **options) == CODE


@pytest.mark.filterwarnings("ignore::designer.FormatWarning")
def test_a_quoted_cell_is_one_block(read):
    assert read('"0,3",1,-1\n2,4,"5,6"\n', z=7).shifts == [[[0, 3], [1], []], [[2], [4], [5, 6]]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("z = 7\nz = 9\n0 1 -1 4\n3 -1 2 6", "line 2: z is stated as 7 and 9"),
        ("z = 7; B = [0 1 -1 4; 3 -1 2 6] * 2;", r"\* 2 after the bracket"),
        ("z = 7; B = [0 1 -1 4; 3 -1 2 6];\nB(1, 2) = 5;", "line 2: .*changes the matrix"),
        ("z = 7; B = fliplr([0 1 -1 4; 3 -1 2 6]);", "call of fliplr"),
        ("1,0,1,\n0,1,1,1\n", "line 1: entry 4 is empty"),
        ("int B[2][4] = {0,1,1,1,1,1,1};", "don't fill"),
        (workbook(one=SHIFTS, two=SHIFTS), "--variable among one, two"),
        (gzip.compress(b"1 1 1\n" * 50)[:-9], "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old Excel.*save it as"),
        (b"\x89HDF\r\n" + bytes(99), "HDF5"),
        (b"%PDF-1.4\n", "PDF"),
        (b"\x80\x04\x95" + bytes(20), "pickle"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12\n", "git lfs pull"),
        ("<!DOCTYPE html>\n<html>", "web page"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "",
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(designer.InputError, match=message):
        read(content)


@pytest.mark.parametrize(("content", "options"), [
    ("4,9,-1,2\n10,-1,,3\n", {"z": 11}),  # a lost shift
    ("4,,9,2,7\n,1,3,,5,8\n6,2,10,3\n", {"z": 11}),  # four entries in each row
    ("1\t\t2\t1\n\t1\t1\t\t2\n", {}),
])  # fmt: skip
def test_an_empty_cell_is_neither_filled_nor_skipped(read, content, options):
    with pytest.raises(designer.InputError, match=r"line \d: entry \d is empty"):
        read(content, **options)


def test_a_header_that_starts_with_the_length_is_not_taken_to_start_with_z(read):
    with pytest.raises(designer.InputError, match="header is columns, rows and z"):
        read("28 2 4\n" + as_text(SHIFTS))


def test_a_column_of_empty_cells_is_named(read):
    with pytest.warns(designer.FormatWarning, match="entry 5 is empty in every row"):
        assert read("0,1,-1,4,\n3,-1,2,6,\n", z=7) == CODE


def test_zeros_and_ones_are_h_only_where_that_is_the_sensible_meaning(read, tmp_path):
    with pytest.warns(designer.FormatWarning, match="read as a protograph.*--format matrix"):
        assert read(as_text(HAMMING)) == designer.Protograph(HAMMING)
    with pytest.warns(designer.FormatWarning, match="read as H"):
        assert designer.Decoder(tmp_path / "file").code.k == 4


@pytest.mark.filterwarnings("ignore::designer.FormatWarning")
@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("header", ["", "7 3\n", "3 7\n"])
def test_lists_of_positions(read, first, header):
    lists = as_text([np.flatnonzero(row) + first for row in HAMMING])
    assert truth.dense(read(header + lists, format="positions")).tolist() == HAMMING


def test_a_dvb_table_follows_the_standards_encoder(read):
    """The accumulation is written out as in ETSI EN 302 307, section 5.3.2."""
    table, n, k = [[1, 900, 1333, 77, 2002], [5, 2100, 640], [1799, 9, 1200]], 3240, 1080
    text = "".join(" ".join(map(str, row)) + "\n" for row in table)
    with pytest.raises(designer.InputError, match=r"DVB-S2.*--n"):
        read(text)
    message, parity = np.random.default_rng(0).integers(2, size=k), np.zeros(n - k, int)
    for index, bit in enumerate(message):
        for address in table[index // 360]:
            parity[(address + index % 360 * (n - k) // 360) % (n - k)] ^= bit
    code = read(text, n=n)
    assert code.k == k
    assert not (code.to_sparse() @ np.concatenate([message, np.cumsum(parity) % 2]) % 2).any()


@pytest.mark.filterwarnings("ignore::designer.FormatWarning")
@given(code=truth.codes())
def test_transpose_is_the_transpose_of_h(tmp_path, code):
    designer.write(code, tmp_path / "code.qc")
    turned = designer.read(tmp_path / "code.qc", transpose=True)
    assert np.array_equal(truth.dense(turned), truth.dense(code).T)


@pytest.mark.parametrize(
    "command",
    [
        "analyze",
        "lift --effort 0.1",
        "simulate --ebn0 1 --max-frames 9",
        "compare -o out",
        "convert",
    ],
)
def test_every_command_that_reads_takes_the_choices(design, command):
    scipy.io.savemat("two.mat", {"A": np.eye(3), "B": np.array(SHIFTS).T, "z": 7})
    words = f"{command} two.mat {'out.json' * (command == 'convert')} --transpose --variable"
    assert "no matrix named C" in design(f"{words} C").err
    assert "there are 4" in design(f"{words} B --puncture 4").err
    if "compare" not in command:
        assert design(f"{words} B --puncture 0").status == 0


@pytest.mark.filterwarnings("ignore::designer.FormatWarning")
def test_puncture_counts_blocks_and_sets_the_rate(tmp_path):
    designer.write(CODE, tmp_path / "code.alist")
    (point,) = designer.simulate(tmp_path / "code.alist", ebn0=1, max_frames=9, puncture="0").points
    assert (point.n, point.sent) == (28, 21)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "case",
    [c for c in EXPECTED if "workspace" not in c["file"] and c["file"] != "gf4.mat"],
    ids=lambda case: case["file"],
)
@pytest.mark.slow
def test_damage_to_any_layout_gives_a_matrix_or_an_input_error(read, case):
    whole = (CASES / case["file"]).read_bytes()
    pieces = [b"", b"-", b"9" * 12, b"\n", b"&", b"[", b"}", b"0", b" ", b",", b"'", b"=", b"/*"]

    @settings(max_examples=40)
    @given(st.integers(0, len(whole)), st.sampled_from([0, 1, 3, 10**6]), st.sampled_from(pieces))
    def check(start, cut, piece):
        try:
            value = read(
                whole[:start] + piece + whole[start + cut :],
                z=7 if "--z" in case["options"] else None,
            )
        except designer.InputError as error:
            assert "file" in str(error)
        else:
            assert value.J > 0

    check()


@pytest.mark.parametrize("name", ["bomb.gz", "bomb.xlsx"])
def test_limits_hold_after_unpacking(spawn, tmp_path, name):
    if name == "bomb.gz":
        (tmp_path / name).write_bytes(gzip.compress(b"0 " * 5_000_000) * 300)
    else:
        with (
            zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open("xl/workbook.xml", "w") as member,
        ):
            for _ in range(21):
                member.write(bytes(10_000_000))
    process = spawn(
        f"analyze {name}", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    )
    _, err = process.communicate(timeout=60)
    assert process.returncode == 2 and "unpacks past the limit" in err

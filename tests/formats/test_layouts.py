"""One code in many layouts. It reads back equal, or is refused for the right reason."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")
FILES = Path(__file__).parent / "layouts"
SHIFTS = [[4, 9, -1, 2, 7, 0], [10, -1, 6, 3, 0, -1], [-1, 5, 8, 0, 1, 2]]


def code_of(shifts, z):
    return designer.Code.from_shifts([[[s] * (s >= 0) for s in row] for row in shifts], z)


@pytest.mark.parametrize(("name", "options"), [
    ("row_column_shift.txt", {"z": 11, "fields": "row,column,shift"}),
    ("entries.yaml", {}),
    ("entries.yaml", {"z": 11, "fields": ["row", "column", "shift"]}),
    ("coordinate_pairs.txt", {"fields": "row,column"}),
    ("padded_positions.c", {"format": "positions"}),
    ("other_array.c", {"z": 11, "variable": "shifts"}),
    ("same_name_twice.h", {"z": 11, "variable": "rot@2"}),
    ("scaled_shifts.txt", {"z": 11, "scaled_from": 44}),
    ("table.sv", {"z": 11}), ("table.vhd", {"z": 11}), ("tuple_cells.txt", {"z": 11}),
    ("cell_assignment.m", {"z": 11}), ("struct_field.mat", {}), ("z_in_struct.m", {}),
    ("numbered_rows.txt", {"format": "positions"}), ("whole_slice.m", {}),
])  # fmt: skip
def test_files_read_right(name, options):
    found = designer.read(FILES / name, **options)
    assert (found.to_sparse() != code_of(SHIFTS, 11).to_sparse()).nnz == 0


def test_address_tables_may_have_lengths_and_padding():
    plain, padded = (
        designer.read(FILES / name, n=2160)
        for name in ("address_counts.txt", "address_counts_padded.c")
    )
    assert plain == padded and (plain.m, plain.ones, plain.rank) == (1080, 6479, 1080)


@pytest.mark.parametrize(("name", "z", "said"), [
    ("one_circulant_a_line.txt", 31, "one circulant a line"),
    ("row_column_shift.txt", 11, "--fields row,column,shift"),
    ("coordinate_pairs.txt", None, "pairs.*--fields row,column$"),
    ("compressed_columns.txt", None, "compressed sparse"),
    ("column_colon_shift.txt", 11, "column:shift"), ("hex_rom.mem", 11, "hexadecimal"),
    ("bit_masks.txt", None, "bit masks"), ("complex_entries.mtx", None, "complex"),
    ("values_after_lists.alist", None, "non-binary alist"),
    ("same_name_twice.h", 11, "rot@2, rot@8"),
])  # fmt: skip
def test_refusals_name_the_layout_and_its_line(name, z, said):
    with pytest.raises(designer.InputError, match=rf"{name}, line \d+: .*{said}") as caught:
        designer.read(FILES / name, z=z)
    assert "--transpose" not in str(caught.value)


@pytest.mark.parametrize(("text", "said"), [
    ("H(1,:) = [4 9 -1];\nH(2,:) = [1 0 3];", "code that builds its matrix"),
    ('B = np.matrix("4 9 -1; 1 0 3")', "code that builds its matrix"),
    ('base = ["4 9 -1",\n "1 0 3"]', "it holds strings"),
    ("int f(void)\n{\n" + "  1;\n" + "  return 2 * x;\n" * 9 + "}", "layout can't be told"),
    ("0200020004\n0100010002\n0084000001\n0000800c00", "hexadecimal"),
    ("\n".join(f"{i} {i // 4} {i % 4} {7 * i % 11}" for i in range(12)), "_,row,column,shift"),
])  # fmt: skip
def test_other_refusals(read, text, said):
    with pytest.raises(designer.InputError, match=said):
        read(text, z=11)


@pytest.mark.parametrize(("name", "options", "said"), [
    ("small_dense_checks.txt", {}, "read as a protograph.*--format matrix"),
    ("address_counts.txt", {"n": 2160}, "its own length"),
])  # fmt: skip
def test_a_choice_of_reading_is_said(name, options, said):
    with pytest.warns(designer.FormatWarning, match=said):
        designer.read(FILES / name, **options)


def test_llrs_above_the_cap_on_messages_decode():
    decoder = designer.Decoder(FILES / "large_llrs.qc", decoder="min-sum")
    llrs = np.where(np.arange(decoder.code.n) == 5, -127.0, 127.0)
    found = decoder.decode(np.array([llrs, llrs / 100]))
    assert not found.words.any() and found.converged.all()


def test_a_table_in_an_array_of_structs(read):
    rows = ",\n".join(", ".join(map(str, row)) for row in SHIFTS)
    text = f"Base all[2] = {{\n{{11, 3, 6, {{\n{rows}}}}},\n{{5, 2, 2, {{\n1, 2,\n3, 4}}}}}};"
    assert read(text, z=11, variable="all[0]", format="exponent") == code_of(SHIFTS, 11)


def test_nothing_in_a_file_is_run(read, tmp_path):
    trace = tmp_path / "trace"
    assert read(f"open({str(trace)!r}, 'w')\nbase = {SHIFTS}\n", z=11) == code_of(SHIFTS, 11)
    assert not trace.exists()


# A language's comment, the table's start, a row, what parts the rows, the end, and stray code.
LANGUAGES = [
    ("// {}", "static const int16_t base[{J}][{L}] = {{", "{{{}}}", ",", "};", [
        "#include <stdint.h>", "#define LIMIT(a) ((a) > 3 ? 3 : (a))", 'char *s = "{1, 2};";',
        "int twice(int x) { return 2 * x; }", "static float gain[2] = {0.5f, 1.25f};",
        "/* int old[1][2] = {{1, 2}}; */", "typedef struct { int a, b; } pair;",
    ]),
    ("% {}", "base = [", "{}", ";", "];", [
        "clear all; close all;", "snr = 0:0.5:3;", "disp('rows [1 2; 3 4]');", "y = x' * x;",
        "for i = 1:10\n  total = total + i;\nend", "names = {'a', 'b'};",
    ]),
    ("# {}", "base = np.array([", "[{}]", ",", "], dtype=int)", [
        "import numpy as np", "def twice(x):\n    return [2 * v for v in x]", "rate = 1 / 2",
        '"""Not [[1, 2], [3, 4]]."""', "options = {'seed': 4}", "print(len(sys.argv) // 2)",
    ]),
    ("// {}", "localparam int BASE [{J}][{L}] = '{{", "'{{{}}}", ",", "};", [
        "`timescale 1ns/1ps", "logic [7:0] count = 8'hFF;", "assign y = {a, b[3:0]};",
        "always_ff @(posedge clk) q <= d + 1;",
    ]),
    ("-- {}", "constant BASE : table_t := (", "({})", ",", ");", [
        "library ieee;", "type table_t is array (0 to 2, 0 to 5) of integer;",
        "signal s : std_logic_vector(7 downto 0) := (others => '0');", "q <= d when e = '1';",
    ]),
]  # fmt: skip
REMARKS = ["rate 1/2", "don't edit", "see [3], table 2", "1 2 3", "a) first {", "row 0"]
ENTRIES = [
    "{} {} {}", "{},{},{}", "{}; {}; {}", "({}, {}, {}),", "{{{}, {}, {}}},", "x{} y{} w{}",
    "- {{a: {}, b: {}, d: {}}}", "H({},{}) = {};", "first={} second={} third={}",
]  # fmt: skip


@st.composite
def tables(draw):
    """No row or column is empty, as a list of entries could not show that."""
    J, z = draw(st.integers(2, 4)), draw(st.integers(5, 60))
    L, rng = J + draw(st.integers(1, 5)), np.random.default_rng(draw(st.integers(0, 2**32)))
    shifts = np.where(rng.random((J, L)) < 0.25, -1, rng.integers(z, size=(J, L)))
    shifts[np.arange(L) % J, np.arange(L)] = rng.integers(z, size=L)
    return shifts.tolist(), z


@settings(max_examples=300)
@given(tables(), st.sampled_from(LANGUAGES), st.data())
def test_code_around_a_table_never_stops_or_changes_the_read(tmp_path_factory, table, own, data):
    (shifts, z), (comment, start, row, between, end, strays) = table, own
    remarks = st.sampled_from([comment.format(remark) for remark in REMARKS])
    around = st.lists(st.sampled_from(strays) | remarks, max_size=4)
    lines = [*data.draw(around), start.format(J=len(shifts), L=len(shifts[0]))]
    for j, cells in enumerate(shifts):
        written = row.format(", ".join(map(str, cells))) + between * (j + 1 < len(shifts))
        lines.append(f"  {written} {data.draw(st.just('') | remarks)}")
    path = tmp_path_factory.getbasetemp() / "source"
    path.write_text("\n".join([*lines, end, *data.draw(around), ""]))
    assert designer.read(path, z=z) == code_of(shifts, z)


@settings(max_examples=300)
@given(tables(), st.sampled_from(ENTRIES), st.integers(0, 1), st.permutations(range(3)), st.data())
def test_entries_are_read_by_their_fields_and_never_as_another_code(
    tmp_path_factory, table, form, first, order, data
):
    (shifts, z), path = table, tmp_path_factory.getbasetemp() / "entries"
    entries = [(j + first, l + first, s) for (j, l), s in np.ndenumerate(shifts) if s >= 0]
    lines = [form.format(*(entry[at] for at in order)) for entry in entries]
    remark = data.draw(st.sampled_from(REMARKS))
    path.write_text("\n".join([f"# {remark}", *data.draw(st.permutations(lines)), ""]))
    fields = [("row", "column", "shift")[at] for at in order]
    assert designer.read(path, z=z, fields=fields) == code_of(shifts, z)
    if len(lines) == 3:
        return  # as good a square table as a list
    with pytest.raises(designer.InputError) as caught:
        designer.read(path, z=z)
    offered = re.findall(r"(?:give --fields| fit| or) (\w+,[\w,]+\w)", str(caught.value))
    assert "--transpose" not in str(caught.value)
    assert not offered or any(
        designer.read(path, z=z, fields=own, modulo=True) == code_of(shifts, z) for own in offered
    )


@pytest.mark.parametrize("first", ["NaN,0,4", ",0,4", "about 0,0,4"])
def test_a_damaged_first_entry_is_no_heading(read, first):
    with pytest.raises(designer.InputError, match="line 1: this is unlike"):
        read(f"{first}\n0,1,9\n1,1,2\n1,2,1E+01\n", z=11, fields="row,column,shift")


def test_entries_in_json(read):
    places = [(j, l, int(s)) for (j, l), s in np.ndenumerate(SHIFTS) if s >= 0]
    text = json.dumps([dict(zip("ijs", place, strict=True)) for place in places], indent=1)
    assert read(text, z=11, fields="row,column,shift") == code_of(SHIFTS, 11)


def test_optimize_sends_the_reading_options_to_convert():
    with pytest.raises(designer.InputError, match=r"--fields.*design convert"):
        designer.optimize(start=FILES / "row_column_shift.txt")


@pytest.mark.parametrize("name", ["narrow.exp", "narrow.tex", "narrow.csv", "narrow.alist"])
@pytest.mark.parametrize("shifts", [[[0, 1], [2, 0]], [[j % 3, 2 * j % 3] for j in range(7)]])
def test_a_saved_code_is_never_taken_for_a_list_of_entries(tmp_path, name, shifts):
    designer.write(code_of(shifts, 3), tmp_path / name)
    assert designer.read(tmp_path / name) == code_of(shifts, 3)

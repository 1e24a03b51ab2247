"""A file that leaves its meaning open is refused, and the advice leads to the right code."""

import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import designer
from designer.standards.base import table as standard_tables

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")
FILES = Path(__file__).parent / "reading"
SHIFTS = [[6, 10, -1, 4, 1, 0, -1], [9, -1, 3, 5, 0, 0, 0], [-1, 3, 2, 10, 1, -1, 0]]
# Block row j has its ones where the identity's are after a roll to the right.
H = np.block([[np.roll(np.eye(11, dtype=int), s, 1) * (s >= 0) for s in row] for row in SHIFTS])
ENTRIES = [(j, l, int(s)) for (j, l), s in np.ndenumerate(SHIFTS) if s >= 0]
FIELDS = "--z 11 --fields row,column,shift"
OVER_GF8 = H * np.random.default_rng(0).integers(1, 8, H.shape)


def text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def changed(change):
    return [[change(s) if s >= 0 else s for s in row] for row in SHIFTS]


def saved(save, *values):
    save(stream := io.BytesIO(), *values)
    return stream.getvalue()


def is_h(code):
    return np.array_equal(code.to_sparse().toarray(), H)


def keywords(words):
    """The library's form of some options of the command line."""
    options = {}
    for option in words.split("--")[1:]:
        name, *values = shlex.split(option)
        value = values[0] if values else True
        options[name.replace("-", "_")] = int(value) if str(value).isdigit() else value
    return options


@pytest.mark.parametrize(("name", "options"), [
    ("conditional_beside_table.c", "--z 11"),
    ("slice_beside_table.txt", "--z 11"),
    ("headed_numbered_rows.txt", "--format positions"),
    ("two_entry_lists.yaml", "--fields row,column,shift --variable first"),
    ("entries_with_sets.m", "--z 11 --fields row,column,shift,_,_,_,_,_,_,_"),
])  # fmt: skip
def test_files_read_right(name, options):
    assert is_h(designer.read(FILES / name, **keywords(options)))


@pytest.mark.parametrize(("name", "options", "figures"), [
    ("pairs_in_three_levels.h", "--z 11", (55, 22, 220, 20)),
    ("lists_beside_z.json", "--format positions", (66, 33, 198, 31)),
])  # fmt: skip
def test_files_give_their_figures(name, options, figures):
    code = designer.read(FILES / name, **keywords(options))
    assert (code.n, code.m, code.ones, code.rank) == figures


@pytest.mark.parametrize(("name", "options", "said"), [
    ("packed_with_columns.h", "--z 11 --variable layer_shift", "packed to the left.*layer_column"),
    ("packed_with_columns.h", "--z 11 --variable layer_column", "lists of positions"),
    ("entries_with_sets.m", "--z 11", "several sets of shifts; --fields row,column,shift(,_){7} "),
    ("rows_then_columns.txt", "--format positions", "line 35: each bit's checks follow"),
    ("named_zero_block.c", "--z 11", "EMPTY in the table turns is a name"),
    ("named_zero_block.c", "--z 11 --variable turns", "EMPTY in turns is a name"),
    ("named_zero_block.c", "--z 11 --variable where", "lists of positions"),
    ("lists_beside_z.json", "", "lists of positions; give --format positions"),
    ("headed_numbered_rows.txt", "", "its index and its own length; give --format positions"),
    ("two_entry_lists.yaml", "--fields row,column,shift", "--variable among first, second"),
    ("flat_wrapped_positions.c", "", "wrapped at the margin"),
    ("flat_wrapped_positions.c", "--format positions", "wrapped at the margin"),
    ("addresses_cut_short.txt", "--n 16200", "no DVB-S2 code of length 16200 has 19 rows"),
    ("addresses_cut_short.txt", "", "no DVB-S2 code fits its 19 rows"),
    ("addresses_with_parity_rows.txt", "--n 16200", "parity bits, as in ATSC 3.0"),
])  # fmt: skip
def test_refusals_name_the_cause(name, options, said):
    with pytest.raises(designer.InputError, match=said) as caught:
        designer.read(FILES / name, **keywords(options))
    assert "--transpose" not in str(caught.value)


def test_every_unused_line_above_the_entries_is_named():
    with pytest.warns(designer.FormatWarning, match="lines 1, 2, 3 were not used"):
        assert is_h(designer.read(FILES / "entries_under_puncture_list.txt", fields="row,column"))


@pytest.mark.parametrize(("content", "given", "advice", "added"), [
    (text(changed(lambda s: s + 11 * (s % 3))), "--z 11", "--modulo", ""),
    (text(changed(lambda s: 4 * s + 1)), "--z 11", "--scaled-from", "44"),
    (f"Z = 11; P = {changed(lambda s: s + 22)}", "", "--modulo", ""),
    (json.dumps({"z": 11, "P": changed(lambda s: s + 22)}), "", "--modulo", ""),
    (text((j, l, s + 11) for j, l, s in ENTRIES), FIELDS, "--modulo", ""),
    (f"7 3 11\n{text(SHIFTS)}0 1 1\n", "", "--puncture none", ""),
    (text([range(7), *SHIFTS], ","), "--z 11", "--labels row", ""),
    (text([j, *row] for j, row in enumerate(SHIFTS)), "--z 11", "--labels column", ""),
    (text([j, *row] for j, row in enumerate([range(1, 8), *SHIFTS])),
     "--z 11", "--labels both", ""),
    (text(np.transpose(changed(lambda s: -s % 11))), "--z 11", "--transpose", ""),
    (text(H.T), "--z 11", "--transpose", ""),
    (text(np.flatnonzero(row) + 1 for row in H), "", "--format positions", ""),
    (text(np.flatnonzero(row) for row in H), "--z 11", "--format positions", ""),
    ("int P[] = {\n" + text(SHIFTS, ",").replace("\n", ",\n") + "};",
     "--z 11", "--format exponent", ""),
], ids=range(14))  # fmt: skip
def test_following_the_advice_gives_the_right_code(read, content, given, advice, added):
    with pytest.raises(designer.InputError, match=advice):
        read(content, **keywords(given))
    assert is_h(read(content, **keywords(f"{given} {advice} {added}")))


@pytest.mark.parametrize("between", ["\n", "# the other\n", "-------\n", "\nCode B\n"])
@pytest.mark.parametrize(("first", "second", "options"), [
    (text(SHIFTS), text(SHIFTS[:2]), "--z 11"),
    (text(SHIFTS), text(SHIFTS[:1]), "--z 11 --format exponent"),
    (text(H), text(H), "--format matrix"),
    (text(map(np.flatnonzero, H)), text(map(np.flatnonzero, H[:9])), "--format positions"),
    (text(ENTRIES), text((j, l, (s + 1) % 11) for j, l, s in ENTRIES), FIELDS),
    (text([row] for row in SHIFTS), text([row] for row in SHIFTS), "--z 11"),
], ids=range(6))  # fmt: skip
def test_two_matrices_are_never_joined(read, first, between, second, options):
    with pytest.raises(designer.InputError, match="second matrix"):
        read(first + between + second, **keywords(options))


def test_two_lists_on_one_line_are_never_joined(read):
    lists = {"a": ENTRIES, "b": [(j, l, (s + 1) % 11) for j, l, s in ENTRIES]}
    with pytest.raises(designer.InputError, match="second matrix"):
        read(json.dumps(lists), **keywords(FIELDS))
    assert is_h(read(json.dumps(lists), **keywords(f"{FIELDS} --variable a")))


@pytest.mark.parametrize("padding", [-1, 0, 255])
@pytest.mark.parametrize("has_counts", [False, True])
def test_packed_shifts_are_refused_however_they_are_padded(read, padding, has_counts):
    columns = [[l for l, s in enumerate(row) if s >= 0] for row in SHIFTS]
    columns = [[len(own)] * has_counts + [*own, padding][:6] for own in columns]
    shifts = [[*(s for s in row if s >= 0), 0][:6] for row in SHIFTS]
    with pytest.raises(designer.InputError, match="packed to the left"):
        read(f"at = {columns}\nby = {shifts}\n", z=11, variable="by")


def test_numbered_lists_need_their_labels_named(read):
    content = text([j, *np.flatnonzero(row)] for j, row in enumerate(H))
    with pytest.raises(designer.InputError, match="--labels column"):
        read(content, format="positions")
    assert is_h(read(content, format="positions", labels="column"))


def test_two_matrices_side_by_side_are_never_joined(read):
    with pytest.raises(designer.InputError, match="second matrix"):
        read(text(([*row, "", *row] for row in SHIFTS), ","), z=11)


@pytest.mark.parametrize(
    "heading",
    [
        "col,row,shift",
        "# column row shift",
        "Col_idx,Row_idx,value",
        "bit,check,p",
        "c,r,s",
        "cols,rows,shifts",
    ],
)
def test_a_heading_must_agree_with_the_fields(read, heading):
    content = f"{heading}\n" + text(((l, j, s) for j, l, s in ENTRIES), ",")
    with pytest.raises(designer.InputError, match=r"line 1: .*another order than --fields"):
        read(content, z=11, fields="row,column,shift")
    assert is_h(read(content, z=11, fields="column,row,shift"))


@pytest.mark.parametrize(("content", "z"), [
    (text(OVER_GF8), None), (text(OVER_GF8), 11), (text(OVER_GF8 * 9), None),
    ("H = [1 0 2 3; 0 3 1 2];", None), (text(np.minimum(OVER_GF8, 3), ","), None),
    (saved(np.save, np.minimum(OVER_GF8, 3)), None),
    (saved(scipy.io.mmwrite, scipy.sparse.coo_array(OVER_GF8[:9, :20])), None),
], ids=range(7))  # fmt: skip
def test_a_matrix_over_another_field_is_refused(read, content, z):
    with pytest.raises(designer.InputError, match="not binary"):
        read(content, z=z)


def test_a_formula_with_no_saved_value_is_no_zero_block(read):
    book = openpyxl.Workbook()
    for row in SHIFTS:
        book.active.append(row)
    book.active["G2"] = "=F2"
    with pytest.raises(designer.InputError, match=r"cell G2 .* formula with no saved value"):
        read(saved(book.save), z=11)


@pytest.mark.parametrize("size", standard_tables("dvb_s2"))
def test_a_dvb_table_is_read_only_if_it_is_whole(read, size):
    rows, (n, k) = standard_tables("dvb_s2")[size], map(int, size.split("-"))
    if n == 16_200:
        assert read(text(rows), n=n).m == n - k
    for missing in range(1, 7):
        with pytest.raises(designer.InputError, match="missing"):
            read(text(rows[:-missing]), n=n)
    with pytest.raises(designer.InputError) as caught:
        read(text(rows), format="dvb")
    assert re.findall(r"--n (\d+)", str(caught.value)) == [str(n)]


@pytest.mark.parametrize("command", ["analyze", "simulate --ebn0 1 --max-frames 9", "convert"])
def test_commands_take_modulo(design, command):
    Path("large.txt").write_text(text(changed(lambda s: s + 11)))
    words = f"{command} large.txt {'out.qc' * (command == 'convert')} --z 11"
    assert design(words).status == 2
    assert design(f"{words} --modulo").status == 0
    assert "--modulo or --scaled-from" in design(f"{words} --modulo --scaled-from 22").err

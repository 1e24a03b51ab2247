"""AMD's YAML. The layout is that of the codes in Xilinx/SDFEC-PYNQ."""

from pathlib import Path

import pytest
import truth
import yaml

import designer


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_plain_code_has_the_published_keys_and_reads_back():
    wifi = designer.standard("wifi", n=648, k=324).code
    designer.write(wifi, "wifi.yaml")
    (saved,) = yaml.safe_load(Path("wifi.yaml").read_text()).values()
    assert [saved[key] for key in "nkp"] == [648, 324, 27] and len(saved["sm_array"]) == 88
    assert saved["sm_array"][7] == {"row": 1, "col": 0, "shift": 22}
    assert designer.read("wifi.yaml") == wifi


def test_each_member_is_a_code_with_its_rows_in_the_layer_order():
    family = designer.standard("5g", n=300, k=100).code
    family = family.changed(lengths=[150, 300], layer_order=range(41, -1, -1))
    designer.write(family, "nr.yaml")
    with pytest.raises(designer.InputError, match="among ldpc_nr_n150, ldpc_nr_n300"):
        designer.read("nr.yaml")
    for member in family.members:
        found = designer.read("nr.yaml", variable=f"ldpc_nr_n{member.n}").member()
        assert found.code.shifts == member.code.shifts[::-1]
        assert (found.k, found.sent.tolist()) == (100, member.sent.tolist())


@pytest.mark.parametrize(("shifts", "z", "limit"), [
    ([[[0], [1], [2]]], 513, "circulant size p is 513"), ([[[0]] * 65], 512, "n is 33,280"),
    ([[[0]] * 129], 4, "degree of a check is 129"), ([[[0], [], []], [[1]] * 3], 4, "check is 1"),
    ([[[0, 1], [1]]], 129, "in one block is 2"), ([[[0, 1, 2, 3, 4], [1]]], 9, "in one block is 5"),
])  # fmt: skip
def test_a_code_outside_the_limits_is_refused(shifts, z, limit):
    with pytest.raises(designer.InputError, match=limit):
        designer.write(designer.Code.from_shifts(shifts, z), "code.yaml")


@pytest.mark.parametrize(("old", "new", "cause"), [
    ("p: 31", "p: 30", "multiples of p"), ("shift: 1}", "shift: 31}", "shift"),
    ("k: 62", "k: 31", "cut short"), ("{row: 0,", "{row: 0", "line 7"),
    ("  k: 62\n", "", "needs n"),
    ("ldpc_t_n155:", "ldpc_t_n155: 1\nldpc_t_n155:", "name of its own"),
])  # fmt: skip
def test_a_damaged_file_is_refused(old, new, cause):
    designer.write(truth.tanners_code(), path := Path("t.yaml"))
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(designer.InputError, match=cause):
        designer.read(path)

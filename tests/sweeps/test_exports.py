import csv

import pytest

from designer.sweeps.exports import write_table


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize("label", ["=1+1", "x;=1+1", 'x;"=1+1', "a,@b;-c", "x\t=2", "α ≥ 1"])
def test_no_spreadsheet_finds_a_formula_in_a_label(tmp_path, delimiter, label):
    write_table(tmp_path / "t.csv", ["J", "label"], [["6", label]])
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf") != label.isascii()


def test_latex_labels_are_plain_ascii(tmp_path):
    write_table(tmp_path / "t.tex", ["label"], [["[α ≥ 1] é 漢 \\input"]])
    wanted = r"{[}$\alpha$ $\geq$ 1{]} \'{e} {[}U+6F22{]} \textbackslash{}input \\"
    assert wanted in (tmp_path / "t.tex").read_text("ascii")

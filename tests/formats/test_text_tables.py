import csv
import re

import pytest

from designer.formats.text_tables import Table, write_tables


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize("label", ["=1+1", "x;=1+1", 'x;"=1+1', "a,@b;-c", "x\t=2", "α ≥ 1"])
def test_no_spreadsheet_finds_a_formula_in_a_label(tmp_path, delimiter, label):
    write_tables(tmp_path / "t.csv", Table(["J", "label"], [["6", label]]))
    with open(tmp_path / "t.csv", encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf") != label.isascii()


def test_latex_labels_are_plain_ascii(tmp_path):
    write_tables(tmp_path / "t.tex", Table(["label"], [["[α] é 漢 \\input 5%|&"]]))
    wanted = (
        r"{[}\ensuremath{\alpha}] \'e \ensuremath{\langle}\texttt{U+6F22}\ensuremath{\rangle} "
        r"{\textbackslash}input 5\%{\textbar}\& \\"
    )
    assert wanted in (tmp_path / "t.tex").read_text("ascii")


def latex_rows(path):
    """The cells between the rules, after checking that each row fills the columns."""
    text = path.read_text("ascii")
    assert "booktabs" in text and "\\hline" not in text and "footnotesize" in text
    rows = []
    for head, body in re.findall(r"(?s)\\toprule\n(.*?)\\midrule\S*\n(.*?)\\bottomrule", text):
        own = [line.removesuffix(" \\\\").split(" & ") for line in body.splitlines()]
        assert {len(row) for row in own} == {head.count(" & ") + 1}
        rows += own
    return rows


def test_a_sweep_tells_the_three_answers_apart(design, tmp_path):
    (tmp_path / "in.csv").write_text("J,L,dv,n2\n6,8,3,0\n6,8,3,6\n36,117,4,26\n")
    assert design("sweep in.csv -o out.jsonl --time-limit 1 --export t.tex").status == 0
    marks = [row[6] for row in latex_rows(tmp_path / "t.tex")]
    assert marks == [r"{\textbullet}", r"{\texttimes}", "?"]


def test_counts_and_claims_are_typeset(design, tmp_path):
    assert design("solve --J 6 --L 6 --dv 3 --girth 12 --count all --export c.tex").status == 0
    assert latex_rows(tmp_path / "c.tex")[0][-4:] == ["0", r"{\textbullet}", "7", "6"]
    assert design("verify table1 matrices --export v.tex").status == 0
    assert {row[-1] for row in latex_rows(tmp_path / "v.tex")} == {"agrees"}
    assert design("solve --J 6 --L 6 --dv 3 --export c.tex").status == 2

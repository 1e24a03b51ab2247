import json

import pytest

from designer.models.errors import InputError
from designer.sweeps.sweep import read_plan

GRID = """dv = 2
[[grid]]
column_degrees = [2, 2, 3, 3]
row_degrees = ["5,5", "4,3,3"]
girth = [10, 14]
[[instance]]
J = 2
L = 2
n2 = 2
[[instance]]
J = 2
L = 2
n2 = 2
fixed = "f.txt"
"""


def ids(path):
    return [instance.id for instance in read_plan(path).instances]


def test_a_mixed_sweep_exports_resumes_and_reads_back(design, tmp_path):
    (tmp_path / "f.txt").write_text("1 ?\n? ?\n")
    (tmp_path / "grid.toml").write_text(GRID)
    words = "sweep grid.toml -o r.jsonl --workers 1 --backend cpsat --proof proofs --json"
    done = json.loads(design(f"{words} --export r.csv --atlas atlas.md --plot map.svg").out)
    assert (done["feasible"], done["infeasible"], done["without_certificate"]) == (3, 3, 0)
    assert json.loads(design(words).out)["solved_now"] == 0
    assert (
        "| 2 2 | 2 2 | 1 ?; ? ? | ? (not 2; untried 0..1) |" in (tmp_path / "atlas.md").read_text()
    )
    with pytest.warns(UserWarning, match="not used"):
        again = read_plan(tmp_path / "r.csv").instances
    planned = read_plan(tmp_path / "grid.toml").instances
    assert [(i.row_degrees, i.fixed) for i in again] == [(i.row_degrees, i.fixed) for i in planned]
    assert design("sweep grid.toml -o r.jsonl --backend anneal").status == 2


def test_an_id_follows_the_entries_and_not_their_file(tmp_path):
    (tmp_path / "a.csv").write_text('Column degrees,Row degrees,fixed\n"2,2",2 2,f.txt\n')
    (tmp_path / "b.toml").write_text('J = 2\nL = 2\ndv = 2\nfixed = [[1, "?"], ["?", "?"]]\n')
    (tmp_path / "f.txt").write_text("1 ?\n? ?\n")
    assert ids(tmp_path / "a.csv") == ids(tmp_path / "b.toml")
    (tmp_path / "f.txt").write_text("0 ?\n? ?\n")
    assert ids(tmp_path / "a.csv") != ids(tmp_path / "b.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[grid]]\ncolumn_degrees = [2, 3]\nrow_degrees = [4]\n", "line 2: .* 5, but .* 4"),
        ("column_degrees\trow_degrees\n2,2\t4\n2,3\t4\n", "line 3: .* 5, but .* 4"),
        ('J = 2\nL = 2\ndv = 2\nfixed = "absent.txt"\n', "line 4: cannot read"),
    ],
)
def test_errors_name_their_line(tmp_path, text, message):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(InputError, match=message):
        read_plan(tmp_path / "plan")

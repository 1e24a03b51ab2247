import json
import shutil
import subprocess

import numpy as np
import pytest
import truth

import designer
from designer.claims import n2_bound, published
from designer.claims.report import Claim


def test_the_paper_agrees_but_for_its_errata(design):
    run = design("verify --max-J 16 --json")
    claims = {claim["name"]: claim for claim in json.loads(run.out)["claims"]}
    assert (
        run.status == 0
        and len(claims) == 12
        and all(c["agrees"] and c["rows"] for c in claims.values())
    )
    assert {name for name, c in claims.items() if any(r["erratum"] for r in c["rows"])} == {
        "inequality1",
        "table2",
    }
    solved = [row["solver"] for claim in claims.values() for row in claim["rows"]]
    assert not any(text.startswith(("0 refuted", "no size")) for text in solved)
    for row in claims["table2"]["rows"]:
        has_design = "true BTD" in row["solver"] + row["construction"]
        assert has_design != ("BTD not checked" in row["paper"])
    (row,) = claims["inequality1"]["rows"]
    matrix = np.array([list(map(int, line)) for line in row["solver"].split(": ")[1].split(" / ")])
    assert matrix.shape == (6, 14) and truth.girth_bound(matrix, 12) == 12


@pytest.mark.parametrize(
    ("claim", "table", "key", "planted"),
    [
        ("table3", "TABLE_III", 12, [(20, 5), (24, 6), (28, 7)]),
        ("table3", "TABLE_III", 12, [(20, 5)]),
        ("table3", "TABLE_III", 11, [(23, 6)]),
        ("table1", "TABLE_I", 14, ["T(3,3,1) S"]),
        ("matrices", "PATTERN_MATRICES", 10, [[[2, 1], [0, 2]]]),
    ],
)
def test_a_planted_entry_fails(design, monkeypatch, claim, table, key, planted):
    monkeypatch.setitem(getattr(published, table), key, planted)
    run = design(f"verify {claim} --max-J 12")
    assert run.status == 1 and "DISAGREES" in run.out


def test_a_cut_off_run_is_undecided(design):
    assert design("verify theorem4 --max-J 100 --time-limit 0.2").status == 3


def test_the_n2_bound_comes_from_the_pattern_alone(monkeypatch):
    (claim,) = designer.verify("n2-bound", max_J=9).claims
    assert claim.agrees and "the largest n2 is 9 " in claim.rows[-1].solver
    monkeypatch.setattr(n2_bound, "shortest_inevitable_cycle", lambda *_, **__: None)
    (claim,) = designer.verify("n2-bound", max_J=9).claims
    assert claim.agrees is False and "the largest n2 is 90 " in claim.rows[-1].solver


def test_a_claim_with_no_rows_is_undecided():
    assert Claim("empty", "Nothing was checked", ()).agrees is None


def test_table_2_counts_what_is_unchecked_and_shows_both_omissions(design):
    run = design("verify table2 --json -o table2.json")
    (claim,) = json.loads(run.out)["claims"]
    assert claim["unchecked"] == 4
    assert [row["case"][:5] for row in claim["rows"] if row["erratum"]] == ["18×54", "30×90"]
    assert "agrees: table2 (but for 4 unchecked)" in design("verify table2").out


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_exported_tables_fit_an_a4_page(tmp_path):
    designer.verify(["table1", "table2", "table3"], max_J=16, export=tmp_path / "tables.tex")
    packages = (tmp_path / "tables.tex").read_text().splitlines()[0].lstrip("% ")
    page = rf"\documentclass[a4paper]{{article}}{packages}\begin{{document}}\input{{tables}}"
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", page + r"\end{document}"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log

import csv

import pytest

import designer
from designer.sweeps.atlas import export_atlas
from designer.sweeps.exports import export_results


def record(asked, status, n2=None, still_open=None, girth=14):
    n2 = asked if isinstance(asked, int) else n2
    parameters = {"J": 6, "L": 12, "dv": 4, "dc": 8, "n2": n2, "girth": girth}
    found = {"parameters": parameters, "status": status, "sweep": {"n2": asked}}
    if still_open is not None:
        found["n2_max"] = {"proved": not still_open, "open": still_open}
    return found | {"method": "cpsat", "z": None, "label": ""}


def first_row(path):
    with open(path, encoding="utf-8") as file:
        return next(csv.DictReader(file))


@pytest.mark.parametrize(
    ("records", "entry"),
    [
        ([record(None, "feasible", 0)], "≥ 0 (untried 1..6)"),
        ([record(None, "infeasible")], "×"),
        ([record(None, "unknown")], "? (open 0..6)"),
        ([record(None, "unknown"), record(2, "feasible")], "≥ 2 (open 0..1, 3..6)"),
        ([record(4, "infeasible")], "? (not 4; untried 0..3, 5..6)"),
        ([record(0, "feasible"), record(1, "infeasible")], "≥ 0 (not 1; untried 2..6)"),
        ([record(6, "feasible")], "6 (untried 0..5)"),
        ([record("max", "feasible", 3, [])], "3 (untried 0..2)"),
        ([record("max", "feasible", 0, [2])], "≥ 0 (not 1, 3..6; open 2)"),
        ([record("max", "feasible", 0, [2]), record(2, "infeasible")], "0"),
        # Below girth 10 a row may hold several double edges, so n2 can exceed J.
        ([record(n2, "infeasible", girth=8) for n2 in range(7)], "? (not 0..6; untried 7..24)"),
        ([record("max", "feasible", 8, [], girth=8)], "8 (untried 0..7)"),
    ],
)
def test_an_entry_claims_only_what_the_records_show(tmp_path, records, entry):
    export_atlas(records, tmp_path / "atlas.csv")
    assert first_row(tmp_path / "atlas.csv")["dc 8"] == entry


def test_records_that_contradict_each_other_are_refused(tmp_path):
    with pytest.raises(designer.CheckFailed):
        export_atlas([record(None, "infeasible"), record(2, "feasible")], tmp_path / "atlas.csv")


def test_an_export_marks_an_unproved_maximum(tmp_path):
    export_results([record("max", "feasible", 3, [4, 5])], tmp_path / "table.csv")
    row = first_row(tmp_path / "table.csv")
    assert row["status"] == "feasible (maximum unproved)"
    assert (row["n2"], row["n2 asked"], row["n2 open"]) == ("3", "max", "4..5")

import json

import pytest

import designer
from designer.claims import compare
from designer.claims.comparison import Bound
from designer.solvers.budget import OutOfTime


@pytest.mark.slow
def test_compare_draws_a_figure_and_tabulates_bounds(design, tmp_path):
    run = design("compare 4 -o out --target-fer 0.05 --time-limit 100 --json")
    document = json.loads(run.out)
    assert run.status == 0 and (tmp_path / "out" / "800-200.png").exists()
    assert len({p["code"] for p in document["figures"][0]["points"] if p["fer"] <= 0.05}) == 3
    double, single = document["distance_bounds"]
    assert double["protograph_bound"] >= 174 > single["protograph_bound"] and double["girth"] == 12
    assert double["protograph_bound_exhaustive"] and document["undone"] == []


def compared(tmp_path, dv=3, **options):
    designer.write(designer.peg(n=96, k=48, dv=dv, z=8, seed=5), tmp_path / "own.qc")
    return designer.compare([tmp_path / "own.qc"], output=tmp_path, target_fer=0.5, **options)


def test_baselines_are_kept_apart_by_column_weight_and_seed(tmp_path):
    runs = [compared(tmp_path, 3), compared(tmp_path, 4), compared(tmp_path, 4, seed=1)]
    three, four, reseeded = ({p.code for p in run.figures[0].points} for run in runs)
    assert len(three) == len(four) == 3 and not three & four and len(four & reseeded) == 1
    assert runs[0].figures[0].plot != runs[1].figures[0].plot
    assert compared(tmp_path, 3).figures == runs[0].figures


def test_a_kept_baseline_is_checked(tmp_path):
    first = compared(tmp_path)
    (kept,) = tmp_path.glob("*-peg-*.alist")
    designer.write(designer.peg(n=96, k=48, dv=4), kept)
    with pytest.warns(UserWarning, match="made again"):
        assert compared(tmp_path).figures == first.figures


def test_an_unfinished_baseline_is_named_and_the_rest_is_drawn(tmp_path, monkeypatch):
    def too_slow(*_):
        raise OutOfTime

    monkeypatch.setattr(compare, "best_of_tries", too_slow)
    result = compared(tmp_path)
    assert [omission.step for omission in result.undone] == ["building QC-PEG", "building PEG"]
    assert result.figures[0].plot and not list(tmp_path.glob("*peg*"))


def test_with_no_time_nothing_is_kept_or_claimed(design, tmp_path):
    run = design("compare 1 -o out --time-limit 1e-9")
    assert run.status == 3 and "did not finish designing the double-edge code" in run.out
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["comparison.json"]


def test_a_bound_says_how_it_was_found():
    words = [str(Bound(68, True)), str(Bound(68, False)), str(Bound())]
    assert words == ["68", "68 (partial search)", "not computed"]

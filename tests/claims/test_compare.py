import json


def test_compare_draws_a_figure_and_tabulates_bounds(design, tmp_path):
    run = design("compare 4 -o out --target-fer 0.05 --time-limit 100 --json")
    document = json.loads(run.out)
    assert run.status == 0 and (tmp_path / "out" / "800-200.png").exists()
    assert len({p["code"] for p in document["figures"][0]["points"] if p["fer"] <= 0.05}) == 3
    double, single = document["distance_bounds"]
    assert double["protograph_bound"] >= 174 > single["protograph_bound"] and double["girth"] == 12

"""What `optimize` says of a design is earned."""

import json

import networkx as nx
import numpy as np
import pytest
import truth

import designer
from designer.findings.distance import MinimumDistance
from designer.findings.performance import Count, Crossing, FloorAt, Performance
from designer.findings.simulations import FloorEstimate
from designer.models.counting import fewest_checks
from designer.optimizing.brief import Brief
from designer.optimizing.refutations import outside_our_form


def printed(performance):
    return "\n".join(f"{label}: {text}" for label, text in performance.facts())


def test_a_target_far_below_the_counts_is_only_estimated(design):
    run = design("optimize --n 128 --k 64 --target-fer 1e-12 --effort 1 --json")
    found = json.loads(run.out)["performance"]
    assert found["ebn0_interval"] is None and found["outcome"] != "counted" and found["to_settle"]
    lowest = found["lowest_counted"]
    assert lowest["fer"] == min(p["fer"] for p in found["points"] if p["frame_errors"] >= 5)
    assert found["floor_ebn0"] > lowest["ebn0"] and 0 < found["floor_estimate"] < lowest["fer"]


def with_floors(target, line_db, *floors):
    counts = Count(2.0, 12, 10_000), Count(2.5, 1, 16_000)
    estimates = tuple(FloorAt(db, FloorEstimate(fer, 0.1, 9, 9, 9)) for db, fer in floors)
    return Performance(target, Crossing(target, line_db, None, counts, 9.0), "", 1.0, (), estimates)


def test_an_extrapolation_shows_the_counts_that_it_rests_on_and_what_would_settle_it():
    text = printed(estimated := with_floors(1e-4, 2.4))
    assert "about 2.40 dB" in text and "12 of 10,000" in text and "1 of 16,000" in text
    assert estimated.outcome == "estimated" and "--ebn0 2.4 " in text and "1e+05 frames" in text


@pytest.mark.parametrize(("target", "floors", "ebn0"), [
    (1e-4, [(4.0, 3e-4)], None),
    (1e-9, [], None),
    (1e-9, [(3.0, 1e-10)], None),  # the line's level was not looked at
    (1e-9, [(4.0, 1e-8), (6.0, 2e-9)], None),
    (1e-9, [(3.0, 1e-7), (4.0, 1e-10)], 4.0),
    (1e-9, [(4.0, 1e-8), (5.0, 1e-10)], 4.5),
])  # fmt: skip
def test_an_estimate_lies_where_both_the_line_and_the_floor_reach_the_target(target, floors, ebn0):
    found = with_floors(target, 4.0, *floors)
    assert found.ebn0 == ebn0 and found.outcome == ("estimated" if ebn0 else "missed")
    assert ("was missed" in found.sentence()) == (ebn0 is None) == ("about 4" not in found.text())


def test_a_search_that_never_finishes_still_gives_a_valid_code(monkeypatch):
    monkeypatch.setattr("designer.optimizing.search.loop.Search.hold", lambda _self: None)
    for n, k, options in [(1536, 512, {"z": 32}), (211, 97, {}), (600, 200, {"girth": 8})]:
        result = designer.optimize(n=n, k=k, single_edges=True, effort=0.01, **options)
        code = result.code
        assert result.status == "unknown" and "design compile" in result.reason
        assert "only a first valid code" in result.reason and (code.sent, code.k) == (n, k)
        assert truth.girth(result.mother) >= options.get("girth", 6)


def test_time_that_went_on_compiling_is_named(monkeypatch):
    monkeypatch.setattr("designer.optimizing.optimize.compile_seconds", iter([0, 7]).__next__)
    monkeypatch.setattr("designer.optimizing.session.Session.improve", lambda *_: None)
    monkeypatch.setattr("designer.optimizing.session.first_family", lambda *_: None)
    reason = designer.optimize(n=128, k=64, time_limit=9).reason
    assert "Compiling took 7 s" in reason and "constraints" not in reason


@pytest.mark.parametrize(
    "graph", [nx.heawood_graph(), nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5)]
)
def test_cages_meet_the_moore_bound(graph):
    assert fewest_checks(3, 3, nx.girth(graph)) == pytest.approx(len(graph) / 2)


@pytest.mark.parametrize(
    "path", sorted(truth.ROOT.glob("instances/codes/optimized/*.json")), ids=lambda path: path.stem
)
def test_the_limits_of_a_published_design_are_not_ruled_out(path):
    code = designer.read(path)
    brief = Brief.of((code.sent,), code.k, girth=code.girth, max_edges=(code.ones,))
    assert outside_our_form(brief) is None


@pytest.mark.parametrize(("n", "k"), [(128, 64), (240, 200), (300, 60)])
def test_the_thresholds_proposer_has_the_form_that_is_ruled_out(n, k, monkeypatch):
    monkeypatch.setattr("designer.optimizing.proposing.choice.can_plan_a_family", lambda _: False)
    code = designer.optimize(n=n, k=k, effort=0.5, target_fer=0.01, threads=1).code
    matrix = code.protograph.matrix
    degrees = matrix.sum(axis=0)
    core = matrix[~matrix[:, degrees == 1].any(axis=1)]
    assert code.n - code.sent < k <= code.z * (degrees >= 3).sum()
    assert matrix.sum(axis=1).min() >= 3 and core.sum(axis=0)[degrees > 1].min() >= 2


def test_a_distance_bound_above_the_length_is_not_shown():
    result = designer.optimize(n=160, k=8, effort=0.3, target_fer=0.01)
    bound = result.details.get("protograph_distance_bound", {"upper": 0})
    assert bound["upper"] <= 160 and "warning" not in result.details
    ones = designer.lift(np.ones((4, 5)), z=5, girth=6, effort=0.05)  # its bound is 120
    assert ones.code.n == 25 and "protograph_distance_bound" not in ones.details


@pytest.mark.parametrize("lower", [0, 1])
def test_a_lower_bound_that_says_nothing_is_not_printed(lower):
    assert MinimumDistance(lower, 30, (1,), 1).text().startswith("at most 30")
    assert "proved" not in MinimumDistance(lower, None, None, 0).text()

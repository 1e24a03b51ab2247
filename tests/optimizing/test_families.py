import json
import signal

import numpy as np
import pytest
import truth
from scipy.stats import binomtest

import designer
from designer.findings.cases import Gain
from designer.formats.reading import load_family

DECODER = {"bits": (6, 6, 8), "iterations": 5}
QUICK = {"effort": 0.6, "target_fer": 1e-2, "threads": 2, **DECODER}
WORDS = "optimize --k 96 --n 144,192 --bits 6,6,8 --iterations 5 --target-fer 0.01"


@pytest.fixture(scope="module")
def designed():
    return designer.optimize(k=120, n=(180, 240, 360), against="5g", **QUICK)


def assert_is_nested(family, k, lengths):
    """From the dense matrix: each length has its own checks, which fix its parity bits."""
    matrix, encoder = truth.dense(family.mother), designer.Encoder(family)
    messages = np.random.default_rng(0).integers(2, size=(3, k))
    longest, information = encoder.send(messages), matrix.shape[1] - len(matrix)
    for n in lengths:
        member = family.member(n)
        m = member.code.m
        assert not matrix[:m, information + m :].any()
        assert truth.rank(matrix[:m, information : information + m]) == m
        assert (information - len(member.fillers), member.sent.max() < information + m) == (k, True)
        assert np.array_equal(encoder.send(messages, n), longest[:, :n])


def test_every_length_is_a_prefix_with_no_more_edges_than_the_rival(designed):
    assert_is_nested(designed.family, 120, (180, 203, 240, 301, 360))
    matrix, saved = truth.dense(designed.mother), designed.to_json()
    for member in saved["members"]:
        rival = designer.standard("5g", n=member["n"], k=120).family.member().code
        assert member["edges"] == matrix[: member["rows"] * designed.mother.z].sum()
        assert member["edges"] <= member["rival"]["edges"] == rival.ones
        assert member["min_distance"]["lower"] <= member["min_distance"]["upper"]
    assert saved["encoding"]["linear"]


def test_the_figures_hold_for_the_saved_family_and_for_the_rival(designed, tmp_path):
    designer.write(designed, path := tmp_path / "family.json")
    ours = designed.members[1]
    rival = designer.standard("5g", n=ours.n, k=120)
    for code, side in ((path, ours), (rival, ours.rival)):
        for level, tail in zip(side.performance.ebn0_interval, ("less", "greater"), strict=True):
            settings = side.performance.points[0]["decoder_settings"]
            (point,) = designer.simulate(
                code, ebn0=level, sent=ours.n, min_errors=300, seed=5, **DECODER,
                **{name: settings[name] for name in ("step", "scale", "offset")},
                layer_order=side.layer_order if code is rival else None,
            ).points  # fmt: skip
            assert binomtest(point.errors, point.frames, 1e-2, tail).pvalue > 1e-3
    assert ours.gain.db == pytest.approx(ours.rival.performance.ebn0 - ours.performance.ebn0)
    assert ours.gain.interval[0] < ours.gain.db < ours.gain.interval[1]


def test_one_design_serves_several_iteration_counts():
    result = designer.optimize(k=96, n=(144, 192), against="5g", **QUICK | {"iterations": "6,3"})
    cases, saved = result.cases, result.to_json()
    assert [(c["k"], c["n"], c["iterations"]) for c in saved["cases"]] == [
        (96, 144, 3), (96, 144, 6), (96, 192, 3), (96, 192, 6),
    ]  # fmt: skip
    assert [member.performance for member in result.members] == [c.performance for c in cases[1::2]]
    assert result.code.decoder.iterations == 6 and all(c["gain_interval"] for c in saved["cases"])
    # One decoding gave both, so they have the same frames at the same levels.
    assert [c[::2] for c in cases[0].performance.counts] == [
        c[::2] for c in cases[1].performance.counts
    ]
    for case in cases[:2]:
        for level, tail in zip(case.performance.ebn0_interval, ("less", "greater"), strict=True):
            options = {"ebn0": level, "sent": case.n, "iterations": case.iterations}
            (point,) = designer.simulate(result, min_errors=300, seed=5, **options).points
            assert binomtest(point.errors, point.frames, 1e-2, tail).pvalue > 1e-3


def test_no_iteration_count_changes_what_can_be_designed():
    options = {"n": 96, "k": 48, "z": 24, "no_puncture": True, "errors_on": "information"}
    for iterations in (19, 20):
        assert designer.optimize(iterations=iterations, effort=0.3, target_fer=0.01, **options)


def test_no_column_passes_the_default_degree():
    result = designer.optimize(k=48, n=(120, 600), z=12, **QUICK | {"iterations": 20})
    assert truth.dense(result.mother).sum(axis=0).max() <= 20


def test_a_member_that_decoding_cannot_start_on_is_never_given():
    """Three rows of single edges give the two punctured columns the same checks."""
    result = designer.optimize(k=64, n=(80, 96), z=16, single_edges=True, **QUICK)
    assert result.status == "unknown" and result.code is None


def test_the_same_effort_gives_the_same_family(designed):
    again = designer.optimize(**designed.made_by["options"])
    assert again.to_json() == designed.to_json()


@pytest.mark.parametrize(("gain", "words"), [
    (Gain(0.2, (0.1, 0.3)), "we win by 0.20"), (Gain(-0.2, (-0.3, -0.1)), "we lose by 0.20"),
    (Gain(0.2, (-0.1, 0.5)), "shows no difference"),
])  # fmt: skip
def test_a_win_is_claimed_only_beyond_its_interval(gain, words):
    assert words in str(gain)


def test_limits_are_kept_at_sizes_that_no_circulant_fits():
    result = designer.optimize(
        k=101, n=(172, 260), max_edges=(620, 900), max_row_degree=9, max_column_degree=6, girth=6,
        single_edges=True, no_puncture=True, modulation="16qam", **QUICK,
    )  # fmt: skip
    assert_is_nested(result.family, 101, (172, 260))
    matrix = truth.dense(result.mother)
    assert matrix.sum() <= 900 and matrix[: result.family.members[0].code.m].sum() <= 620
    assert matrix.sum(axis=1).max() <= 9 and matrix.sum(axis=0).max() <= 6
    assert truth.girth(result.mother) >= 6 and not result.mother.punctured


@pytest.mark.parametrize(("words", "conflict"), [
    ("--max-edges 300 --max-row-degree 30", ["max_edges"]),
    ("--z 24 --no-puncture --max-edges 5000", ["no_puncture", "z"]),
    ("--max-column-degree 2 --girth 6", ["max_column_degree"]),
])  # fmt: skip
def test_a_conflict_names_only_the_options_that_cause_it(design, words, conflict):
    run = design(f"{WORDS} {words} --json")
    assert run.status == 3 and json.loads(run.out)["conflict"] == conflict


@pytest.mark.parametrize(("words", "cause"), [
    ("--k 100 --n 300,200", "rise"), ("--k 100 --n 100,200", "below n"),
    ("--k 324 --n 648,700 --against wifi", "(648, 324)"), ("--k 96 --n 192 --against lte", "lte"),
    ("--k 96 --n 144,192 --max-edges 1,2,3", "max_edges"), ("--k 96 --n 192 --resume", "output"),
    ("--k 96 --n 146,192 --modulation 16qam", "146"),
])  # fmt: skip
def test_bad_requests_are_refused(design, words, cause):
    run = design(f"optimize {words}")
    assert run.status == 2 and cause in run.err


def test_a_poor_start_is_improved_and_a_good_one_is_not_spoilt(designed):
    shifts = [[[0] * len(block) if len(block) == 1 else block for block in row]
              for row in designed.mother.shifts]  # fmt: skip
    for row, kept in zip(shifts, designed.mother.shifts, strict=True):
        row[-designed.mother.J :] = kept[-designed.mother.J :]
    poor = designed.family.changed(mother=designer.Code.from_shifts(shifts, designed.mother.z))
    improved = designer.optimize(start=poor, **QUICK)
    assert improved.mother.z == poor.mother.z
    for member in improved.members:
        options = {"ebn0": member.performance.ebn0, "sent": member.n, **DECODER}
        assert designer.simulate(poor, **options).points[0].fer_interval[0] > 2e-2
    again = designer.optimize(start=designed, **QUICK)
    assert all(member.gain.interval[1] > 0 for member in again.members)


@pytest.mark.slow
@pytest.mark.parametrize("words", [WORDS, "optimize --k 48 --n 96 --target-fer 0.01"])
def test_a_killed_search_goes_on(spawn, design, tmp_path, words):
    process, saved = spawn(f"{words} --effort 40 --quiet -o a.json"), tmp_path / "a.json.search"
    truth.wait_until(saved.exists, 240)
    process.kill()
    process.wait()
    before = json.loads(saved.read_text())
    assert design(f"{words} --effort 0.3 -o a.json --resume").status == 0
    after = json.loads(saved.read_text())
    assert after["tried"] > before["tried"] > 0 and after["issued"] > before["issued"]
    run = design(f"{words} --z 12 -o a.json --resume")
    assert run.status == 2 and "a.json.search" in run.err
    after["kept"][0]["counts"][0][0] = None
    saved.write_text(json.dumps(after))
    run = design(f"{words} --effort 0.3 -o a.json --resume")
    assert run.status == 2 and "damaged" in run.err


@pytest.mark.slow
def test_a_signal_keeps_the_best_family(spawn, tmp_path):
    process = spawn(f"{WORDS} --effort 40 --quiet -o a.json")
    truth.wait_until((tmp_path / "a.json.search").exists, 240)
    process.send_signal(signal.SIGTERM)
    assert process.wait(60) == 130
    assert_is_nested(load_family(tmp_path / "a.json"), 96, (144, 192))


@pytest.mark.slow
def test_a_cluster_gives_the_family_that_threads_do(scheduler):
    spread = designer.optimize(k=96, n=(144, 192), scheduler=scheduler, **QUICK)
    assert spread.mother == designer.optimize(k=96, n=(144, 192), **QUICK).mother


def test_the_plot_has_both_sides_at_each_length(design, tmp_path):
    run = design(f"{WORDS} --against 5g --effort 0.4 --plot family.svg")
    picture = (tmp_path / "family.svg").read_text()
    assert run.out.count("gain:") == 2 and picture.count("5g") == 2 and "6/6/8 bits" in picture


def test_only_a_parity_part_that_can_be_substituted_encodes_in_linear_time():
    wifi = designer.standard("wifi", n=648, k=324).code
    assert designer.analyze(wifi, time_limit=1).encoding["linear"]
    # Its last rows and columns hold no weight below three, so nothing can be solved first.
    dense = designer.analyze(truth.tanners_code(), time_limit=1).encoding
    assert not dense["linear"] and dense["dense_checks"] > 0


@pytest.mark.parametrize(
    "path", sorted(truth.ROOT.glob("instances/codes/families/*.json")), ids=lambda path: path.stem
)
def test_published_families_have_their_sizes(path):
    options, family = json.loads(path.read_text())["made_by"]["options"], load_family(path)
    assert [(m.n, m.k) for m in family.members] == [(n, options["k"]) for n in options["n"]]
    assert f"-o {path.name}" in (path.parent / "README.md").read_text()

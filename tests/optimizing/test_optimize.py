import json
import signal

import numpy as np
import pytest
import truth
from scipy.stats import binomtest

import designer
from designer.formats.reading import load_family
from designer.optimizing.brief import Brief
from designer.optimizing.judging.checker import confirm_code, limits_broken

QUICK = {"effort": 0.4, "target_fer": 1e-2, "threads": 2}


def assert_meets(code, n, k):
    matrix, first = truth.dense(code), code.n - code.m
    sent = designer.Encoder(code).send(np.eye(k, dtype=int))
    assert sent.shape == (k, n) and truth.rank(sent) == k == code.k
    assert truth.rank(matrix[:, first:]) == code.m
    return matrix


def test_a_design_is_exact_repeats_and_is_measured_honestly():
    first, again = (designer.optimize(n=128, k=64, **QUICK) for _ in range(2))
    assert first.to_json() == again.to_json()
    assert_meets(first.code, 128, 64)
    found = first.details["performance"]
    low, high = found["ebn0_interval"]
    assert found["limit_ebn0"] < low < found["ebn0"] < high < 3.5  # CCSDS's code needs 3.6 dB
    for level, side in ((low, "less"), (high, "greater")):
        (point,) = designer.simulate(first.code, ebn0=level, min_errors=300, seed=5).points
        assert binomtest(point.frame_errors, point.frames, 1e-2, side).pvalue > 1e-3


@pytest.mark.parametrize(("n", "k", "options"), [
    (211, 97, {}), (203, 162, {"no_puncture": True}), (200, 100, {"z": 12}), (250, 41, {}),
    (205, 103, {"dual_diagonal": True}),
])  # fmt: skip
@pytest.mark.slow
def test_sizes_that_no_circulant_fits_are_shortened(tmp_path, n, k, options):
    result = designer.optimize(n=n, k=k, **options, **QUICK)
    assert_meets(result.code, n, k)
    assert "shortened from" in result.reason and result.code.z > 1
    designer.write(result, tmp_path / "flat.json", flat=True)
    flat = designer.read(tmp_path / "flat.json")
    assert (flat.sent, flat.k) == (n, k) and not (options.get("no_puncture") and flat.punctured)


def test_the_mother_is_what_is_printed_exported_and_measured(design, tmp_path):
    run = design(
        "optimize --n 250 --k 170 --z 16 --dual-diagonal --single-edges --no-puncture --effort 0.4 "
        "--target-fer 0.01 --decoder min-sum --schedule layered --iterations 5 -o code.json"
    )
    saved = json.loads((tmp_path / "code.json").read_text())
    assert (saved["mother"]["z"], saved["code"]["z"]) == (16, 16)
    assert (saved["fillers"], saved["transmit"]) == ([[170, 176]], [[0, 170], [176, 256]])
    (tmp_path / "printed.txt").write_text(run.out)
    design("convert code.json code.qc")
    for name in ("printed.txt", "code.qc", "code.json"):
        assert load_family(name).mother.shifts == saved["mother"]["shifts"]
        (point,) = designer.simulate(name, ebn0=1, max_frames=1).points
        assert point.code == saved["performance"]["points"][0]["code"]
    # The same frames by hand, with real messages through the mother.
    mother, rng = designer.Code.from_shifts(saved["mother"]["shifts"], 16), np.random.default_rng(0)
    messages = rng.integers(2, size=(20_000, 170))
    sent, mean = (
        designer.Encoder("code.json").send(messages),
        4 * 0.68 * 10 ** (saved["performance"]["ebn0"] / 10),
    )
    received = mean * (1 - 2.0 * sent) + (2 * mean) ** 0.5 * rng.standard_normal(sent.shape)
    llrs = np.insert(received, [170] * 6, np.inf, axis=1)
    words = (
        designer.Decoder(mother, decoder="min-sum", layer_order=saved["layer_order"], iterations=5)
        .decode(llrs)
        .words
    )
    assert (np.delete(words, range(170, 176), axis=1) != sent).any(axis=1).mean() == pytest.approx(
        0.01, rel=0.35
    )


def test_results_have_typed_attributes():
    result = designer.optimize(n=96, k=48, **QUICK)
    assert result.performance.ebn0 == result.details["performance"]["ebn0"]
    assert result.min_distance.upper == result.details["min_distance"]["upper"]
    (member,) = result.members
    assert (member.n, member.edges, member.performance) == (
        96,
        result.code.ones,
        result.performance,
    )
    assert result.mother == result.code and result.fillers == [] and result.lift is None


def test_wifis_rules():
    code = designer.optimize(
        n=216, k=108, z=18, girth=6, max_column_degree=4, no_puncture=True, single_edges=True,
        dual_diagonal=True, **QUICK,
    ).code  # fmt: skip
    matrix = assert_meets(code, 216, 108)
    assert (code.z, code.punctured, matrix.sum(axis=0).max()) == (18, (), 4)
    assert code.protograph.matrix.max() == 1 and truth.girth(code) >= 6
    assert np.array_equal(matrix[:, 126:], np.eye(108, 90) + np.eye(108, 90, k=-18))
    assert sorted(shift for row in code.shifts for shift in row[6]) == [0, 1, 1]


@pytest.mark.parametrize(("n", "k", "girth"), [(240, 120, 8), (600, 200, 10)])
@pytest.mark.slow
def test_girth_is_kept(n, k, girth):
    assert (
        truth.girth(designer.optimize(n=n, k=k, girth=girth, **QUICK | {"effort": 1}).code) >= girth
    )


@pytest.mark.parametrize(("words", "status", "message"), [
    ("--n 100 --k 100", 2, "k must be below n"),
    ("--n 10000000 --k 100", 2, "between 32 and 200,000"),
    ("--n 1000 --k 10", 2, "rate"),
    ("--n 64800 --k 32400 --z 4", 2, "block columns"),
    ("--n 128 --k 64 --target-fer 2", 2, "target_fer"),
    ("--n 128 --k 64 --decoder magic", 2, "one of"),
    ("--n 128 --k 64 --dual-diagonal --max-column-degree 2", 1, "degree 3"),
    ("--n 128 --k 64 --z 32 --no-puncture --dual-diagonal", 1, "2 block rows"),
    ("--n 128 --k 64 --z 16 --no-puncture --dual-diagonal --girth 10", 1, "cycle of length 8"),
    ("--n 128 --k 64 --girth 20 --effort 0.2", 3, "another form"),
    ("--n 200 --k 100 --max-edges 399", 3, "another form"),
    ("--n 200 --k 100 --max-edges 99", 1, "100 independent rows"),
    ("--k 1000 --n 20000 --against 5g --bits 6,6,8", 3, "another form"),
])  # fmt: skip
def test_refusals(design, words, status, message):
    run = design(f"optimize {words}")
    assert run.status == status and message in run.out + run.err


def test_the_command_prints_saves_and_plots_a_code_for_the_users_decoder(design, tmp_path):
    run = design(
        "optimize --n 96 --k 48 --effort 0.3 --target-fer 0.01 --decoder min-sum --iterations 9 "
        "-o code.json --plot code.svg"
    )
    saved = json.loads((tmp_path / "code.json").read_text())
    assert run.status == 0 and {"code", "punctured", "performance", "min_distance"} <= set(saved)
    assert "min-sum" in saved["performance"]["decoder"] and "normal approximation" in run.out
    assert "normal approximation" in (tmp_path / "code.svg").read_text()
    (tmp_path / "printed.txt").write_text(run.out)
    assert designer.read("printed.txt") == designer.read("code.json")


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_so_far(spawn, tmp_path):
    process = spawn("optimize --n 96 --k 48 --effort 30 -o best.json")
    assert "codes tried" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert_meets(designer.read(tmp_path / "best.json"), 96, 48)
    assert json.loads((tmp_path / "best.json").read_text())["performance"] is None


@pytest.mark.slow
def test_a_cluster_gives_the_code_that_threads_do(scheduler):
    spread = designer.optimize(n=96, k=48, scheduler=scheduler, **QUICK)
    assert spread.code == designer.optimize(n=96, k=48, **QUICK).code


@pytest.mark.parametrize(("shifts", "change", "fault"), [
    ([[[0], [1], [0]], [[2], [0], [0]]], {}, "not invertible"),
    ([[[0], [1], []], [[2], [0], [0]]], {"k": 15}, "dimension"),
    ([[[0], [1], []], [[2], [0], [0]]], {"dual_diagonal": True}, "dual diagonal"),
    ([[[0, 1], [1], []], [[2], [0], [0]]], {"single_edges": True}, "multiple edge"),
    ([[[0, 1], [1], []], [[2], [0], [0]]], {"max_column_degree": 2}, "heavy"),
    ([[[0], [0], []], [[0], [0], [0]]], {"girth": 6}, "girth"),
])  # fmt: skip
def test_a_wrong_code_is_never_shown(shifts, change, fault):
    code = designer.Code.from_shifts(shifts, 16)
    brief = Brief.of((48,), **{"k": 16} | change)
    with pytest.raises(designer.CheckFailed, match=fault):
        confirm_code(brief, designer.Family(code))


def test_a_member_that_hides_its_information_is_never_shown():
    rows = [[[0], [1], [0], []], [[0], [3], [0], [0]]]
    for punctured, is_sound in (([0], True), ([0, 1], False)):
        code = designer.Family(designer.Code.from_shifts(rows, 16, punctured))
        faults = limits_broken(Brief.of((code.sent,), 32), code)
        assert faults == (
            [] if is_sound else ["has a member whose information no decoding can reach"]
        )


@pytest.mark.parametrize(
    "path", sorted(truth.ROOT.glob("instances/codes/optimized/*.json")), ids=lambda path: path.stem
)
def test_published_designs_have_their_size_and_can_be_encoded(path):
    code, (n, k) = designer.read(path), map(int, path.stem.split("-")[:2])
    assert (code.sent, code.k) == (n, k)
    if n < 10_000:
        assert_meets(code, n, k)
    assert f"-o {path.name}" in (path.parent / "README.md").read_text()

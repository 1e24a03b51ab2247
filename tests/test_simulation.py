import json
import platform
import re
import signal

import numba
import numpy as np
import pytest
import truth
from hypothesis import given
from scipy.stats import binomtest, fisher_exact

import designer
from designer.simulation import decoder_kernel
from designer.simulation.channel import Link, noise_deviation


@pytest.fixture(scope="module")
def code():
    return designer.peg(n=240, k=120, dv=3, z=20)


def llrs_for(code, ebn0, frames, words=0):
    deviation = noise_deviation(ebn0, code.rate)
    noise = np.random.default_rng(7).standard_normal((frames, code.n))
    return 2 * (1 - 2.0 * words + deviation * noise) / deviation**2


def reference(code, llrs, rule="sum-product", layered=False, iterations=100):
    """Float64 belief propagation with the exact box-plus, and no cap on messages."""

    def boxplus(a, b):
        if rule == "min-sum":
            return np.sign(a * b) * np.minimum(abs(a), abs(b))
        return np.logaddexp(0, a + b) - np.logaddexp(a, b)

    matrix = truth.dense(code)
    # The checks of one block row share no bit, so they can be updated together.
    layers = [
        np.array([np.flatnonzero(row) for row in matrix[j : j + code.z]])
        for j in range(0, code.m, code.z)
    ]
    beliefs, messages = llrs.copy(), [np.zeros((len(llrs), *layer.shape)) for layer in layers]
    words, counts, live = np.zeros(llrs.shape, int), np.zeros(len(llrs), int), np.arange(len(llrs))
    for _ in range(iterations):
        source = beliefs if layered else beliefs.copy()
        for layer, old in zip(layers, messages, strict=True):
            incoming = source[:, layer] - old
            for i in range(layer.shape[1]):
                total, *others = np.delete(incoming, i, axis=2).transpose(2, 0, 1)
                for other in others:
                    total = boxplus(total, other)
                total = total * (0.75 if rule == "min-sum" else 1)
                beliefs[:, layer[:, i]] += total - old[:, :, i]
                old[:, :, i] = total
        words[live], counts[live] = beliefs <= 0, counts[live] + 1
        going = (words[live] @ matrix.T % 2).any(axis=1)
        live, beliefs, messages = live[going], beliefs[going], [m[going] for m in messages]
    return words, counts


@pytest.mark.parametrize("rule", ["sum-product", "min-sum"])
@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_equals_a_float64_reference(code, rule, schedule):
    llrs = llrs_for(code, 2.0, 150)
    words, counts = reference(code, llrs, rule, schedule == "layered", 12)
    decoded = designer.Decoder(code, rule=rule, schedule=schedule, iterations=12).decode(llrs)
    assert np.array_equal(decoded.iterations, counts) and (decoded.words != words).sum() <= 1
    assert 0 < decoded.converged.sum() < 150


@pytest.mark.parametrize("ebn0", [5.0, 8.0])
def test_no_error_floor_at_high_snr(code, ebn0):
    """Errors are too rare to wait for, so each frame gets some confident wrong bits."""
    llrs, rng = llrs_for(code, ebn0, 300), np.random.default_rng(1)
    for frame in llrs:
        frame[rng.choice(code.n, 11, replace=False)] = -frame.mean()
    ours = designer.Decoder(code).decode(llrs).words.any(axis=1)
    words, counts = reference(code, llrs)
    exact = words.any(axis=1)
    # Frames that oscillate for long end by chance, in either decoder.
    assert not (ours & ~exact & (counts <= 25)).any() and ours.sum() <= exact.sum() + 4 < 150


def test_equals_the_ldpc_package_frame_by_frame(code):
    from ldpc import BpDecoder

    llrs = llrs_for(code, 2.0, 200)
    peer = BpDecoder(
        code.to_sparse(),
        error_rate=0.1,
        max_iter=100,
        bp_method="product_sum",
        input_vector_type="received_vector",
    )
    failures = []
    for frame in llrs:
        peer.update_channel_probs(1 / (1 + np.exp(abs(frame))))
        failures.append(peer.decode((frame < 0).astype(np.uint8)).any())
    ours = designer.Decoder(code).decode(llrs).words.any(axis=1)
    assert (ours != failures).sum() <= 2 and sum(failures) > 10


def test_wifi_rates_agree_with_the_ldpc_package(shared):
    points = designer.simulate(
        shared / "files" / "wifi_N648_R12.qc", ebn0="1.5,2", min_errors=150
    ).points
    for point, (errors, frames) in zip(points, [(240, 4000), (49, 12000)], strict=True):
        table = [[point.frame_errors, point.frames - point.frame_errors], [errors, frames - errors]]
        assert fisher_exact(table).pvalue > 0.01


@given(truth.codes(entries=(0, 1, 1, 2, 2)))
def test_encoder_spans_the_code_whatever_its_rank(code):
    matrix, encoder = truth.dense(code), designer.Encoder(code)
    assert encoder.k == code.n - truth.rank(matrix)
    words = encoder.encode(np.eye(encoder.k, dtype=int))
    assert not (words @ matrix.T % 2).any()
    assert np.array_equal(words[:, encoder.information_positions], np.eye(encoder.k))


def test_random_codewords_give_the_rates_of_the_zero_word(code):
    encoder = designer.Encoder(code)
    words = encoder.encode(np.random.default_rng(0).integers(2, size=(3000, encoder.k)))
    errors = int(
        (designer.Decoder(code).decode(llrs_for(code, 2.0, 3000, words)).words != words)
        .any(axis=1)
        .sum()
    )
    (point,) = designer.simulate(code, ebn0=2.0, max_frames=3000, min_errors=10**6).points
    assert errors > 100
    assert (
        fisher_exact(
            [[errors, 3000 - errors], [point.frame_errors, 3000 - point.frame_errors]]
        ).pvalue
        > 0.01
    )


def test_true_rate_counts_redundant_rows_and_puncturing():
    """Three bits tied together, one punctured: a repetition code, no better than plain BPSK."""
    from scipy.stats import norm

    code = designer.Code.from_matrix([[1, 1, 0], [0, 1, 1], [0, 0, 0]], punctured=[1])
    (point,) = designer.simulate(code, ebn0=2.0, min_errors=3000).points
    assert binomtest(point.frame_errors, point.frames, norm.sf((2 * 10**0.2) ** 0.5)).pvalue > 0.01
    assert point.undetected_errors == point.frame_errors and point.lightest_codeword == [0, 1, 2]
    assert point.fer_interval == pytest.approx(
        binomtest(point.frame_errors, point.frames).proportion_ci()
    )
    assert point.ber_interval == pytest.approx(point.fer_interval, rel=0.01)


def test_a_second_run_adds_fresh_noise(design, code, tmp_path):
    designer.write(code, "code.qc")
    words = (
        "simulate code.qc --ebn0 1:0.5:2 --max-frames 333 --min-errors 9999 --json -o counts.json"
    )
    first, second = (
        json.loads(design(words, "--plot", "curve.png").out)["points"] for _ in range(2)
    )
    assert [p["frames"] for p in first + second] == [333] * 3 + [666] * 3
    assert all(b["bit_errors"] != 2 * a["bit_errors"] for a, b in zip(first, second, strict=True))
    assert (
        design("simulate code.qc --ebn0 1 -o code.qc").status == 2
        and designer.read("code.qc") == code
    )


def test_ctrl_c_keeps_the_counts(spawn, code, tmp_path):
    designer.write(code, tmp_path / "code.qc")
    process = spawn("simulate code.qc --ebn0 9 --max-frames 9999999999 -o counts.json")
    assert "frames" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert json.loads((tmp_path / "counts.json").read_text())["points"][0]["frames"] > 0


@pytest.mark.parametrize("ebn0", ["1:0:2", "2:1:1", "nan", "1:2", "x", "1e9", "0:0.000001:5"])
def test_bad_ebn0(code, ebn0):
    with pytest.raises(designer.InputError, match="ebn0"):
        designer.simulate(code, ebn0=ebn0)


def test_a_code_without_information_is_refused():
    with pytest.raises(designer.InputError, match="no information"):
        Link("identity", designer.Decoder(np.eye(3)))


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
def test_the_kernel_is_vectorised():
    fresh, rows = numba.njit(decoder_kernel.iterate.py_func), np.zeros((9, 32), np.float32)
    fresh(np.zeros(1, np.uint32), np.zeros(1, np.uint32), 0.0, False, *[rows] * 5)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    assert re.search(r"divps", assembly) and not re.search(r"divss", assembly)


@pytest.mark.parametrize("z", [1, 25])
def test_peg_baselines(z):
    code = designer.peg(n=200, k=50, dv=3, z=z)
    matrix = truth.dense(code) if z > 1 else code.to_sparse().toarray()
    assert (
        matrix.shape == (150, 200) and set(matrix.sum(0)) == {3} and set(matrix.sum(1)) <= {3, 4, 5}
    )
    assert truth.girth(code) >= 8


def test_compare_draws_a_figure_and_tabulates_bounds(design, tmp_path):
    run = design("compare 4 -o out --target-fer 0.05 --time-limit 100 --json")
    document = json.loads(run.out)
    assert run.status == 0 and (tmp_path / "out" / "800-200.png").exists()
    assert len({p["code"] for p in document["figures"][0]["points"] if p["fer"] <= 0.05}) == 3
    double, single = document["distance_bounds"]
    assert double["protograph_bound"] >= 174 > single["protograph_bound"] and double["girth"] == 12

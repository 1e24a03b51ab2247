import platform
import re

import numba
import numpy as np
import pytest
import truth

import designer
from designer.channels.channel import mean_llr
from designer.decoding import sum_product_kernel
from designer.decoding.frames_kernel import Memory, Plan


def llrs_for(code, ebn0, frames, words=0):
    deviation = (2 / mean_llr(ebn0, code.rate)) ** 0.5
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
    decoded = designer.Decoder(code, decoder=rule, schedule=schedule, iterations=12).decode(llrs)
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


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
def test_the_kernel_is_vectorised():
    fresh, rows = numba.njit(sum_product_kernel.sweep.py_func), np.zeros((9, 32), np.float32)
    unused = np.zeros(0, np.int64), np.zeros((0, 0), np.uint8)
    fresh(
        Plan(*np.zeros((2, 1), np.uint32), False, 1, True, 1.0, 0.0, *unused), Memory(*[rows] * 7)
    )
    assembly = fresh.inspect_asm(fresh.signatures[0])
    assert re.search(r"divps", assembly) and not re.search(r"divss", assembly)


def test_a_very_heavy_check_does_not_overflow():
    llrs = np.full((1, 300), 30.0)
    llrs[0, 7] = -5
    decoder = designer.Decoder(np.ones((1, 300)), iterations=1)
    assert not decoder.decode(llrs).words.any()
    assert decoder.decode(np.where(llrs > 0, 0.01, llrs)).words.sum() == 1


def large_llr_case():
    shifts = [[0, 0, 0, 0, 0, 0], [0, 1, 3, 7, 12, 20], [0, 5, 11, 24, 2, 17]]
    code = designer.Code.from_shifts([[[shift] for shift in row] for row in shifts], 29)
    signs = np.ones((1, code.n))
    signs[0, 5] = -1
    return code, signs


@pytest.mark.parametrize("size", [1e-40, 1.0, 127, 32767, 1e20])
@pytest.mark.parametrize("rule", ["sum-product", "min-sum"])
@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_one_wrong_bit_is_corrected_however_large_the_llrs(rule, schedule, size):
    code, signs = large_llr_case()
    llrs = signs * (max(size, 4) if rule == "sum-product" else size)
    decoded = designer.Decoder(code, decoder=rule, schedule=schedule).decode(llrs)
    assert decoded.converged.all() and not decoded.words.any()


@pytest.mark.parametrize("factor", [1e-200, 0.37, 127, 1e200])
@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_a_constant_factor_changes_no_decision_of_min_sum(code, schedule, factor):
    llrs = llrs_for(code, 1.5, 200).round()
    decoder = designer.Decoder(code, decoder="min-sum", schedule=schedule, iterations=30)
    plain, scaled = decoder.decode(llrs), decoder.decode(llrs * factor)
    assert np.array_equal(plain.words, scaled.words) and 20 < plain.converged.sum() < 180
    assert np.allclose(scaled.beliefs / factor, plain.beliefs)


@pytest.mark.parametrize("rule", ["sum-product", "min-sum"])
@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_infinite_llrs_are_certain(code, rule, schedule):
    encoder, rng = designer.Encoder(code), np.random.default_rng(0)
    words = encoder.encode(rng.integers(2, size=(40, encoder.k)))
    llrs, known = llrs_for(code, -1, 40, words), rng.random(words.shape) < 0.6
    llrs[known] = np.where(words, -np.inf, np.inf)[known]
    llrs[0, ~known[0]] = 0
    decoded = designer.Decoder(code, decoder=rule, schedule=schedule).decode(llrs)
    assert np.array_equal(decoded.words, words) and not np.isnan(decoded.beliefs).any()


def test_sum_product_is_exact_beyond_its_quick_range_and_keeps_the_order_of_frames(code):
    llrs = llrs_for(code, 2.0, 60)
    llrs[::3] *= 9
    given = llrs.astype(np.float32)
    words, counts = reference(code, llrs, iterations=6)
    decoded = designer.Decoder(code, iterations=6).decode(given)
    assert np.array_equal(decoded.iterations, counts) and (decoded.words != words).sum() <= 1
    assert np.array_equal(given, llrs.astype(np.float32))


def test_soft_output_on_a_tree_is_the_exact_posterior():
    matrix, llrs = np.array([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]]), np.array([0.3, -1.2, 2, 0.7, -0.4])
    words = np.array([np.zeros(5), *truth.codewords(matrix)])
    words = np.unique(words, axis=0)
    weights = np.exp(-words @ llrs)
    exact = np.log(weights @ (1 - words) / (weights @ words))
    decoded = designer.Decoder(matrix, iterations=4, early_stop=False).decode(llrs)
    assert decoded.beliefs[0] == pytest.approx(exact, abs=1e-4) and decoded.iterations[0] == 4

"""tests/fixed_point.py defines the arithmetic."""

import json

import fixed_point
import numpy as np
import pytest
import truth
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare, fisher_exact, norm

import designer
from designer.channels.channel import AWGN, mean_llr
from designer.channels.quantised import QuantisedChannel
from designer.codes.matrix.sliced_kernel import no_ones, rows_of, slice_into
from designer.decoding.asked import AskedDecoder
from designer.simulation.link import Link


@st.composite
def cases(draw):
    z, J, L = draw(st.integers(1, 9)), draw(st.integers(1, 4)), draw(st.integers(2, 6))
    block = st.lists(st.integers(0, z - 1), max_size=3, unique=True)
    row = st.lists(block, min_size=L, max_size=L).filter(lambda own: sum(map(len, own)) > 1)
    step = draw(st.sampled_from([0.1, 0.25, 1.0]))
    arithmetic = {
        "bits": (draw(st.integers(2, 8)), draw(st.integers(2, 8)), draw(st.integers(2, 16))),
        "step": step,
        "scale": draw(st.sampled_from([16, 16, 1, 12, 13, 15])) / 16,
        "offset": step * draw(st.sampled_from([0, 1, 2, 5, 300])),
    }
    return (
        draw(st.lists(row, min_size=J, max_size=J)),
        z,
        draw(st.permutations(range(J))),
        arithmetic,
    )


@settings(max_examples=300)
@given(cases(), st.integers(1, 12), st.sampled_from([1, 33, 70]), st.sampled_from([1, 8, 80]))
def test_it_equals_the_definition_bit_for_bit(case, iterations, frames, size):
    shifts, z, order, arithmetic = case
    code = designer.Code.from_shifts(shifts, z)
    llrs = np.random.default_rng(frames).normal(size / 2, size, (frames, code.n))
    llrs[:, ::3] = (2 * llrs[:, ::3] / arithmetic["step"]).round() * arithmetic["step"] / 2
    llrs[0, :2] = np.inf, -np.inf
    checks = fixed_point.checks_of(shifts, z, order)
    options = {"layer_order": order, "iterations": iterations, **arithmetic}
    decoded = designer.Decoder(code, early_stop=False, **options).decode(llrs)
    expected = fixed_point.decode(checks, llrs, iterations, **arithmetic)
    assert np.array_equal(decoded.beliefs, expected) and np.array_equal(decoded.words, expected < 0)
    assert np.array_equal(decoded.converged, ~(decoded.words @ truth.dense(code).T % 2).any(axis=1))


def test_an_early_stop_keeps_the_beliefs_of_the_first_zero_syndrome(code):
    llrs, checks = (
        np.random.default_rng(0).normal(3.2, 2.5, (100, code.n)),
        fixed_point.checks_of(code.shifts, code.z),
    )
    after = np.array([fixed_point.decode(checks, llrs, count) for count in range(1, 7)])
    is_word = ~((after < 0) @ truth.dense(code).T.astype(int) % 2).any(axis=2)
    last = np.where(is_word.any(axis=0), is_word.argmax(axis=0), 5)
    decoder = designer.Decoder(code, bits=(6, 6, 8), step=0.25, scale=1, offset=0.5, iterations=6)
    decoded = decoder.decode(llrs)
    assert np.array_equal(decoded.iterations, last + 1) and len(set(last)) > 3
    assert np.array_equal(decoded.beliefs, after[last, np.arange(100)])


# Ties are common.
COARSE = {"bits": (3, 3, 4), "step": 1.5, "scale": 1, "offset": 0, "iterations": 4}


def test_the_errors_of_a_word_are_those_of_really_sending_it(code):
    link, rng = Link.of(code, AskedDecoder(**COARSE).spec()), np.random.default_rng(0)
    words = designer.Encoder(code).encode(rng.integers(2, size=(200, code.k)))
    llrs = link.llrs(3.0, 200, rng)
    slice_into(ties := no_ones(*words.shape), words)
    errors = rows_of(
        link.decoder.run(link.decoder.quantised(llrs), 200, ties).words, np.arange(200)
    )
    decoder = designer.Decoder(code, **COARSE)
    assert np.array_equal(errors, decoder.decode(llrs * (1 - 2.0 * words)).words ^ words)
    assert decoder.decode(llrs).words.sum() < 0.8 * errors.sum()  # the zero word is flattered


@pytest.mark.parametrize("errors_on", ["all", "information"])
def test_counts_equal_those_of_encoded_random_messages(code, errors_on):
    encoder, rng, mean = designer.Encoder(code), np.random.default_rng(0), mean_llr(3.5, code.rate)
    words = encoder.encode(rng.integers(2, size=(20_000, encoder.k)))
    llrs = mean * (1 - 2.0 * words) + (2 * mean) ** 0.5 * rng.standard_normal(words.shape)
    wrong = designer.Decoder(code, **COARSE).decode(llrs).words != words
    lost = (
        (wrong if errors_on == "all" else wrong[:, encoder.information_positions]).any(axis=1).sum()
    )
    (point,) = designer.simulate(
        code, ebn0=3.5, errors_on=errors_on, min_errors=5000, **COARSE
    ).points
    table = [[lost, 20_000 - lost], [point.errors, point.frames - point.errors]]
    assert lost > 500 and fisher_exact(table).pvalue > 0.001
    assert point.information_frame_errors < point.frame_errors and point.errors >= 5000


def test_drawn_steps_have_the_distribution_of_quantised_llrs():
    mother = designer.Code.from_matrix([[1, 1, 1, 1]])
    member = designer.Family(mother, fillers=[(0, 1)], transmit=[(2, 4), (3, 4)]).member()
    ebn0 = 10 * np.log10(5.0 / (4 * member.rate))  # for a mean LLR of 5
    channel = QuantisedChannel(member, AWGN, ebn0, 0.25, 31)
    steps = channel.steps(4_000_000, np.random.default_rng(0))
    assert (steps[:, 0] == 31).all() and not steps[:, 1].any()
    for bit, mean in ((2, 5.0), (3, 10.0)):
        edges = np.r_[-np.inf, np.arange(-30.5, 31) * 0.25, np.inf]
        expected = np.diff(norm.cdf((edges - mean) / (2 * mean) ** 0.5)) * 4_000_000
        assert expected.min() < 4_000_000 / 2**14  # only an escape can give the rarest
        assert (
            chisquare(np.bincount(steps[:, bit].ravel() + 31, minlength=63), expected).pvalue > 1e-3
        )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--bits 1,6,8", "channel value must be between 2 and 8"),
        ("--bits 6,9,12", "message must be between 2 and 8"),
        ("--bits 6,6,17", "belief must be between 2 and 16"),
        ("--bits 8,6,4", "can't hold a channel value"),
        ("--bits 6,6", "widths of"),
        ("--bits six", "whole numbers"),
        ("--bits 6,6,8 --scale 0.8", "multiple of 1/16"),
        ("--bits 6,6,8 --step 0.25 --offset 0.3", "multiple of the step"),
        ("--bits 6,6,8 --schedule flooding", "layered"),
        ("--bits 6,6,8 --decoder sum-product", "for min-sum"),
        ("--step 0.5", "give bits"),
        ("--offset -1", "positive"),
        ("--layer-order 0,1,2,3,4,4", "permutation"),
        ("--layer-order 0,1", "permutation"),
        ("--modulation 64qam --sent 238", "nearest lengths are 234 and 240"),
        ("--errors-on parity", "all, information"),
        ("--esn0 2", "--ebn0 or --esn0"),
    ],
)
def test_impossible_settings_are_refused(design, code, words, cause):
    designer.write(code, "code.qc")
    run = design(f"simulate code.qc --ebn0 2 {words}")
    assert run.status == 2 and cause in run.err


def test_counts_under_different_settings_are_never_added(design, code):
    designer.write(code, "code.qc")
    settings = [
        "--bits 6,6,8", "--bits 6,5,8", "--bits 6,6,8 --step 0.5 --offset 0.5", "--offset 0.5",
        "--bits 6,6,8 --offset 0.25", "--bits 6,6,8 --scale 0.75", "--bits 6,6,8 --errors-on all",
        "--bits 6,6,8 --layer-order 1,0,2,3,4,5", "--bits 6,6,8 --modulation qpsk",
        "--bits 6,6,8 --channel rayleigh", "--bits 6,6,8 --sent 300",
        "--bits 6,6,8 --layer-order 0,1,2,3,4,5",
    ]  # fmt: skip
    for words in settings:
        if "--bits" in words:  # The last of two values counts.
            words = f"--step 0.25 --scale 1 --offset 0.5 {words}"
        run = design(f"simulate code.qc --ebn0 2 --max-frames 9 -o counts.json --json {words}")
    assert [point["frames"] for point in json.loads(run.out)["points"]] == [18] + [9] * 10


def test_the_best_layer_order_gains_on_fresh_noise(monkeypatch):
    monkeypatch.setattr("designer.simulation.simulate._ORDER_EFFORT", 0.3)
    code, options = designer.standard("5g", n=2080, k=1040), {"bits": "6,6,8", "iterations": 5}
    best, plain = (
        designer.simulate(code, ebn0=2.5, layer_order=order, **options).points[0]
        for order in ("best", None)
    )
    assert sorted(best.layer_order) == list(plain.layer_order) and best.fer < plain.fer / 10

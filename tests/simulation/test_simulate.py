import json
import signal
import time

import numpy as np
import pytest
from scipy.stats import binomtest, fisher_exact

import designer
from designer.channels.channel import mean_llr
from designer.simulation.link import Link


def llrs_for(code, ebn0, frames, words=0):
    deviation = (2 / mean_llr(ebn0, code.rate)) ** 0.5
    noise = np.random.default_rng(7).standard_normal((frames, code.n))
    return 2 * (1 - 2.0 * words + deviation * noise) / deviation**2


def test_wifi_rates_agree_with_the_ldpc_package():
    points = designer.simulate(
        designer.standard("wifi", n=648, k=324), ebn0="1.5,2", min_errors=150
    ).points
    for point, (errors, frames) in zip(points, [(240, 4000), (49, 12000)], strict=True):
        table = [[point.frame_errors, point.frames - point.frame_errors], [errors, frames - errors]]
        assert fisher_exact(table).pvalue > 0.01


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
        Link.of(designer.Code.from_matrix(np.eye(3)))


def test_a_limit_that_ends_the_set_up_says_what_was_left(design, code, monkeypatch):
    designer.write(code, "code.qc")
    monkeypatch.setattr("designer.codes.matrix.rank.rank", lambda *_: time.sleep(4))
    run = design("simulate code.qc --ebn0 1 --time-limit 0.3")
    assert run.status == 3 and "code.qc was not simulated: the time limit" in run.out


def test_points_cut_short_are_named(code):
    done = designer.simulate(code, ebn0=[9], max_frames=10**12, time_limit=0.3).to_json()
    assert "the time limit was reached" in done["undone"][0]
    assert "undone" not in designer.simulate(code, ebn0=1, min_errors=1).to_json()

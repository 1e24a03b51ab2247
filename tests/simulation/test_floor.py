import json

import numpy as np
import pytest
import truth
from scipy.stats import binom, kstest, norm

import designer
from designer.analysis.codewords import orbit_of
from designer.channels.channel import AWGN, BSC, checked_channel
from designer.channels.noise_kernel import standard_normal
from designer.codes.decoder_spec import DecoderSpec
from designer.decoding.asked import AskedDecoder
from designer.running.run import Run
from designer.simulation.counting import Counter, Goal
from designer.simulation.floors.following import Follower
from designer.simulation.floors.pushing import Pusher
from designer.simulation.link import Link


def test_a_repetition_code_has_the_rate_of_plain_bpsk():
    """Seven rotations of one word of weight 3, each decoded on its own, far too rare to count."""
    code = designer.Code.from_shifts([[[0], [2], []], [[], [1], [5]]], 7)
    (point,) = designer.simulate(code, ebn0=14, floor=True, max_frames=1).points
    assert point.floor_estimate == pytest.approx(7 * norm.sf((2 * 10**1.4) ** 0.5), rel=0.2)
    assert point.frame_errors == 0


def test_the_estimate_is_near_the_counted_rate_and_is_kept_apart(design, tmp_path, monkeypatch):
    monkeypatch.setattr("designer.simulation.simulate._SUSPECT_EFFORT", 0.1)
    monkeypatch.setattr("designer.simulation.simulate._FLOOR_EFFORT", 1.0)
    designer.write(truth.tanners_code(), "code.qc")
    words = "simulate code.qc --ebn0 4.75 --decoder min-sum --iterations 20 -o counts.json"
    run = design(words, "--floor", "--min-errors", 25, "--max-frames", 10**7, "--plot", "c.svg")
    (point,) = json.loads((tmp_path / "counts.json").read_text())["points"]
    assert point["fer"] / 3 < point["floor_estimate"] < 3 * point["fer"]
    assert "at least about" in run.out and "(a lower estimate)" in run.out
    assert (
        "lower estimate" in (tmp_path / "c.svg").read_text()
        and "dasharray" in (tmp_path / "c.svg").read_text()
    )
    (again,) = json.loads(design(words, "--max-frames", 1, "--json").out)["points"]
    assert again["floor_estimate"] == point["floor_estimate"]


@pytest.mark.parametrize("copies", [1, 3])
def test_on_the_bsc_a_repetition_code_fails_when_most_of_its_bits_flip(copies):
    code = designer.Code.from_shifts([[[0], [2], []], [[], [1], [5]]], 7)
    options = {"channel": "bsc", "p": 1e-4, "sent": 21 * copies, "max_frames": 1}
    (point,) = designer.simulate(code, floor=True, **options).points
    bits = 3 * copies
    assert point.floor_estimate == pytest.approx(7 * binom.sf(bits // 2, bits, 1e-4), rel=0.3)


@pytest.mark.parametrize(("channel", "decoder", "ebn0"), [
    (AWGN, {"bits": (5, 5, 7), "step": 1, "scale": 0.75, "iterations": 6}, 5.0),
    (BSC, {"iterations": 12}, 7.0),
    (checked_channel("awgn", "bpsk", 3), {"decoder": "min-sum", "iterations": 8}, 5.4),
])  # fmt: skip
def test_following_failures_down_gives_the_counted_rate(channel, decoder, ebn0):
    link = Link.of(truth.tanners_code(), AskedDecoder(**decoder).spec(), channel)
    counted = Counter.at(link, link.level_at(ebn0), Goal(errors=30)).count(Run()).point
    followed = Follower(link, 0.3, np.random.default_rng(0), Run()).follow(ebn0)
    assert counted.fer / 2 < followed.estimate.fer < 2 * counted.fer < 1e-3
    assert followed.sets and all(0 < len(own.bits) < 80 for own in followed.sets)


def test_pushing_counts_only_what_the_whole_decoder_fails_on(monkeypatch):
    """A chain of five bits is decoded perfectly in four iterations, and poorly in one."""
    monkeypatch.setattr("designer.simulation.floors.pushing._MOST_ITERATIONS", 1)
    code = designer.Code.from_matrix(np.eye(4, 5, dtype=int) + np.eye(4, 5, 1, dtype=int))
    pusher = Pusher(Link.of(code, DecoderSpec(iterations=6)), 9.0, np.random.default_rng(0), Run())
    estimate = pusher.estimate([orbit_of(code, np.arange(5))], [], 0.02)
    assert estimate.fer == pytest.approx(norm.sf((2 * 10**0.9) ** 0.5), rel=0.3)


def test_following_reaches_a_rate_that_no_count_could():
    link = Link.of(designer.Code.from_matrix([[1, 1, 0], [0, 1, 1]]), DecoderSpec(iterations=3))
    followed = Follower(link, 0.5, np.random.default_rng(0), Run()).follow(13.0)
    assert 0.5 < followed.estimate.fer / norm.sf((2 * 10**1.3) ** 0.5) < 2


def test_noise_is_gaussian_out_to_its_tail():
    noise = standard_normal(np.random.default_rng(0), 2001, 2001).ravel()
    assert kstest(noise[::7], "norm").pvalue > 0.01
    assert (noise > 4).sum() == pytest.approx(norm.sf(4) * len(noise), rel=0.3)
    pairs = noise[: 1024 * 100].reshape(100, 2, 512).transpose(1, 0, 2).reshape(2, -1)
    assert abs(np.corrcoef(pairs**2)[0, 1]) < 0.02 and abs(np.corrcoef(pairs)[0, 1]) < 0.02

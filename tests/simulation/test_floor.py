import json

import numpy as np
import pytest
import truth
from scipy.stats import kstest, norm

import designer
from designer.channels.noise_kernel import standard_normal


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


def test_noise_is_gaussian_out_to_its_tail():
    noise = standard_normal(np.random.default_rng(0), 2001, 2001).ravel()
    assert kstest(noise[::7], "norm").pvalue > 0.01
    assert (noise > 4).sum() == pytest.approx(norm.sf(4) * len(noise), rel=0.3)
    pairs = noise[: 1024 * 100].reshape(100, 2, 512).transpose(1, 0, 2).reshape(2, -1)
    assert abs(np.corrcoef(pairs**2)[0, 1]) < 0.02 and abs(np.corrcoef(pairs)[0, 1]) < 0.02

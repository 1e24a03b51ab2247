"""Hard decisions and a few reads: the thresholds, the counts, and PEXIT's view of them."""

import json

import numpy as np
import pytest
import truth
from scipy.optimize import brentq, minimize
from scipy.stats import entropy, fisher_exact, norm

import designer
from designer.analysis import pexit_kernel
from designer.analysis.coarse_channels import coarseness, late_variance
from designer.analysis.finite_length import least_ebn0
from designer.analysis.pexit import dual_table
from designer.channels.channel import BSC
from designer.channels.reads import best_reads, hard_decisions


def regions(thresholds, deviation):
    edges = np.r_[-np.inf, np.sort(thresholds), np.inf]
    return [np.diff(norm.cdf(edges, sent, deviation)) for sent in (1, -1)]


def information(thresholds, deviation):
    zero, one = regions(thresholds, deviation)
    return entropy((zero + one) / 2, base=2) - (entropy(zero, base=2) + entropy(one, base=2)) / 2


@pytest.mark.parametrize("reads", [1, 2, 3, 6])
@pytest.mark.parametrize("deviation", [0.4, 1.0])
def test_no_thresholds_tell_more(reads, deviation):
    ours = best_reads(2 / deviation**2, reads)
    start = np.linspace(-0.5, 0.6, reads)
    best = minimize(lambda own: -information(own, deviation), start, tol=1e-10)
    assert information(ours.thresholds, deviation) == pytest.approx(-best.fun, abs=1e-7)
    assert 1 - ours.entropy == pytest.approx(-best.fun, abs=1e-7)
    zero, one = regions(ours.thresholds, deviation)
    assert ours.llrs == pytest.approx(np.log(zero / one), abs=1e-6)


@pytest.mark.parametrize("reads", [1, 2, 31])
@pytest.mark.parametrize("mean_llr", [0.002, 40_000.0])
def test_the_ends_of_the_range_of_noise_give_finite_figures(reads, mean_llr):
    outputs = best_reads(mean_llr, reads)
    assert np.isfinite(outputs.llrs).all() and (np.diff(outputs.thresholds) > 0).all()
    assert outputs.chances.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    "decoder", [{}, {"bits": (6, 6, 8), "step": 0.5, "scale": 0.75, "offset": 0}]
)
def test_one_read_is_the_bsc_and_more_reads_do_better(decoder):
    code = truth.tanners_code()
    options = {"min_errors": 10**6, "max_frames": 6000, "iterations": 10, **decoder}
    p = norm.sf((2 * code.k / code.n * 10**0.35) ** 0.5)
    (flipped,) = designer.simulate(code, channel="bsc", p=p, **options).points
    one, three, soft = (
        designer.simulate(code, ebn0=3.5, reads=reads, **options).points[0]
        for reads in (1, 3, None)
    )
    table = [[own.errors, own.frames - own.errors] for own in (flipped, one)]
    assert fisher_exact(table).pvalue > 0.001 and one.errors > 3 * three.errors > 4 * soft.errors
    expected = (1 - code.k / code.n) / entropy([p, 1 - p], base=2)
    assert one.efficiency == pytest.approx(expected) == flipped.efficiency
    assert soft.efficiency is None


def test_the_thresholds_are_printed_and_saved_counts_keep_their_reads(design, tmp_path):
    designer.write(truth.tanners_code(), "code.qc")
    words = "simulate code.qc --ebn0 3 --max-frames 64 -o counts.json"
    printed = design(words, "--reads", 3).out
    design(words, "--reads", 2)
    design(words, "--reads", 3)
    three, two = json.loads((tmp_path / "counts.json").read_text())["points"]
    assert (three["reads"], three["frames"], two["reads"], two["frames"]) == (3, 128, 2, 64)
    assert (
        f"{three['thresholds'][2]:.3f}" in printed and f"{three['region_llrs'][3]:.2f}" in printed
    )
    assert two["region_llrs"][1] == 0


@pytest.mark.parametrize("options", [
    {"reads": 0, "ebn0": 3}, {"reads": 32, "ebn0": 3}, {"reads": 3, "channel": "bsc", "p": 0.1},
    {"reads": 3, "ebn0": 3, "modulation": "16qam"}, {"reads": 1, "ebn0": 3, "channel": "rayleigh"},
])  # fmt: skip
def test_reads_that_make_no_sense_are_refused(options):
    for command in (designer.simulate, designer.vectors):
        with pytest.raises(designer.InputError, match=r"reads|channel must be"):
            command(truth.tanners_code(), **options)


def test_vectors_hold_only_the_channels_own_values():
    code, fixed = truth.tanners_code(), {"step": 0.5, "scale": 0.75, "offset": 0, "frames": 200}
    found = designer.vectors(code, channel="bsc", p=0.05, **fixed)
    llrs, words = found.arrays["llrs.hex"], found.arrays["codewords.hex"]
    assert set(np.unique(llrs)) == {-6, 6} and found.manifest["members"][0]["p"] == 0.05
    assert ((llrs < 0) != words).mean() == pytest.approx(0.05, abs=0.005)
    found = designer.vectors(code, reads=3, **fixed)
    steps = np.rint(2 * np.array(found.manifest["members"][0]["region_llrs"]))
    assert np.unique(found.arrays["llrs.hex"]).tolist() == steps.tolist()


# Richardson and Urbanke, "The Capacity of Low-Density Parity-Check Codes Under Message-Passing
# Decoding" (2001), by density evolution. The last is from our own density evolution by sampling;
# there one Gaussian with the channel's information would be 28% too high.
@pytest.mark.parametrize(("dv", "dc", "published"), [
    (3, 6, 0.084), (4, 8, 0.076), (5, 10, 0.068), (3, 5, 0.113), (4, 6, 0.116), (3, 4, 0.167),
    (3, 24, 0.0101),
])  # fmt: skip
def test_the_model_has_the_published_thresholds_of_the_bsc(dv, dc, published):
    cells, rate = pexit_kernel.cells_of(np.ones((dv, dc), np.int64)), 1 - dv / dc

    def decodes(p):
        channel = np.full(dc, late_variance(hard_decisions(p)))
        shape = coarseness(BSC, BSC.ebn0_at(p, rate), rate)
        state = pexit_kernel.evolve(cells, channel, shape, dual_table(), 2000, np.zeros(dv * dc))
        return 1 if state == pexit_kernel.DECODED else -1

    assert brentq(decodes, 0.003, 0.25, xtol=1e-5) == pytest.approx(published, rel=0.07)


def test_the_limit_of_a_long_code_on_the_bsc_is_its_capacity():
    ebn0 = least_ebn0(10**10, 5 * 10**9, 1e-4, BSC)
    assert BSC.level_at(ebn0, 0.5) == pytest.approx(0.110, abs=2e-4)

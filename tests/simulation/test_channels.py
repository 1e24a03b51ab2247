import json

import numpy as np
import pytest
import truth
from scipy.stats import binom, fisher_exact

import designer
from designer.channels.channel import BEC
from designer.codes.decoder_spec import DecoderSpec
from designer.simulation.link import Link


def peel(matrix, erased):
    """What stays erased once no check has just one erased bit."""
    erased = erased.copy()
    while (alone := matrix @ erased == 1).any():
        erased[matrix[alone].any(axis=0)] = 0
    return erased


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_erasures_are_left_exactly_as_peeling_leaves_them(code, schedule):
    code = designer.Code.from_shifts(code.shifts, code.z, [0])
    link = Link.of(code, DecoderSpec(schedule=schedule), BEC)
    llrs, matrix = link.llrs(0.35, 200, np.random.default_rng(0)), truth.dense(code).astype(int)
    left = np.array([peel(matrix, (frame == 0).astype(int)) for frame in llrs])
    assert np.array_equal(link.decoder.decode(llrs).words, left)
    (point,) = designer.simulate(
        code, channel="bec", p=0.35, schedule=schedule, min_errors=500
    ).points
    lost = int(left.any(axis=1).sum())
    table = [[lost, 200 - lost], [point.frame_errors, point.frames - point.frame_errors]]
    assert 20 < lost < 180 and fisher_exact(table).pvalue > 0.001
    assert point.undetected_errors == 0 and "peeling" in point.decoder


def test_flips_are_lost_as_often_as_in_the_ldpc_package(code):
    from ldpc import BpDecoder

    matrix, rng = code.to_sparse(), np.random.default_rng(0)
    peer = BpDecoder(matrix, error_rate=0.065, max_iter=100, bp_method="product_sum")
    flips = (rng.random((600, code.n)) < 0.065).astype(np.uint8)
    lost = sum((peer.decode(matrix @ error % 2) != error).any() for error in flips)
    (point,) = designer.simulate(code, channel="bsc", p=0.065, min_errors=2000).points
    table = [[lost, 600 - lost], [point.frame_errors, point.frames - point.frame_errors]]
    assert lost > 50 and fisher_exact(table).pvalue > 0.001


@pytest.mark.parametrize(("channel", "fatal"), [("bsc", 2), ("bec", 3)])
def test_a_repetition_code_has_its_exact_rate(channel, fatal):
    (point,) = designer.simulate(
        [[1, 1, 0], [0, 1, 1]], channel=channel, p=0.2, min_errors=3000
    ).points
    assert point.fer == pytest.approx(binom.sf(fatal - 1, 3, 0.2), rel=0.07)


def test_channels_keep_apart_in_one_file_of_counts(design, code, tmp_path):
    designer.write(code, "code.qc")
    words = "simulate code.qc --max-frames 64 --min-errors 99 -o counts.json --plot curve.svg"
    for noise in ["--ebn0 0.1", *(f"--channel {name} --p 0.1" for name in ("bsc", "bec", "bsc"))]:
        assert design(f"{words} {noise}").status == 0
    points = json.loads((tmp_path / "counts.json").read_text())["points"]
    assert [(p["channel"], p.get("ebn0"), p.get("p"), p["frames"]) for p in points] == [
        ("awgn", 0.1, None, 64), ("bsc", None, 0.1, 128), ("bec", None, 0.1, 64),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give --ebn0"),
        ({"p": 0.1}, "--channel"),
        ({"channel": "bsc", "ebn0": 1}, "--p"),
        ({"channel": "bsc", "p": 0.6}, "between 0 and 0.5"),
        ({"channel": "bec", "p": "nan"}, "between 0 and 1"),
        ({"channel": "bec", "p": 0.1, "floor": True}, "only for"),
        ({"channel": "rayleigh", "p": 0.1}, "channel"),
    ],
)
def test_bad_choices_are_refused(code, options, message):
    with pytest.raises(designer.InputError, match=message):
        designer.simulate(code, **options)

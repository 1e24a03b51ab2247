"""Settings that are left open suit the code and the channel, and a design remembers its own."""

import json

import pytest

import designer
from designer.codes.decoder_spec import DecoderSpec, Widths
from designer.decoding.asked import AskedDecoder

SAVED = DecoderSpec("min-sum", "layered", 5, 1.0, 0.75, Widths(6, 6, 8), 0.375)


def fer(code, **options):
    (point,) = designer.simulate(code, min_errors=150, max_frames=40_000, **options).points
    return point.fer


def test_five_bits_at_a_high_rate_have_no_floor():
    """With a step of 0.25 it loses a hundredth of its frames."""
    code = designer.standard("5g", n=4800, k=4224)
    assert fer(code, bits="5,5,7", iterations=8, ebn0=4.3) < 4e-4


def test_the_bsc_gets_a_scale():
    """With an offset it loses most of its frames."""
    code = designer.peg(n=4000, k=3600, dv=4, z=100)
    options = {"channel": "bsc", "p": 0.003, "bits": "6,6,8", "iterations": 20}
    assert fer(code, **options) <= 2 * fer(code, scale=0.625, offset=0, step=0.25, **options) + 2e-4


def test_the_choice_does_not_depend_on_the_run_so_counts_add_up(code, tmp_path):
    options = {"bits": "4,4,6", "iterations": 6, "max_frames": 64, "output": tmp_path / "c.json"}
    designer.simulate(code, ebn0=[3, 9], seed=1, threads=1, **options)
    points = designer.simulate(code, ebn0=9, seed=2, threads=2, **options).points
    assert [point.frames for point in points] == [64, 128]
    assert designer.Decoder(code, bits="4,4,6", iterations=6).name == points[0].decoder


def test_a_step_or_a_scale_alone_brings_no_needless_offset(code):
    assert "×1, offset 1," not in designer.Decoder(code, bits="6,6,8", step=0.5).name
    assert "offset" not in designer.Decoder(code, bits="6,6,8", scale=0.75).name


@pytest.mark.parametrize(("said", "kept", "is_open"), [
    ({}, SAVED.key, ()),
    ({"iterations": 9}, SAVED.key.replace("5 iter", "9 iter"), ()),
    ({"bits": "6,6,8"}, SAVED.key, ()),
    ({"bits": "5,5,7"}, "5/5/7", ("step", "scale", "offset")),
    ({"step": 0.25}, "offset 0.75, 6/6/8 bits in steps of 0.25", ()),
    ({"step": 0.5}, "steps of 0.5", ("offset",)),
    ({"scale": 0.75}, "×0.75, 6/6/8 bits in steps of 0.375", ("offset",)),
    ({"bits": "none"}, "min-sum ×0.75, layered, 5 iterations", ()),
    ({"decoder": "sum-product"}, "sum-product, layered, 5 iterations", ()),
    ({"schedule": "flooding"}, "min-sum ×0.75, flooding, 5 iterations", ()),
])  # fmt: skip
def test_a_saved_decoder_gives_way_only_to_what_is_said(said, kept, is_open):
    asked = AskedDecoder(**said).over(SAVED)
    assert kept in asked.spec().key and asked.open_settings == is_open


def test_every_command_uses_the_saved_decoder(code, design):
    designer.write(designer.Family(code, decoder=SAVED), "a.qc")
    (point,) = json.loads(design("simulate a.qc --ebn0 3 --max-frames 1 --json").out)["points"]
    manifest = json.loads(design("vectors a.qc -o v --json").out)
    assert point["decoder"] == designer.Decoder("a.qc").name == SAVED.key
    assert (manifest["step"], manifest["offset"], manifest["iterations"]) == (0.375, 0.75, 5)
    assert DecoderSpec.from_json(SAVED.key) == DecoderSpec.from_json(SAVED.to_json()) == SAVED


@pytest.mark.parametrize("words", [
    "--step 1e-320", "--step 1e300", "--offset 1e300", "--offset 1e-320", "--step nan",
    "--scale 1e-320", "--offset inf",
])  # fmt: skip
def test_absurd_settings_are_refused(code, design, words):
    designer.write(designer.Family(code, decoder=SAVED), "a.qc")
    assert design(f"simulate a.qc --ebn0 3 --bits 6,6,8 {words}").status == 2


def test_too_many_vectors_are_refused_before_any_is_made(code, design, monkeypatch):
    designer.write(code, "a.qc")
    monkeypatch.setattr(designer.Family, "changed", None)
    run = design("vectors a.qc -o v --sent 20000000 --frames 100")
    assert run.status == 2 and "past the limit" in run.err

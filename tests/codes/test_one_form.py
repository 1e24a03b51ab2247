"""Whatever a step hands over is the same design, or else the step is refused."""

import json
from pathlib import Path

import numpy as np
import pytest
import truth
from fixed_point import checks_of, decode
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.cli.main import run
from designer.codes.decoder_spec import DecoderSpec, Widths

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")

DECODER = DecoderSpec("min-sum", "layered", 3, 0.875, 0.375, Widths(5, 5, 7), 0.375)
SUFFIXES = [
    "json",
    "qc",
    "txt",
    "csv",
    "exp",
    "tex",
    "npz",
    "h",
    "sv",
    "vhd",
    "alist",
    "mtx",
    "npy",
]


@st.composite
def designs(draw):
    """Two or three blocks of information, and a triangular parity part of four."""
    rng, z = np.random.default_rng(draw(st.integers(0, 999))), draw(st.integers(3, 6))
    information = draw(st.integers(2, 3))
    shifts = [
        [[int(rng.integers(z))] for _ in range(information)]
        + [[0] if l in (j, j - 1) else [] for l in range(4)]
        for j in range(4)
    ]
    k, first = information * z - draw(st.integers(0, z - 1)), z * draw(st.integers(0, 1))
    most = k - first + 4 * z
    return designer.Family(
        designer.Code.from_shifts(shifts, z),
        fillers=[(k, information * z)],
        transmit=[(first, k), (information * z, (information + 4) * z)],
        layer_order=draw(st.permutations(range(4))),
        lengths=sorted(draw(st.sets(st.integers(most - 2 * z, most + 2), min_size=1, max_size=3))),
        decoder=draw(st.sampled_from([DECODER, None, DecoderSpec("min-sum", "layered", 4, 0.75)])),
    )


def behaviour(design):
    """What it sends at each of its lengths and beyond, and what its decoder makes of noise."""
    encoder, decoder = designer.Encoder(design), designer.Decoder(design)
    rng, lengths = np.random.default_rng(0), encoder.code.lengths
    messages, seen = rng.integers(2, size=(3, encoder.k)), [lengths, decoder.name]
    for n in (*lengths, lengths[-1] + 5):
        sent = encoder.send(messages, n)
        received = decoder.receive(2 - 4.0 * sent + rng.normal(0, 2, sent.shape))
        seen += [sent.tolist(), received.beliefs.tolist()]
    return seen


def after(step, path, folder):
    """The file that the step gives, or None if it is refused."""
    kind, suffix = step
    target = folder / f"{len(list(folder.iterdir()))}.{suffix}"
    if kind == "library":
        try:
            designer.write(designer.read(path), target)
        except designer.InputError:
            return None
        return target
    words = {
        "convert": [],
        "systematic": ["--systematic"],
        "generator": ["--generator", f"{target}.npy"],
        "z": ["--z", str(designer.read(path).z)],
        "transpose": ["--transpose"],
    }[kind]
    status = run(["convert", str(path), str(target), "--quiet", *words])
    assert status in (0, 2) and target.exists() == (status == 0)
    return target if status == 0 else None


KINDS = ["library", "convert", "systematic", "generator", "z", "transpose"]


@given(
    designs(), st.lists(st.tuples(st.sampled_from(KINDS), st.sampled_from(SUFFIXES)), max_size=4)
)
@settings(max_examples=120)
def test_a_chain_of_steps_keeps_the_design(tmp_path_factory, design, steps):
    folder = tmp_path_factory.mktemp("chain")
    designer.write(design, path := folder / "start.json")
    for step in [] if design.is_plain else steps:
        target = after(step, path, folder)
        is_lossy = step[0] == "transpose" or step[1] in ("alist", "mtx", "npy")
        assert (target is None) == is_lossy
        path = target or path
    assert designer.read(path) == design and behaviour(path) == behaviour(design)


@given(designs(), st.integers(-3, 30))
def test_receive_is_the_reference_decoder_on_what_send_gave(design, more):
    design, rng = design.changed(decoder=DECODER), np.random.default_rng(1)
    member = design.member(design.lengths[0] + more)
    messages = rng.integers(2, size=(4, design.k))
    sent = designer.Encoder(design).send(messages, member.n)
    received = 3 - 6.0 * sent + rng.normal(0, 2, sent.shape)
    llrs = np.zeros((4, member.code.n))
    for place, bit in enumerate(member.sent):
        llrs[:, bit] += received[:, place]
    llrs[:, member.fillers] = 99
    order = [row for row in design.layer_order if row < member.code.J]
    checks = checks_of(member.code.shifts, design.z, order)
    expected = decode(checks, llrs, 3, DECODER.bits, DECODER.step, DECODER.scale, DECODER.offset)
    decoded = designer.Decoder(design, early_stop=False).receive(received)
    assert np.array_equal(decoded.beliefs, expected)
    assert np.array_equal(decoded.messages, expected[:, : design.k] < 0)


def test_a_result_and_its_code_decode_in_the_layer_order():
    standard = designer.standard("5g", n=400, k=190).code
    design = standard.changed(layer_order=range(standard.J)[::-1], decoder=DECODER)
    encoder, rng = designer.Encoder(design), np.random.default_rng(0)
    words = encoder.encode(rng.integers(2, size=(8, 190)))
    assert not (design.to_sparse() @ words.T % 2).any()
    llrs = (3 - 6.0 * words + rng.normal(0, 2, words.shape)) * design.transmitted()
    ours = designer.Decoder(design).decode(llrs).beliefs
    assert np.array_equal(
        ours, designer.Decoder(design).receive(llrs[:, design.member().sent]).beliefs
    )
    in_order = designer.Decoder(design, layer_order=range(design.J)).decode(llrs).beliefs
    assert not np.array_equal(ours, in_order)


@given(designs())
@settings(max_examples=25)
def test_analyze_gives_each_member_its_true_distance(design):
    figures, k = designer.analyze(design, threads=1), design.k
    assert (figures.z, figures.k) == (design.z, k)
    messages = np.arange(1, 2**k)[:, None] >> np.arange(k) & 1
    for member, found in zip(design.members, figures.members, strict=True):
        least = designer.Encoder(design).send(messages, member.n).sum(axis=1).min()
        distance = found["min_distance"]
        assert distance["lower"] <= least <= distance["upper"]
        assert distance["upper"] == least or member.copies.max() > 1
        assert member.copies[distance["codeword"]].sum() == distance["upper"]
        assert not set(distance["codeword"]) & set(member.fillers.tolist())
        assert (found["hidden"] > 0) == (least == 0)


def test_fillers_do_not_hide_a_light_word_of_a_long_code():
    """Two equal block columns of weight 4 give words of weight 2, which circulants soon show."""
    z, rng = 300, np.random.default_rng(0)
    table = rng.integers(z, size=(4, 32))
    table[:, 9] = table[:, 3] + 7
    table[:, -4:] = np.eye(4) + np.eye(4, k=-1) - 1
    code = designer.Code.from_shifts([[[s % z] * (s >= 0) for s in r] for r in table.tolist()], z)
    design = designer.Family(code, fillers=[(8192, 8400)], lengths=[9216])
    figures = designer.analyze(design)
    assert (figures.z, figures.min_distance["upper"]) == (300, 2)


def test_puncture_and_z_count_blocks_in_a_design_with_fillers(design):
    design("standard 5g --n 400 --k 190 -o nr.json")
    changed = designer.read("nr.json", z=32, puncture="0,2")
    assert (changed.lengths, changed.k, changed.mother.punctured) == ((400,), 190, (0, 2))
    assert changed.member().sent[:64].tolist() == [*range(32, 64), *range(96, 128)]
    assert design("analyze nr.json --z 16").status == 2


def test_a_saved_analysis_is_still_the_design(design):
    design("standard 5g --n 130 --k 50 -o nr.json")
    design("convert nr.json fixed.json --bits 5,5,7 --iterations 4 --step 0.5 --offset 0.5")
    design("analyze fixed.json --time-limit 1 -o analysis.json")
    assert behaviour("analysis.json") == behaviour("fixed.json")


def test_the_generator_of_a_design_has_k_rows_and_no_filler(design, tmp_path):
    design("standard 5g --n 130 --k 50 -o nr.json")
    design("convert nr.json out.json --generator g.npy")
    code, rows = designer.read("out.json"), np.load("g.npy")
    assert np.array_equal(rows, designer.Encoder(code).encode(np.eye(50)))
    assert truth.rank(rows) == 50 and json.loads((tmp_path / "out.json").read_text())["fillers"]


def test_a_printed_layer_order_can_be_pasted_back(design):
    family = designer.standard("5g", n=200, k=50).code.changed(lengths=[100, 200])
    designer.write(family.changed(layer_order=range(family.J)[::-1]), "a.qc")
    words = "simulate a.qc --ebn0 3 --max-frames 1 --schedule layered"
    printed = [
        line[12:] for line in design(words).out.splitlines() if line.startswith("layer order")
    ]
    saved = Path("a.qc").read_text().partition("layer_order = ")[2].partition("\n")[0]
    assert len(printed) == 2
    for order in (*printed, saved):
        assert f"layer order {printed[0]}" in design(words, "--layer-order", order).out

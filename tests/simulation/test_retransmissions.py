import json

import numpy as np
import pytest

import designer
from designer.channels.channel import checked_channel

CODE = designer.standard("5g", n=240, k=150).code


def test_received_parts_add_up():
    rng, encoder, decoder = np.random.default_rng(0), designer.Encoder(CODE), designer.Decoder(CODE)
    messages, versions, lengths = rng.integers(2, size=(60, 150)), [0, 2, 3, 0], [240, 300, 200, 90]
    sent = [encoder.send(messages, n, rv) for n, rv in zip(lengths, versions, strict=True)]
    llrs = [2 * (1 - 2.0 * bits + 1.1 * rng.standard_normal(bits.shape)) / 1.1**2 for bits in sent]
    assert (decoder.receive(llrs[0]).messages != messages).any(axis=1).mean() > 0.9
    assert (decoder.receive(llrs, rv=versions).messages == messages).all()
    twice = decoder.receive([llrs[0], llrs[0]], rv=[0, 0])
    assert np.allclose(twice.beliefs, decoder.receive(2 * llrs[0]).beliefs, rtol=1e-4, atol=1e-3)


def test_version_3_decodes_alone():
    message = np.random.default_rng(0).integers(2, size=150)
    llrs = 9 * (1 - 2.0 * designer.Encoder(CODE).send(message, 400, rv=3))
    assert (designer.Decoder(CODE).receive(llrs, rv=3).messages == message).all()


@pytest.mark.parametrize(("llrs", "rv"), [
    ([[1.0] * 240], [0, 2]), ([[1.0] * 240], 4), ([], []), (3.0, [0, 1]),
    ([np.ones((2, 240)), np.ones((3, 240))], [0, 2]),
])  # fmt: skip
def test_bad_transmissions(llrs, rv):
    with pytest.raises(designer.InputError):
        designer.Decoder(CODE).receive(llrs, rv=rv)


@pytest.mark.parametrize(
    ("modulation", "esn0", "bits"), [("bpsk", -3.8, None), ("16qam", 4.2, "6,6,8")]
)
def test_the_simulated_rate_is_that_of_a_plain_chain(modulation, esn0, bits):
    """Each transmission goes through the modem on its own."""
    settings = {"iterations": 10} | (
        {"bits": bits, "step": 0.5, "scale": 1, "offset": 0.5} if bits else {}
    )
    rng, channel, frames = np.random.default_rng(1), checked_channel("awgn", modulation), 1500
    messages, llrs = rng.integers(2, size=(frames, 150)), []
    for rv in (0, 2):
        sent = designer.Encoder(CODE).send(messages, rv=rv)
        own = channel.llrs(esn0 - channel.esn0_over_ebn0(1), 1, sent.shape, rng, sent)
        llrs.append(np.where(sent, -own, own))
    decoded = designer.Decoder(CODE, **settings).receive(llrs, rv=[0, 2])
    plain = (decoded.messages != messages).any(axis=1).mean()
    first, second = designer.simulate(
        CODE,
        esn0=esn0,
        rv="0,2",
        modulation=modulation,
        min_errors=10**6,
        max_frames=3000,
        **settings,
    ).points
    assert first.esn0 == second.esn0 == esn0 and (first.sent, second.sent) == (240, 480)
    assert first.fer > 0.95 and 0.05 < plain < 0.9 and second.fer == pytest.approx(plain, rel=0.2)


def test_every_transmission_has_the_noise_of_the_first_and_counts_are_added_to(design):
    designer.write(CODE, "nr.json")
    for _ in range(2):
        run = design("simulate nr.json --ebn0 0 --rv 0,2,3,1 --max-frames 64 -o counts.json --json")
    points = json.loads(run.out)["points"]
    assert [point.get("rv") for point in points] == [None, [0, 2], [0, 2, 3], [0, 2, 3, 1]]
    assert {point["esn0"] for point in points} == {points[0]["esn0"]} and points[0]["ebn0"] == 0
    assert {point["frames"] for point in points} == {128}
    assert points[0]["fer"] > 0.5 and points[-1]["fer"] == 0


def test_vectors_hold_every_transmission_and_their_sum():
    made = designer.vectors(CODE, rv="0,3", ebn0=12, frames=2, step=0.5, scale=1, offset=0.5)
    messages, encoder = made.arrays["messages.hex"], designer.Encoder(CODE)
    sent = np.hstack([encoder.send(messages, rv=rv) for rv in (0, 3)])
    assert np.array_equal(made.arrays["sent.hex"], sent) and made.manifest["rv"] == [0, 3]
    assert np.array_equal(made.arrays["beliefs.hex"][:, -1, :150] < 0, messages)
    llrs, words = made.arrays["llrs.hex"], made.arrays["codewords.hex"]
    assert np.array_equal(llrs[llrs != 0] < 0, words[llrs != 0])

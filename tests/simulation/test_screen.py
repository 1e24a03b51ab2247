import numpy as np
import pytest
from scipy.stats import binomtest

import designer
from designer.channels.channel import checked_channel
from designer.decoding.asked import AskedDecoder
from designer.simulation.link import Link
from designer.simulation.screen import quickest_batches

# It has fillers and a block that is partly sent, and at 1,000 bits it repeats some.
FAMILY = designer.standard("5g", n=250, k=100).family


@pytest.mark.parametrize(("options", "n", "ebn0", "modulation"), [
    ({"bits": (6, 6, 8), "iterations": 5}, 250, 2.0, "bpsk"),
    ({"bits": (4, 4, 6), "step": 1}, 250, 2.5, "bpsk"),
    ({"bits": (7, 7, 10), "step": 0.125, "iterations": 8}, 1000, 1.5, "qpsk"),
    ({"bits": (6, 6, 8), "step": 0.5, "iterations": 5}, 252, 7.0, "64qam"),
    ({"bits": (6, 6, 8), "step": 0.5, "iterations": 8}, 1000, 2.5, "16qam"),
])  # fmt: skip
def test_it_loses_about_the_frames_that_the_link_does(options, n, ebn0, modulation):
    channel = checked_channel("awgn", modulation)
    link = Link("", FAMILY.member(n), AskedDecoder(**options).spec(), channel, "information")
    (quick,), _ = quickest_batches(link, ebn0, 8_001, np.random.default_rng(0))
    lost, truly = len(quick.lost), len(link.batches(ebn0, 8_001, np.random.default_rng(1))[0].lost)
    assert len(quick.wrong_bits) == 8_001 and truly > 100
    share = binomtest(lost, lost + truly).proportion_ci(0.999)
    assert share.low < 0.52 and share.high > 0.47


def test_floating_point_counts_for_itself():
    link = Link("", FAMILY.member(248), AskedDecoder("min-sum").spec())
    (quick,), _ = quickest_batches(link, 3, 64, np.random.default_rng(0))
    (own,) = link.batches(3, 64, np.random.default_rng(0))
    assert np.array_equal(quick.wrong_bits, own.wrong_bits) and quick.iterations == own.iterations

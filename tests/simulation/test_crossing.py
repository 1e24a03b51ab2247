from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy.stats import norm

import designer
from designer.channels.channel import checked_channel
from designer.decoding.asked import AskedDecoder
from designer.optimizing.judging.assessment import measured
from designer.running.run import Run
from designer.simulation.counting import Counter, Goal
from designer.simulation.crossing import CrossingSearch
from designer.simulation.link import Link

# A repetition code is no better than plain BPSK, whose curve is known.
LINK = Link.of(designer.Code.from_matrix([[1, 1, 0], [0, 1, 1]]))


def bpsk_db(rate):
    return 10 * np.log10(norm.isf(rate) ** 2 / 2)


def test_the_interval_holds_the_true_crossing():
    held = 0
    for seed in range(20):
        search = CrossingSearch(LINK, 1e-3, [-3, 4, 12][seed % 3], Run(seed=seed))
        search.count(60)
        low, high = search.finding().interval
        held += low <= bpsk_db(1e-3) <= high
        assert high - low < 1.2
    assert held >= 17


def test_a_rate_out_of_reach_is_an_extrapolation():
    search = CrossingSearch(LINK, 1e-12, 3, Run())
    search.count(60, effort=0.03)
    found = search.finding()
    assert found.interval is None and found.is_out_of_reach


def test_the_slope_comes_from_above_when_every_near_count_is_at_the_target(code):
    link = Link.of(code)
    search = CrossingSearch(link, 1e-4, 2, Run())
    counts = [(1.93, 18_944, 60), (2.4, 82_432, 11), (2.45, 3_600_128, 387), (2.56, 94_080, 5)]
    for level, frames, errors in counts:
        search.counted[level] = [replace(link.new_point(level), frames=frames, frame_errors=errors)]
    low, high = search.finding().interval
    assert 2.42 < low < high < 2.5


def test_a_level_with_next_to_no_frames_does_not_set_the_slope(code):
    link = Link.of(code)
    search = CrossingSearch(link, 1e-4, 2, Run())
    for level, frames, errors in [(1.96, 61_504, 210), (2.27, 64, 0), (2.44, 263_808, 24)]:
        search.counted[level] = [replace(link.new_point(level), frames=frames, frame_errors=errors)]
    low, high = search.finding().interval
    assert 2.36 < low < 2.43 < high < 2.5


@pytest.mark.parametrize("guess", [-20, 0, 9, 37])
def test_the_waterfall_is_found_from_any_guess_in_a_few_steps(guess):
    """Its curve falls from 1 to the target within a decibel."""
    member = designer.standard("5g", n=4800, k=3200).code.member()
    spec = AskedDecoder(bits=(6, 6, 8), iterations=5, step=0.5, offset=0.5).spec()
    link = Link("", member, spec, checked_channel("awgn", "64qam"), "information")
    search = CrossingSearch(link, 1e-2, guess, Run())
    search.count(30)
    low, high = search.finding().interval
    assert len(search.points) <= 20 and high - low < 0.2
    above, below = (
        Counter.at(link, db, Goal(frames=2000)).count(Run(seed=7)).point
        for db in (low - 0.1, high + 0.1)
    )
    assert below.fer < 1e-2 < above.fer < 0.3


def test_frames_that_were_all_lost_are_not_beside_the_target(code):
    link = Link.of(code)
    search = CrossingSearch(link, 1e-2, 2, Run())
    for level, frames, errors in [(1.0, 640, 640), (1.1, 640, 640), (1.2, 64, 64), (9.0, 64, 0)]:
        search.counted[level] = [replace(link.new_point(level), frames=frames, frame_errors=errors)]
    assert search.finding() is None


def test_a_code_that_never_decodes_ends_the_search_and_is_named():
    link = Link.of(designer.Code.from_matrix([[1, 1, 1, 0], [1, 1, 0, 1]], punctured=[0, 1]))
    (performance,) = measured(link, 1e-2, [3], inf, Run(), floor=False)
    assert performance.ebn0 is None and "almost no noise" in performance.text()
    assert len(performance.points) < 8

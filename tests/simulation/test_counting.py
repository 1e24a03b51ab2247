from dataclasses import replace

import numpy as np
import pytest

import designer
from designer.decoding.asked import AskedDecoder
from designer.running.run import Run
from designer.simulation.counting import Counter, Goal
from designer.simulation.link import Link

FIXED = {"bits": (6, 6, 8), "step": 0.5, "offset": 0.5}
MEMBER = designer.standard("5g", n=200, k=90).code.member()


@pytest.mark.parametrize("options", [{}, {"schedule": "layered"}, FIXED])
def test_one_decoding_counts_what_a_decoder_of_each_count_would(options):
    spec = AskedDecoder(iterations=9, **options).spec()
    link = Link("", MEMBER, spec, errors_on="information", stops=(2, 5))
    together = Counter.at(link, 2.0, Goal(frames=64)).count(Run()).points
    for point, count in zip(together, (2, 5, 9), strict=True):
        alone = replace(link, spec=replace(spec, iterations=count), stops=())
        assert point == Counter.at(alone, 2.0, Goal(frames=64)).count(Run()).point
    assert together[0].errors > together[1].errors > together[2].errors > 0


def test_the_screen_agrees_at_each_count():
    link = Link(
        "", MEMBER, AskedDecoder(iterations=9, **FIXED).spec(), stops=(4,), errors_on="information"
    )
    exact, quick = (
        Counter(link, link.new_points(2.5), Goal(frames=20_000), is_quick=is_quick).count(Run())
        for is_quick in (False, True)
    )
    assert np.allclose([p.fer for p in quick.points], [p.fer for p in exact.points], rtol=0.2)


@pytest.mark.parametrize("threads", [1, 3])
def test_each_goal_ends_the_count(code, threads):
    def counted(goal):
        return Counter.at(Link.of(code), 2.0, goal).count(Run(threads=threads))

    assert counted(Goal(frames=1001)).point.frames == 1001
    assert 30 <= counted(Goal(errors=30)).point.errors < 120
    assert 0.02 <= counted(Goal(effort=0.02)).spent < 0.04

"""The optimiser's parts, each against something that is known independently."""

from dataclasses import replace

import numpy as np
import pytest
import truth
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import designer
from designer.optimizing.brief import Brief
from designer.optimizing.proposing.plans import Design
from designer.optimizing.proposing.threshold.layout import Layout, circulant_sizes
from designer.optimizing.proposing.threshold.plan import ThresholdPlan
from designer.optimizing.proposing.threshold.proposer import ThresholdProposer
from designer.optimizing.proposing.threshold.protographs import enlarged, make_protograph
from designer.optimizing.proposing.threshold.shortening import rate_matched
from designer.optimizing.search.candidates import Candidate, Counts
from designer.optimizing.search.forecast import Forecaster
from designer.optimizing.search.ranking import Ranking
from designer.running.run import Run
from designer.simulation.knockout import Knockout
from designer.simulation.link import Link
from designer.solvers.budget import Budget


@st.composite
def briefs(draw):
    k, parity = draw(st.integers(16, 3000)), draw(st.integers(64, 300))
    flags = {name: draw(st.booleans()) for name in ("no_puncture", "single_edges", "dual_diagonal")}
    return Brief.of((k + parity,), k, **flags).checked()


@given(briefs(), st.integers(-2, 30), st.integers(-2, 30))
def test_a_layout_holds_the_bits_with_less_than_a_block_to_spare(brief, punctured, extension):
    for z in circulant_sizes(brief):
        layout = Layout.of(brief, z, punctured, extension)
        assert 0 <= (layout.L - layout.J) * z - brief.k < z
        assert 0 <= layout.sent().sum() * z - (layout.L - layout.J) * z - (brief.n - brief.k) < z
        assert layout.punctured == 0 or not brief.no_puncture


@pytest.mark.parametrize("rows", [3, 4, 7])
def test_a_dual_diagonal_layout_is_invertible(rows):
    layout = Layout(5, 0, rows, 0, 0, dual_diagonal=True)
    edges = designer.Protograph(layout.fixed_entries()).edges()
    shifts = [shift for _, shift in sorted(layout.fixed_shifts(*edges).items())]
    assert truth.rank(truth.dense(designer.Code((rows, rows), 5, *edges, shifts))) == 5 * rows


@given(briefs(), st.integers(0, 99))
def test_recipes_and_their_children_keep_to_the_brief(brief, seed):
    proposer = ThresholdProposer(brief, np.random.default_rng(seed))
    recipe = proposer.fresh().recipe
    for _ in range(6):
        layout = recipe.layout
        assert layout.z in circulant_sizes(brief) and recipe.goals.core == layout.core
        assert recipe.goals.largest_entry == 1 or not brief.single_edges
        assert recipe.start is None or recipe.start.shape == (layout.J, layout.L)
        finished = ThresholdPlan(replace(recipe, start=np.ones((layout.J, layout.L), int)))
        recipe = proposer.child(Design(finished, None, ()), np.zeros(1)).recipe


@given(truth.matrices(), st.integers(2, 4))
def test_an_enlarged_protograph_covers_its_parent(matrix, times):
    larger = enlarged(np.array(matrix), times, np.random.default_rng(0), 0)
    blocks = larger.reshape(len(matrix), times, -1, times)
    assert (blocks.sum(axis=3) == np.array(matrix)[:, None, :]).all()
    assert (blocks.sum(axis=1) == np.array(matrix)[:, :, None]).all()


def test_a_tuned_protograph_has_the_form_that_the_refutation_assumes():
    brief, rng, made = Brief.of((640,), 320), np.random.default_rng(0), 0
    for _ in range(8):
        recipe = ThresholdProposer(brief, rng).fresh().recipe
        if (matrix := make_protograph(brief, recipe, 0.05, rng, Budget())[0]) is not None:
            degrees, made = matrix.sum(axis=0), made + 1
            assert matrix[: recipe.layout.core].sum(axis=0)[degrees > 1].min() >= 2
            assert matrix.sum(axis=1).min() >= 3
            assert (degrees >= 3).sum() >= recipe.layout.information
    assert made >= 4


def waterfall(middle, levels, floor=0.0):
    """Exact counts of a curve with the steepness that the forecast expects at n = 1,000."""
    counts = []
    for level in levels:
        large, small = (
            round(1e6 * norm.sf(0.083 * 1000**0.5 * (level - middle))),
            round(1e6 * floor),
        )
        counts.append(Counts(level, 10**6, large + small, small, 0, 1.0, False))
    return counts


def test_the_forecast_finds_a_known_crossing_and_sees_a_floor():
    candidates = [
        waterfall(1.0, (1.6, 2.0)),
        waterfall(1.2, (1.6, 2.0)),
        waterfall(1.0, (2.0,), 2e-3),
    ]
    forecaster = Forecaster(Brief.of((1000,), 500).cases[0], 1e-4)
    forecaster.fit_steepness(candidates)
    found = [forecaster.forecast(counts, (), ()).ebn0 for counts in candidates]
    exact = 1.0 + norm.isf(1e-4) / (0.083 * 1000**0.5)
    assert found[:2] == pytest.approx([exact, exact + 0.2], abs=0.02)
    assert found[2] > exact + 0.1


def test_a_floor_below_the_target_outweighs_a_slightly_better_waterfall():
    design = Design(None, None, ((),))
    steep = Candidate(design, [waterfall(1.04, (2.4,))])
    flattening = Candidate(design, [waterfall(0.99, (2.4,), 5e-5)])
    Ranking(Brief.of((1000,), 500), None).update([steep, flattening])
    assert flattening.ebn0s[0] < steep.ebn0s[0] and steep.score < flattening.score


def test_a_knockout_is_won_by_the_code_that_theory_favours():
    """Blocks of m repetition codes fail m times as often as one, at the same Eb/N0."""
    codes = [designer.Code.from_shifts([[[0], [0]]], m) for m in (8, 4, 1, 16, 2)]
    knockout = Knockout([Link.of(code) for code in codes], 4.0)
    knockout.play(0.02, Run(threads=2))
    assert knockout.standing == [2]
    assert knockout.points[2].fer == pytest.approx(norm.sf((2 * 10**0.4) ** 0.5), rel=0.1)
    assert knockout.points[2].frames > 4 * knockout.points[3].frames


@pytest.mark.parametrize("last", [[[], [2], [3]], [[], [], [1]], [[1], [2], [4]]])
def test_the_cut_matrix_is_the_code_that_the_mother_sends(last):
    rows = [[[1], [3], [0], []], [[0], [1], [], [0]], [[2], [0], [], []]]
    mother = designer.Code.from_shifts(
        [[*row, end] for row, end in zip(rows, last, strict=True)], 5
    )
    assert mother.parity_is_last
    family, messages = rate_matched(mother, 20, 7), np.eye(7, dtype=int)
    sent = designer.Encoder(family).send(messages)
    assert np.array_equal(sent, designer.Encoder(family.member().flat).encode(messages))
    assert sent.shape == (7, 20) and np.array_equal(sent[:, :7], messages)

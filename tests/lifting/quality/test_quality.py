import json

import numpy as np
import pytest
import truth
from hypothesis import given

import designer
from designer.lifting.quality.cycle_harm import harmful_cycles
from designer.lifting.quality.harm_annealer import HarmAnnealer
from designer.lifting.walks.forms import cheap_walk_forms, short_walk_forms
from designer.solvers.budget import Budget

ROOMY = [
    [1, 0, 0, 1, 0, 1, 1, 2],
    [1, 1, 0, 0, 1, 1, 0, 2],
    [0, 1, 1, 1, 1, 0, 1, 1],
    [0, 0, 1, 1, 1, 1, 1, 1],
]


@pytest.mark.parametrize(
    ("matrix", "z", "method"),
    [(np.ones((3, 6)), 336, "auto"), (np.ones((3, 6)), 336, "anneal"),
     (np.ones((3, 6)), 336, "exact"),
     (np.ones((3, 6)), 337, "multiplier"), (ROOMY, 300, "auto")],
)  # fmt: skip
def test_a_roomy_lift_decodes_like_a_random_one(matrix, z, method):
    """Algorithm 1's shifts lose a fifth of these frames or more."""
    result = designer.lift(matrix, girth=8, z=z, method=method, effort=0.3)
    (point,) = designer.simulate(result.code, ebn0=2, max_frames=1000).points
    assert point.fer < 0.01 and truth.girth(result.code) >= 8
    assert result.method == ("anneal" if method == "auto" else method)


def test_greedy_stays_algorithm_1_and_warns_of_its_light_word():
    result = designer.lift(np.ones((3, 6)), girth=6, z=336, method="greedy")
    m, found = result.details["lift"]["greedy"]["m"], result.details["min_distance"]
    assert np.array_equal(np.squeeze(result.code.shifts), np.outer([0, 1, 3], m) % 336)
    assert not (result.code.to_sparse()[:, found["codeword"]].sum(axis=1) % 2).any()
    assert (
        len(found["codeword"]) == found["upper"] < 12 and "far below" in result.details["warning"]
    )
    assert result.details["protograph_distance_bound"] == {"upper": 24, "exhaustive": True}


def test_the_lifter_finds_the_best_distance_of_a_tiny_case():
    best = max(
        truth.codewords(
            truth.dense(designer.Code.from_shifts([[[0], [0], [0]], [[0], [a], [b]]], 7))
        )
        .sum(1)
        .min()
        for a in range(7)
        for b in range(7)
    )
    assert (
        designer.lift(np.ones((2, 3)), girth=4, z=7, effort=0.2).details["min_distance"]["upper"]
        == best
    )


@given(truth.matrices(3, 4))
def test_listing_by_cost_equals_filtering_the_short_walks(matrix):
    protograph = designer.Protograph(matrix)
    costs = np.random.default_rng(0).integers(2, 5, matrix.sum())
    every, cheap = (
        short_walk_forms(protograph, 8, 1e4),
        cheap_walk_forms(protograph, costs, 15, 6, 10**5),
    )

    def named(forms):
        return {max(tuple(row), tuple(-row)) for row in forms.toarray() if row.any()}

    assert named(cheap[0]) <= named(every) and (cheap[1] <= 15).all()
    # A form that crosses six edges, or a cycle of four, is its walk and nothing more.
    whole = [row for row in named(every) if np.abs(row).sum() == 6 and np.abs(row) @ costs <= 15]
    assert set(whole) <= named(cheap[0])


def test_a_form_has_the_cost_of_its_cheapest_walk():
    forms, costs = cheap_walk_forms(
        designer.Protograph(np.ones((2, 3))), np.ones(6, int), 32, 32, 999
    )
    crossings = np.abs(forms.toarray()).sum(axis=1)
    assert (
        sorted(costs[crossings == 4]) == [4] * 3
        and min(costs[crossings == 8]) == max(costs[crossings == 8]) == 8
    )


def test_annealing_keeps_fixed_shifts_and_lowers_the_harm():
    protograph, rng = designer.Protograph(ROOMY), np.random.default_rng(0)
    cycles = harmful_cycles(protograph, 5000, Budget())
    annealer = HarmAnnealer(short_walk_forms(protograph, 6, 100), cycles, 24, {0: 5, 3: 0})
    shifts = annealer.from_scratch(20, rng, Budget())
    by_chance = min(cycles.of_lift(rng.integers(24, size=len(shifts)), 24) for _ in range(200))
    assert cycles.of_lift(shifts, 24) < by_chance and (shifts[0], shifts[3]) == (5, 0)


@pytest.mark.parametrize(
    ("z", "girth", "proved"), [(8, 6, True), (9, 8, True), (3, 4, True), (73, 12, True)]
)
def test_girth_max(z, girth, proved):
    result = designer.lift(np.ones((3, 4)), girth="max", z=z, effort=4, threads=1)
    assert truth.girth(result.code) == girth and result.details["girth_max"] == {"proved": proved}


def test_a_refused_girth_suggests_max_which_needs_z(design):
    np.savetxt("ones.txt", np.ones((3, 4)), fmt="%d")
    assert "--girth max" in design("lift ones.txt --girth 14 --z 50").out
    assert "--girth max" in design("lift ones.txt --girth 12 --z 9").out
    assert design("lift ones.txt --girth max").status == 2
    assert (
        json.loads(design("lift ones.txt --girth max --z 9 --effort 0.2 --json").out)["code"][
            "girth"
        ]
        == 8
    )


def test_a_method_never_hands_over_to_another(monkeypatch):
    monkeypatch.setattr("designer.lifting.walks.forms.MAX_FORM_ENTRIES", 10)
    for method in ("greedy", "anneal", "multiplier", "exact"):
        with pytest.raises(designer.InputError, match="use auto"):
            designer.lift(truth.protograph("9x12"), method=method)


def test_listing_ends_where_walks_multiply_but_forms_do_not():
    triple_edge = designer.Protograph([[3]])
    assert cheap_walk_forms(triple_edge, np.ones(3, int), 64, 64, 5000) is None


def test_a_largest_girth_that_is_not_proved_says_no():
    """The least z known for girth 10 is above this one, and counting can't rule it out."""
    result = designer.lift(np.ones((3, 9)), girth="max", z=250, effort=0.2, threads=1)
    assert truth.girth(result.code) == result.parameters["girth"] == 8
    assert result.details["girth_max"] == {"proved": False} and "not ruled out" in result.reason


def test_the_girth_that_was_reached_is_the_one_reported(monkeypatch):
    """Every step to a larger girth fails here, as when a limit ends during compilation."""
    from designer.lifting import for_girth as module

    meet = module._meet_girth
    monkeypatch.setattr(
        module,
        "_meet_girth",
        lambda p, girth, *rest: meet(p, 4, *rest) if girth == 4 else (None, None),
    )
    result = designer.lift(np.ones((3, 6)), girth="max", z=50, effort=0.3, threads=1)
    assert result.parameters["girth"] == truth.girth(result.code) > 4
    assert result.lift.greedy is None and result.lift.lower_bound > 1


@pytest.mark.parametrize(("z", "is_singular"), [(7, True), (8, False)])
def test_losing_an_invertible_parity_part_gets_a_warning(z, is_singular):
    given = designer.Code.from_shifts([[[1], [0], [0, 1]], [[3], [0], [3]]], 5)
    result = designer.lift(given, girth=6, z=z, effort=0.01, threads=1)
    assert (truth.rank(truth.dense(result.code)[:, z:]) < 2 * z) == is_singular
    assert ("parity_warning" in result.details) == is_singular

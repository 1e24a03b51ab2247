import numpy as np
import pytest
import truth

from designer.analysis.pexit import dual_table, threshold_db
from designer.compiling.jit import random_state
from designer.models.protograph import Protograph
from designer.optimizing.proposing.threshold.tuning_kernel import (
    Canvas,
    Goals,
    count_faults,
    threshold_below,
    tune,
)


def goals(**changes):
    plain = {
        "iterations": 60,
        "db_per_edge": 0.1,
        "fade_db": 0.0,
        "start_fade_db": 0.0,
        "distance": 0.0,
    }
    return Goals(**plain | changes, largest_entry=3, largest_degree=9, core=3, rate=0.5)


def test_with_many_iterations_and_no_fade_it_is_the_pexit_threshold():
    matrix = np.ones((3, 6), np.int64)
    found = threshold_below(matrix, np.ones(6), goals(iterations=3000), 5.0, dual_table())
    assert found == pytest.approx(threshold_db(Protograph(matrix)), abs=0.01)


@pytest.mark.parametrize("distance", [0.0, 60.0])
def test_tuning_lowers_the_threshold_or_reaches_a_demanded_distance(distance):
    matrix, is_free = np.ones((3, 6), np.int64), np.ones((3, 6), bool)
    random, wanted = random_state(np.random.default_rng(0)), goals(distance=distance)
    canvas = Canvas(np.argwhere(is_free), is_free, np.ones(6), wanted, dual_table(), random)
    tune(matrix, canvas, np.geomspace(0.04, 0.003, 1500))
    assert matrix.sum(axis=0).max() <= 9 and (distance or threshold_db(Protograph(matrix)) < 1.0)
    assert (truth.distance_bound(matrix) >= 55) == (distance > 0)


def test_faults():
    assert count_faults(np.array([[1, 1, 0, 2], [1, 0, 1, 1], [1, 2, 2, 1]]), 3, 9) == 0
    ring = np.array([[1, 1, 0, 1], [1, 0, 1, 1], [0, 1, 1, 1]])
    assert count_faults(ring, 3, 9) == 1 and count_faults(np.ones((3, 6), np.int64), 3, 9) == 2


def test_the_fade_at_the_start_falls_only_on_a_slow_start():
    """Only one check can start on the second's punctured column, and it has six more edges."""
    quick, slow = (
        np.ones((3, 6), np.int64),
        np.array([[1, 2, 2, 1, 1], [2, 1, 0, 1, 1], [3, 0, 1, 1, 1]]),
    )
    losses = []
    for matrix, sent in ((quick, np.ones(6)), (slow, np.array([0.0, 1, 1, 1, 1]))):
        plain, faded = (
            threshold_below(matrix, sent, goals(start_fade_db=db), 6.0, dual_table())
            for db in (0.0, 1.5)
        )
        losses.append(faded - plain)
    assert losses[0] < 0.03 and losses[1] > 0.3

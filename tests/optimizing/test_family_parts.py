from itertools import product

import numpy as np
import pytest
import truth
from scipy.special import ndtr

import designer
from designer.analysis.few_iterations_kernel import new_room
from designer.analysis.pexit_kernel import cells_of
from designer.channels.channel import mean_llr
from designer.decoding.asked import AskedDecoder
from designer.optimizing.brief import Brief
from designer.optimizing.proposing.few_iterations import rules
from designer.optimizing.proposing.few_iterations.growth_kernel import log_growth
from designer.optimizing.proposing.few_iterations.lifting import FamilyLifter
from designer.optimizing.proposing.few_iterations.shape import Shape
from designer.solvers.budget import Budget
from designer.solvers.problem import Status

DECODER = AskedDecoder(bits=(6, 6, 8), iterations=5, step=0.5, offset=0.5).spec()


def first(brief, z, core):
    shape = Shape.of(brief, z, core, [], [])
    limits, rng = rules.limits_of(brief, shape, 1), np.random.default_rng(0)
    return shape, rules.first_protograph(brief, shape, limits, 6, rng, Budget())[0]


@pytest.mark.parametrize("matrix", [np.ones((3, 6), int), np.array([[2, 1, 2, 1], [1, 2, 1, 2]])])
def test_the_growth_of_a_regular_graph(matrix):
    """(dv - 1)(dc - 1) walks follow each, and a column with one more check weighs 1/√3."""
    found = log_growth(cells_of(matrix), len(matrix), new_room(*matrix.shape))
    assert found == pytest.approx(np.log(2 * 5 / 3**0.5))


def test_the_risk_of_light_words_is_that_of_every_codeword():
    brief = Brief.of((36, 48), 12, decoder=DECODER, errors_on="information")
    shape, matrix = first(brief, 6, 3)
    order, rng = range(len(matrix)), np.random.default_rng(0)
    lift = FamilyLifter(brief, [shape], matrix, order, [5, 5], rng, Budget()).lift(0.3)
    for member, risk in zip(lift.families[0].members, lift.risks, strict=True):
        weights = truth.codewords(truth.dense(member.code)).sum(axis=1)
        rates = ndtr(-np.sqrt(weights * mean_llr(5, member.rate) / 2))
        assert risk == pytest.approx(rates[weights <= weights.min() + 3].sum() / 1e-4, rel=0.25)


def test_later_rows_use_the_parity_where_the_information_is_full():
    brief = Brief.of((60, 160), 40, max_column_degree=3, decoder=DECODER)
    _, matrix = first(brief, 5, 4)
    assert matrix.sum(axis=0).max() == 3 and matrix.sum(axis=1).min() >= 2


def test_the_solver_keeps_inevitable_cycles_out():
    for girth in (12, 14):
        _, matrix = first(
            Brief.of((90_000, 100_000), 50_000, girth=girth, decoder=DECODER), 5000, 8
        )
        assert truth.girth_bound(matrix, 14) == girth


def test_counting_rules_out_no_shape_that_the_solver_can_lay_out():
    answers = set()
    for edges, degree, core in product((250, 290, 330, None), (3, 5, 7, None), (3, 4, 5)):
        brief = Brief.of(
            (90, 110), 40, max_edges=edges and (edges, edges + 40), max_row_degree=degree
        )
        shape = Shape.of(brief, 10, core, [], [])
        hard = rules.Rules(shape, rules.limits_of(brief, shape, 3), np.random.default_rng(0))
        answers.add((hard.solve(Budget())[0], core in rules.fitting_cores(brief, 10, 0)))
    assert {(Status.FEASIBLE, True), (Status.INFEASIBLE, False)} <= answers
    assert (Status.FEASIBLE, False) not in answers


def test_the_solver_refutes_what_counting_lets_through(monkeypatch):
    monkeypatch.setattr(rules, "fitting_cores", lambda _, z, unsent: [3] * ((z, unsent) == (10, 0)))
    result = designer.optimize(k=40, n=(80, 100), z=10, max_edges=150, max_row_degree=30)
    assert result.status == "unknown"
    assert result.conflict == ["max_edges"]

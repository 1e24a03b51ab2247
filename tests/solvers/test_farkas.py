import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from designer.models.counting import CountingSystem
from designer.models.parameters import Parameters
from designer.solvers.farkas import refutes
from designer.solvers.problem import Problem


def test_no_multipliers_refute_a_feasible_system():
    problem, rng = CountingSystem(Parameters(12, 24, 3, 6, 10)).problem, np.random.default_rng(0)
    for _ in range(3000):
        multipliers = rng.integers(-4, 5, len(problem.linears)) * (
            rng.random(len(problem.linears)) < 0.25
        )
        assert not refutes(problem, {"multipliers": multipliers.tolist()})


@st.composite
def trees(draw, depth=2):
    if depth == 0 or draw(st.booleans()):
        return {"multipliers": draw(st.lists(st.integers(-2, 2), min_size=2, max_size=2))}
    split = {"variable": draw(st.integers(-1, 3)), "at_most": draw(st.integers(-3, 3))}
    return split | {"below": draw(trees(depth - 1)), "above": draw(trees(depth - 1))}


@settings(max_examples=300)
@given(st.data())
def test_no_tree_refutes_a_system_built_around_a_point(data):
    problem, small, slack = Problem(), st.integers(-2, 2), st.integers(0, 1)
    point = {}
    for value in (data.draw(small), data.draw(small)):
        point[problem.integer(value - data.draw(slack), value + data.draw(slack))] = value
    for _ in range(2):
        terms = {variable: data.draw(small) for variable in point}
        total = sum(terms[variable] * point[variable] for variable in point)
        sides = st.sampled_from([total, None])
        problem.between("tight", terms, data.draw(sides), data.draw(sides))
    assert not refutes(problem, data.draw(trees()))


@pytest.mark.parametrize(
    "change",
    [
        {"variable": True},
        {"variable": -1},
        {"at_most": 0.5},
        {"at_most": 1},
        {"above": None},
        {"above": {"multipliers": [1.0]}},
        {"above": {"multipliers": [-1]}},
        {"above": {"multipliers": [1, 0]}},
    ],
)
def test_every_part_of_a_split_is_checked(change):
    problem = Problem()
    problem.exactly("half", {problem.boolean(): 2}, 1)
    leaves = {"below": {"multipliers": [-1]}, "above": {"multipliers": [1]}}
    tree = {"variable": 1, "at_most": 0, **leaves}
    assert refutes(problem, tree) and not refutes(problem, tree | change)

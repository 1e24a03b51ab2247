import numpy as np

from designer.models.counting import CountingSystem
from designer.models.parameters import Parameters
from designer.solvers.farkas import refutes


def test_no_multipliers_refute_a_feasible_system():
    problem, rng = CountingSystem(Parameters(12, 24, 3, 6, 10)).problem, np.random.default_rng(0)
    for _ in range(3000):
        multipliers = rng.integers(-4, 5, len(problem.linears)) * (
            rng.random(len(problem.linears)) < 0.25
        )
        assert not refutes(problem, {"multipliers": multipliers.tolist()})

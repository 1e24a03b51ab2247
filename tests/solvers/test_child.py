import json
import signal
from random import Random

import psutil
import pytest
import truth

import designer
from designer.solvers import child
from designer.solvers.backends import solve_problem
from designer.solvers.budget import Budget, OutOfTime, in_background
from designer.solvers.problem import Problem


@pytest.fixture
def children(monkeypatch):
    """Each child that gets started, as the operating system showed it while it ran."""
    seen, start = [], child.start_module

    def watched(module):
        process = start(module)
        seen.append(psutil.Process(process.pid))
        return process

    monkeypatch.setattr(child, "start_module", watched)
    return seen


def too_many_pigeons():
    """Hopeless for CaDiCaL."""
    problem = Problem()
    sits = [[problem.boolean() for _ in range(20)] for _ in range(21)]
    for pigeon in sits:
        problem.clause("somewhere", pigeon)
    for hole in zip(*sits, strict=True):
        problem.at_most("alone", dict.fromkeys(hole, 1), 1)
    return problem


def market_split():
    """A few dense equations in Booleans, which is hopeless for branch and bound."""
    problem, rng = Problem(), Random(0)
    variables = [problem.boolean() for _ in range(60)]
    for _ in range(7):
        terms = {variable: rng.randrange(100) for variable in variables}
        problem.exactly("half", terms, sum(terms.values()) // 2)
    return problem


@pytest.mark.parametrize(("backend", "build"), [("sat", too_many_pigeons), ("ilp", market_split)])
def test_a_busy_child_is_gone_once_its_budget_ends(children, backend, build):
    budget = Budget(60)
    solving = in_background(lambda: solve_problem(build(), backend, budget))
    try:
        truth.wait_until(lambda: children and children[0].cpu_times().user > 0.5, 30)
        assert children[0].status() != psutil.STATUS_ZOMBIE and not solving.done()
    finally:
        budget.cancel()
    assert isinstance(solving.exception(10), OutOfTime)
    # A zombie counts as running, so this also shows that the child was reaped.
    assert len(children) == 1 and not children[0].is_running()


@pytest.mark.parametrize("backend", ["sat", "ilp"])
def test_a_child_is_gone_once_it_has_answered(children, backend):
    assert designer.solve(J=6, L=8, dv=3, n2=3, backend=backend)
    assert children and not any(process.is_running() for process in children)


def test_a_time_limit_ends_the_child_of_a_solve(children):
    result = designer.solve(J=21, L=42, dv=4, n2=14, backend="sat", time_limit=1)
    assert result.status == "unknown"
    assert children and not any(process.is_running() for process in children)


@pytest.mark.parametrize("backend", ["cpsat", "sat", "ilp", "anneal", "auto"])
def test_a_time_limit_during_set_up_gives_unknown(backend):
    result = designer.solve(J=28, L=126, dv=4, n2=0, backend=backend, time_limit=0.05, girth=14)
    assert result.status == "unknown"


@pytest.mark.parametrize("backend", ["sat", "ilp"])
def test_ctrl_c_ends_the_child_too(spawn, backend):
    process = spawn(
        f"solve --J 25 --L 100 --dv 4 --n2 0 --backend {backend} --json --time-limit 600"
    )
    truth.wait_until(lambda: psutil.Process(process.pid).children())
    children = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["status"], err) == (130, "unknown", "")
    assert not any(child.is_running() for child in children)

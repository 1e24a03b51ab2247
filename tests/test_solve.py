import json
import os
import random
import signal
import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import psutil
import pytest
import truth
from test_backends import assert_is_answer

import designer
from designer.models.parameters import Parameters
from designer.models.rules import Rules
from designer.solving import annealing, strategy
from designer.solving.finding import Finding

HARD = "--J 49 --L 392 --dv 4 --n2 0"  # a search that would run to its time limit


def test_every_atlas_row():
    for parameters, status in truth.atlas():
        result = designer.solve(**parameters)
        assert result.status == status, parameters
        assert (result.protograph is not None) == (status == "feasible")


@pytest.mark.parametrize(
    ("J", "L", "dv", "n2", "status"),
    [(28, 49, 4, 21, "feasible"), (40, 64, 5, 20, "feasible"), (19, 57, 4, 0, "feasible"),
     (36, 54, 4, 27, "feasible"), (12, 15, 4, 5, "infeasible")],
)  # fmt: skip
def test_larger_column_weights(J, L, dv, n2, status):
    assert designer.solve(J=J, L=L, dv=dv, n2=n2, time_limit=200).status == status


def test_counting_reason_has_the_numbers():
    # Each plain row takes at most 6 of the 10 F edges, which leaves T and B 46 pairs to place.
    assert (
        "needs 46 pairs of doubled rows, only 45 exist"
        in designer.solve(J=12, L=28, dv=3, n2=10).reason
    )


def test_any_and_largest_n2_follow_the_atlas():
    sizes = {}
    for p, status in truth.atlas():
        if p["J"] <= 10:
            sizes.setdefault((p["J"], p["L"]), []).extend([p["n2"]] * (status == "feasible"))
    for (J, L), feasible in sizes.items():
        largest = designer.solve(J=J, L=L, dv=3, n2="max")
        assert largest.parameters["n2"] == max(feasible, default=None)
        assert not feasible or largest.details["n2_max"]["proved"]
        assert bool(designer.solve(J=J, L=L, dv=3)) == bool(feasible)


def test_largest_n2_says_when_it_is_not_proved():
    result = designer.solve(
        J=6, L=8, dv=3, n2="max", backend="anneal", time_limit=15 if cold() else 2
    )
    assert result.parameters["n2"] == 3 and result.details["n2_max"] == {
        "proved": False,
        "open": [4],
    }


def cold():
    from designer.models.anneal_kernel import anneal_steps

    return not anneal_steps.signatures


@pytest.mark.parametrize(
    ("J", "L", "dv", "n2", "girth"), [(4, 8, 2, 2, 10), (5, 5, 3, 2, 10), (5, 5, 3, 0, 12)]
)
def test_count_finds_every_class(J, L, dv, n2, girth):
    expected = {
        truth.canonical(m)
        for m in truth.regular_matrices(J, L, dv, 2)
        if (m == 2).sum() == n2 and truth.girth_bound(m, girth) == girth
    }
    details = designer.solve(J=J, L=L, dv=dv, n2=n2, girth=girth, count=100).details
    assert sorted(truth.canonical(np.array(m)) for m in details["protographs"]) == sorted(expected)
    assert details["complete"]


def test_count_stops_at_the_number_asked_for():
    found = designer.solve(J=9, L=12, dv=3, n2=4, count=5).details["protographs"]
    graphs = [designer.Protograph(matrix).to_networkx() for matrix in found]
    assert len(graphs) == 5 and not any(nx.is_isomorphic(*pair) for pair in combinations(graphs, 2))


@pytest.mark.parametrize(("J", "n2", "girth"), [(12, 3, 16), (15, 2, 18), (30, 2, 20)])
def test_long_girths_with_double_edges(J, n2, girth):
    assert_is_answer(designer.solve(J=J, dc=4, dv=3, n2=n2, girth=girth, time_limit=200))


@pytest.mark.parametrize("backend", ["auto", "cpsat", "sat", "anneal"])
@pytest.mark.parametrize(("J", "n2", "order"), [(14, 7, 7), (15, 12, 3)])
def test_symmetry_is_present(backend, J, n2, order):
    from designer.models.symmetry import symmetries

    result = designer.solve(J=J, dc=6, dv=3, n2=n2, symmetry=order, backend=backend, time_limit=200)
    matrix = np.asarray(result.protograph)
    assert any(
        sorted(matrix[s.image].T.tolist()) == sorted(matrix.T.tolist())
        for s in symmetries(Parameters(**result.parameters), order)
    )


def test_failure_under_a_symmetry_is_unknown():
    result = designer.solve(J=9, L=12, dv=3, n2=7, symmetry=5, time_limit=20)
    assert result.status == "unknown"
    with pytest.raises(TypeError):
        bool(result)


def test_best_distance_reaches_the_papers_bound():
    result = designer.solve(J=6, L=8, dv=3, n2=6, girth=12, best="distance", effort=0.3)
    assert (
        result.details["distance_bound"]
        == truth.distance_bound(np.asarray(result.protograph))
        >= 174
    )


def test_best_distance_is_not_fooled_by_a_disconnected_protograph():
    """Two all-ones 3×4 blocks score 24·6 = 144, while their codes have distance 24 at most."""
    result = designer.solve(J=6, L=8, dv=3, n2=0, girth=12, best="distance", effort=1)
    assert nx.is_connected(result.protograph.to_networkx())


def test_repeats_and_leaves_global_state_alone(capsys):
    def state():
        return (
            signal.getsignal(signal.SIGINT),
            random.getstate(),
            np.random.get_state()[1].tobytes(),
        )

    before = state()
    runs = [
        designer.solve(J=24, L=48, dv=4, n2=8, seed=seed, threads=2).to_json() for seed in (3, 3, 4)
    ]
    assert runs[0] == runs[1] != runs[2]
    assert state() == before and capsys.readouterr() == ("", "")


def test_a_wrong_matrix_is_never_shown(design, monkeypatch):
    wrong = Finding(designer.Status.FEASIBLE, "anneal", "", truth.protograph("6x8"))
    monkeypatch.setattr(annealing, "plain_attempt", lambda *_: wrong)
    run = design("solve --J 6 --L 8 --dv 3 --n2 3 --backend anneal")
    assert (run.status, run.out) == (4, "")


def test_cross_check_catches_a_false_refutation(design, monkeypatch):
    wrong = Finding(designer.Status.INFEASIBLE, "counting", "")
    monkeypatch.setattr(strategy, "refute_by_counting", lambda *_: wrong)
    assert design("solve --J 9 --L 15 --dv 3 --n2 7").status == 4


def test_cross_check_catches_an_encoding_that_forbids_too_much(design, monkeypatch):
    monkeypatch.setattr(Rules, "capacity", lambda *_: 1)
    monkeypatch.setattr(Rules, "load", lambda self, double, *pair: 1 + (double is not None))
    run = design("solve --J 9 --L 15 --dv 3 --n2 7 --backend anneal")
    assert run.status == 4 and "forbid" in run.err


def test_main_job(design):
    run = design("solve --J 15 --L 30 --dv 3 --n2 12 --lift --effort 0.3 -o code.json")
    assert run.status == 0 and all(f"-{block}-" in run.out for block in "AFBGT")
    with open("code.json") as file:
        saved = json.load(file)
    assert saved["cross_check"]["satisfies_encoding"] and saved["code"]["girth"] == 14
    assert truth.girth(designer.read("code.json")) == 14
    with open("printed.txt", "w") as file:
        file.write(run.out)
    assert designer.read("printed.txt") == designer.read("code.json")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--J 15 --L 31 --dv 3", "L = 30 with dc = 6 or L = 35 with dc = 7"),
        ("--J 15 --L 30 --dc 7 --dv 3", "J·dc = 105 but L·dv = 90"),
        ("--J 1000000 --dc 6 --dv 3", "between 1 and 400"),
        ("--J 0 --dc 6 --dv 3", "J must be"),
        ("--J 6 --dc 4 --dv 3 --n2 -1", "n2 must be"),
        ("--J 6 --dv 3", "give L or dc"),
        ("--J 6 --dc 4 --dv 3 --girth 13", "even"),
        ("--J 6 --dc 4 --dv 3 --time-limit nan", "positive"),
        ("--J 6 --dc 4 --dv 3 --backend gurobi", "one of"),
        ("--J 6 --dc 4 --dv 3 -o out.alist", "lift it first"),
        (f"{HARD} -o missing/out.json", "cannot write"),
        (f"{HARD} --plot out.gif", "extension"),
    ],
)
def test_bad_input(design, words, message):
    run = design(f"solve {words}")
    assert run.status == 2 and message in run.err and not run.out


@pytest.mark.parametrize("backend", ["cpsat", "sat", "ilp", "anneal", "auto"])
def test_time_limit_gives_unknown_and_leaves_no_child(backend):
    before = set(psutil.Process().children())
    result = designer.solve(J=28, L=126, dv=4, n2=0, backend=backend, time_limit=0.05, girth=14)
    assert result.status == "unknown" and set(psutil.Process().children()) <= before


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


def test_help_loads_nothing_heavy_and_a_users_models_file_is_harmless(tmp_path):
    (tmp_path / "models.py").write_text("raise SystemExit('imported')")
    program = (
        "import sys, designer, designer.cli.main as m; m.run(['--help']);"
        "assert not {'numpy', 'numba', 'ortools', 'scipy', 'rich'} & set(sys.modules);"
        "assert designer.solve(J=6, L=8, dv=3, backend='sat')"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, env=os.environ)

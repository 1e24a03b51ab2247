import json
import subprocess
import sys

import numpy as np
import pytest
import truth
from ortools.linear_solver.python import model_builder
from pysat.formula import CNF
from pysat.solvers import Glucose4

import designer
from designer.certificates.evidence import digest
from designer.claims import published
from designer.models.counting import CountingSystem
from designer.models.parameters import Parameters
from designer.solvers.farkas import refutes

COUNTING = {"J": 12, "L": 28, "dv": 3, "n2": 10}
DRAT = {"J": 5, "L": 10, "dv": 3, "n2": 5, "girth": 12}
LAZY = {"J": 4, "L": 4, "dv": 3, "n2": 0, "girth": 16}


def test_the_paper_agrees_but_for_its_errata(design):
    run = design("verify --max-J 16 --json")
    claims = {claim["name"]: claim for claim in json.loads(run.out)["claims"]}
    assert (
        run.status == 0
        and len(claims) == 12
        and all(c["agrees"] and c["rows"] for c in claims.values())
    )
    assert {name for name, c in claims.items() if any(r["erratum"] for r in c["rows"])} == {
        "inequality1",
        "table2",
    }
    (row,) = claims["inequality1"]["rows"]
    matrix = np.array([list(map(int, line)) for line in row["solver"].split(": ")[1].split(" / ")])
    assert matrix.shape == (6, 14) and truth.girth_bound(matrix, 12) == 12


@pytest.mark.parametrize(
    ("claim", "table", "key", "planted"),
    [
        ("table3", "TABLE_III", 12, [(20, 5), (24, 6), (28, 7)]),
        ("table3", "TABLE_III", 12, [(20, 5)]),
        ("table3", "TABLE_III", 11, [(23, 6)]),
        ("table1", "TABLE_I", 14, ["T(3,3,1) S"]),
        ("matrices", "PATTERN_MATRICES", 10, [[[2, 1], [0, 2]]]),
    ],
)
def test_a_planted_entry_fails(design, monkeypatch, claim, table, key, planted):
    monkeypatch.setitem(getattr(published, table), key, planted)
    run = design(f"verify {claim} --max-J 12")
    assert run.status == 1 and "DISAGREES" in run.out


def test_a_cut_off_run_is_undecided(design):
    assert design("verify theorem4 --max-J 100 --time-limit 0.2").status == 3


def test_every_infeasible_atlas_row_gets_a_certificate(tmp_path):
    for parameters, status in truth.atlas():
        if status == "infeasible":
            assert designer.solve(**parameters, proof=tmp_path).details["proof"]
            (row,) = designer.verify(proof=tmp_path).claims[0].rows
            assert row.agrees and f"n2 = {parameters['n2']}," in row.case


@pytest.mark.parametrize("parameters", [COUNTING, DRAT, LAZY, {"J": 6, "L": 12, "dv": 3}])
def test_recheck_needs_no_solver(tmp_path, parameters):
    designer.solve(**parameters, proof=tmp_path)
    program = (
        "import sys; sys.modules.update(ortools=None, pysat=None); import designer;"
        "assert designer.verify(proof='.').agrees"
    )
    subprocess.run([sys.executable, "-P", "-c", program], cwd=tmp_path, check=True)


def forge(folder, change):
    """Alter a certificate and renew its digests, so that only the mathematics can object."""
    index = json.loads((folder / "certificate.json").read_text())
    del index["sha256"]
    change(index)
    for case in index["cases"]:
        if case["kind"] == "drat":
            case["proof_sha256"] = digest((folder / f"n2-{case['n2']}.drat").read_text())
    (folder / "certificate.json").write_text(json.dumps(index | {"sha256": digest(index)}))


@pytest.mark.parametrize(
    ("parameters", "change"),
    [
        (COUNTING, lambda index, _: index["parameters"].update(L=24, dc=6)),
        (COUNTING, lambda index, _: index["parameters"].update(n2=None)),
        (COUNTING, lambda index, _: index["cases"][0].update(refutation={"multipliers": []})),
        (COUNTING, lambda index, _: index["cases"].clear()),
        (DRAT, lambda index, _: index["parameters"].update(girth=10)),
        (DRAT, lambda _, folder: (folder / "n2-5.drat").write_text("0\n")),
        (DRAT, lambda _, folder: (folder / "n2-5.drat").write_text("nonsense\n")),
        (DRAT, lambda _, folder: (folder / "n2-5.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")),
        (LAZY, lambda index, _: index["cases"][0]["excluded"][0].__delitem__(slice(2, None))),
    ],
)
def test_forgeries_are_rejected(tmp_path, parameters, change):
    designer.solve(**parameters, proof=tmp_path)
    forge(tmp_path, lambda index: None)
    assert designer.verify(proof=tmp_path).agrees
    forge(tmp_path, lambda index: change(index, tmp_path))
    assert designer.verify(proof=tmp_path).agrees is False


@pytest.mark.parametrize("name", ["certificate.json", "n2-5.cnf", "n2-5.drat"])
def test_a_file_cut_short_exits_1(design, tmp_path, name):
    assert design("solve --J 5 --L 10 --dv 3 --n2 5 --girth 12 --proof proof").status == 1
    path = tmp_path / "proof" / name
    path.write_bytes(path.read_bytes()[:-9])
    assert design("verify --proof proof").status == 1


def test_no_multipliers_refute_a_feasible_system():
    problem, rng = CountingSystem(Parameters(12, 24, 3, 6, 10)).problem, np.random.default_rng(0)
    for _ in range(3000):
        multipliers = rng.integers(-4, 5, len(problem.linears)) * (
            rng.random(len(problem.linears)) < 0.25
        )
        assert not refutes(problem, {"multipliers": multipliers.tolist()})


@pytest.mark.parametrize("encoding", ["columns", "cells"])
@pytest.mark.parametrize(("n2", "exists"), [(3, True), (4, False), (9, False)])
def test_outside_solvers_read_exported_models(tmp_path, encoding, n2, exists):
    for suffix in ("cnf", "lp", "mps"):
        designer.export_model(
            tmp_path / f"model.{suffix}", J=6, L=8, dv=3, n2=n2, encoding=encoding
        )
    with Glucose4(bootstrap_with=CNF(from_file=str(tmp_path / "model.cnf"))) as solver:
        assert solver.solve() == exists
    model = model_builder.Model()
    assert model.import_from_mps_file(str(tmp_path / "model.mps"))
    assert model_builder.Solver("sat").solve(model).name == ("OPTIMAL" if exists else "INFEASIBLE")
    assert "Subject to" in (tmp_path / "model.lp").read_text()

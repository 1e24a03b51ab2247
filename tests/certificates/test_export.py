import pytest
from ortools.linear_solver.python import model_builder
from pysat.formula import CNF
from pysat.solvers import Glucose4

import designer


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


@pytest.mark.parametrize("encoding", ["columns", "cells"])
@pytest.mark.parametrize("connected", [False, True])
def test_an_exported_model_can_ask_for_a_connected_protograph(tmp_path, encoding, connected):
    path = tmp_path / "model.cnf"
    designer.export_model(path, J=4, L=4, dv=2, n2=1, encoding=encoding, connected=connected)
    assert ("connected = True" in path.read_text()) == connected
    with Glucose4(bootstrap_with=CNF(from_file=str(path))) as solver:
        assert solver.solve() != connected

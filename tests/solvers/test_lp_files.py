"""GLPK and CBC read what we export, and reach the same verdict."""

import shutil
import subprocess

import pytest

import designer

# How each is run, and what it prints of a feasible and of an infeasible model
SOLVERS = {
    "glpsol lp": ("glpsol --lp {}", "INTEGER OPTIMAL SOLUTION FOUND", "FEASIBLE SOLUTION"),
    "glpsol mps": ("glpsol --mps {}", "INTEGER OPTIMAL SOLUTION FOUND", "FEASIBLE SOLUTION"),
    "glpsol free mps": (
        "glpsol --freemps {}",
        "INTEGER OPTIMAL SOLUTION FOUND",
        "FEASIBLE SOLUTION",
    ),
    "cbc lp": ("cbc {} solve", "Optimal solution found", "infeasible"),
    "cbc mps": ("cbc {} solve", "Optimal solution found", "infeasible"),
}
INSTANCES = [
    {"J": 4, "L": 4, "dv": 2, "n2": 1},
    {"J": 4, "L": 4, "dv": 2, "n2": 1, "connected": True},
    {"J": 4, "L": 4, "dv": 3, "n2": 1, "girth": 10},
    {"J": 6, "L": 8, "dv": 3, "n2": 3},
    {"J": 6, "L": 8, "dv": 3, "n2": 9},
    {"J": 3, "L": 6, "dv": 3, "n2": 0},
    {"column_degrees": "2,2,3,3", "row_degrees": "5,5", "girth": 10},
    {"column_degrees": "2,2,3,3", "row_degrees": "5,5", "girth": 12},
]


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("instance", INSTANCES, ids=range(len(INSTANCES)))
@pytest.mark.parametrize("encoding", [None, "cells"])
def test_outside_solvers_agree(tmp_path, name, instance, encoding):
    command, feasible, infeasible = SOLVERS[name]
    if not shutil.which(command.split()[0]):
        pytest.skip("needs Debian's glpk-utils and coinor-cbc")
    path = tmp_path / f"model.{name.split()[-1]}"
    designer.export_model(path, **instance, encoding=encoding)
    words = [word.format(path) for word in command.split()]
    printed = subprocess.run(words, capture_output=True, text=True, check=True, timeout=60).stdout
    assert "warning" not in printed.lower()
    assert (feasible if designer.solve(**instance) else infeasible) in printed

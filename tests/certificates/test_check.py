import json
import subprocess
import sys

import pytest
import truth

import designer
from designer.certificates.evidence import digest

COUNTING = {"J": 12, "L": 28, "dv": 3, "n2": 10}
DRAT = {"J": 5, "L": 10, "dv": 3, "n2": 5, "girth": 12}
LAZY = {"J": 4, "L": 4, "dv": 3, "n2": 0, "girth": 16}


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

import json

import pytest

import designer
from designer.certificates.check import check_certificate
from designer.certificates.evidence import digest, statement
from designer.certificates.formulas import VERSIONS
from designer.models.irregular import IrregularParameters
from designer.solvers.budget import Budget

_ = None
# kind of evidence, the instance, and a change that makes it feasible
CASES = [
    ("counting", {"column_degrees": "2,2,3,3", "row_degrees": "5,5"}, {"girth": 10}),
    (
        "pattern",
        {"column_degrees": "3,2,1", "row_degrees": "4,2", "girth": 12,
         "fixed": [[2, 1, _], [1, 1, _]]},
        {"girth": 10},
    ),
    (
        "drat",
        {"column_degrees": "3,2,1", "row_degrees": "4,2", "girth": 12,
         "fixed": [[2, _, 1], [_, _, _]]},
        {"girth": 10},
    ),
    ("drat", {"column_degrees": "3,2,2,3", "row_degrees": "3,2,2,3", "girth": 20}, {"girth": 12}),
]  # fmt: skip


@pytest.mark.parametrize(("kind", "instance", "change"), CASES)
def test_a_certificate_passes_for_its_own_parameters_only(tmp_path, kind, instance, change):
    assert designer.solve(**instance, proof=tmp_path, threads=1).details["proof"]
    assert [row[1:] for row in check_certificate(tmp_path, Budget())] == [(kind, None)]
    assert designer.solve(**instance | change, threads=1).status == "feasible"
    index = json.loads((tmp_path / "certificate.json").read_text())
    del index["sha256"]
    index["parameters"] |= change
    (tmp_path / "certificate.json").write_text(json.dumps(index | {"sha256": digest(index)}))
    assert check_certificate(tmp_path, Budget())[0][2] is not None


def test_a_certificate_names_no_file_to_read(tmp_path):
    designer.solve(**CASES[0][1], proof=tmp_path)
    index = json.loads((tmp_path / "certificate.json").read_text())
    del index["sha256"]
    index["parameters"]["fixed"] = "f.txt"
    (tmp_path / "certificate.json").write_text(json.dumps(index | {"sha256": digest(index)}))
    assert check_certificate(tmp_path, Budget())[0][1] == "unreadable"


def test_version_1_never_changes_for_given_degrees():
    """Never renew this digest: add a version instead."""
    formulas, built = VERSIONS[1], []
    corner = [[2, 0, _, _, _], [_, 1, _, _, _], [_] * 5, [_] * 5]
    for girth in (6, 8, 10, 12, 14, 16):
        for fixed, n2, connected in ((None, None, False), (corner, 2, True), (corner, 4, False)):
            p = IrregularParameters.checked(
                column_degrees="4,3,3,2,3", row_degrees="5,4,3,3", fixed=fixed, n2=n2, girth=girth,
                connected=connected,
            )  # fmt: skip
            count = formulas.counting(p, "counting")
            built.append(count and statement(count))
            built.append(formulas.dimacs(formulas.encoding(p, "cells", Budget()).problem))
    assert digest(built)[:16] == "c566479b35d26f22"

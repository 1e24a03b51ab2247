"""Recheck a certificate. Nothing here imports a solver."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.files import read_bytes
from ..formats.json_forms import check_format
from ..formats.text import Source, decode, parse_json
from ..models.checker import shortest_inevitable_cycle
from ..models.counting import simple_shortage
from ..models.encodings.catalogue import encode, fits
from ..models.encodings.cells import CellEncoding
from ..models.errors import InputError
from ..models.parameters import Parameters
from ..solvers.budget import Budget
from ..solvers.cnf import Cnf
from ..solvers.farkas import refutes
from .evidence import (
    COUNTING_KINDS,
    ENCODINGS,
    INDEX_FILE,
    counting_problem,
    digest,
    file_names,
    statement,
)


def check_certificate(folder: Path, budget: Budget) -> list[tuple[str, str, str | None]]:
    """For each case: the parameters that it refutes, its kind, and its fault if it has one."""

    def text_of(name: str) -> str:
        return decode(read_bytes(folder / name), Source(name))

    try:
        index = parse_json(text_of(INDEX_FILE), Source(INDEX_FILE))
        if not isinstance(index, dict) or not isinstance(stated := index.get("parameters"), dict):
            raise InputError("it states no parameters")
        check_format(index)
        if index.pop("sha256", None) != digest(index):
            raise InputError(f"{INDEX_FILE} was changed after it was written")
        sizes = {key: stated.get(key) for key in ("J", "L", "dv", "dc", "girth")}
        parameters = Parameters.checked(**sizes, n2=stated.get("n2") or 0)
        values = list(parameters.possible_n2()) if stated.get("n2") is None else [parameters.n2]
        cases = index.get("cases")
        if (
            not isinstance(cases, list)
            or [isinstance(c, dict) and c.get("n2") for c in cases] != values
        ):
            raise InputError(f"its cases must be n2 = {values}")
        if not all(isinstance(case, dict) for case in cases):
            raise InputError("a case is not an object")
        rows = []
        for n2, case in zip(values, cases, strict=True):
            own = parameters.with_n2(n2)
            name = ", ".join(f"{key} = {value}" for key, value in own.to_json().items())
            rows.append((name, str(case.get("kind")), fault_in_case(own, case, text_of, budget)))
        return rows
    except InputError as error:
        return [(str(folder), "unreadable", str(error))]


def fault_in_case(
    parameters: Parameters, case: dict[str, Any], text_of: Callable[[str], str], budget: Budget
) -> str | None:
    if case.get("kind") in COUNTING_KINDS:
        problem = counting_problem(parameters, case["kind"])
        if problem is None or any(case.get(key) != own for key, own in statement(problem).items()):
            return "its constraints are not those of the stated parameters"
        return None if refutes(problem, case.get("refutation")) else "its multipliers prove nothing"
    name = case.get("encoding")
    if case.get("kind") != "drat" or name not in ENCODINGS:
        return "its kind of evidence is unknown"
    if simple_shortage(parameters) or not fits(parameters, name):
        return "the stated parameters have no such model"
    encoding = encode(parameters, name, budget)
    if not isinstance(case.get("excluded"), list):
        return "its list of excluded patterns is missing"
    for clause in case["excluded"]:
        if not isinstance(encoding, CellEncoding) or not _forbids_a_pattern(encoding, clause):
            return "it excludes cells that hold no forbidden pattern"
        encoding.problem.clause("excluded", clause)
    formula, proof = map(text_of, file_names(parameters.n2))
    if formula != Cnf(encoding.problem).to_dimacs():
        return "its formula is not that of the stated parameters"
    if digest(proof) != case.get("proof_sha256"):
        return "its proof was changed or cut short"
    return _fault_in_proof(formula, proof)


def _forbids_a_pattern(encoding: CellEncoding, clause: Any) -> bool:
    p = encoding.parameters
    meaning = {
        -v: (cell, w) for cell, weights in encoding.cells.items() for w, v in weights.items()
    }
    if not isinstance(clause, list) or not all(type(x) is int and x in meaning for x in clause):
        return False
    matrix = np.zeros((p.J, p.L), np.int64)
    for cell, weight in map(meaning.__getitem__, clause):
        matrix[cell] = weight
    return shortest_inevitable_cycle(matrix, below=p.girth) is not None


def _fault_in_proof(formula: str, proof: str) -> str | None:
    import dratify

    try:
        result = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    except ValueError as error:
        return f"its proof is not DRAT: {error}"
    return None if result.ok and result.reached_empty else "its proof does not refute the formula"

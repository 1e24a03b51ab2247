"""Recheck a certificate. No solver runs.

A certificate's own copy of a formula is never believed. The formula is rebuilt from the stated
parameters, in the version that the case names, and the evidence has to refute that. Each function
gives the fault that it found in words, or None once every check has passed.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.files import read_bytes
from ..formats.text import Source, decode
from ..models.checker import shortest_inevitable_cycle
from ..models.encodings.grid import CellGrid
from ..models.errors import InputError
from ..models.irregular import AnyParameters, IrregularParameters
from ..solvers.budget import Budget
from ..solvers.farkas import refutes
from .drat import fault_in_proof
from .evidence import INDEX_FILE, digest, file_names, in_words, statement
from .formulas import COUNTING_KINDS, ENCODINGS, UNSTATED_VERSION, VERSIONS, Formulas
from .index import Case, cases_of, read_document
from .lifts import check_lift_cases, is_about_lifts

TextOf = Callable[[str], str]  # a file's name -> its text


def check_certificate(folder: Path, budget: Budget) -> list[tuple[str, str, str | None]]:
    """For each case: the parameters that it refutes, its kind, and its fault if it has one."""

    def text_of(name: str) -> str:
        return decode(read_bytes(folder / name), Source(name))

    try:
        rows, index = [], read_document(text_of(INDEX_FILE))
        if is_about_lifts(index):
            return check_lift_cases(index, text_of, budget)
        for parameters, case in cases_of(index):
            fault = fault_in_case(parameters, case, text_of, budget)
            rows.append((in_words(parameters), str(case.get("kind")), fault))
        return rows
    except InputError as error:
        return [(str(folder), "unreadable", str(error))]


def fault_in_case(
    parameters: AnyParameters, case: Case, text_of: TextOf, budget: Budget
) -> str | None:
    version = case.get("formula_version", UNSTATED_VERSION)
    if type(version) is not int or version not in VERSIONS:
        return (
            f"it is for formula version {version!r}, and this release can check only version "
            f"{' or '.join(map(str, VERSIONS))}; a later release may know it"
        )
    if case.get("kind") in COUNTING_KINDS:
        return _fault_in_counting(VERSIONS[version], parameters, case)
    if case.get("kind") == "hub counting":
        return _fault_in_hub_counting(VERSIONS[version], parameters, case, budget)
    if case.get("kind") == "drat" and case.get("encoding") in ENCODINGS:
        return _fault_in_search(VERSIONS[version], parameters, case, text_of, budget)
    if case.get("kind") == "pattern":
        return _fault_in_pattern(parameters, case)
    return "its kind of evidence is unknown"


def _fault_in_pattern(parameters: AnyParameters, case: Case) -> str | None:
    """The case lists cells, whose fixed entries alone must force a short cycle."""
    if not isinstance(parameters, IrregularParameters):
        return "the stated parameters have no fixed entries"
    fixed, cells = parameters.given.clip(0), case.get("cells")
    filled = np.argwhere(fixed).tolist()
    if not isinstance(cells, list) or not all(cell in filled for cell in cells):
        return "its cells are not among the fixed edges"
    matrix = np.zeros_like(fixed)
    for row, column in filled:
        if [row, column] in cells:
            matrix[row, column] = fixed[row, column]
    if shortest_inevitable_cycle(matrix, below=parameters.girth) is None:
        return "its cells hold no forbidden pattern"
    return None


def _fault_in_counting(formulas: Formulas, parameters: AnyParameters, case: Case) -> str | None:
    problem = formulas.counting(parameters, case["kind"])
    if problem is None or any(case.get(key) != own for key, own in statement(problem).items()):
        return "its constraints are not those of the stated parameters"
    if not refutes(problem, case.get("refutation")):
        return "its multipliers prove nothing"
    return None


def _fault_in_hub_counting(
    formulas: Formulas, parameters: AnyParameters, case: Case, budget: Budget
) -> str | None:
    counts, trees = formulas.hub_counts(parameters), case.get("refutations")
    if counts is None or case.get("loads") != [list(loads) for loads in counts]:
        return "its loads are not those of the stated parameters"
    if not isinstance(trees, list) or len(trees) != len(counts):
        return "it needs one refutation for each list of loads"
    for build, tree in zip(counts.values(), trees, strict=True):
        budget.check()
        if not refutes(build(), tree):
            return "its multipliers prove nothing"
    return None


def _fault_in_search(
    formulas: Formulas, parameters: AnyParameters, case: Case, text_of: TextOf, budget: Budget
) -> str | None:
    encoding = formulas.encoding(parameters, case["encoding"], budget)
    if encoding is None:
        return "the stated parameters have no such model"
    if not isinstance(case.get("excluded"), list):
        return "its list of excluded patterns is missing"
    for clause in case["excluded"]:
        budget.check()
        if not isinstance(encoding, CellGrid) or not _forbids_a_pattern(encoding, clause):
            return "it excludes cells that hold no forbidden pattern"
        encoding.problem.clause("excluded", clause)
    formula, proof = map(text_of, file_names(parameters.n2))
    if formula != formulas.dimacs(encoding.problem):
        return "its formula is not that of the stated parameters"
    if digest(proof) != case.get("proof_sha256"):
        return "its proof was changed or cut short"
    return fault_in_proof(formula, proof)


def _forbids_a_pattern(encoding: CellGrid, clause: Any) -> bool:
    """Whether the clause says only "not all of these entries", of entries that force a short cycle.

    Every protograph of the stated girth obeys such a clause, in any order of its lines.
    """
    p = encoding.parameters
    # The literal "this cell doesn't have this weight" -> the cell and the weight
    denied = {-v: (cell, w) for cell, weights in encoding.cells.items() for w, v in weights.items()}
    if not isinstance(clause, list) or not all(type(x) is int and x in denied for x in clause):
        return False
    matrix = np.zeros((p.J, p.L), np.int64)
    for literal in clause:
        cell, weight = denied[literal]
        matrix[cell] = weight
    return shortest_inevitable_cycle(matrix, below=p.girth) is not None

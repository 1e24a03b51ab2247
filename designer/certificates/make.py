"""Save evidence that a parameter set has no protograph.

Each value of n2 is a case, and with degrees "any n2" is one case. Counting is tried first, as its
evidence is a few multipliers that can be checked by hand, and then a pattern among the fixed
entries. Otherwise CaDiCaL refutes an encoding and its proof is kept. Above girth 16, CP-SAT first
collects the long patterns that the refutation needs, as "excluded" clauses.
"""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from ..findings.result import FORMAT
from ..formats.files import write_atomically
from ..formats.text import dump_json
from ..models.checker import shortest_inevitable_cycle
from ..models.errors import CheckFailed
from ..models.irregular import AnyParameters, IrregularParameters
from ..models.lazy_constraints import solve_encoding
from ..models.parameters import Parameters
from ..models.rules import LARGEST_EXACT_GIRTH
from ..running.provenance import made_by
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.farkas import find_refutation
from ..solvers.problem import Problem, Settings, Status
from .check import fault_in_case
from .evidence import INDEX_FILE, digest, file_names, statement
from .formulas import COUNTING_KINDS, CURRENT_VERSION, ENCODINGS, VERSIONS, Formulas
from .index import Case

Files = dict[str, str]


def save_certificate(parameters: AnyParameters, any_n2: bool, folder: Path, budget: Budget) -> bool:
    """Every case is rechecked before anything is written. False if the model is too large."""
    formulas = VERSIONS[CURRENT_VERSION]
    cases = []
    files: Files = {}
    values: Sequence[int | None] = [parameters.n2]
    if any_n2:
        values = parameters.possible_n2() if isinstance(parameters, Parameters) else [None]
    for n2 in values:
        own = parameters.with_n2(n2)
        found = _by_counting(formulas, own, budget) or _by_pattern(own)
        found = found or _by_hub_counting(formulas, own, budget) or _by_drat(formulas, own, budget)
        if found is None:
            return False
        evidence, own_files = found
        case = {"n2": n2, "formula_version": CURRENT_VERSION, **evidence}
        if fault := fault_in_case(own, case, own_files.__getitem__, budget):
            raise CheckFailed(f"a new certificate fails its own check: {fault}")
        cases.append(case)
        files |= own_files
    stated = parameters.to_json() | ({"n2": None} if any_n2 else {})
    made = made_by("solve", stated)
    index = {"format": FORMAT, "parameters": stated, "cases": cases, "made_by": made}
    budget.check()
    # The index goes last, so that it never names a file that is missing.
    for name, text in {
        **files,
        INDEX_FILE: dump_json(index | {"sha256": digest(index)}) + "\n",
    }.items():
        write_atomically(folder / name, text)
    return True


def _by_counting(
    formulas: Formulas, parameters: AnyParameters, budget: Budget
) -> tuple[Case, Files] | None:
    for kind in COUNTING_KINDS:
        problem = formulas.counting(parameters, kind)
        if problem is not None and (tree := _refutation(problem, budget)):
            return {"kind": kind, **statement(problem), "refutation": tree}, {}
    return None


def _by_hub_counting(
    formulas: Formulas, parameters: AnyParameters, budget: Budget
) -> tuple[Case, Files] | None:
    if (counts := formulas.hub_counts(parameters)) is None:
        return None
    trees = []
    for build in counts.values():
        if (tree := _refutation(build(), budget)) is None:
            return None
        trees.append(tree)
    return {"kind": "hub counting", "loads": list(map(list, counts)), "refutations": trees}, {}


def _refutation(problem: Problem, budget: Budget) -> dict[str, Any] | None:
    if solve_problem(problem, "cpsat", budget, Settings(work=2)).status is not Status.INFEASIBLE:
        return None
    return find_refutation(problem, budget)


def _by_pattern(parameters: AnyParameters) -> tuple[Case, Files] | None:
    if not isinstance(parameters, IrregularParameters) or parameters.fixed is None:
        return None
    witness = shortest_inevitable_cycle(parameters.given.clip(0), below=parameters.girth)
    if witness is None:
        return None
    return {"kind": "pattern", "cells": [list(cell) for cell in sorted(set(witness.edges))]}, {}


def _by_drat(
    formulas: Formulas, parameters: AnyParameters, budget: Budget
) -> tuple[Case, Files] | None:
    # Only the cells model has "excluded" clauses that the checker can read as patterns.
    names = ENCODINGS if parameters.girth <= LARGEST_EXACT_GIRTH else ("cells",)
    encodings = [e for name in names if (e := formulas.encoding(parameters, name, budget))]
    if encodings and parameters.girth > LARGEST_EXACT_GIRTH:
        solve_encoding(encodings[0], "cpsat", Settings(relaxation=False))
    for doubling in count() if encodings else []:
        for encoding in encodings:
            settings = Settings(work=2.0**doubling, proof=True)
            outcome = solve_problem(encoding.problem, "sat", budget, settings)
            if outcome.status is Status.FEASIBLE:
                raise CheckFailed(f"CaDiCaL satisfies the model of {parameters}, which was refuted")
            if outcome.proof is not None:
                excluded = [
                    list(c.literals) for c in encoding.problem.clauses if c.rule == "excluded"
                ]
                case: Case = {"kind": "drat", "encoding": encoding.name}
                case |= {"excluded": excluded, "proof_sha256": digest(outcome.proof)}
                texts = formulas.dimacs(encoding.problem), outcome.proof
                return case, dict(zip(file_names(parameters.n2), texts, strict=True))
    return None

"""Save evidence that a parameter set has no protograph."""

from itertools import count
from pathlib import Path
from typing import Any

from ..formats.files import write_atomically
from ..formats.text import dump_json
from ..lazy_constraints import solve_encoding
from ..models.encodings.catalogue import MAX_CLAUSES, encode, fits
from ..models.errors import CheckFailed
from ..models.parameters import Parameters
from ..result import FORMAT
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.cnf import Cnf, estimated_clauses
from ..solvers.farkas import find_refutation
from ..solvers.problem import Settings, Status
from .check import fault_in_case
from .evidence import (
    COUNTING_KINDS,
    ENCODINGS,
    INDEX_FILE,
    counting_problem,
    digest,
    file_names,
    statement,
)

Files = dict[str, str]


def save_certificate(parameters: Parameters, any_n2: bool, folder: Path, budget: Budget) -> bool:
    """Every case is rechecked before anything is written. False if the model is too large."""
    cases = []
    files: Files = {}
    for n2 in parameters.possible_n2() if any_n2 else [parameters.n2]:
        case = parameters.with_n2(n2)
        evidence = _by_counting(case, budget) or _by_drat(case, budget)
        if evidence is None:
            return False
        if fault := fault_in_case(case, evidence[0], evidence[1].__getitem__, budget):
            raise CheckFailed(f"a new certificate fails its own check: {fault}")
        cases.append(evidence[0])
        files |= evidence[1]
    stated = parameters.to_json() | ({"n2": None} if any_n2 else {})
    index = {"format": FORMAT, "parameters": stated, "cases": cases}
    budget.check()
    # The index goes last, so that it never names a file that is missing.
    for name, text in {
        **files,
        INDEX_FILE: dump_json(index | {"sha256": digest(index)}) + "\n",
    }.items():
        write_atomically(folder / name, text)
    return True


def _by_counting(parameters: Parameters, budget: Budget) -> tuple[dict[str, Any], Files] | None:
    for kind in COUNTING_KINDS:
        problem = counting_problem(parameters, kind)
        if (
            problem is not None
            and solve_problem(problem, "cpsat", budget, Settings(work=2)).status
            is Status.INFEASIBLE
            and (tree := find_refutation(problem, budget))
        ):
            return {"n2": parameters.n2, "kind": kind, **statement(problem), "refutation": tree}, {}
    return None


def _by_drat(parameters: Parameters, budget: Budget) -> tuple[dict[str, Any], Files] | None:
    names = ENCODINGS if parameters.girth <= 14 else ENCODINGS[:1]
    encodings = [encode(parameters, n, budget) for n in names if fits(parameters, n)]
    encodings = [e for e in encodings if estimated_clauses(e.problem) <= MAX_CLAUSES]
    if encodings and parameters.girth > 14:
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
                case = {"n2": parameters.n2, "kind": "drat", "encoding": encoding.name}
                case |= {"excluded": excluded, "proof_sha256": digest(outcome.proof)}
                texts = Cnf(encoding.problem).to_dimacs(), outcome.proof
                return case, dict(zip(file_names(parameters.n2), texts, strict=True))
    return None

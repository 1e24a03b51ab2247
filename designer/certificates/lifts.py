"""Make and recheck certificates that a protograph can't be lifted to a girth at some sizes.

Each z is a case. A small one fails by counting, which the checker does again, and the others have
CaDiCaL's refutation of the formula in lift_formula.py, which the checker rebuilds.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..findings.result import FORMAT
from ..formats.files import write_atomically
from ..formats.text import dump_json
from ..models.errors import CheckFailed, InputError, whole_number
from ..models.parameters import checked_girth
from ..models.protograph import Protograph
from ..running.provenance import made_by
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.cnf import Cnf
from ..solvers.problem import Settings, Status
from .drat import fault_in_proof
from .evidence import INDEX_FILE, digest
from .index import Case
from .lift_formula import VERSION, TooLarge, copies_needed, lift_formula

_SAT_WORK_PER_EFFORT = 0.25  # checking a proof takes several times as long as finding it


def is_about_lifts(index: dict[str, Any]) -> bool:
    return "protograph" in index["parameters"]


def _file_names(z: int) -> tuple[str, str]:
    return f"z-{z}.cnf", f"z-{z}.drat"


def save_lift_certificate(
    protograph: Protograph, girth: int, sizes: Sequence[int], folder: Path, effort: float,
    covered: list[int], budget: Budget,
) -> None:  # fmt: skip
    """For the `sizes` in turn, while SAT can refute each within `effort`.

    Each case is rechecked and saved before it joins `covered`, so it can be cut off at any point.
    """
    stated = {"protograph": protograph.tolist(), "girth": girth}
    needed = copies_needed(protograph, girth, budget)
    counted = [z for z in sizes if z < needed]
    cases: list[Case] = []

    def add(case: Case, files: dict[str, str]) -> None:
        if fault := _fault_in_case(protograph, girth, case, files.__getitem__, budget):
            raise CheckFailed(f"a new certificate fails its own check: {fault}")
        budget.check()
        cases.append(case)
        index = {"format": FORMAT, "parameters": stated, "cases": cases}
        index["made_by"] = made_by("lift", {"girth": girth})
        # The index goes last, so that it never names a file that is missing.
        files[INDEX_FILE] = dump_json(index | {"sha256": digest(index)}) + "\n"
        for name, text in files.items():
            write_atomically(folder / name, text)

    if counted:
        add({"kind": "counting", "z": counted[-1]}, {})
        covered += counted
    with suppress(TooLarge):
        for z in sizes[len(counted) :]:
            problem = lift_formula(protograph, girth, z, budget)
            settings = Settings(work=min(_SAT_WORK_PER_EFFORT * effort, 1e4), proof=True)
            outcome = solve_problem(problem, "sat", budget, settings)
            if outcome.status is Status.FEASIBLE:
                raise CheckFailed(f"CaDiCaL finds a lift at z = {z}, which was refuted")
            if outcome.proof is None:
                return
            case = {"kind": "drat", "z": z, "formula_version": VERSION}
            texts = Cnf(problem).to_dimacs(), outcome.proof
            add(
                case | {"proof_sha256": digest(outcome.proof)},
                dict(zip(_file_names(z), texts, strict=True)),
            )
            covered.append(z)


def check_lift_cases(
    index: dict[str, Any], text_of: Callable[[str], str], budget: Budget
) -> list[tuple[str, str, str | None]]:
    """For each case: what it refutes, its kind, and its fault if it has one."""
    stated = index["parameters"]
    if set(stated) != {"protograph", "girth"} or not index["cases"]:
        raise InputError("it must state a protograph, a girth and some cases, and nothing else")
    protograph, girth = Protograph(stated["protograph"]), checked_girth(stated["girth"], least=4)
    matrix = "; ".join(" ".join(map(str, row)) for row in protograph.tolist())
    rows = []
    for case in index["cases"]:
        z, kind = whole_number("z", case.get("z"), 1, 2**62), str(case.get("kind"))
        sizes = f"z ≤ {z}" if kind == "counting" else f"z = {z}"
        fault = _fault_in_case(protograph, girth, case, text_of, budget)
        rows.append((f"a lift of [{matrix}] with girth {girth} and {sizes}", kind, fault))
    return rows


def _fault_in_case(
    protograph: Protograph, girth: int, case: Case, text_of: Callable[[str], str], budget: Budget
) -> str | None:
    if case.get("kind") == "counting":
        if case["z"] >= copies_needed(protograph, girth, budget):
            return "that z gives enough copies of every node"
        return None
    if case.get("kind") != "drat":
        return "its kind of evidence is unknown"
    if case.get("formula_version") != VERSION:
        return f"this release can check only formula version {VERSION}; a later one may know it"
    try:
        problem = lift_formula(protograph, girth, case["z"], budget)
    except TooLarge:
        return "the stated parameters have no such formula"
    formula, proof = map(text_of, _file_names(case["z"]))
    if formula != Cnf(problem).to_dimacs():
        return "its formula is not that of the stated parameters"
    if digest(proof) != case.get("proof_sha256"):
        return "its proof was changed or cut short"
    return fault_in_proof(formula, proof)

"""The integer programming adapter, on SCIP. It solves inside a child process (see child.py)."""

import re
from collections import Counter
from typing import Any

from ortools.linear_solver import pywraplp

from .numbering import Numbering
from .problem import Linear, Outcome, Problem, Settings, SolverError, Status

_NODES_PER_WORK = 200


def solve(problem: Problem, settings: Settings) -> Outcome:
    solver, variables = _translate(problem, settings.seed)
    options = [f"randomization/randomseedshift = {settings.seed % 2**30}", "limits/gap = 0"]
    if settings.work is not None:
        options.append(f"limits/totalnodes = {max(1, int(settings.work * _NODES_PER_WORK))}")
    solver.SetSolverSpecificParametersAsString("\n".join(options))
    status = solver.Solve()
    if status == solver.OPTIMAL:
        return Outcome(Status.FEASIBLE, [round(x.solution_value()) for x in variables])
    return Outcome(Status.INFEASIBLE if status == solver.INFEASIBLE else Status.UNKNOWN)


def to_lp(problem: Problem) -> str:
    return _translate(problem)[0].ExportModelAsLpFormat(False)


def to_mps(problem: Problem) -> str:
    return _translate(problem)[0].ExportModelAsMpsFormat(False, False)


def _translate(problem: Problem, seed: int = 0) -> tuple[Any, list[Any]]:
    """The solver, and its variable for each of ours."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    if solver is None:
        raise SolverError("this build of ortools has no SCIP")
    numbering = Numbering(len(problem.bounds) - 1, seed)
    created = [solver.IntVar(*problem.bounds[v], f"x{v}") for v in numbering.ours]
    variables = [created[number] for number in numbering.theirs]
    linears = list(problem.linears)
    for clause in problem.clauses:
        terms: Counter[int] = Counter()
        for literal in clause.literals:
            terms[abs(literal)] += 1 if literal > 0 else -1
        negated = sum(literal < 0 for literal in clause.literals)
        linears.append(Linear(clause.rule, terms, 1 - negated, None))
    for index, linear in enumerate(linears):
        row = solver.RowConstraint(
            -solver.infinity() if linear.low is None else linear.low,
            solver.infinity() if linear.high is None else linear.high,
            re.sub(r"\W", "_", f"{linear.rule}_{index}", flags=re.ASCII),
        )
        # LP files can't hold an empty row, so such a row gets the constant in slot 0.
        for variable, coefficient in (linear.terms or {0: 1}).items():
            row.SetCoefficient(variables[variable], coefficient)
    for variable, coefficient in problem.minimise.items():
        solver.Objective().SetCoefficient(variables[variable], coefficient)
    return solver, variables

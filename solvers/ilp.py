"""The integer programming adapter, on SCIP. It solves inside a child process (see child.py)."""

from typing import Any

from ortools.linear_solver import pywraplp

from .lp_files import linear_rows
from .numbering import Numbering
from .problem import Outcome, Problem, Settings, SolverError, Status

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


def _translate(problem: Problem, seed: int = 0) -> tuple[Any, list[Any]]:
    """The solver, and its variable for each of ours."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    if solver is None:
        raise SolverError("this build of ortools has no SCIP")
    numbering = Numbering(len(problem.bounds) - 1, seed)
    created = [solver.IntVar(*problem.bounds[v], f"x{v}") for v in numbering.ours]
    variables = [created[number] for number in numbering.theirs]
    for linear in linear_rows(problem):
        row = solver.RowConstraint(
            -solver.infinity() if linear.low is None else linear.low,
            solver.infinity() if linear.high is None else linear.high,
        )
        for variable, coefficient in linear.terms.items():
            row.SetCoefficient(variables[variable], coefficient)
    for variable, coefficient in problem.minimise.items():
        solver.Objective().SetCoefficient(variables[variable], coefficient)
    return solver, variables

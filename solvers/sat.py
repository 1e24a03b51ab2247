"""The PySAT adapter, on CaDiCaL. It runs inside a child process (see child.py)."""

from pysat.solvers import Cadical195

from .cnf import Cnf
from .numbering import Numbering
from .problem import Outcome, Problem, Settings, SolverError, Status

_CONFLICTS_PER_WORK = 20_000


def solve(problem: Problem, settings: Settings) -> Outcome:
    if problem.minimise:
        raise SolverError("the SAT back end takes no objective")
    cnf = Cnf(problem)
    numbering = Numbering(cnf.variables, settings.seed)
    with Cadical195(with_proof=settings.proof) as solver:
        if settings.seed:
            solver.configure({"seed": settings.seed % 2**30, "shuffle": 1, "shufflerandom": 1})
        for clause in cnf.clauses:
            solver.add_clause(numbering.to_solver(clause))
        if settings.work is None:
            satisfiable = solver.solve()
        else:
            solver.conf_budget(max(1, int(settings.work * _CONFLICTS_PER_WORK)))
            satisfiable = solver.solve_limited()
        if satisfiable is None:
            return Outcome(Status.UNKNOWN)
        if satisfiable:
            return Outcome(Status.FEASIBLE, cnf.values(numbering.from_solver(solver.get_model())))
        if not settings.proof:
            return Outcome(Status.INFEASIBLE)
        steps = [_in_our_numbers(step, numbering) for step in solver.get_proof()]
    # Keep exactly one empty clause, last: CaDiCaL omits it when the input alone conflicts.
    steps = steps[: steps.index("0")] if "0" in steps else steps
    return Outcome(Status.INFEASIBLE, proof="\n".join([*steps, "0", ""]))


def _in_our_numbers(step: str, numbering: Numbering) -> str:
    """A line of the proof, for the formula as it was before its variables were permuted."""
    words = step.split()
    deletion = ["d"] if words[:1] == ["d"] else []
    literals = numbering.from_solver(map(int, words[len(deletion) :]))
    return " ".join([*deletion, *map(str, literals)])

"""The CP-SAT adapter. One worker per solve, because that repeats its answer."""

from concurrent.futures import wait

from ortools.sat.python import cp_model

from .budget import POLL_SECONDS, Budget, in_background
from .numbering import Numbering
from .problem import Outcome, Problem, Settings, SolverError, Status


def solve(problem: Problem, settings: Settings, budget: Budget) -> Outcome:
    numbering = Numbering(len(problem.bounds) - 1, settings.seed)
    model = _translate(problem, numbering, budget)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.random_seed = settings.seed % 2**31
    # CP-SAT's own handler swallows Ctrl-C, and makes the next one kill Python.
    parameters.catch_sigint_signal = False
    if settings.work is not None:
        parameters.max_deterministic_time = settings.work
    if not settings.relaxation:
        parameters.linearization_level = 0
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        parameters.cp_model_presolve = False
    running = in_background(lambda: solver.solve(model))
    try:
        while wait([running], POLL_SECONDS).not_done and not budget.expired:
            pass
    finally:
        # A stop sent before the search has started is lost, so keep sending it.
        while not running.done():
            solver.stop_search()
            wait([running], POLL_SECONDS)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT rejected the model: {model.validate()}")
    if status == cp_model.OPTIMAL:
        solution = list(solver.response_proto.solution)
        return Outcome(Status.FEASIBLE, [solution[number] for number in numbering.theirs])
    return Outcome(Status.INFEASIBLE if status == cp_model.INFEASIBLE else Status.UNKNOWN)


def _translate(problem: Problem, numbering: Numbering, budget: Budget) -> cp_model.CpModel:
    model = cp_model.CpModel()
    proto = model.proto
    for variable in numbering.ours:
        budget.check()
        proto.variables.add().domain.extend(problem.bounds[variable])
    for clause in problem.clauses:
        budget.check()
        # CP-SAT writes the negation of v as -v - 1.
        literals = [v if v > 0 else v - 1 for v in numbering.to_solver(clause.literals)]
        proto.constraints.add().bool_or.literals.extend(literals)
    for linear in problem.linears:
        budget.check()
        constraint = proto.constraints.add()
        variables = numbering.to_solver(linear.terms)
        least, greatest = problem.span(linear.terms)
        low = least if linear.low is None else linear.low
        high = greatest if linear.high is None else linear.high
        if low > high or low > greatest or high < least:
            constraint.bool_or.literals.extend([0])  # slot 0 is the constant false
        elif high == 1 and all(
            c == 1 and problem.bounds[v] == (0, 1) for v, c in linear.terms.items()
        ):
            (constraint.exactly_one if low == 1 else constraint.at_most_one).literals.extend(
                variables
            )
        else:
            constraint.linear.vars.extend(variables)
            constraint.linear.coeffs.extend(list(linear.terms.values()))
            constraint.linear.domain.extend([low, high])
    if problem.minimise:
        proto.objective.vars.extend(numbering.to_solver(problem.minimise))
        proto.objective.coeffs.extend(list(problem.minimise.values()))
    return model

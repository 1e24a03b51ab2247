"""Run the counting programs, and put a refutation into words."""

from dataclasses import replace

from ..models.counting import CountingSystem, simple_shortage
from ..models.parameters import Parameters
from ..models.row_counting import row_counting_problem
from ..solvers.backends import solve_problem
from ..solvers.budget import Budget
from ..solvers.problem import Settings, Status
from .finding import Finding


def counting_allows(parameters: Parameters, budget: Budget) -> bool:
    if simple_shortage(parameters):
        return False
    if parameters.girth < 14:
        return True
    outcome = solve_problem(CountingSystem(parameters).problem, "cpsat", budget)
    return outcome.status is not Status.INFEASIBLE


def refute_by_counting(parameters: Parameters, budget: Budget) -> Finding | None:
    if counting_allows(parameters, budget):
        return None
    if shortage := simple_shortage(parameters):
        return _refuted(f"Such a protograph {shortage}.")
    return _refuted(_explain(CountingSystem(parameters), budget))


def refute_by_row_counting(parameters: Parameters, budget: Budget) -> Finding | None:
    problem = row_counting_problem(parameters)
    if problem is None:
        return None
    if solve_problem(problem, "cpsat", budget, Settings(work=2)).status is not Status.INFEASIBLE:
        return None
    return _refuted(
        "The budgets of row pairs hold in total, but no mix of column types meets them row by row."
    )


def _refuted(reason: str) -> Finding:
    return Finding(Status.INFEASIBLE, "counting", reason)


def _explain(system: CountingSystem, budget: Budget) -> str:
    """Name a budget that is too small even at its least use, with as few others as possible."""
    problem = system.problem
    equations = [linear for linear in problem.linears if linear.low is not None]
    budgets = [resource for resource in system.resources if resource.terms]
    for others_hold in (False, True):
        for resource in budgets:
            others = [linear for linear in problem.linears if linear.rule != resource.what]
            relaxed = replace(
                problem, linears=others if others_hold else equations, minimise=resource.terms
            )
            outcome = solve_problem(relaxed, "cpsat", budget)
            if outcome.status is Status.FEASIBLE:
                used = sum(c * outcome.values[v] for v, c in resource.terms.items())
                if resource.fixed + used > resource.available:
                    start = "With its other pairs in budget, such" if others_hold else "Such"
                    return f"{start} a protograph {resource.shortage(resource.fixed + used)}."
    p = system.parameters
    return (
        f"No mix of the {p.L - p.n2} plain columns gives the doubled rows their "
        f"{p.n2 * (p.dc - 2)} single edges within the budgets of row pairs."
    )

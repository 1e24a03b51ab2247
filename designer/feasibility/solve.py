"""`solve`: find a regular protograph, or show that none exists."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from ..constructions.catalogue import constructions_for
from ..constructions.construct import checked_construction
from ..formats.files import PathLike, check_folder, make_folder
from ..models.errors import InputError, one_of, whole_number
from ..models.parameters import MAX_J, Parameters
from ..result import Result
from ..running import Progress, Run, checked_effort
from ..solvers.budget import Budget, supervise
from ..solvers.problem import Status
from .cross_check import cross_check
from .decide import Decision, decide
from .finding import Finding
from .strategy import BACKENDS
from .variety import Variety, collect_distinct, keep_largest_distance_bound

DEFAULT_TIME_LIMIT = 60.0
MAX_COUNT = 100_000
DEFAULT_EFFORT = 10.0
_SEARCH_BESIDE_A_CONSTRUCTION = 20.0
_LATE_CROSS_CHECK = 0.3


def solve(
    *,
    J: int,
    dv: int,
    L: int | None = None,
    dc: int | None = None,
    n2: int | Literal["max"] | None = None,
    girth: int = 14,
    backend: str = "auto",
    symmetry: int | None = None,
    count: int | None = None,
    best: str | None = None,
    effort: float | None = None,
    lift: bool = False,
    proof: PathLike | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find a regular protograph with no inevitable cycle shorter than `girth`.

    `n2` is the number of double edges, "max", or None for any. Without a `time_limit` the search
    for the protograph stops after 60 seconds. `effort` is the repeatable work, in rough seconds,
    that `best` and `lift` each get.

    >>> solve(J=12, dc=7, dv=3, n2=10).reason
    'Such a protograph needs 46 pairs of doubled rows, only 45 exist.'
    """
    open_n2 = n2 is None or (isinstance(n2, str) and n2 == "max")
    parameters = Parameters.checked(J=J, L=L, dv=dv, dc=dc, n2=0 if open_n2 else n2, girth=girth)
    one_of("backend", backend, BACKENDS)
    order = None if symmetry is None else whole_number("symmetry", symmetry, 1, MAX_J)
    order = None if order == 1 else order
    if count is not None:
        whole_number("count", count, 1, MAX_COUNT)
    if best is not None and one_of("best", best, ["distance"]) and count is not None:
        raise InputError("best keeps one protograph, so it can't be used with count")
    whole = Run.checked(time_limit, seed, threads, progress)
    effort = checked_effort(effort, None if lift else time_limit, DEFAULT_EFFORT)
    if proof is not None:
        check_folder(proof)
    run = whole if time_limit else replace(whole, budget=Budget(DEFAULT_TIME_LIMIT))

    values = list(parameters.possible_n2()) if open_n2 else [parameters.n2]
    decision = Decision(parameters, values[::-1] if n2 == "max" else values)
    _search(decision, backend, order, n2 == "max", run)
    result = _result(decision, n2, backend, order, run)
    result = replace(result, cross_check=_cross_checked(decision, run))
    if result.protograph is not None and not run.budget.interrupted and (count or best):
        result = _with_variety(result, decision, count, effort, backend, order, run)
    if proof is not None and result.status is Status.INFEASIBLE:
        result = _with_certificate(result, parameters, open_n2, make_folder(proof), run)
    run.finish(result)
    return whole.finish(_with_code(result, parameters.girth, effort, whole)) if lift else result


def _search(decision: Decision, backend: str, order: int | None, largest: bool, run: Run) -> None:
    """Where a design gives the answer, `auto` only searches for a while before taking that."""
    known = [c.parameters.n2 for c in constructions_for(decision.parameters)]
    known = [n2 for n2 in decision.values if n2 in known and backend == "auto" and order is None]

    def work() -> None:
        patience = min(_SEARCH_BESIDE_A_CONSTRUCTION, run.budget.remaining * 0.7) if known else None
        with_limit = replace(run, budget=Budget(patience, run.budget))
        supervise(
            lambda: decide(decision, backend, order, with_limit, best=largest), with_limit.budget
        )
        for n2 in known:
            wanted = n2 in decision.undecided() and (largest or decision.found is None)
            if wanted and (built := checked_construction(decision.parameters.with_n2(n2))):
                reason = f"The search was cut short, so this is built by {built[0]}."
                decision.record(
                    n2, Finding(Status.FEASIBLE, "construction", reason, built[1].matrix)
                )

    supervise(work, run.budget)


def _result(decision: Decision, n2: Any, backend: str, order: int | None, run: Run) -> Result:
    p, found, findings = decision.parameters, decision.found, dict(decision.findings)
    if found is not None:
        finding, details = findings[found.n2], {}
        reason = finding.reason
        if n2 == "max":
            still_open = sorted(decision.undecided())
            details["n2_max"] = {"proved": not still_open, "open": still_open}
            reason += (
                f" n2 = {found.n2} is only the best found: {still_open} stay undecided."
                if still_open
                else f" n2 = {found.n2} is proved to be the most possible."
            )
        parameters = p.with_n2(found.n2).to_json()
        return Result(parameters, Status.FEASIBLE, finding.method, reason, found, details=details)
    parameters = p.to_json() | {"n2": None if n2 in (None, "max") else p.n2}
    if not decision.undecided():
        first = findings[min(findings)]
        method = "+".join(sorted({finding.method for finding in findings.values()}))
        every = f"Every n2 from 0 to {max(findings)} is impossible. For n2 = 0: "
        reason = (every if len(findings) > 1 else "") + first.reason
        return Result(parameters, Status.INFEASIBLE, method, reason)
    if order is not None:
        reason = f"None was found with a symmetry of order {order}, which says nothing of others."
    elif decision.exhausted:
        reason = f"Every model of this instance is too large for {backend}; try auto or anneal."
    else:
        reason = f"Neither a protograph nor a refutation was found before {run.why_stopped()}."
    return Result(parameters, Status.UNKNOWN, backend, reason)


def _cross_checked(decision: Decision, run: Run) -> dict[str, Any]:
    """Every value of n2 that was decided is compared; the report is of the one in the result."""
    findings = dict(decision.findings)
    shown = decision.found.n2 if decision.found else decision.values[0]
    reports = {n2: {"construction": None, "agrees": True} for n2 in [shown, *findings]}
    if run.budget.interrupted or shown not in findings:
        return reports[shown]
    budget = Budget(max(run.budget.remaining, _LATE_CROSS_CHECK))

    def work() -> None:
        for n2, report in reports.items():
            cross_check(decision.parameters.with_n2(n2), findings[n2], report, budget)

    supervise(work, budget)
    run.budget.interrupted = budget.interrupted
    return dict(reports[shown])


def _with_variety(
    result: Result, decision: Decision, count: int | None, effort: float, backend: str,
    order: int | None, run: Run,
) -> Result:  # fmt: skip
    assert decision.found is not None
    variety, parameters = Variety([decision.found]), decision.parameters.with_n2(decision.found.n2)
    details: dict[str, Any]
    if count:
        supervise(
            lambda: collect_distinct(variety, count, parameters, backend, order, run), run.budget
        )
        found = list(variety.protographs)
        details = {"protographs": [p.tolist() for p in found], "complete": variety.complete}
        ending = "there are no others" if variety.complete else "there may be others"
        note = f"{len(found)} found with n2 = {parameters.n2}, no two isomorphic; {ending}."
    else:
        supervise(
            lambda: keep_largest_distance_bound(variety, effort, parameters, backend, order, run),
            run.budget,
        )
        bound, exhaustive = variety.distance or (None, False)
        details = {"distance_bound": bound, "distance_bound_exhaustive": exhaustive}
        note = f"Of {variety.tried} protographs tried, this has the largest distance bound."
    check = dict(result.cross_check)
    if variety.protographs[0] is not decision.found and "isomorphic" in check:
        check["isomorphic"] = None
    return replace(
        result,
        protograph=variety.protographs[0],
        reason=f"{result.reason} {note}",
        cross_check=check,
        details={**result.details, **details},
    )


def _with_certificate(
    result: Result, parameters: Parameters, any_n2: bool, folder: Path, run: Run
) -> Result:
    from ..certificates.make import save_certificate

    saved = supervise(lambda: save_certificate(parameters, any_n2, folder, run.budget), run.budget)
    cause = run.why_stopped() if saved is None else "its model is too large"
    reason = result.reason + ("" if saved else f" No certificate was saved, as {cause}.")
    return replace(result, reason=reason, details={"proof": str(folder) if saved else None})


def _with_code(result: Result, girth: int, effort: float, run: Run) -> Result:
    if result.protograph is None:
        return result
    from ..lifting.lift import lift_within

    try:
        lifted = lift_within(result.protograph, girth, None, "auto", effort, run)
    except InputError as limit:
        return replace(result, reason=f"{result.reason} It was not lifted: {limit}.")
    reason, details = f"{result.reason} {lifted.reason}", {**result.details, **lifted.details}
    return replace(result, code=lifted.code, reason=reason, details=details)

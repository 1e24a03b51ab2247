"""`solve`: find a protograph, or show that none exists."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from ..codes.code import Code
from ..constructions.catalogue import constructions_for
from ..constructions.construct import checked_construction
from ..findings.base import Finding, Stop, Verdict
from ..findings.checks import (
    AgreesWithConstruction,
    CertificateSaved,
    CrossCheck,
    NoCertificate,
    NotCompared,
)
from ..findings.existence import (
    BuiltAfterSearch,
    EveryN2Refuted,
    ModelsTooLarge,
    NoneWithSymmetry,
    SearchStopped,
)
from ..findings.explanations import Explained
from ..findings.lifts import NotLifted
from ..findings.result import Result
from ..findings.variety import BoundsOfEach, DistinctProtographs
from ..formats.files import PathLike, check_folder, make_folder
from ..formats.fixed import FixedEntries, read_parameters
from ..formats.text_tables import table_format
from ..models.errors import InputError, flag, one_of, whole_number
from ..models.irregular import AnyParameters, IrregularParameters
from ..models.parameters import MAX_J, Parameters
from ..models.protograph import Protograph
from ..running.cluster import Workers, open_workers
from ..running.provenance import recorded
from ..running.run import Progress, Run, Unfinished, checked_effort
from ..solvers.budget import Budget, OutOfTime, supervise
from ..solvers.problem import Status
from .answer import Answer
from .census import Census, export_counts
from .choosing import Wishes, chosen, limited, refuted_values
from .cross_check import cross_check
from .decide import Decision, decide
from .options import checked_backend, checked_count, refuse_regular_options
from .strategies.regular import BACKENDS
from .variety import Approach, Sample

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_EFFORT = 10.0
_SEARCH_BESIDE_A_CONSTRUCTION = 20.0
_LATE_CROSS_CHECK = 0.3
_ROUNDS_FOR_A_CONNECTED_ONE = 2


@recorded
def solve(
    *,
    J: int | None = None,
    dv: int | None = None,
    L: int | None = None,
    dc: int | None = None,
    n2: int | Literal["max"] | None = None,
    girth: int = 14,
    backend: str = "auto",
    symmetry: int | None = None,
    count: int | Literal["all"] | None = None,
    best: str | None = None,
    effort: float | None = None,
    lift: bool = False,
    proof: PathLike | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    connected: bool = False,
    column_degrees: Sequence[int] | str | None = None,
    row_degrees: Sequence[int] | str | None = None,
    fixed: FixedEntries | None = None,
    explain: bool = False,
    scheduler: str | None = None,
    export: PathLike | None = None,
) -> Result:
    """Find a protograph with no inevitable cycle shorter than `girth`.

    Give J, dv, and L or dc for a regular one, or else `column_degrees` and `row_degrees`, as lists
    or comma strings. `fixed` holds entries to keep: a file, or rows with None or "?" where open.
    With degrees or fixed entries, every row and column stays in its place.

    `n2` is the number of double edges, "max", or None for any. A connected protograph is
    preferred, and with `connected` no other counts. Without a `time_limit` the search for the
    protograph stops after 60 seconds. `effort` is the repeatable work, in rough seconds, that
    `best` and `lift` each get. `count` asks for several protographs, or "all", no two isomorphic.
    `best="distance"` gives the one with the largest distance bound, over every n2 that is open.
    `export` saves their numbers as a table. `explain` says why there is none.
    `scheduler` shares the ordered search over a Dask cluster.

    >>> solve(J=12, dc=7, dv=3, n2=10).reason
    'Such a protograph needs 46 pairs of doubled rows, only 45 exist.'
    >>> solve(column_degrees="1,2,2", row_degrees=[3, 2], fixed=[[1, "?", 1], [None] * 3]).method
    'cpsat'
    """
    is_n2_open = n2 is None or (isinstance(n2, str) and n2 == "max")
    parameters = read_parameters(
        J=J, L=L, dv=dv, dc=dc, column_degrees=column_degrees, row_degrees=row_degrees,
        fixed=fixed, n2=None if is_n2_open else n2, girth=girth, connected=connected,
    )  # fmt: skip
    order = _checked_order(parameters, backend, symmetry)
    count, explain = checked_count(count), flag("explain", explain)
    backend = checked_backend(parameters, backend, order, count, scheduler)
    _check_best(best, count)
    whole = Run.checked(time_limit, seed, threads, progress)
    effort = checked_effort(effort, None if lift else time_limit, DEFAULT_EFFORT)
    _check_outputs(proof, export, count)
    wishes = Wishes(
        is_n2_open=is_n2_open, largest_n2=n2 == "max", count=count, best=best is not None,
        effort=effort, explain=explain, proof=proof, has_time_limit=time_limit is not None,
    )  # fmt: skip
    run = whole if time_limit else limited(whole, DEFAULT_TIME_LIMIT)

    with _workers(scheduler, run) as workers:
        approach = Approach(parameters, backend, order, workers)
        decision = Decision(parameters, _values_to_decide(parameters, wishes), workers=workers)
        _search(decision, backend, order, wishes.largest_n2, run)
        check = _cross_checked(decision, run)
        if decision.found is None:
            result = _without_protograph(decision, check, approach, wishes, run)
            return whole.finish(_with_table(result, export))
        first = Sample(decision.findings[decision.shown].verdict, decision.found)
        shown, findings = chosen(first, decision, approach, wishes, run, whole)

    code = None
    if lift and not whole.budget.interrupted:
        code, lifting = _lifted(shown.protograph, parameters.girth, effort, whole)
        findings += lifting
    result = Result.of(
        parameters.with_n2(shown.protograph.n2).to_json(), shown.verdict,
        _check_of(shown, first, check), *findings, protograph=shown.protograph, code=code,
    )  # fmt: skip
    return whole.finish(_with_table(result, export))


def _checked_order(parameters: AnyParameters, backend: str, symmetry: int | None) -> int | None:
    one_of("backend", backend, BACKENDS)
    order = None if symmetry is None else whole_number("symmetry", symmetry, 1, MAX_J)
    if order == 1:
        order = None
    if isinstance(parameters, IrregularParameters):
        refuse_regular_options(backend, order)
    return order


def _check_best(best: str | None, count: int | str | None) -> None:
    if best is None:
        return
    one_of("best", best, ["distance"])
    if count not in (None, "all"):
        raise InputError("best chooses from all protographs, so give count all or no count")


def _check_outputs(
    proof: PathLike | None, export: PathLike | None, count: int | str | None
) -> None:
    if proof is not None:
        check_folder(proof)
    if export is not None and table_format(export) and count is None:
        raise InputError(f"{export} would be a table of counts, so give count too")


def _values_to_decide(parameters: AnyParameters, wishes: Wishes) -> Sequence[int | None]:
    """In the order of preference. An irregular model can leave n2 open, which is the value None."""
    if wishes.largest_n2:
        return parameters.possible_n2()[::-1]
    if wishes.is_n2_open and isinstance(parameters, Parameters):
        return parameters.possible_n2()
    return [parameters.n2]


def _check_of(shown: Sample, first: Sample, check: CrossCheck) -> CrossCheck:
    """What the cross-check of the first protograph says of the one that is shown."""
    if shown.protograph.n2 != first.protograph.n2:
        return NotCompared()
    if shown is not first and isinstance(check, AgreesWithConstruction):
        return replace(check, isomorphic=None)
    return check


def _with_table(result: Result, export: PathLike | None) -> Result:
    if export is not None and (listed := result.finding(DistinctProtographs)):
        try:
            export_counts(result.parameters, listed, result.finding(BoundsOfEach), export)
        except InputError as failure:
            raise Unfinished(str(failure), result) from None
    return result


@contextmanager
def _workers(scheduler: str | None, run: Run) -> Iterator[Workers]:
    """If the time ends while a cluster has no workers, the search ends as soon as it starts."""
    with ExitStack() as stack:
        workers = Workers(run.threads)
        with suppress(OutOfTime):
            workers = stack.enter_context(open_workers(scheduler, run))
        yield workers


def _without_protograph(
    decision: Decision, check: CrossCheck, approach: Approach, wishes: Wishes, run: Run
) -> Result:
    parameters, is_any_n2, findings = decision.parameters, wishes.is_n2_open, list[Finding]()
    verdict = _verdict_without_protograph(decision, approach.backend, approach.order, run)
    if wishes.count:
        values = parameters.possible_n2() if is_any_n2 else [parameters.n2 or 0]
        findings.append(Census(parameters, values, 0, complete=refuted_values(decision)).finding())
    if wishes.count and wishes.best:
        findings.append(BoundsOfEach((), (), ()))
    if verdict.status is Status.INFEASIBLE and wishes.proof is not None:
        own = run.share(0.5) if wishes.explain else run
        findings.append(_certificate(parameters, is_any_n2, make_folder(wishes.proof), own))
    if verdict.status is Status.INFEASIBLE and wishes.explain:
        from .explaining.explain import explanation

        findings.append(explained := explanation(decision, is_any_n2, run))
        if reason := explained.reason_for(decision.values):
            verdict = Explained(verdict, reason)
    stated = parameters.to_json() | {"n2": None if is_any_n2 else parameters.n2}
    return Result.of(stated, verdict, check, *findings)


def _search(decision: Decision, backend: str, order: int | None, largest: bool, run: Run) -> None:
    """Where a design gives the answer, `auto` only searches for a while before taking that."""
    size, known = decision.parameters, []
    if isinstance(size, Parameters) and backend == "auto" and order is None:
        buildable = [c.parameters.n2 for c in constructions_for(size)]
        known = [size.with_n2(n2) for n2 in decision.values if n2 in buildable]

    def work() -> None:
        patience = min(_SEARCH_BESIDE_A_CONSTRUCTION, run.budget.remaining * 0.7) if known else None
        with_limit = replace(run, budget=Budget(patience, run.budget))
        supervise(
            lambda: decide(decision, backend, order, with_limit, best=largest), with_limit.budget
        )
        for design in known:
            wanted = design.n2 in decision.undecided() and (largest or decision.found is None)
            if wanted and (built := checked_construction(design)):
                name, protograph = built
                decision.record(design.n2, Answer(BuiltAfterSearch(name), protograph.matrix))
        _prefer_connected(decision, backend, order, run)

    supervise(work, run.budget)


def _prefer_connected(decision: Decision, backend: str, order: int | None, run: Run) -> None:
    """Parts that could not be joined get a short search for a connected protograph instead."""
    if decision.found is None or len(decision.found.components()) == 1:
        return
    n2 = decision.shown
    stricter = Decision(
        replace(decision.parameters, connected=True), [n2], workers=decision.workers
    )
    decide(stricter, backend, order, run, rounds=_ROUNDS_FOR_A_CONNECTED_ONE)
    if stricter.found is not None:
        decision.record(n2, stricter.findings[n2])


def _verdict_without_protograph(
    decision: Decision, backend: str, order: int | None, run: Run
) -> Verdict:
    if not decision.undecided():
        cases = {n2: found.verdict for n2, found in decision.findings.items() if n2 is not None}
        return (
            EveryN2Refuted(cases) if len(cases) > 1 else decision.findings[decision.shown].verdict
        )
    if order is not None:
        return NoneWithSymmetry(backend, order)
    if decision.exhausted:
        return ModelsTooLarge(backend, isinstance(decision.parameters, Parameters))
    return SearchStopped(backend, run.why_stopped())


def _cross_checked(decision: Decision, run: Run) -> CrossCheck:
    """Every value of n2 that was decided is compared; the report is of the one in the result."""
    answers, shown, size = dict(decision.findings), decision.shown, decision.parameters
    if not isinstance(size, Parameters):
        return NotCompared()  # the paper's constructions and theorems are of regular ones
    if shown not in answers or (decision.found is None and decision.undecided()):
        return NotCompared()
    if run.budget.interrupted:
        return NotCompared(Stop.INTERRUPTED)
    budget = Budget(max(run.budget.remaining, _LATE_CROSS_CHECK))
    reports: dict[int | None, CrossCheck] = {}

    def work() -> None:
        for n2 in dict.fromkeys([shown, *answers]):
            for report in cross_check(size.with_n2(n2), answers[n2], budget):
                reports[n2] = report

    supervise(work, budget)
    if budget.interrupted:
        run.budget.interrupt()
    return reports.get(shown, NotCompared(run.why_stopped()))


def _certificate(parameters: AnyParameters, any_n2: bool, folder: Path, run: Run) -> Finding:
    from ..certificates.make import save_certificate

    try:
        saved = supervise(
            lambda: save_certificate(parameters, any_n2, folder, run.budget), run.budget
        )
    except InputError as failure:
        return NoCertificate(f"saving failed ({failure})")
    if saved:
        return CertificateSaved(folder)
    return NoCertificate(run.why_stopped() if saved is None else None)


def _lifted(
    protograph: Protograph, girth: int, effort: float, run: Run
) -> tuple[Code | None, list[Finding]]:
    from ..lifting.for_girth import lift_within

    try:
        lifted = lift_within(protograph, girth, None, "auto", effort, run)
    except InputError as limit:
        return None, [NotLifted(str(limit))]
    return lifted.code, [lifted.verdict, *lifted.findings]

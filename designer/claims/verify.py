"""`verify`: recompute the paper's claims, or recheck a certificate."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..formats.files import PathLike
from ..formats.text_tables import Table, table_format, write_tables
from ..models.errors import InputError, one_of, whole_number
from ..running.provenance import recorded
from ..running.run import Progress, Run, Unfinished
from ..solvers.budget import supervise
from . import girth_12, girth_14, n2_bound, patterns
from .bench import Bench
from .report import HEADINGS, Claim, Row, Verification

MAX_VERIFIED_J = 100
_LEGEND = (
    "Feasible: a protograph was found and checked. Infeasible or refuted: none exists. Unknown: "
    "neither was shown, and the verdict is undecided. In part: some of the claim was not checked. "
    "Erratum: the paper is wrong here."
)
CLAIMS: dict[str, tuple[str, Callable[[Bench], Iterator[Row]]]] = {
    "table1": ("Table I: the patterns up to length 20", patterns.table_1),
    "matrices": ("The pattern matrices up to length 14", patterns.listed_matrices),
    "n2-bound": ("From girth 10, n2 ≤ J", n2_bound.n2_bound),
    "theorem2": ("Theorem 2: a balanced ternary design allows girth 12", girth_12.theorem_2),
    "table2": ("Table II: the sizes that BTDs give", girth_12.table_2),
    "example2": ("Example 2: the smallest with n2 = J at girth 12", girth_12.example_2),
    "inequality1": ("Inequality (1), which the paper calls necessary", girth_12.inequality_1),
    "theorem3": ("Theorem 3: n2 ≤ J - 2 for dv = 3 at girth 14", girth_14.theorem_3),
    "theorem4": ("Theorem 4: the dc that allow n2 = J - 2", girth_14.theorem_4),
    "table3": ("Table III: the sizes with n2 = J - 2", girth_14.table_3),
    "six-cycles": ("The 6-cycles of a Steiner triple system", girth_14.hexagons),
    "examples": ("The worked examples of section V.B", girth_14.worked_examples),
}


@recorded
def verify(
    claims: Sequence[str] | str = (),
    *,
    max_J: int = 26,
    proof: PathLike | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    export: PathLike | None = None,
) -> Verification:
    """Recompute the named claims, or all of them. With `proof` and no names, only recheck that.

    `export` saves the tables as LaTeX, Markdown or CSV.

    >>> verify("table1").agrees
    True
    """
    names = [
        one_of("a claim", name, CLAIMS)
        for name in ([claims] if isinstance(claims, str) else claims)
    ]
    run = Run.checked(time_limit, seed, threads, progress)
    if export is not None:
        table_format(export)
    bench = Bench(run, whole_number("max_J", max_J, 9, MAX_VERIFIED_J))
    chosen = {name: CLAIMS[name] for name in names or (CLAIMS if proof is None else [])}
    if proof is not None:
        if not Path(proof).is_dir():
            raise InputError(f"{proof} is not a folder")
        chosen["certificate"] = (
            "The certificate, rechecked with no solver",
            lambda b: _certificate(Path(proof), b),
        )
    rows: dict[str, list[Row]] = {name: [] for name in chosen}
    finished = set()

    def work() -> None:
        for name, (title, recompute) in chosen.items():
            run.progress(title)
            for row in recompute(bench):
                rows[name].append(row)
                run.budget.check()
            finished.add(name)

    supervise(work, run.budget)
    unfinished = [Row("the rest", "-", f"not done: {run.why_stopped()}", "-", None)]
    found = (
        Claim(name, title, (*rows[name], *([] if name in finished else unfinished)))
        for name, (title, _) in chosen.items()
    )
    report = Verification(tuple(found))
    if export is not None:
        _export(report, export)
    return run.finish(report)


def _export(report: Verification, path: PathLike) -> None:
    tables = [
        Table(HEADINGS, [row.cells() for row in claim.rows], title=claim.title)
        for claim in report.claims
    ]
    try:
        write_tables(path, *tables[:-1], tables[-1]._replace(legend=_LEGEND))
    except InputError as failure:
        raise Unfinished(str(failure), report) from None


def _certificate(folder: Path, bench: Bench) -> Iterator[Row]:
    from ..certificates.check import check_certificate

    for case, kind, fault in check_certificate(folder, bench.run.budget):
        yield Row(case, "-", fault or f"infeasible, by a {kind} certificate", "-", fault is None)

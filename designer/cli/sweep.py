"""design sweep"""

from typing import Any

import click

import designer

from . import options
from .output import call, check_outputs, emit


@click.command()
@click.argument("file")
@click.option(
    "-o", "--output", required=True, metavar="RESULTS.jsonl", help="One line per instance."
)
@click.option("--variable", metavar="NAME", help="The sheet, in a workbook of several.")
@click.option("--workers", type=int, help="Local processes. Default: one per core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--backend", metavar=options.BACKENDS)
@options.count
@options.time_limit("For each instance. Default: 60. A larger one retries the unknowns.")
@click.option("--lift", is_flag=True, default=None, help="Lift each protograph.")
@click.option("--proof", metavar="DIR", help="Save a certificate for each infeasible instance.")
@click.option("--seed", type=int, help="Default: 0.")
@click.option("--threads", type=int, default=1, show_default=True, help="For each instance.")
@click.option(
    "--export", multiple=True, metavar="FILE", help="A table of results: .csv, .md or .tex."
)
@click.option("--atlas", metavar="FILE", help="A table of the largest n2 found for each J and dc.")
@options.plot("the feasibility map")
@options.printing
def sweep(as_json: bool, quiet: bool, plot: str | None, **given: Any) -> int:
    """Solve the instances in a TOML, CSV, TSV or Excel FILE. Run it again to resume."""
    check_outputs(plot=plot)
    done, ending = call(lambda progress: designer.sweep(progress=progress, **given), quiet)
    summary = done.to_json()
    emit(summary, lambda: _print(summary), as_json or done.unsaved is not None, None)
    if plot and not ending:
        from ..plots.atlas import save_feasibility_map

        save_feasibility_map(done.records, plot)
    return ending or options.FOUND


def _print(summary: dict[str, Any]) -> None:
    counts = "{feasible} feasible, {infeasible} infeasible, {unknown} unknown, {crashed} crashed"
    click.echo(
        f"{{instances}} instances: {counts}; {{solved_now}} solved in this run".format(**summary)
    )
    notes = {
        "unproved_maxima": "of the feasible have an n2 that is not proved to be the largest",
        "incomplete_counts": "have a list of protographs that may not be complete",
        "without_certificate": "of the infeasible have no certificate; try a larger time limit",
        "skipped": "grid sizes skipped, as J·dc/dv is not whole",
        "repeated": "repeated instances solved once",
        "not_run": "not run yet: run the same command to resume",
    }
    for key, note in notes.items():
        if summary[key]:
            click.echo(f"{summary[key]} {note}")

"""design solve"""

from typing import Any

import click

import designer

from . import options
from .output import run_for_result


@click.command()
@options.size
@click.option("--dv", type=int, required=True, help="Column weight.")
@click.option(
    "--n2",
    callback=options.number_or_max,
    metavar="N|max",
    help="Double edges. Default: any number.",
)
@options.girth
@click.option("--backend", default="auto", show_default=True, metavar="auto|cpsat|sat|ilp|anneal")
@click.option("--connected", is_flag=True, help="Only a connected protograph counts.")
@click.option("--lift", is_flag=True, help="Go on to a quasi-cyclic code.")
@click.option("--symmetry", type=int, metavar="Q", help="Insist on a cyclic symmetry of order Q.")
@click.option("--count", type=int, metavar="N", help="Up to N protographs, no two isomorphic.")
@click.option("--best", metavar="distance", help="Keep the one with the largest distance bound.")
@click.option(
    "--effort", type=float, help="Work for --lift and --best, in rough seconds. Default: 10."
)
@click.option("--proof", metavar="DIR", help="Save a certificate if the answer is infeasible.")
@click.option("--export", metavar="FILE", help="Write the model as .cnf, .lp or .mps, and stop.")
@click.option("--encoding", metavar="columns|cells", help="The model that --export writes.")
@options.time_limit("For the whole command. Default: 60 for the protograph.")
@options.randomness
@options.printing
@options.matrix_file
def solve(
    export: str | None, encoding: str | None, as_json: bool, quiet: bool, output: str | None,
    plot: str | None, **given: Any,
) -> int:  # fmt: skip
    """Find a regular protograph, or show that none exists."""
    if export:
        size = {name: given[name] for name in ("J", "L", "dv", "dc", "n2", "girth", "connected")}
        designer.export_model(export, encoding=encoding, **size)
        return options.FOUND
    if encoding:
        raise click.UsageError("--encoding goes with --export")
    return run_for_result(
        lambda progress: designer.solve(progress=progress, **given),
        gives_code=given["lift"], as_json=as_json, quiet=quiet, output=output, plot=plot,
    )  # fmt: skip

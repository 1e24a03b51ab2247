"""design solve"""

from typing import Any

import click

import designer

from . import options
from .output import run_for_result

_MODEL = (
    "J",
    "L",
    "dv",
    "dc",
    "column_degrees",
    "row_degrees",
    "fixed",
    "n2",
    "girth",
    "connected",
)


@click.command()
@options.optional_size
@click.option("--dv", type=int, help="Column weight.")
@click.option("--column-degrees", metavar="2,2,3,3", help="In place of --L and --dv, in order.")
@click.option("--row-degrees", metavar="5,5", help="In place of --J and --dc, in order.")
@click.option(
    "--fixed", metavar="FILE", help="A matrix of entries to keep, with ? for each open one."
)
@click.option(
    "--n2",
    callback=options.number_or_max,
    metavar="N|max",
    help="Double edges. Default: any number.",
)
@options.girth
@click.option("--backend", default="auto", show_default=True, metavar=options.BACKENDS)
@click.option("--connected", is_flag=True, help="Only a connected protograph counts.")
@click.option("--lift", is_flag=True, help="Go on to a quasi-cyclic code.")
@click.option("--symmetry", type=int, metavar="Q", help="Insist on a cyclic symmetry of order Q.")
@options.count
@click.option("--explain", is_flag=True, help="Say why there is none, and what is feasible nearby.")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Share the ordered search over a Dask cluster."
)
@click.option(
    "--best",
    metavar="distance",
    help="Keep the largest distance bound, of any n2 if none is given.",
)
@click.option(
    "--effort", type=float, help="Work for --lift and --best, in rough seconds. Default: 10."
)
@click.option("--proof", metavar="DIR", help="Save a certificate if the answer is infeasible.")
@click.option(
    "--export",
    metavar="FILE",
    help="Write the model as .cnf, .lp or .mps, and stop; or the counts as .tex, .md or .csv.",
)
@click.option("--encoding", metavar="columns|cells", help="The model that --export writes.")
@options.time_limit("For the whole command. Default: 60 for the protograph.")
@options.randomness
@options.printing
@options.matrix_file
def solve(
    export: str | None, encoding: str | None, as_json: bool, quiet: bool, output: str | None,
    plot: str | None, **given: Any,
) -> int:  # fmt: skip
    """Find a protograph, or show that none exists.

    Give --J, --dv, and --L or --dc for a regular one, or else --column-degrees and --row-degrees.
    """
    if export and not export.lower().endswith((".tex", ".md", ".csv")):
        designer.export_model(export, encoding=encoding, **{name: given[name] for name in _MODEL})
        return options.FOUND
    if encoding:
        raise click.UsageError("--encoding goes with --export")
    if output and output != "-" and given["count"] not in (None, 1) and not given["lift"]:
        from ..formats.writing import check_holds_several, output_format

        check_holds_several(output, output_format(output))
    return run_for_result(
        lambda progress: designer.solve(export=export, progress=progress, **given),
        gives_code=given["lift"], as_json=as_json, quiet=quiet, output=output, plot=plot,
    )  # fmt: skip

"""design search"""

from typing import Any

import click

import designer

from . import options
from .output import run_for_result


@click.command()
@click.option("--dv", type=int, required=True, help="Column weight.")
@click.option("--dc", type=int, required=True, help="Row weight.")
@click.option("--girth", type=int, help="Even, from 6 to 20. Default: 14.")
@options.forbidding
@click.option("--min-n2", type=int, default=0, help="Insist on this many double edges.")
@click.option("--single-edges", is_flag=True, help="Allow no double edge.")
@click.option(
    "--min-distance-bound", type=int, metavar="D", help="Drop codes whose bound is below D."
)
@click.option(
    "--max-J", "max_J", type=int, default=400, help="The most rows of the protograph. Default: 400."
)
@click.option("--effort", type=float, help="Repeatable work, in rough seconds. Default: 30.")
@options.time_limit("Search for this long, in place of the default effort.")
@options.randomness
@options.printing
@options.matrix_file
def search(as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any) -> int:
    """Choose protograph and lift together, for the shortest code."""
    return run_for_result(
        lambda progress: designer.search(progress=progress, **given),
        gives_code=True, as_json=as_json, quiet=quiet, output=output, plot=plot, every_line=True,
    )  # fmt: skip

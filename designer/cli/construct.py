"""design construct"""

from typing import Any

import click

import designer

from . import options
from .output import run_for_result


@click.command()
@options.size
@click.option("--dv", type=int, default=3, show_default=True, help="Column weight.")
@click.option("--n2", type=int, help="Double edges. Default: the most that a construction gives.")
@options.girth
@options.printing
@options.matrix_file
def construct(
    as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any
) -> int:
    """Build a protograph from a combinatorial design."""
    return run_for_result(
        lambda _progress: designer.construct(**given),
        gives_code=False, as_json=as_json, quiet=quiet, output=output, plot=plot,
    )  # fmt: skip

"""design standard"""

from typing import Any

import click

import designer

from . import options
from .output import emit, run_for_result


@click.command()
@click.argument("name", required=False)
@click.option("--n", type=int, help="Bits that are sent.")
@click.option("--k", type=int, help="Information bits.")
@click.option("--variant", metavar="1|2|A|B", help="5G's base graph, or WiMAX's code.")
@options.printing
@options.matrix_file
def standard(as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any) -> int:
    """Give a standard's code. Without sizes, list those that it has.

    NAME is 5g, wifi, wimax, ccsds, ar4ja, dvb-s2, or the file of a table from `design optimize`.
    With --variant and no sizes, 5g gives that base graph as a table.
    """
    from ..formats.files import check_is_no_input

    found = designer.standard(**given)
    if output and given["name"]:
        check_is_no_input(output, [given["name"]])
    if isinstance(found, designer.Result):
        return run_for_result(
            lambda _progress: found,
            gives_code=True, as_json=as_json, quiet=quiet, output=output, plot=plot,
        )  # fmt: skip
    if output or plot:
        raise click.UsageError("there is no code to save without --n and --k")
    text = "\n".join(f"{name:<7} {sizes}" for name, sizes in found.items())
    emit(found, lambda: click.echo(text), as_json, None)
    return options.FOUND

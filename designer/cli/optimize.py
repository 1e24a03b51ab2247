"""design optimize"""

from typing import TYPE_CHECKING, Any

import click

import designer

from . import options
from .output import run_for_result

if TYPE_CHECKING:
    from ..findings.result import Result


def _number_or_range(
    _context: click.Context, _parameter: click.Parameter, word: str | None
) -> int | str | None:
    try:
        return word if word is None or ":" in word else int(word)
    except ValueError:
        raise click.BadParameter(f"give a whole number or a range, not {word!r}") from None


@click.command()
@click.option("--n", metavar="N[,N...]", help="Bits that are sent. Several give a nested family.")
@click.option(
    "--k", callback=_number_or_range, metavar="K[:K]",
    help="Information bits. A range gives one table for every k in it.",
)  # fmt: skip
@click.option("--rate", metavar="R[,R...]", help="In place of --n, as in 2/3,0.5.")
@click.option("--information-columns", type=int, help="Of a table's base graph.")
@click.option(
    "--against", metavar="NAME|FILE", help="Measure this rival too, and use no more edges than it."
)
@click.option("--variant", metavar="1|2|A|B", help="The rival's, as in `design standard`.")
@click.option("--start", metavar="FILE", help="Improve this code, at its own z.")
@click.option("--resume", is_flag=True, help="Go on from the search saved with -o.")
@click.option("--z", type=int, help="Circulant size. Default: the best found.")
@click.option("--max-z", type=int, help="The largest circulant size. Default for a table: 384.")
@click.option("--girth", type=int, help="The least girth. Default: whatever decodes best.")
@click.option("--min-distance", type=int, metavar="D", help="Allow no codeword lighter than D.")
@click.option("--min-column-degree", type=int, help="The fewest checks on an information bit.")
@click.option("--max-column-degree", type=int, help="The most checks on one bit. Default: 20.")
@click.option("--max-row-degree", type=int, help="The most bits in one check.")
@click.option("--max-edges", metavar="E[,E...]", help="The most ones in H, for all or each length.")
@click.option("--latency", type=int, metavar="D", help="Design for a pipelined decoder's clocks.")
@click.option(
    "--max-clocks", metavar="C[,C...]", help="For a frame, at all or each length or rate."
)
@click.option("--no-puncture", is_flag=True, help="Send every bit.")
@click.option("--single-edges", is_flag=True, help="At most one circulant in a block.")
@click.option("--dual-diagonal", is_flag=True, help="Give the parity part Wi-Fi's form.")
@click.option(
    "--target-fer",
    type=float,
    default=1e-4,
    show_default=True,
    help="The frame error rate to design for.",
)
@click.option(
    "--iterations", metavar="I[,I...]", help="Default: 100. Several give one design for them all."
)
@options.decoder
@options.binary_channel
@click.option(
    "--scheduler", metavar="ADDRESS", help="Spread the candidates over this Dask cluster."
)
@click.option("--effort", type=float, help="Repeatable work, in rough seconds.")
@options.time_limit("Default: a minute; more for a table, or to count a low target in fixed point.")
@options.randomness
@options.printing
@options.matrix_output
@options.plot("its error rates beside the rival or the limit, or a table's gains,")
def optimize(as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any) -> int:
    """Design the code, family or table that decodes best with K information bits in N sent."""
    saved = None if output == "-" else output
    return run_for_result(
        lambda progress: designer.optimize(output=saved, progress=progress, **given),
        gives_code=True, as_json=as_json, quiet=quiet, output=output, plot=plot, draw=_draw,
        is_saved=saved is not None,
    )  # fmt: skip


def _draw(result: "Result", path: str) -> None:
    from ..findings.tables import Grid
    from ..plots.designs import save_design
    from ..plots.gains import save_gains

    grids = [found for found in result.findings if isinstance(found, Grid)]
    if not any(case.performance for case in result.cases) and not any(
        cell.case.performance for grid in grids for cell in grid.cells
    ):
        click.echo(f"warning: nothing was measured, so {path} was not drawn", err=True)
    elif grids:
        save_gains(grids, path)
    else:
        save_design(result.cases, path)

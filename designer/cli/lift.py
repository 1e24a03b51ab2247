"""design lift"""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

import designer

from . import options
from .output import run_for_result

if TYPE_CHECKING:
    from ..codes.code import Code
    from ..models.protograph import Protograph


@click.command()
@click.argument("file")
@click.option(
    "--girth",
    callback=options.number_or_max,
    metavar="G|max",
    help="Default: the file's own target, or the most it allows. max: the largest at this z.",
)
@options.forbidding
@click.option("--prelift", type=int, metavar="M", help="First lift by permutations of size M.")
@click.option(
    "--z",
    type=int,
    help="Circulant size. Default: the smallest found, or a family's.",
)
@click.option("--free-parity", is_flag=True, help="Choose an encodable parity part's shifts anew.")
@click.option(
    "--method", default="auto", show_default=True, metavar="auto|greedy|anneal|multiplier|exact"
)
@click.option("--proof", metavar="DIR", help="Save a certificate for the sizes that were refuted.")
@click.option("--effort", type=float, help="Repeatable work, in rough seconds. Default: 10.")
@click.option("--format", help="The file's format, if its content doesn't show it.")
@options.matrix_choices
@options.time_limit("Lower z, or improve the lift, for this long, in place of the default effort.")
@options.randomness
@options.printing
@options.matrix_file
def lift(
    file: str, as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any
) -> int:
    """Choose shifts for the protograph in FILE (- for standard input)."""
    check = partial(_check_output_holds_a_lift, output) if output and output != "-" else None
    return run_for_result(
        lambda progress: designer.lift(file, progress=progress, on_read=check, **given),
        gives_code=True, as_json=as_json, quiet=quiet, output=output, plot=plot,
    )  # fmt: skip


def _check_output_holds_a_lift(output: str, given: "Code | Protograph") -> None:
    from ..codes.code import Code
    from ..formats.writing import check_holds, output_format

    if not isinstance(given, Code):
        # Only the puncturing matters, so a code with no edges stands for the lift.
        given = Code((given.J, given.L), 1, [], [], [], given.punctured)
    check_holds(given, output, output_format(output))

"""design compare"""

from typing import Any

import click

import designer

from . import options
from .output import call, emit, print_table
from .simulate import print_points


@click.command()
@click.argument("codes", nargs=-1)
@click.option("-o", "--output", required=True, metavar="DIR", help="For codes, counts and figures.")
@click.option(
    "--target-fer", type=float, default=1e-4, show_default=True, help="How far down to go."
)
@click.option(
    "--time-limit", type=float, default=600, show_default=True, help="Seconds for each figure."
)
@options.randomness
@options.printing
def compare(as_json: bool, quiet: bool, **given: Any) -> int:
    """Reproduce the paper's comparison with PEG and QC-PEG.

    CODES are the paper's codes 1 to 4 (default: all four), or files of your own.
    """
    result, interrupted = call(lambda progress: designer.compare(progress=progress, **given), quiet)
    document = result.to_json()
    emit(document, lambda: _print(document), as_json, None)
    return options.INTERRUPTED if interrupted else options.FOUND


def _print(document: dict[str, Any]) -> None:
    for figure in document["figures"]:
        print_points(figure["points"])
    headings = {
        "n": "n", "k": "k", "size": "protograph", "edges": "edges", "girth": "girth",
        "protograph_bound": "bound (3)", "paper_protograph_bound": "paper",
        "code_bound": "bound (2)", "paper_code_bound": "paper",
    }  # fmt: skip
    if rows := [[str(row[key]) for key in headings] for row in document["distance_bounds"]]:
        print_table("Upper bounds on minimum distance", list(headings.values()), rows)

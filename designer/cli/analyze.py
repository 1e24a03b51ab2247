"""design analyze"""

from typing import TYPE_CHECKING, Any

import click

import designer

from . import options
from .output import call, check_outputs, emit

if TYPE_CHECKING:
    from ..analysis.analyze import Analysis


@click.command()
@click.argument("file")
@options.reading
@click.option("--protograph", is_flag=True, help="Analyse a code's protograph, not the code.")
@click.option(
    "--trapping-sets", metavar="A,B", help="Count sets of up to A bits and B unsatisfied checks."
)
@click.option(
    "--prove-distance", type=int, metavar="D",
    help="Exit 0 if no codeword is lighter than D, 1 if one is, and 3 if undecided. It resumes.",
)  # fmt: skip
@click.option("--scheduler", metavar="ADDRESS", help="Share that proof over a Dask cluster.")
@click.option("--latency", type=int, metavar="D", help="Count a pipelined decoder's clocks.")
@click.option("--iterations", type=int, help="Of that decoder. Default: the design's own, or 5.")
@click.option(
    "--layer-order", metavar="2,0,1|fastest", help="Of that decoder. Default: the file's."
)
@options.time_limit("Leave out what takes longer, and search for the distance until then.")
@options.randomness
@options.printing
@options.json_file
@options.plot("a protograph's blocks and witness, a code's H, its trapping sets or its pipeline")
def analyze(
    file: str, as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any
) -> int:
    """Show the properties of the protograph or code in FILE (- for standard input)."""
    check_outputs(output, plot)
    analysis, ending = call(
        lambda progress: designer.analyze(file, progress=progress, **given), quiet
    )
    document = analysis.to_json()
    if output:
        from ..formats.json_forms import to_document
        from ..formats.sending import KEYS

        # With the matrix in it, the saved file can go on to any other command.
        saved = to_document(analysis.subject)
        document |= {key: saved[key] for key in ("code", "mother", *KEYS) if key in saved}
    emit(document, lambda: _print(analysis), as_json, output)
    if plot and document.get("pipeline"):
        from ..findings.pipeline import Pipelines
        from ..plots.pipeline import save_pipelines

        save_pipelines(next(own for own in analysis.findings if isinstance(own, Pipelines)), plot)
    elif plot and document.get("trapping_sets"):
        from ..plots.trapping import save_trapping_sets

        save_trapping_sets(analysis, plot)
    elif plot:
        from ..plots.matrices import save_picture

        save_picture(analysis.subject, plot)
    proved = document.get("distance_proof", {"proved": True})["proved"]
    return ending or options.OF_A_CLAIM[proved]


def _print(analysis: "Analysis") -> None:
    for finding in analysis.findings:
        for label, text in finding.facts():
            click.echo(f"{label:<18}{text}")

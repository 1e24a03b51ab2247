"""design analyze"""

from collections.abc import Iterator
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
@options.time_limit("Leave out what takes longer; a long one also widens the distance search.")
@options.printing
@options.json_file
@options.plot("a protograph's blocks and witness, or a code's H,")
def analyze(
    file: str, as_json: bool, quiet: bool, output: str | None, plot: str | None, **given: Any
) -> int:
    """Show the properties of the protograph or code in FILE (- for standard input)."""
    check_outputs(output, plot)
    analysis, interrupted = call(lambda _progress: designer.analyze(file, **given), quiet)
    document = analysis.to_json()
    if output:
        from ..formats.json_forms import to_document

        # With the matrix in it, the saved file can go on to any other command.
        document["code"] = to_document(analysis.subject)["code"]
    emit(document, lambda: _print(analysis), as_json, output)
    if plot:
        from ..plots.matrices import save_picture

        save_picture(analysis.subject, plot)
    return options.INTERRUPTED if interrupted else options.FOUND


def _print(analysis: "Analysis") -> None:
    lines = _code_lines(analysis) if analysis.kind == "code" else _protograph_lines(analysis)
    for label, key, text in lines:
        cause = analysis.not_computed.get(key)
        click.echo(f"{label:<18}{f'not computed: {cause}' if cause else text}")


def _shared_lines(a: "Analysis") -> Iterator[tuple[str, str, str]]:
    for side in ("column", "row"):
        counts = a.figures[f"{side}_degrees"].items()
        yield f"{side} degrees", "", ", ".join(f"{degree} (×{count})" for degree, count in counts)
    if a.punctured:
        yield "punctured", "", f"block columns {a.punctured}"


def _distance(a: "Analysis") -> tuple[str, str, str]:
    how = "over every set of columns" if a.distance_bound_exhaustive else "from a partial search"
    text = (
        f"at most {a.distance_bound}, {how}"
        if a.distance_bound
        else "no bound: no J + 1 columns give one"
    )
    return "minimum distance", "distance_bound", text


def _code_lines(a: "Analysis") -> Iterator[tuple[str, str, str]]:
    structure = f"quasi-cyclic with z = {a.z}" if a.z > 1 else "no circulants"
    yield "code", "", f"n = {a.n}, m = {a.m}, {a.ones} ones, {structure}"
    yield from _shared_lines(a)
    yield "rank", "rank", f"{a.rank}, so k = {a.k} and the rate is {a.rate or 0:.4f}"
    yield "girth", "girth", str(a.girth or "infinite: there is no cycle")
    yield "cycles", "cycles", ", ".join(f"{n} of length {g}" for g, n in a.cycles.items()) or "none"
    yield _distance(a)
    if a.codeword:
        more = " ... (all in --json)" if len(a.codeword) > 12 else ""
        yield (
            "codeword",
            "",
            f"checked against H; ones at {' '.join(map(str, a.codeword[:12]))}{more}",
        )


def _protograph_lines(a: "Analysis") -> Iterator[tuple[str, str, str]]:
    yield (
        "protograph",
        "",
        f"{a.J}×{a.L}, {a.edges} edges, n2 = {a.n2}, design rate {a.design_rate:.4f}",
    )
    yield from _shared_lines(a)
    sizes = [f"{name} {len(b['rows'])}×{len(b['columns'])}" for name, b in (a.blocks or {}).items()]
    yield (
        "blocks",
        "",
        ", ".join(sizes) or "none: it has a triple edge, or two double edges in a line",
    )
    where = "{length}, forced by {pattern} in rows {rows} and columns {columns}"
    yield (
        "girth bound",
        "girth_bound",
        where.format(**a.witness) if a.witness else "none: no cycle is inevitable",
    )
    yield _distance(a)
    threshold = f"{a.threshold_db or 0:.2f} dB Eb/N0 by PEXIT, {a.gap_db or 0:.2f} dB from capacity"
    yield "threshold", "threshold_db", "none" if a.threshold_db is None else threshold

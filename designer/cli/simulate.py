"""design simulate"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

import designer

from . import options
from .output import call, check_outputs, emit, print_table

if TYPE_CHECKING:
    from ..simulation.points import Point, Simulation


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--ebn0", metavar="DB", help="A value, a comma list, or start:step:stop.")
@click.option("--esn0", metavar="DB", help="The energy of a symbol, in place of --ebn0.")
@click.option("--channel", default="awgn", show_default=True, metavar="awgn|rayleigh|bsc|bec")
@click.option("--p", metavar="P", help="For bsc and bec, in place of --ebn0: the probability.")
@options.reads
@click.option(
    "--min-errors", type=int, default=100, show_default=True, help="Frame errors to add per point."
)
@click.option(
    "--max-frames", type=int, default=1_000_000, show_default=True, help="Frames to add at most."
)
@click.option("--iterations", type=int, help="Default: a saved design's own, or 100.")
@options.decoder
@click.option(
    "--layer-order",
    metavar="3,0,1,2|best",
    help="Block rows. Default: the file's, or from the top.",
)
@options.sent
@options.rv
@click.option("--floor", is_flag=True, help="Add a lower estimate of the error floor.")
@click.option("--scheduler", metavar="ADDRESS", help="Decode the frames on this Dask cluster.")
@options.reading
@options.time_limit("For all points together, which share it.")
@options.randomness
@options.printing
@click.option(
    "-o", "--output", metavar="FILE", help="Keep the counts here; a later run adds to them."
)
@options.plot("the curves")
@click.option("--limit", is_flag=True, help="Draw the finite-length limit in the plot too.")
def simulate(
    files: tuple[str, ...],
    as_json: bool,
    quiet: bool,
    output: str | None,
    plot: str | None,
    limit: bool,
    **given: Any,
) -> int:
    """Measure error rates of the codes in FILES, under noise, fading, flips or erasures."""
    is_bitwise = given["channel"] in ("awgn", "bsc") and given["modulation"] in ("bpsk", "qpsk")
    if limit and not (plot and is_bitwise):
        raise click.UsageError("--limit goes with --plot, for the bsc or for bpsk or qpsk on awgn")
    check_outputs(plot=plot)
    saved = None if output == "-" else output
    result, ending = call(
        lambda progress: designer.simulate(files, output=saved, progress=progress, **given), quiet
    )
    by_symbol = given["esn0"] is not None or given["rv"] is not None
    as_json = as_json or output == "-" or ending == options.BAD_INPUT
    emit(result.to_json(), lambda: _print(result, by_symbol), as_json, None)
    if plot:
        from ..plots.curves import save_curves

        # The file of counts may hold other channels, which have another axis.
        drawn = [point for point in result.points if point.channel.name == given["channel"]]
        save_curves(drawn, plot, rates=("fer", "ber"), limit=limit, by_symbol=by_symbol)
    has_counts = any(point.frames for point in result.points)
    return ending or (options.FOUND if has_counts else options.UNDECIDED)


def _print(simulation: "Simulation", by_symbol: bool) -> None:
    print_points([point for point in simulation.points if point.frames or point.floor], by_symbol)
    for finding in simulation.undone:
        click.echo(finding.sentence())


def print_points(points: Sequence["Point"], by_symbol: bool = False) -> None:
    """A table for each curve. With `by_symbol` it starts with Es/N0."""
    for curve in dict.fromkeys(point.curve for point in points):
        own = sorted((point for point in points if point.curve == curve), key=lambda p: p.level)
        first, channel = own[0], curve.channel
        columns: dict[str, Callable[[Point], str]] = {}
        if by_symbol and first.esn0 is not None:
            columns["Es/N0"] = lambda point: f"{point.esn0:g}"
        columns["Eb/N0" if channel.has_ebn0 else f"p ({channel.name})"] = lambda p: f"{p.level:g}"
        columns["frames"] = lambda point: str(point.frames)
        columns["errors"] = lambda point: str(point.frame_errors)
        columns["in information"] = _information_errors
        columns["FER (95%)"] = lambda point: _rate(point, point.fer, point.fer_interval)
        columns["BER (95%)"] = lambda point: _rate(point, point.ber, point.ber_interval)
        columns["undetected"] = _undetected
        if any(point.efficiency for point in own):
            columns["efficiency"] = lambda p: f"{p.efficiency:.3f}" if p.efficiency else ""
        if any(point.floor for point in own):
            columns["floor"] = lambda point: point.floor.text() if point.floor else ""
        title = f"{first.file}: ({first.sent or first.n}, {first.k}), {first.settings()}"
        if curve.layer_order:
            title += f"\nlayer order {','.join(map(str, curve.layer_order))}"
        print_table(title, list(columns), [[cell(p) for cell in columns.values()] for p in own])
        for point in own:
            if channel.reads and point.reading:
                level = f"Es/N0 {point.esn0:g}" if by_symbol else f"{point.level:g}"
                click.echo(f"at {level} dB: {point.reading.regions_text()}")


def _rate(point: "Point", rate: float, interval: tuple[float, float]) -> str:
    low, high = interval
    return f"{rate:.2e} ({low:.1e} to {high:.1e})" if point.errors else f"below {high:.1e}"


def _information_errors(point: "Point") -> str:
    if point.information_frames == point.frames:
        return str(point.information_frame_errors)
    counted = f"{point.information_frame_errors} of {point.information_frames}"
    return counted if point.information_frames else "not counted"


def _undetected(point: "Point") -> str:
    word = point.lightest_codeword
    return str(point.undetected_errors) + (f", {len(word)} ones" if word else "")

"""design vectors"""

from typing import Any

import click

import designer

from . import options
from .output import emit


@click.command()
@click.argument("file")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="For the files.")
@click.option("--frames", type=int, default=4, show_default=True)
@click.option("--ebn0", metavar="DB", help="Default: 3.")
@click.option("--esn0", metavar="DB", help="The energy of a symbol, in place of --ebn0.")
@options.binary_channel
@click.option("--p", metavar="P", help="For bsc, in place of --ebn0: the crossover probability.")
@click.option("--iterations", type=int, help="Default: the design's own, or 5.")
@options.arithmetic
@click.option("--layer-order", metavar="3,0,1,2", help="Default: the file's, or from the top.")
@click.option("--latency", type=int, metavar="D", help="Put the clocks in the manifest.")
@options.sent
@options.rv
@options.reading
@options.seed
@options.printing
def vectors(file: str, as_json: bool, quiet: bool, **given: Any) -> None:
    """Write test vectors for a fixed-point decoder of the code in FILE.

    The decoder is the one that FILE was designed for, or else it has --bits 6,6,8.
    """
    manifest = designer.vectors(file, **given).to_json()
    lines = [
        f"{name:<24}{'×'.join(map(str, about['shape']))} values of {about['bits']} bits"
        for name, about in manifest["files"].items()
    ]
    heading = f"wrote {given['output']}/manifest.json for {manifest['decoder']}, and:"
    emit(
        manifest, lambda: None if quiet else click.echo("\n".join([heading, *lines])), as_json, None
    )

"""design compile"""

import click

import designer

from . import options
from .output import call, emit


@click.command()
@click.option("--threads", type=int, help="Processes at once. Default: one for each core.")
@options.printing
def compile(threads: int | None, as_json: bool, quiet: bool) -> int:
    """Compile every kernel now, so that no later command spends its time limit on that."""
    done, ending = call(
        lambda progress: designer.compile(threads=threads, progress=progress), quiet, True
    )
    if done.unfinished:
        text = f"Still to compile: {', '.join(done.unfinished)}. Run this again to go on."
    elif done.compiled:
        text = f"Compiled the kernels in {done.seconds:.0f} s. They are kept in {done.folder}."
    else:
        text = f"The kernels were already compiled. They are kept in {done.folder}."
    emit(done.to_json(), lambda: click.echo(text), as_json, None)
    return ending or options.FOUND

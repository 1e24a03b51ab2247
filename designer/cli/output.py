"""Progress on standard error, results on standard output, and files."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ..models.errors import InputError
from ..running.run import Interrupted, Progress, Unfinished, silent
from ..solvers.problem import Status
from .options import BAD_INPUT, FOUND, IMPOSSIBLE, INTERRUPTED, UNDECIDED

if TYPE_CHECKING:
    from ..codes.code import Code
    from ..findings.result import Result

T = TypeVar("T")

_SECONDS_BETWEEN_LINES = 10.0


@contextmanager
def _progress(quiet: bool, every_line: bool) -> Iterator[Progress]:
    """A spinner on a terminal, and at most a line every ten seconds in a log."""
    if quiet:
        yield silent
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        console = Console(stderr=True, highlight=False)
        with console.status("working") as status:
            yield lambda message: (console.print if every_line else status.update)(Text(message))
    else:
        last = -_SECONDS_BETWEEN_LINES

        def log(message: str) -> None:
            nonlocal last
            if every_line or time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
                last = time.monotonic()
                click.echo(message, err=True)

        yield log


def call(
    work: Callable[[Progress], T], quiet: bool, every_line: bool = False
) -> tuple[T, int | None]:
    """The result of a library call, and the exit code if it was cut short or could not be saved."""
    try:
        with _progress(quiet, every_line) as progress:
            return work(progress), None
    except Interrupted as interruption:
        return interruption.result, INTERRUPTED
    except Unfinished as failure:
        click.echo(f"error: {failure}; what was done is on standard output", err=True)
        return failure.result, BAD_INPUT


def check_outputs(output: str | None = None, plot: str | None = None) -> None:
    from ..formats.files import check_writable

    if output:
        check_writable(output)
    if plot:
        from ..plots.saving import load_matplotlib, plot_format

        plot_format(plot)
        load_matplotlib()


def emit(document: Any, text: Callable[[], None], as_json: bool, output: str | None) -> None:
    from ..formats.files import write_atomically
    from ..formats.text import dump_json

    try:
        if output and output != "-":
            write_atomically(output, dump_json(document) + "\n")
    except InputError:
        as_json = True  # which can be read back
        raise
    finally:
        if as_json or output == "-":
            click.echo(dump_json(document))
        else:
            text()


def print_table(title: str, headings: list[str], rows: list[list[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False)
    with console.capture() as capture:
        console.print(table)
    click.echo("\n".join([title, *(line.rstrip() for line in capture.get().splitlines()), ""]))


def run_for_result(
    work: Callable[[Progress], "Result"], *, gives_code: bool, as_json: bool, quiet: bool,
    output: str | None, plot: str | None, every_line: bool = False,
    draw: Callable[["Result", str], None] | None = None, is_saved: bool = False,
) -> int:  # fmt: skip
    """The course of every command that gives a result. A plot is of the matrix, or by `draw`.

    `is_saved` says that the call writes the output itself.
    """
    from ..formats.keeping import reserved
    from ..formats.report import result_text
    from ..formats.writing import NEED_A_CODE, output_format

    kind = output_format(output) if output and output != "-" else None
    if kind in NEED_A_CODE and not gives_code:
        raise InputError(f"{output} would hold a code, but this gives a protograph; lift it first")
    check_outputs(plot=plot)
    with reserved(None if is_saved else output):
        result, ending = call(work, quiet, every_line)
        answer = (result.code or result.table) if gives_code else result.protograph
        try:
            if output and kind and not is_saved:
                output = _saved(result, answer is not None, ending is None, output, kind)
            output = result.details.get("saved_as", output)
            if output and kind and result.code is not None and not quiet:
                advise_on_aff3ct(result.code, output, kind)
        finally:
            emit(result.to_json(), lambda: click.echo(result_text(result), nl=False), as_json, None)
    if plot and draw and answer is not None:
        draw(result, plot)
    elif plot and answer is not None:
        from ..codes.table import Table
        from ..plots.matrices import save_picture

        save_picture(answer.protograph if isinstance(answer, Table) else answer, plot)
    if result.status is Status.INFEASIBLE:
        return ending or IMPOSSIBLE
    is_settled = answer is not None and result.status is Status.FEASIBLE
    return ending or (FOUND if is_settled and "saved_as" not in result.details else UNDECIDED)


def _saved(result: "Result", has_answer: bool, is_finished: bool, path: str, kind: str) -> str:
    """Where it was saved. A code gives way only to a finished run that has an answer."""
    from ..formats.keeping import may_hold, spare_path
    from ..formats.writing import write

    is_precious = may_hold(path, "code")
    if not is_finished or result.status is Status.UNKNOWN:
        is_precious = is_precious or may_hold(path, "protograph")
    if has_answer and not is_finished and is_precious:
        spare = str(spare_path(path))
        click.echo(f"warning: {path} stays as it was, and this is saved as {spare}", err=True)
        path = spare
    elif not has_answer and (is_precious or kind != "json"):
        click.echo(f"warning: there is no matrix to save, so {path} was not written", err=True)
        return path
    write(result, path)
    return path


def advise_on_aff3ct(code: "Code", path: str, kind: str) -> None:
    from ..formats.aff3ct import aff3ct_advice

    for line in aff3ct_advice(code, path, kind):
        click.echo(line, err=True)

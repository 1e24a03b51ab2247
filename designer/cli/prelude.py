"""What every command does first: protect its inputs, and count start-up against `--time-limit`.

A library call starts its clock on entry, so it is given what is left after the imports.
"""

import math
import time
from pathlib import Path
from typing import Any

import click

import designer

from ..compiling.compile_clock import compile_seconds
from ..running.provenance import TimeLeft
from .output import check_outputs

# Even if start-up took the whole limit, an answer that needs only a moment is still given.
_LEAST_SECONDS = 0.25
_NOTICEABLE_SHARE = 0.1


def seconds_left(limit: float, spent: float) -> float:
    """A limit that is not a positive number is passed on, for the library to refuse."""
    if not 0 < limit < math.inf:
        return limit
    left = TimeLeft(max(limit - spent, min(limit, _LEAST_SECONDS)))
    left.asked = limit
    return left


def prepared(command: click.Command) -> click.Command:
    """The command is named after its library call, and its context holds the starting time."""
    work = command.callback
    assert work is not None

    def with_prelude(**given: Any) -> Any:
        _protect_inputs(given)
        started, limit = click.get_current_context().obj, given.get("time_limit")
        # A sweep's limit is for each instance, so it reaches the library as given.
        if limit is None or started is None or command.name == "sweep":
            return work(**given)
        getattr(designer, str(command.name))  # imports it
        check_outputs(plot=given.get("plot"))  # imports Matplotlib, if it will be needed
        compiled_before = compile_seconds()
        status = work(**given | {"time_limit": seconds_left(limit, time.monotonic() - started)})
        if (compiling := compile_seconds() - compiled_before) > _NOTICEABLE_SHARE * limit:
            click.echo(
                f"warning: {compiling:.1f} s went on compiling, which counts against the time "
                "limit; `design compile` does all of that ahead", err=True,
            )  # fmt: skip
        return status

    command.callback = with_prelude
    return command


def _protect_inputs(given: dict[str, Any]) -> None:
    from ..formats.files import check_is_no_input

    inputs = [given.get("file"), given.get("fixed"), *given.get("files", ())]
    if given.get("proof") and "claims" in given:
        inputs += Path(given["proof"]).glob("*")
    for name in ("output", "plot", "export"):
        if isinstance(given.get(name), str):
            check_is_no_input(given[name], inputs)

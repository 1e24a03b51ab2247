"""Count the command line's own start-up against `--time-limit`.

A library call starts its clock on entry, so it is given what is left after the imports.
"""

import math
import time
from typing import Any

import click

import designer

from .output import check_outputs

# Even if start-up took the whole limit, an answer that needs only a moment is still given.
_LEAST_SECONDS = 0.25


def seconds_left(limit: float, spent: float) -> float:
    """A limit that is not a positive number is passed on, for the library to refuse."""
    if not 0 < limit < math.inf:
        return limit
    return max(limit - spent, min(limit, _LEAST_SECONDS))


def charge_start_up(command: click.Command) -> None:
    """The command is named after its library call, and its context holds the starting time."""
    work = command.callback
    assert work is not None

    def charged(**given: Any) -> Any:
        started = click.get_current_context().obj
        if given.get("time_limit") is not None and started is not None:
            getattr(designer, str(command.name))  # imports it
            check_outputs(plot=given.get("plot"))  # imports Matplotlib, if it will be needed
            given["time_limit"] = seconds_left(given["time_limit"], time.monotonic() - started)
        return work(**given)

    command.callback = charged

"""The `design` command, and the one place where errors become exit codes."""

import os
import signal
import sys
import time
import warnings
from importlib import import_module
from typing import Any

import click

from ..models.errors import CheckFailed, InputError
from ..running.run import NothingDone
from ..solvers.budget import stop_is_requested, work_has_begun, work_is_abandoned
from ..solvers.problem import SolverError
from .options import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, UNDECIDED
from .prelude import prepared
from .streams import protect_streams

_COMMANDS = (
    "solve", "construct", "verify", "lift", "search", "sweep", "analyze", "convert", "simulate",
    "optimize", "peg", "compare", "standard", "vectors", "compile",
)  # fmt: skip
_BROKEN_PIPE = 141


@click.group(
    commands=[
        prepared(getattr(import_module(f".{name}", __package__), name)) for name in _COMMANDS
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="protograph-designer")
def design() -> None:
    """Design quasi-cyclic LDPC codes of large girth from multiple-edge protographs.

    Exit codes: 0 found, 1 impossible, 2 bad input, 3 undecided, 4 internal error, 130 interrupted.
    """


def _show_warning(message: Warning | str, *_place: Any, **_more: Any) -> None:
    click.echo(f"warning: {message}", err=True)


def run(arguments: list[str], started: float | None = None) -> int:
    """A time limit counts from `started`, a reading of `time.monotonic`; by default, from now."""
    started = time.monotonic() if started is None else started
    try:
        with (
            warnings.catch_warnings(),
            design.make_context("design", list(arguments), obj=started) as context,
        ):
            warnings.showwarning = _show_warning
            status = design.invoke(context) or 0
        sys.stdout.flush()
        return status
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except KeyboardInterrupt:
        message, status = "interrupted", INTERRUPTED
    except NothingDone as error:
        message, status = f"undecided: {error}", UNDECIDED
    except BrokenPipeError:
        return _BROKEN_PIPE
    except (InputError, OSError) as error:
        message, status = f"error: {error}", BAD_INPUT
    except MemoryError:
        message, status = "error: this input needs more memory than there is", BAD_INPUT
    except (CheckFailed, SolverError) as error:
        message, status = f"internal error: {error}", INTERNAL_ERROR
    except Exception as error:
        message, status = f"internal error: {error!r}", INTERNAL_ERROR
    click.echo(message, err=True)
    return status


def _stop(number: int, _frame: Any) -> None:
    """Only a second Ctrl-C gives up the result: a hang-up or a scheduler may signal twice."""
    is_repeat = stop_is_requested.is_set()
    stop_is_requested.set()
    if number != signal.SIGINT:
        signal.signal(number, signal.SIG_IGN)
    if is_repeat and number == signal.SIGINT:
        raise KeyboardInterrupt
    if not is_repeat and not work_has_begun.is_set():
        raise KeyboardInterrupt


def main() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        if number is not None and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _stop)
    # The interpreter's start and the imports so far are nearly all computing. The cap is for a
    # process that did something else before it became this program.
    started = time.monotonic() - min(time.process_time(), 1.0)
    output = protect_streams()
    status = run(sys.argv[1:], started)
    sys.stdout.flush()
    if stop_is_requested.is_set() and status not in (BAD_INPUT, INTERNAL_ERROR):
        status = INTERRUPTED
    if output.error and status not in (BAD_INPUT, INTERNAL_ERROR, INTERRUPTED):
        if isinstance(output.error, BrokenPipeError):
            status = _BROKEN_PIPE
        else:
            click.echo(f"error: cannot write standard output: {output.error.strerror}", err=True)
            status = BAD_INPUT
    if work_is_abandoned():
        # An ordinary exit would unload libraries under a thread that is still using them.
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)

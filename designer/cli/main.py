"""The `design` command, and the one place where errors become exit codes."""

import os
import sys
import time
import warnings
from typing import Any

import click

from ..models.errors import CheckFailed, InputError
from ..running import NothingDone
from ..solvers.budget import work_is_abandoned
from ..solvers.problem import SolverError
from .analyze import analyze
from .clock import charge_start_up
from .compare import compare
from .construct import construct
from .convert import convert
from .lift import lift
from .optimize import optimize
from .options import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, UNDECIDED
from .peg import peg
from .search import search
from .simulate import simulate
from .solve import solve
from .streams import protect_streams
from .sweep import sweep
from .verify import verify

_BROKEN_PIPE = 141


@click.group(
    commands=[
        solve,
        construct,
        verify,
        lift,
        search,
        sweep,
        analyze,
        convert,
        simulate,
        optimize,
        peg,
        compare,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="protograph-designer")
def design() -> None:
    """Design quasi-cyclic LDPC codes of large girth from multiple-edge protographs.

    Exit codes: 0 found, 1 impossible, 2 bad input, 3 undecided, 4 internal error, 130 interrupted.
    """


# A sweep's limit is for each instance, and is saved with it, so it reaches the library as given.
for _command in design.commands.values():
    if _command is not sweep:
        charge_start_up(_command)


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


def main() -> None:
    # The interpreter's start and the imports so far are nearly all computing. The cap is for a
    # process that did something else before it became this program.
    started = time.monotonic() - min(time.process_time(), 1.0)
    output = protect_streams()
    status = run(sys.argv[1:], started)
    sys.stdout.flush()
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

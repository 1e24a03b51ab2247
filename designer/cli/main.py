"""The `design` command, and the one place where errors become exit codes."""

import os
import sys
import warnings
from typing import Any

import click

from ..models.errors import CheckFailed, InputError
from ..solvers.budget import work_is_abandoned
from ..solvers.problem import SolverError
from .analyze import analyze
from .compare import compare
from .construct import construct
from .convert import convert
from .lift import lift
from .options import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED
from .peg import peg
from .search import search
from .simulate import simulate
from .solve import solve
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


def _show_warning(message: Warning | str, *_place: Any, **_more: Any) -> None:
    click.echo(f"warning: {message}", err=True)


def run(arguments: list[str]) -> int:
    try:
        with warnings.catch_warnings(), design.make_context("design", list(arguments)) as context:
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
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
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
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    status = run(sys.argv[1:])
    if work_is_abandoned():
        # An ordinary exit would unload libraries under a thread that is still using them.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)

"""`compile`: fill the cache of kernels, so that no later call spends its time on compiling.

Numba compiles one kernel at a time in a process, so each rehearsal gets a process of its own.
"""

import json
import sys
import time
from dataclasses import dataclass
from typing import Any

from ..compiling.caches import is_writable
from ..compiling.compile_clock import compile_seconds
from ..compiling.jit import CACHE
from ..models.errors import InputError
from ..running.cluster import Workers
from ..running.run import Progress, Run
from ..solvers.budget import Budget, supervise
from ..solvers.child import ask_module, die_with_parent
from ..solvers.problem import SolverError
from .rehearsals import REHEARSALS


@dataclass(frozen=True)
class Compilation:
    """`compiled` names the parts that had something to compile, and `cached` those that had not.

    Only Ctrl-C leaves a part `unfinished`.
    """

    folder: str
    seconds: float
    compiled: list[str]
    cached: list[str]
    unfinished: list[str]

    def to_json(self) -> dict[str, Any]:
        return dict(vars(self))


def compile(*, threads: int | None = None, progress: Progress | None = None) -> Compilation:
    """Compile every kernel that is not yet in the cache, in up to `threads` processes."""
    run, started = Run.checked(None, threads=threads, progress=progress), time.monotonic()
    if not is_writable(CACHE):
        raise InputError(
            f"cannot keep compiled kernels in {CACHE}; set NUMBA_CACHE_DIR to a folder that you "
            "can write"
        )
    seconds: dict[str, float] = {}

    def rehearse() -> None:
        run.progress(f"compiling {len(REHEARSALS)} parts, which takes minutes the first time")
        for part, spent in Workers(run.threads).run(_in_a_process, REHEARSALS, run.budget):
            seconds[part] = spent
            run.progress(f"{len(seconds)} of {len(REHEARSALS)} ready: {part}")

    try:
        supervise(rehearse, run.budget)
    finally:
        run.budget.cancel()  # If one process fails, this ends the others.
    done = [part for part in REHEARSALS if part in seconds]
    return run.finish(
        Compilation(
            folder=str(CACHE),
            seconds=round(time.monotonic() - started, 1),
            compiled=[part for part in done if seconds[part] > 0],
            cached=[part for part in done if seconds[part] == 0],
            unfinished=[part for part in REHEARSALS if part not in seconds],
        )
    )


def _in_a_process(part: str, budget: Budget) -> float:
    """The seconds that went on compiling."""
    reply, status = ask_module(__name__, part.encode(), budget)
    if not reply:
        raise SolverError(f"the process that compiles {part} ended with {status}")
    answer = json.loads(reply.splitlines()[-1])
    if "refusal" in answer:
        raise InputError(f"cannot compile {part}: {answer['refusal']}")
    if "fault" in answer:
        raise SolverError(f"compiling {part} failed: {answer['fault']}")
    return answer["seconds"]


def _serve() -> None:
    die_with_parent()
    answer: dict[str, Any]
    try:
        REHEARSALS[sys.stdin.read()]()
        answer = {"seconds": compile_seconds()}
    except OSError as error:  # such as a full disk
        answer = {"refusal": str(error)}
    except Exception as error:
        answer = {"fault": repr(error)}
    print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    _serve()

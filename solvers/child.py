"""Run a back end in a child process: CaDiCaL and SCIP can't be stopped promptly otherwise."""

import ctypes
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import wait
from importlib import import_module

from .budget import POLL_SECONDS, Budget, in_background
from .problem import Outcome, Problem, Settings, SolverError

_PR_SET_PDEATHSIG = 1
_CHUNK = 20_000


def start_module(module: str) -> "subprocess.Popen[bytes]":
    """Start a module on pipes, deaf to the terminal's Ctrl-C and to files in the current folder."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def die_with_parent() -> None:
    """Have Linux end this process even if its parent is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def ask_module(name: str, request: bytes, budget: Budget) -> tuple[bytes, int]:
    """Its output and exit status. The process is killed if the budget ends first."""
    process = start_module(name)
    reply = in_background(lambda: process.communicate(request)[0])
    try:
        while wait([reply], POLL_SECONDS).not_done:
            budget.check()
    finally:
        process.kill()
        wait([reply])
    return reply.result(), process.returncode


def solve(backend: str, problem: Problem, settings: Settings, budget: Budget) -> Outcome:
    # Pickled in pieces, since one call on a large problem would hold the GIL past a deadline.
    pieces = [pickle.dumps((backend, settings, problem.bounds, problem.minimise))]
    for start in range(0, max(len(problem.clauses), len(problem.linears)), _CHUNK):
        budget.check()
        part = slice(start, start + _CHUNK)
        pieces.append(pickle.dumps((problem.clauses[part], problem.linears[part])))
    request = b"".join([*pieces, pickle.dumps(None)])
    reply, status = ask_module(__name__, request, budget)
    if not reply:
        raise SolverError(f"the {backend} process ended with status {status}")
    outcome = pickle.loads(reply)
    if not isinstance(outcome, Outcome):
        raise SolverError(f"the {backend} back end failed: {outcome}")
    return outcome


def _serve() -> None:
    die_with_parent()
    # Solvers print to standard output, so the reply travels on a private copy of it.
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)
        backend, settings, bounds, minimise = pickle.load(sys.stdin.buffer)
        problem = Problem(bounds, minimise=minimise)
        while piece := pickle.load(sys.stdin.buffer):
            problem.clauses += piece[0]
            problem.linears += piece[1]
        try:
            reply = import_module(f".{backend}", __package__).solve(problem, settings)
        except Exception as error:
            reply = repr(error)
        replies.write(pickle.dumps(reply))


if __name__ == "__main__":
    _serve()

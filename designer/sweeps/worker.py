"""Solve one instance of a sweep, in a local worker process or on a cluster."""

import json
import os
import sys
import time
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..findings.existence import Crashed
from ..findings.result import Result
from ..solvers.budget import Budget
from ..solvers.child import die_with_parent
from .instance import Instance
from .ledger import Record

CRASHED = Crashed.method


@dataclass(frozen=True)
class Job:
    instance: Instance
    options: dict[str, Any]

    @property
    def proof_folder(self) -> str | None:
        """Where this instance's certificate goes, if certificates are asked for."""
        folder = self.options["proof"]
        return os.path.join(folder, self.instance.name) if folder else None

    def record(self, result: Result, seconds: float) -> Record:
        settings = {key: self.options[key] for key in ("backend", "time_limit", "seed", "lift")}
        settings |= {"n2": self.instance.n2, "seconds": round(seconds, 3)}
        settings |= {key: self.options[key] for key in ("proof", "count") if self.options.get(key)}
        return result.to_json() | {
            "id": self.instance.id,
            "label": self.instance.label,
            "sweep": settings,
        }

    def crash_record(self, cause: BaseException | str) -> Record:
        cause = cause if isinstance(cause, str) else repr(cause)
        n2 = self.instance.n2 if isinstance(self.instance.n2, int) else None
        parameters = self.instance.parameters().to_json() | {"n2": n2}
        return self.record(Result.of(parameters, Crashed(cause)), 0)


@cache
def _warm_up(anneals: bool, orders: bool, lifts: bool, girth: int) -> None:
    """Imports and compilation should not eat the first instance's time limit."""
    from ..feasibility.solve import solve

    solve(J=6, L=8, dv=3, n2=0, backend="anneal" if anneals else "cpsat", threads=1)
    solve(J=6, L=12, dv=3, n2=0, threads=1)
    if anneals:
        solve(J=13, L=52, dv=3, n2=0, backend="anneal", threads=1, time_limit=60)  # needs repairs
    if anneals and girth > 14:
        solve(J=15, L=20, dv=3, n2=0, girth=girth, backend="anneal", threads=1, time_limit=30)
    if orders:
        solve(J=4, L=4, dv=3, n2=0, girth=8, count="all", threads=1)
    if lifts:
        from ..lifting.lift import lift

        lift([[2, 1, 1], [1, 1, 2]], girth=6, effort=0.01, threads=1)


def run_job(job: Job, _budget: Budget | None = None) -> Record:
    """A sweep has no deadline of its own: each job has its time limit among its options."""
    from ..feasibility.solve import solve

    options: dict[str, Any] = job.options | {"proof": job.proof_folder}
    try:
        _warm_up(
            options["backend"] in ("auto", "anneal"),
            options["backend"] in ("auto", "exhaustive") or bool(options.get("count")),
            options["lift"],
            min(max(job.instance.girth, 14), 18),
        )
        start = time.monotonic()
        result = solve(**job.instance.arguments(), **options)
        return job.record(result, time.monotonic() - start)
    except Exception as error:
        return job.crash_record(error)


def _serve() -> None:
    die_with_parent()
    with os.fdopen(os.dup(1), "w") as replies:
        os.dup2(2, 1)
        for line in sys.stdin:
            instance, options = json.loads(line)
            print(json.dumps(run_job(Job(Instance(*instance), options))), file=replies, flush=True)


if __name__ == "__main__":
    _serve()

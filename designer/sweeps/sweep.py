"""`sweep`: solve a batch of instances, resuming from whatever is already in the results file."""

import os
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from ..certificates.evidence import INDEX_FILE
from ..feasibility.options import (
    check_fits_the_ordered_search,
    checked_count,
    refuse_regular_options,
)
from ..feasibility.solve import DEFAULT_TIME_LIMIT
from ..feasibility.strategies.regular import BACKENDS
from ..findings.result import FORMAT
from ..formats.containers.packing import binary_kind, unpacked
from ..formats.containers.workbook import sheet_text
from ..formats.files import PathLike, display_name, make_folder, read_bytes
from ..formats.request import Request
from ..formats.text import Source, decode
from ..formats.text_tables import table_format
from ..models.errors import InputError, one_of, positive_number, whole_number
from ..running.cluster import SchedulerLost, open_workers
from ..running.run import MAX_THREADS, Interrupted, Progress, Run, Unfinished, silent
from ..solvers.budget import available_threads
from .atlas import export_atlas
from .exports import export_results
from .grids import read_grids
from .instance import Plan
from .ledger import Record, is_unproved_maximum, open_ledger
from .local import run_locally
from .tables import find_header, read_table
from .worker import CRASHED, Job, run_job

# Enough to keep a large cluster busy, without handing the scheduler a million tasks at once.
_IN_FLIGHT = 2_000
_DEFAULTS = {
    "backend": "auto",
    "time_limit": DEFAULT_TIME_LIMIT,
    "lift": False,
    "proof": None,
    "seed": 0,
    "count": None,
}


@dataclass(frozen=True)
class Sweep:
    """`records` follow the order of the sweep file, without matrices: those are in the results.

    `without_certificate` counts infeasible instances with none in the folder asked for.
    """

    records: Sequence[Record]
    instances: int
    solved_now: int
    skipped: int
    repeated: int
    without_certificate: int = 0
    unsaved: Record | None = None  # a result that could not be written

    def to_json(self) -> dict[str, Any]:
        counts = Counter(CRASHED if r["method"] == CRASHED else r["status"] for r in self.records)
        return {
            "format": FORMAT,
            "instances": self.instances,
            **{status: counts[status] for status in ("feasible", "infeasible", "unknown", CRASHED)},
            "unproved_maxima": sum(map(is_unproved_maximum, self.records)),
            "incomplete_counts": sum(r.get("complete") is False for r in self.records),
            "without_certificate": self.without_certificate,
            "not_run": self.instances - len(self.records),
            "solved_now": self.solved_now,
            "skipped": self.skipped,
            "repeated": self.repeated,
            **({"unsaved": self.unsaved} if self.unsaved else {}),
        }


def read_plan(path: PathLike, sheet: str | None = None) -> Plan:
    source = Source(display_name(path))
    data, request = read_bytes(path), Request(source, variable=sheet)
    with request.blame(None):
        data = unpacked(data)
        if binary_kind(data) == "xlsx":
            text = sheet_text(data, request)
        else:
            request.pick([], "sheet")
            text = decode(data, source)
    if not text.strip():
        raise source.error(None, "it is empty")
    lines = text.split("\n")
    header, folder = find_header(lines), Path(path).parent
    plan = (
        read_table(lines, *header, source, folder) if header else read_grids(text, source, folder)
    )
    if not plan.instances and not plan.skipped:
        raise source.error(None, "it holds no instances")
    try:
        _checked_options(plan.options)
    except InputError as error:
        raise source.error(None, str(error)) from None
    return plan


def sweep(
    file: PathLike,
    output: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    backend: str | None = None,
    time_limit: float | None = None,
    lift: bool | None = None,
    proof: PathLike | None = None,
    seed: int | None = None,
    threads: int = 1,
    export: Sequence[PathLike] | PathLike = (),
    atlas: PathLike | None = None,
    variable: str | None = None,
    count: int | Literal["all"] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Options override the file's own. `time_limit` and `threads` are for each instance."""
    plan, progress = read_plan(file, variable), progress or silent
    given = {
        "backend": backend,
        "time_limit": time_limit,
        "lift": lift,
        "proof": proof,
        "seed": seed,
        "count": count,
    }
    options = _checked_options(plan.options | {k: v for k, v in given.items() if v is not None})
    if any(instance.is_irregular for instance in plan.instances):
        refuse_regular_options(options["backend"])
    if options["backend"] == "exhaustive" or options["count"] == "all":
        for instance in plan.instances:
            check_fits_the_ordered_search(
                instance.parameters(), options["backend"], options["count"]
            )
    options["threads"] = whole_number("threads", threads, 1, MAX_THREADS)
    workers = (
        available_threads() if workers is None else whole_number("workers", workers, 1, MAX_THREADS)
    )
    exports = [export] if isinstance(export, str | os.PathLike) else list(export)
    tables = [*exports, *([atlas] if atlas else [])]
    for table in tables:
        table_format(table)
    paths = [os.path.realpath(path) for path in (file, output, *tables)]
    if len(set(paths)) < len(paths):
        raise InputError("the sweep file, the results and each table need a path of their own")
    if options["proof"]:
        options["proof"] = os.path.abspath(make_folder(options["proof"]))
    instances = {instance.id: instance for instance in plan.instances}
    solved, interrupted, failure, unsaved = 0, False, None, None
    with open_ledger(output) as ledger:
        every_job = {key: Job(instance, options) for key, instance in instances.items()}
        jobs = [job for key, job in every_job.items() if _is_wanting(ledger.records.get(key), job)]
        if scheduler is None:
            results = run_locally(jobs, workers)
        else:
            results = _run_on_cluster(jobs, scheduler, Run(progress=progress))
        try:
            with closing(results):
                for record in results:
                    if not _is_worse(record, ledger.records.get(record["id"])):
                        unsaved = record
                        ledger.append(record)
                        unsaved = None
                    solved += 1
                    progress(f"{solved} of {len(jobs)} solved")
        except KeyboardInterrupt:
            interrupted = True
        except SchedulerLost as error:
            failure = f"{error}; run the sweep again to resume"
        except InputError as error:
            if unsaved is None:
                raise
            failure = str(error)
        records = [ledger.records[key] for key in instances if key in ledger.records]
    repeated = len(plan.instances) - len(instances)
    uncertified = sum(_lacks_certificate(record, every_job[record["id"]]) for record in records)
    summary = Sweep(records, len(instances), solved, plan.skipped, repeated, uncertified)
    if failure:
        raise Unfinished(failure, replace(summary, unsaved=unsaved))
    if interrupted:
        raise Interrupted(summary)
    for table in exports:
        export_results(records, table)
    if atlas:
        export_atlas(records, atlas)
    return summary


def _run_on_cluster(jobs: list[Job], scheduler: str, run: Run) -> Generator[Record, None, None]:
    with open_workers(scheduler, run) as workers:
        for _, record in workers.run(
            run_job, jobs, run.budget, in_flight=_IN_FLIGHT, on_failure=Job.crash_record
        ):
            yield record


def _checked_options(given: dict[str, Any]) -> dict[str, Any]:
    options = _DEFAULTS | given
    one_of("backend", options["backend"], BACKENDS)
    options["time_limit"] = positive_number("the time limit", options["time_limit"])
    options["seed"] = whole_number("seed", options["seed"], 0, 2**63 - 1)
    options["count"] = checked_count(options["count"])
    if not isinstance(options["lift"], bool) or not isinstance(
        options["proof"], str | os.PathLike | None
    ):
        raise InputError("lift must be true or false, and proof a folder")
    return options


def _lacks_certificate(record: Record, job: Job) -> bool:
    """The folder is looked at, as the record may name another one, or one that was emptied."""
    if record["status"] != "infeasible" or job.proof_folder is None:
        return False
    return not os.path.isfile(os.path.join(job.proof_folder, INDEX_FILE))


def _is_wanting(record: Record | None, job: Job) -> bool:
    """Whether running this instance again could add anything."""
    if record is None or record["method"] == CRASHED:
        return True
    before, options = record["sweep"], job.options
    new_chance = options["time_limit"] > before["time_limit"] or any(
        options[key] != before[key] for key in ("backend", "seed")
    )
    if options["count"] and not record.get("complete"):
        is_short = options["count"] == "all" or _listed(record) < options["count"]
        if is_short and (new_chance or options["count"] != before.get("count")):
            return True
    if record["status"] == "infeasible":
        failed_here = not record.get("proof") and before.get("proof") == options["proof"]
        return _lacks_certificate(record, job) and (new_chance or not failed_here)
    if record["status"] == "feasible" and options["lift"] and record["z"] is None:
        return new_chance or not before["lift"]
    return new_chance and (record["status"] == "unknown" or is_unproved_maximum(record))


def _listed(record: Record) -> int:
    return sum(tally["classes"] for tally in record.get("counts", ()))


def _is_worse(record: Record, earlier: Record | None) -> bool:
    """A retry with another seed or back end must not replace an answer with less."""
    if earlier is None or earlier["status"] == "unknown":
        return False
    if record["status"] != "feasible":
        return record["status"] == "unknown"
    if "counts" in record and _listed(record) < _listed(earlier):
        return True
    if "n2_max" not in record or "n2_max" not in earlier:
        return False
    if record["parameters"]["n2"] != earlier["parameters"]["n2"]:
        return record["parameters"]["n2"] < earlier["parameters"]["n2"]
    adds_code = record["code"] is not None and earlier["z"] is None
    return len(record["n2_max"]["open"]) > len(earlier["n2_max"]["open"]) and not adds_code

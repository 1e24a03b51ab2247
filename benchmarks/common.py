"""Timing and reporting for the benchmarks. Each script prints Markdown tables."""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import designer
from designer.decoding.asked import AskedDecoder
from designer.findings.performance import Crossing
from designer.formats.text_tables import markdown
from designer.running.run import Run
from designer.simulation.crossing import CrossingSearch
from designer.simulation.link import Link
from designer.simulation.points import Point

T = TypeVar("T")

ROOT = Path(__file__).parents[1]
DATA = ROOT / "benchmarks" / "data"
BENCHMARK_SEED = 987_654_321
DESIGN = ["-P", "-c", "from designer.cli.main import main; main()"]


def timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def fastest(repeats: int, work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    return min(timed(work, *arguments, **options)[1] for _ in range(repeats))


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    cells = []
    for row in rows:
        cells.append([f"{c:.3g}" if isinstance(c, float) else str(c) for c in row])
        print(*cells[-1], sep=" | ", file=sys.stderr, flush=True)
    print(markdown(headings, cells), flush=True)


def peak_megabytes() -> int:
    """Linux's own figure, because getrusage carries over the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) // 1024


def crossing(
    code: designer.Code, target_fer: float, errors: int, first_guess: float, **decoder: Any
) -> Crossing:
    link = Link.of(code, AskedDecoder(**decoder).spec())
    return crossing_of(link, target_fer, errors, first_guess)


def crossing_of(link: Link, target_fer: float, errors: int, first_guess: float) -> Crossing:
    """On noise that no design has seen, since designs never use this seed."""
    search = CrossingSearch(link, target_fer, first_guess, Run.checked(None, BENCHMARK_SEED))
    search.count(errors)
    found = search.finding()
    assert found and found.interval
    return found


def decibels(found: Crossing) -> str:
    assert found.interval
    return "{:.2f} ({:.2f} to {:.2f})".format(found.ebn0, *found.interval)


def rate_of(point: Point) -> str:
    counted = "{:.1e} ({:.1e} to {:.1e})".format(point.fer, *point.fer_interval)
    return f"{counted}, from {point.errors} of {point.frames:,}"


def lightest_weight(code: designer.Code, seconds: float = 5) -> int:
    return designer.analyze(code, time_limit=seconds).min_distance["upper"]

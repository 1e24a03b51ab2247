"""Timing and reporting for the benchmarks. Each script prints Markdown tables."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from designer.sweeps.exports import markdown

T = TypeVar("T")

ROOT = Path(__file__).parents[1]
DATA = ROOT / "benchmarks" / "data"
DESIGN = ["-P", "-c", "from designer.cli.main import main; main()"]


def timed(work: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def fastest(repeats: int, work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    return min(timed(work, *arguments, **options)[1] for _ in range(repeats))


def table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    cells = ([f"{c:.3g}" if isinstance(c, float) else str(c) for c in row] for row in rows)
    print(markdown(headings, cells), flush=True)


def peak_megabytes() -> int:
    """Linux's own figure, because getrusage carries over the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) // 1024

"""`simulate`: error rates under belief propagation."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..findings.base import Finding, Stop
from ..findings.simulations import FloorLeftOut, StoppedShort, Unprepared
from ..formats.files import PathLike, display_name
from ..formats.reading import load_code
from ..formats.text import plain_characters
from ..models.errors import InputError, whole_number
from ..running import Progress, Run
from ..solvers.budget import OutOfTime, supervise
from .channel import Link
from .decoder import Decoder
from .points import Point, Simulation
from .tally import Tally, open_tally

MAX_POINTS = 1_000
LOWEST_DB, HIGHEST_DB = -20, 40
# Work for each search of a code, and the most for the estimate at each point.
_SUSPECT_SECONDS, _FLOOR_SECONDS = 2.0, 8.0


def simulate(
    codes: Any,
    *,
    ebn0: str | float | Iterable[float],
    min_errors: int = 100,
    max_frames: int = 1_000_000,
    decoder: str = "sum-product",
    schedule: str = "flooding",
    iterations: int = 100,
    scale: float = 0.75,
    floor: bool = False,
    scheduler: str | None = None,
    z: int | None = None,
    format: str | None = None,
    output: PathLike | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate a code or file, a list of them, or a mapping from names to them.

    Each point runs until this call has added `min_errors` frame errors or `max_frames` frames.
    Counts already in `output` are kept and added to, with fresh noise. `floor` adds an estimate
    of the error floor to each point, and `scheduler` sends the counted frames to a Dask cluster.
    """
    levels = ebn0_values(ebn0)
    whole_number("min_errors", min_errors, 1, 10**15)
    whole_number("max_frames", max_frames, 1, 10**15)
    run = Run.checked(time_limit, seed, threads, progress)
    settings: dict[str, Any] = {
        "rule": decoder,
        "schedule": schedule,
        "iterations": iterations,
        "scale": scale,
    }
    named = run.read(lambda: [(n, load_code(c, z=z, format=format)) for n, c in _named(codes)])
    links: list[Link] = []

    floored: list[Link] = []

    def work(tally: Tally) -> None:
        for name, code in named:
            links.append(Link(name, Decoder(code, **settings)))
        for index, link in enumerate(links if floor else []):
            # Half of a time limit is for the floors, and the codes share that equally.
            if _estimate_floor(link, levels, tally, run.share(1 / (2 * len(links) - index))):
                floored.append(link)
        tasks = [(link, level) for link in links for level in levels]
        if scheduler is None:
            measure(tasks, tally, min_errors, max_frames, run)
        else:
            from .distributed import measure_on_cluster

            measure_on_cluster(tasks, tally, min_errors, max_frames, run, scheduler)

    with open_tally(output) as tally:
        earlier = dict(tally.points)
        supervise(lambda: work(tally), run.budget)
    done = tally.simulation()
    points = {point.key: point for point in done.points}
    undone = [Unprepared(name, run.why_stopped()) for name, _ in named[len(links) :]]
    short: list[Finding] = [
        FloorLeftOut(link.name, Stop.INTERRUPTED if run.budget.interrupted else Stop.TIME)
        for link in list(links)
        if floor and link not in floored
    ]
    for link in list(links):
        for fresh in map(link.new_point, levels):
            now, before = points.get(fresh.key, fresh), earlier.get(fresh.key, fresh)
            frames, errors = now.frames - before.frames, now.frame_errors - before.frame_errors
            if frames < max_frames and errors < min_errors:
                short.append(StoppedShort(link.name, fresh.ebn0, frames, run.why_stopped()))
    return run.finish(Simulation(done.points, (*undone, *short)))


def _estimate_floor(link: Link, levels: list[float], tally: Tally, run: Run) -> bool:
    """Whether every point got its estimate."""
    from . import suspects
    from .floor import FloorSampler

    with suppress(OutOfTime):
        run.progress(f"{link.name}: looking for light codewords and trapping sets")
        codewords = suspects.light_codewords(link.code, _SUSPECT_SECONDS, run.share(0.2))
        others = suspects.trapping_sets(link.code, _SUSPECT_SECONDS, run.share(0.2))
        for done, level in enumerate(levels):
            run.budget.check()
            share = run.share(1 / (len(levels) - done))
            seconds = min(_FLOOR_SECONDS, share.budget.remaining)
            estimate = FloorSampler(link, level, share).estimate(codewords, others, seconds)
            tally.update(replace(tally.begin(link.new_point(level)), floor=estimate))
            run.progress(f"{link.name} at {level:g} dB: floor estimate {estimate.text()}")
        return True
    return False


def measure(
    tasks: Sequence[tuple[Link, float]], tally: Tally, errors: int, frames: int, run: Run
) -> None:
    """Unfinished points share the work equally, so a time limit leaves none of them empty."""
    starts: dict[tuple[str, str, float], tuple[Link, Point]] = {}
    for link, level in tasks:
        fresh = link.new_point(level)
        starts.setdefault(fresh.key, (link, tally.begin(fresh)))
    while starts:
        run.budget.check()
        key = min(
            starts,
            key=lambda k: (tally.points[k].iterations - starts[k][1].iterations) * starts[k][1].n,
        )
        (link, start), point = starts[key], tally.points[key]
        frames_left = frames - (point.frames - start.frames)
        errors_left = errors - (point.frame_errors - start.frame_errors)
        if min(frames_left, errors_left) <= 0:
            del starts[key]
            continue
        tally.update(point := link.advance(point, frames_left, errors_left, run.seed, run.threads))
        run.progress(point.progress())


def _named(codes: Any) -> list[tuple[str, Any]]:
    if isinstance(codes, Mapping):
        return [(str(name), code) for name, code in codes.items()]
    several = isinstance(codes, list | tuple) and not (codes and isinstance(codes[0], list))
    return [
        (display_name(code) if isinstance(code, str | os.PathLike) else f"code {index}", code)
        for index, code in enumerate(codes if several else [codes], 1)
    ]


def ebn0_values(given: str | float | Iterable[float]) -> list[float]:
    """
    >>> ebn0_values("1:0.5:2,3")
    [1.0, 1.5, 2.0, 3.0]
    """
    if isinstance(given, str):
        parts = plain_characters(given).split(",")
    else:
        parts = list(map(str, given if isinstance(given, Iterable) else [given]))
    values: list[float] = []
    for part in parts:
        try:
            numbers = [float(word) for word in part.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3):
            raise InputError(f"ebn0 takes a value, a comma list or start:step:stop, not {part!r}")
        start, step, stop = numbers if len(numbers) == 3 else (numbers[0], 1.0, numbers[0])
        if not all(LOWEST_DB <= end <= HIGHEST_DB for end in (start, stop)):
            raise InputError(f"ebn0 must lie between {LOWEST_DB} and {HIGHEST_DB} dB, not {part!r}")
        if not 0 < abs(step) < 1e6 or not 0 <= (stop - start) / step < MAX_POINTS - len(values):
            raise InputError(
                f"ebn0 {part!r} must step from start to stop in at most {MAX_POINTS} points"
            )
        values += [
            round(start + i * step, 6) + 0.0 for i in range(int((stop - start) / step + 1e-9) + 1)
        ]
    if not values:
        raise InputError("ebn0 needs at least one value")
    return list(dict.fromkeys(values))

"""`simulate`: error rates under belief propagation."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Unpack

from ..findings.base import Finding, Stop
from ..findings.simulations import FloorLeftOut, StoppedShort, Unprepared
from ..formats.files import PathLike, display_name
from ..formats.reading import load_code
from ..formats.request import ReadingOptions
from ..models.errors import InputError, whole_number
from ..running import Progress, Run
from ..solvers.budget import OutOfTime, supervise
from .channels import AWGN, BEC, Levels, channel_and_levels
from .decoder import Decoder
from .link import Link
from .points import Key, Point, Simulation
from .tally import Tally, open_tally

# Work for each search of a code, and the most for the estimate at each point.
_SUSPECT_SECONDS, _FLOOR_SECONDS = 2.0, 8.0


def simulate(
    codes: Any,
    *,
    ebn0: Levels | None = None,
    channel: str = "awgn",
    p: Levels | None = None,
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
    **options: Unpack[ReadingOptions],
) -> Simulation:
    """Simulate a code or file, a list of them, or a mapping from names to them.

    `channel` is "awgn" with `ebn0` in dB, or "bsc" or "bec" with the probability `p`.
    Each point runs until this call has added `min_errors` frame errors or `max_frames` frames.
    Counts already in `output` are kept and added to, with fresh noise. `floor` adds an estimate
    of the error floor to each point, and `scheduler` sends the counted frames to a Dask cluster.
    """
    medium, levels = channel_and_levels(channel, ebn0, p)
    if floor and medium != AWGN:
        raise InputError("the floor estimate is only for the awgn channel")
    whole_number("min_errors", min_errors, 1, 10**15)
    whole_number("max_frames", max_frames, 1, 10**15)
    run = Run.checked(time_limit, seed, threads, progress)
    settings: dict[str, Any] = {
        "rule": decoder,
        "schedule": schedule,
        "iterations": iterations,
        "scale": scale,
    }
    if medium == BEC:
        Decoder([[1, 1]], **settings)  # a bad setting is refused here too
        # On erasures every rule is peeling, and unscaled min-sum does that with no rounding.
        settings |= {"rule": "min-sum", "scale": 1}
    named = run.read(
        lambda: [(n, load_code(c, z=z, format=format, **options)) for n, c in _named(codes)]
    )
    links: list[Link] = []
    floored: list[Link] = []

    def work(tally: Tally) -> None:
        for name, code in named:
            links.append(Link(name, Decoder(code, **settings), medium))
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
                short.append(StoppedShort(fresh.place, frames, run.why_stopped()))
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
    starts: dict[Key, tuple[Link, Point]] = {}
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

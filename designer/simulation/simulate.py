"""`simulate`: error rates under belief propagation."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from math import log10
from typing import Any, NamedTuple, Unpack

from ..channels.channel import Channel, Levels, check_fits_symbols, checked_channel, checked_levels
from ..codes.family import Family, Member
from ..codes.retransmissions import Transmission, checked_versions, member_after
from ..decoding.asked import AskedDecoder
from ..findings.base import Finding, Stop
from ..findings.simulations import FloorLeftOut, StoppedShort, Unprepared
from ..findings.structure import hidden_words_warning
from ..formats.files import PathLike, display_name
from ..formats.reading import load_family
from ..formats.request import ReadingOptions
from ..formats.text import Source, whole_numbers
from ..models.errors import InputError, one_of, whole_number
from ..running.cluster import SchedulerLost
from ..running.provenance import made_by
from ..running.run import Progress, Run, Unfinished
from ..solvers.budget import OutOfTime, supervise
from .arithmetic import settled_decoder
from .counting import Goal
from .layer_order import best_layer_order
from .link import MAX_BITS_SENT, Link
from .measure import measure
from .points import ERRORS_ON, Key, Point, Simulation
from .tally import Tally, open_tally

# For the searches of a code, and the most for the estimate at each point.
_SUSPECT_EFFORT, _FLOOR_EFFORT = 4.0, 12.0
_ORDER_EFFORT = 4.0
# Of a time limit, the most that goes to the arithmetic, and again to the layer orders.
_PREPARING_SHARE = 0.25


def simulate(
    codes: Any,
    *,
    ebn0: Levels | None = None,
    esn0: Levels | None = None,
    channel: str = "awgn",
    modulation: str = "bpsk",
    p: Levels | None = None,
    reads: int | None = None,
    sent: int | None = None,
    rv: int | Iterable[int] | str | None = None,
    errors_on: str | None = None,
    min_errors: int = 100,
    max_frames: int = 1_000_000,
    decoder: str | None = None,
    schedule: str | None = None,
    iterations: int | None = None,
    scale: float | None = None,
    offset: float | None = None,
    bits: Iterable[int] | str | None = None,
    step: float | None = None,
    layer_order: Iterable[int] | str | None = None,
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

    `channel` is "awgn" or "rayleigh" with `ebn0` or `esn0` in dB, or "bsc" or "bec" with the
    probability `p`. `reads` quantises "awgn" with that many thresholds. `bits` asks for fixed
    point, and `layer_order` may be "best". Each member of a family is simulated, or else its first
    `sent` bits. A saved design has its own decoder, except for what is said here.

    `rv` lists the redundancy versions of transmissions of that length, and gives a point after each
    of them. They all have the noise that `ebn0` means for the first.

    Each point runs until this call has added `min_errors` frame errors or `max_frames` frames.
    Counts already in `output` are kept and added to, with fresh noise. `floor` adds a lower
    estimate of the error floor to each point, and `scheduler` sends the counted frames to a Dask
    cluster.
    """
    made = made_by("simulate", locals())
    medium = checked_channel(channel, modulation, reads)
    levels = checked_levels(medium, ebn0, esn0, p)
    if floor and not medium.is_bitwise:
        raise InputError("the floor estimate is only for the bsc, and for bpsk and qpsk on awgn")
    goal = Goal(
        whole_number("min_errors", min_errors, 1, 10**15),
        whole_number("max_frames", max_frames, 1, 10**15),
    )
    run = Run.checked(time_limit, seed, threads, progress)
    asked = AskedDecoder(
        decoder, schedule, iterations, scale, offset, bits, step, layer_order is not None
    )
    wants_best = isinstance(layer_order, str) and layer_order == "best"
    order = None
    if layer_order is not None and not wants_best:
        order = whole_numbers("layer_order", layer_order, "2,0,1 (or best)")

    versions = () if rv is None else checked_versions(whole_numbers("rv", rv, "0,2,3,1"))

    def design_of(name: str, code: Any) -> _Design:
        family = load_family(code, z=z, format=format, **options)
        family = family.changed(lengths=None if sent is None else [sent], layer_order=order)
        return _Design(name, family, asked.over(family.decoder), versions).checked(medium)

    designs = run.read(lambda: [design_of(name, code) for name, code in _named(codes)])
    plan = _Plan(designs, medium, levels, esn0 is not None, _counted(errors_on, designs), run)
    return _carried_out(plan, goal, wants_best, floor, scheduler, output, made)


class _Design(NamedTuple):
    name: str
    family: Family
    decoder: AskedDecoder
    versions: tuple[int, ...]

    def members(self) -> list[tuple[str, Member]]:
        """Each with its name: one for each length, and for each number of transmissions."""
        if not self.versions:
            return [(self.name, member) for member in self.family.members]
        named = []
        for n, count in product(self.family.lengths, range(1, len(self.versions) + 1)):
            so_far = self.versions[:count]
            member = member_after(self.family, [Transmission(n, own) for own in so_far])
            named.append((f"{self.name} after rv {','.join(map(str, so_far))}", member))
        return named

    def checked(self, channel: Channel) -> "_Design":
        self.decoder.spec().buildable()
        for member in self.family.members:
            check_fits_symbols(member.n, channel)
        if (bits := self.family.sent * len(self.versions)) > MAX_BITS_SENT:
            raise InputError(f"{bits:,} sent bits are past the limit of {MAX_BITS_SENT:,}")
        return self


def _counted(errors_on: str | None, designs: list[_Design]) -> str:
    if errors_on is not None:
        return one_of("errors_on", errors_on, ERRORS_ON)
    if any(
        len(design.family.lengths) > 1 or design.decoder.widths or design.versions
        for design in designs
    ):
        return "information"
    return "all"


@dataclass
class _Plan:
    """`links` and `floored` grow as the work goes on, so a cut-off run can say what is undone."""

    designs: list[_Design]
    channel: Channel
    levels: list[float]
    levels_are_esn0: bool
    errors_on: str
    run: Run
    links: list[Link] = field(default_factory=list)
    floored: set[int] = field(default_factory=set)

    @property
    def names(self) -> list[str]:
        """One for each link that there is to be."""
        return [name for design in self.designs for name, _ in design.members()]

    def levels_of(self, link: Link) -> list[float]:
        shift = 0.0
        if self.levels_are_esn0:
            shift = self.channel.esn0_over_ebn0(link.member.rate)
        elif self.channel.has_ebn0:
            shift = -10 * log10(len(link.member.versions))  # each transmission adds its energy
        return [round(level - shift, self.channel.decimals) + 0.0 for level in self.levels]

    def prepare(self, wants_best_order: bool) -> None:
        run = self.run
        for_orders = _PREPARING_SHARE * run.budget.remaining / len(self.names)
        for design in self.designs:
            share, named = run.share(_PREPARING_SHARE / len(self.designs)), design.members()
            spec = settled_decoder(design.decoder, design.family.members, self.channel, share)
            for name, member in named:
                run.budget.check()
                link = Link(name, member, spec, self.channel, self.errors_on)
                if member.hidden:
                    Source(name).warn(None, hidden_words_warning(member.hidden))
                if wants_best_order:
                    run.progress(f"{name}: choosing the order of the layers for n = {member.n}")
                    link = best_layer_order(link, min(_ORDER_EFFORT, for_orders), run)
                self.links.append(link)

    def estimate_floors(self, tally: Tally) -> None:
        """Half of a time limit is for the floors, and the codes share that equally."""
        for index, link in enumerate(self.links):
            share = self.run.share(1 / (2 * len(self.links) - index))
            if _estimate_floor(link, self.levels_of(link), tally, share):
                self.floored.add(index)

    def wanted(self) -> list[tuple[Link, float]]:
        return [(link, level) for link in list(self.links) for level in self.levels_of(link)]


def _carried_out(
    plan: _Plan, goal: Goal, wants_best_order: bool, floor: bool, scheduler: str | None,
    output: PathLike | None, made: dict[str, Any],
) -> Simulation:  # fmt: skip
    run, loss = plan.run, None

    def work(tally: Tally) -> None:
        plan.prepare(wants_best_order)
        if floor:
            plan.estimate_floors(tally)
        measure(plan.wanted(), tally, goal, run, scheduler)

    with open_tally(output, made) as tally:
        earlier = dict(tally.points)
        try:
            supervise(lambda: work(tally), run.budget)
        except SchedulerLost as error:
            loss = error
    stop, simulation = Stop.CLUSTER if loss else run.why_stopped(), tally.simulation()
    links = list(plan.links)
    undone: list[Finding] = [Unprepared(name, stop) for name in plan.names[len(links) :]]
    for index, link in enumerate(links):
        if floor and index not in plan.floored:
            cause = Stop.INTERRUPTED if run.budget.interrupted else Stop.TIME
            undone.append(FloorLeftOut(link.name, cause))
    undone += _short_points(plan, earlier, simulation, goal, stop)
    simulation = replace(simulation, undone=tuple(undone))
    if failure := tally.failure or loss:
        raise Unfinished(str(failure), simulation)
    return run.finish(simulation)


def _short_points(
    plan: _Plan, earlier: dict[Key, Point], simulation: Simulation, goal: Goal, stop: Stop
) -> list[Finding]:
    points, short = {point.key: point for point in simulation.points}, list[Finding]()
    for link, level in plan.wanted():
        fresh = link.new_point(level)
        now, before = points.get(fresh.key, fresh), earlier.get(fresh.key, fresh)
        frames, errors = now.frames - before.frames, now.errors - before.errors
        if frames < goal.frames and errors < goal.errors:
            short.append(StoppedShort(fresh.place, frames, stop))
    return short


def _estimate_floor(link: Link, levels: list[float], tally: Tally, run: Run) -> bool:
    """Whether every point got its estimate."""
    from .floors.estimate import Suspects, ample_effort, floor_at

    with suppress(OutOfTime):
        run.progress(f"{link.name}: looking for light codewords and trapping sets")
        suspects = Suspects.of(link, _SUSPECT_EFFORT, run)
        for done, level in enumerate(levels):
            run.budget.check()
            share = run.share(1 / (len(levels) - done))
            effort = min(ample_effort(link, _FLOOR_EFFORT), share.budget.remaining)
            estimate = floor_at(link, link.ebn0_at(level), suspects, effort, share)
            tally.update(replace(tally.begin(link.new_point(level)), floor=estimate))
            run.progress(f"{link.name} at {link.channel.describe(level)}: floor {estimate.text()}")
        return True
    return False


def _named(codes: Any) -> list[tuple[str, Any]]:
    if isinstance(codes, Mapping):
        return [(str(name), code) for name, code in codes.items()]
    several = isinstance(codes, list | tuple) and not (codes and isinstance(codes[0], list))
    return [
        (display_name(code) if isinstance(code, str | os.PathLike) else f"code {index}", code)
        for index, code in enumerate(codes if several else [codes], 1)
    ]

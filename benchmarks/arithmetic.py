"""The step, scale and offset that are chosen by default, beside the best of a grid. Five minutes.

Usage: python benchmarks/arithmetic.py [CASE...]

The grid's best is picked on one stream of noise. Both are then counted on another, at the level
where the grid's best loses a thousandth of its frames.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from common import BENCHMARK_SEED, table

import designer
from designer.channels.channel import AWGN, BSC, Channel, checked_channel
from designer.codes.decoder_spec import DecoderSpec
from designer.decoding.asked import AskedDecoder
from designer.running.run import Run
from designer.simulation.arithmetic import settled_decoder
from designer.simulation.counting import Counter, Goal
from designer.simulation.crossing import CrossingSearch
from designer.simulation.link import Link

WIDTHS = ((4, 4, 6), (5, 5, 7), (6, 6, 8), (8, 8, 12))
STEPS = (0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.5, 2)
SCALES, OFFSETS_IN_STEPS = (0.875, 0.75, 0.625), (0, 1, 2, 3, 4)
QAM = checked_channel("awgn", "256qam")
TARGET, FRAMES, FINALISTS = 1e-3, 60_000, 6


class Case(NamedTuple):
    code: Callable[[], designer.Code]
    iterations: int
    channel: Channel = AWGN


def standard(name: str, n: int, k: int) -> Callable[[], Any]:
    return lambda: designer.standard(name, n=n, k=k).code  # type: ignore[union-attr]


CASES = {
    "5G (4800, 4224)": Case(standard("5g", 4800, 4224), 8),
    "5G (2080, 1040)": Case(standard("5g", 2080, 1040), 5),
    "5G (2000, 400)": Case(standard("5g", 2000, 400), 10),
    "Wi-Fi (648, 540)": Case(standard("wifi", 648, 540), 10),
    "5G (1600, 1200), 256-QAM": Case(standard("5g", 1600, 1200), 5, QAM),
    "PEG (2000, 1800), BSC": Case(lambda: designer.peg(n=2000, k=1800, dv=4, z=50), 10, BSC),
    "5G (1040, 520), BSC": Case(standard("5g", 1040, 520), 10, BSC),
}  # fmt: skip


def grid(spec: DecoderSpec) -> Iterator[DecoderSpec]:
    for step in STEPS:
        yield from (replace(spec, step=step, scale=scale, offset=0.0) for scale in SCALES)
        offsets = [step * steps for steps in OFFSETS_IN_STEPS if step * steps <= 1.5]
        yield from (replace(spec, step=step, scale=1.0, offset=offset) for offset in offsets)


def level_of(link: Link, fer: float, guess: float, seed: int, errors: int) -> float:
    search = CrossingSearch(link, fer, guess, Run(seed=seed))
    search.count(errors, effort=2)
    return search.best_guess()


def errors_of(link: Link, ebn0: float, frames: int, seed: int) -> int:
    counter = Counter.at(link, link.level_at(ebn0), Goal(frames=frames))
    return counter.count(Run(seed=seed)).point.errors


def short(spec: DecoderSpec) -> str:
    return f"{spec.step:g}, {spec.scale:g}, {spec.offset:g}"


def row(name: str, bits: tuple[int, int, int]) -> list[Any]:
    case = CASES[name]
    member = designer.Family.of(case.code()).member()
    asked = AskedDecoder(bits=bits, iterations=case.iterations)
    spec = settled_decoder(asked, [member], case.channel)
    chosen = Link(name, member, spec, case.channel, "information")
    links, ebn0 = map(chosen.with_arithmetic, grid(spec)), level_of(chosen, 0.03, 3, 1, 10)
    finalists = sorted(links, key=lambda link: errors_of(link, ebn0, 640, 1))[: 3 * FINALISTS]
    ebn0 = level_of(chosen, TARGET, ebn0, 1, 10)
    finalists.sort(key=lambda link: errors_of(link, ebn0, FRAMES // 12, 2))
    best = min(finalists[:FINALISTS], key=lambda link: errors_of(link, ebn0, FRAMES // 2, 3))
    ebn0 = level_of(best, TARGET, ebn0, BENCHMARK_SEED, 60)
    counts = [errors_of(link, ebn0, FRAMES, BENCHMARK_SEED + 1) for link in (chosen, best)]
    behind = level_of(chosen, TARGET, ebn0, BENCHMARK_SEED, 60) - ebn0
    return [name, ",".join(map(str, bits)), short(spec), short(best.spec), *counts, f"{behind:.2f}"]


if __name__ == "__main__":
    headings = ["code", "bits", "chosen", "grid's best", "errors", "its errors", "dB behind"]
    table(headings, (row(name, bits) for name in sys.argv[1:] or CASES for bits in WIDTHS))

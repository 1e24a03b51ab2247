"""Nested families beside 5G, under the fixed-point decoder. Each case takes five minutes.

Usage: python benchmarks/families.py design FOLDER [CASE...]
       python benchmarks/families.py further FAMILY
       python benchmarks/families.py figure FAMILY PICTURE

`design` saves each family in FOLDER, and prints the gains that the run measured on
fresh noise. `further` tries a family of the first case where it was not designed to work.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from common import BENCHMARK_SEED, crossing_of, decibels, table

import designer
from designer.decoding.asked import AskedDecoder
from designer.findings.cases import MemberFigures
from designer.findings.performance import Performance
from designer.formats.reading import load_family
from designer.optimizing.brief import Brief
from designer.optimizing.judging.assessment import measured
from designer.optimizing.rivals import at_its_best, named_rival
from designer.plots.curves import save_curves
from designer.running.run import Run
from designer.simulation.arithmetic import settled_decoder
from designer.simulation.link import Link
from designer.simulation.points import Point
from designer.standards.base import Size

BITS, BITS_WITH_A_LATENCY, SECONDS = (6, 6, 8), (8, 8, 12), 300
HEADINGS = ["case", "n", "edges", "5G's edges", "dB", "5G's dB", "gain (95%)"]


class Case(NamedTuple):
    k: int
    lengths: tuple[int, ...]
    iterations: int
    target_fer: float
    modulation: str = "bpsk"
    latency: int | None = None


CASES = {
    "1040": Case(1040, (1560, 2080, 3120), 5, 1e-4),
    "1040-10-iterations": Case(1040, (1560, 2080, 3120), 10, 1e-4),
    "4224": Case(4224, (4800, 5184, 6336, 8448), 3, 1e-2),
    "1040-16qam": Case(1040, (1560, 2080, 3120), 5, 1e-3, "16qam"),
    "256": Case(256, (384, 512, 768), 8, 1e-4),
    "1040-latency-4": Case(1040, (1560, 2080, 3120), 5, 1e-4, latency=4),
    "4224-latency-4": Case(4224, (4800, 6336, 8448), 5, 1e-2, latency=4),
    "1040-latency-8": Case(1040, (1560, 2080, 3120), 5, 1e-4, latency=8),
    "4224-latency-8": Case(4224, (4800, 6336, 8448), 5, 1e-2, latency=8),
}
FURTHER = {
    "between the lengths": Case(1040, (1800, 2600), 5, 1e-4),
    "20 iterations": Case(1040, (1560, 2080, 3120), 20, 1e-4),
}
FURTHER_EFFORT, DEEP = 6, Case(1040, (2080,), 5, 1e-6)


def level_of(performance: Performance | None) -> str:
    if performance is None or performance.ebn0 is None:
        return "not reached"
    return f"{performance.ebn0:.2f}" + ("" if performance.ebn0_interval else ", extrapolated")


def row(name: str, ours: MemberFigures) -> list[Any]:
    assert ours.rival is not None
    gain = ours.gain and "{:+.3f} ({:+.2f} to {:+.2f})".format(ours.gain.db, *ours.gain.interval)
    both = [level_of(side.performance) for side in (ours, ours.rival)]
    return [name, ours.n, ours.edges, ours.rival.edges, *both, gain or "not given"]


def design(folder: Path, names: list[str]) -> Iterator[list[Any]]:
    for modulation in ("bpsk", "16qam"):  # these compile
        options: dict[str, Any] = {"bits": BITS, "against": "5g", "modulation": modulation}
        designer.optimize(n=(96, 120), k=48, iterations=5, effort=1, **options)
    options = {"bits": BITS_WITH_A_LATENCY, "against": "5g", "latency": 4}
    designer.optimize(n=(1050, 1400), k=700, iterations=5, effort=1, **options)
    for name in names:
        case = CASES[name]
        result = designer.optimize(
            n=case.lengths, k=case.k, iterations=case.iterations, against="5g",
            bits=BITS_WITH_A_LATENCY if case.latency else BITS, latency=case.latency,
            target_fer=case.target_fer, modulation=case.modulation, time_limit=SECONDS,
        )  # fmt: skip
        designer.write(result, folder / f"{name}.json")
        yield from (row(name, member) for member in result.members)


def both_sides(path: Path, case: Case, run: Run) -> Iterator[tuple[Link, Link, float]]:
    """Ours and 5G, each at its best, at each length; and about the Eb/N0 that 5G needs."""
    family, rival = load_family(path), named_rival("5g", [Size(n, case.k) for n in case.lengths])
    asked = AskedDecoder(bits=BITS, iterations=case.iterations)
    spec = asked.over(family.decoder).spec()
    if family.decoder is None or family.decoder.iterations != case.iterations:
        spec = settled_decoder(asked, family.members, run=run)
    for own in Brief.of(case.lengths, case.k, decoder=spec, errors_on="information").cases:
        theirs, guess = at_its_best(own, case.target_fer, asked, rival, FURTHER_EFFORT / 2, run)
        yield own.link(family.member(own.n), "design"), theirs, guess


def further(path: Path) -> None:
    run = Run.checked(None, BENCHMARK_SEED)

    def figures(link: Link, target_fer: float, guess: float) -> MemberFigures:
        (found,) = measured(link, target_fer, [guess], FURTHER_EFFORT, run, floor=False)
        return MemberFigures.of(link.member, found)

    rows = (
        row(name, replace(figures(ours, fer, guess), rival=figures(theirs, fer, guess)))
        for name, case in FURTHER.items()
        for fer in [case.target_fer]
        for ours, theirs, guess in both_sides(path, case, run)
    )
    table(HEADINGS, rows)
    ((ours, theirs, guess),) = both_sides(path, DEEP, run)
    found = [crossing_of(link, DEEP.target_fer, 10, guess) for link in (ours, theirs)]
    table(["n", "dB at 1e-6", "5G's dB"], [[*DEEP.lengths, *map(decibels, found)]])


def figure(path: Path, picture: str) -> None:
    """As `optimize --plot` draws it, from the counts that the result holds."""
    members, points = json.loads(path.read_text())["members"], list[Point]()
    for side in (side for member in members for side in (member, member["rival"])):
        points += map(Point.from_json, side["performance"]["points"])
    save_curves(points, picture, fades_glances=True)


if __name__ == "__main__":
    step, place, rest = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    if step == "design":
        table(HEADINGS, design(place, rest or [*CASES]))
    elif step == "further":
        further(place)
    else:
        figure(place, *rest)

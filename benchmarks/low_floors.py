"""Designs for key distribution, a low floor and flash memory, beside their rivals.

Usage: python benchmarks/low_floors.py design FOLDER CASE [SECONDS]     (ten minutes each)
       python benchmarks/low_floors.py count FOLDER CASE                (some minutes each)

The cases are key-4096, key-6144, deep-1280 and flash-9216. Every count is on fresh noise.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import BENCHMARK_SEED, DESIGN, crossing_of, decibels, rate_of, table

import designer
from designer.channels.channel import AWGN, checked_channel
from designer.codes.family import Member
from designer.decoding.asked import AskedDecoder
from designer.formats.reading import load_family
from designer.optimizing.brief import Case
from designer.optimizing.rivals import Rival, at_its_best, named_rival
from designer.running.run import Run
from designer.simulation.counting import Counter, Goal
from designer.simulation.floors.estimate import Suspects, floor_at
from designer.simulation.link import Link

KEYS = "--channel bsc --iterations 1000 --target-fer 1e-5"
COMMANDS = {
    "key-4096": f"--n 4096 --k 2048 {KEYS} --max-edges 15360",
    "key-6144": f"--n 6144 --k 4096 {KEYS}",
    "deep-1280": "--n 1280 --k 1024 --bits 8,8,12 --iterations 8 --target-fer 1e-7 --max-edges {}",
    "flash-9216": "--n 9216 --k 8192 --min-column-degree 4 --max-edges 36864 --bits 6,6,8 "
    "--iterations 20 --reads 1 --target-fer 1e-11",
}
SECONDS = 600
# The frame error rates that XQP-Munich/LDPC4QKD publishes for its codes, and our frames at each p.
LDPC4QKD = {
    "key-4096": [(0.081, 4.15e-3, 50_000), (0.070, 1.05e-4, 1_600_000)],
    "key-6144": [(0.043, 1.1e-2, 20_000), (0.033, 3.2e-4, 150_000)],
}
PREPARING_EFFORT, FLOOR_PAST_THE_RIVAL_DB = 8.0, 0.5
SUSPECTS_EFFORT, FLOOR_EFFORT = 4.0, 30.0
PEG_SIZES = (64, 128, 256)
RUN = Run.checked(None, BENCHMARK_SEED)


def deep_rivals() -> list[Rival]:
    return [named_rival(name, [Case(1024, 1280).size]) for name in ("ar4ja", "5g")]


def design(path: Path, seconds: str) -> None:
    edges = min(rival.members[0].code.ones for rival in deep_rivals())
    options = f"{COMMANDS[path.stem].format(edges)} --time-limit {seconds}".split()
    files = ["-o", str(path), "--plot", str(path.with_suffix(".png"))]
    subprocess.run([sys.executable, *DESIGN, "optimize", *options, *files], check=True)


def keys(path: Path) -> Iterator[list[Any]]:
    for p, published, frames in LDPC4QKD[path.stem]:
        options: dict[str, Any] = {"max_frames": frames, "seed": BENCHMARK_SEED}
        (point,) = designer.simulate(path, channel="bsc", p=p, **options).points
        yield [p, f"{published:.1e}", rate_of(point)]


def deep(path: Path) -> Iterator[list[Any]]:
    """The design's own run counted where it reaches 1e-7, and the rivals are counted there."""
    family, ours = load_family(path), json.loads(path.read_text())["performance"]
    assert family.decoder is not None and ours["outcome"] == "counted"
    level = round(ours["ebn0_interval"][1], 2)  # the end that favours them
    case, asked = Case(1024, 1280, family.decoder, AWGN, "information"), AskedDecoder(bits="8,8,12")
    yield ["ours", family.member().code.ones, ours["decoder"], ours["ebn0"], ours["ebn0_interval"]]
    for rival in deep_rivals():
        link, _ = at_its_best(case, 1e-5, asked, rival, PREPARING_EFFORT, RUN)
        point = Counter.at(link, level, Goal(errors=20, frames=10**8)).count(RUN).point
        yield [link.name, link.code.ones, link.spec.key, level, rate_of(point)]


def flash(path: Path) -> Iterator[list[Any]]:
    """Both get their best arithmetic for each number of reads, and QC-PEG its best z."""
    family = load_family(path)
    pegs = [Member.of(designer.peg(n=9216, k=8192, dv=4, z=z)) for z in PEG_SIZES]

    def prepared(rival: Rival, reads: int) -> tuple[Link, float]:
        assert family.decoder is not None
        channel, asked = checked_channel("awgn", "bpsk", reads), AskedDecoder(bits="6,6,8")
        case = Case(rival.members[0].k, 9216, family.decoder, channel, "information")
        return at_its_best(case, 1e-3, asked, rival, PREPARING_EFFORT, RUN)

    for reads in (1, 3):
        ours = prepared(Rival("ours", family.members, keeps_its_order=True), reads)
        theirs = [prepared(Rival(f"QC-PEG, z = {peg.code.z}", (peg,)), reads) for peg in pegs]
        sides = [ours, min(theirs, key=lambda side: side[1])]
        links = [link for link, _ in sides]
        crossings = [crossing_of(link, 1e-5, 15, guess) for link, guess in sides]
        level = round(crossings[-1].ebn0 + FLOOR_PAST_THE_RIVAL_DB, 2)
        for link, crossing in zip(links, crossings, strict=True):
            suspects = Suspects.of(link, SUSPECTS_EFFORT, RUN)
            floor = floor_at(link, level, suspects, FLOOR_EFFORT, RUN)
            sizes = [link.name, link.member.k, link.code.ones, link.spec.key]
            yield [reads, *sizes, decibels(crossing), f"{level} dB: {floor.text()}"]


def count(path: Path) -> None:
    if path.stem in LDPC4QKD:
        table(["p", "LDPC4QKD", "ours (95%)"], keys(path))
    elif path.stem == "deep-1280":
        table(["code", "edges", "decoder", "dB", "95% interval, or error rate"], deep(path))
    else:
        table(["reads", "code", "k", "edges", "decoder", "dB at 1e-5", "floor"], flash(path))


if __name__ == "__main__":
    step, place, rest = sys.argv[1], Path(sys.argv[2], f"{sys.argv[3]}.json"), sys.argv[4:]
    if step == "design":
        design(place, rest[0] if rest else str(SECONDS))
    else:
        count(place)

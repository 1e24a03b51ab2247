"""Tables for a range of k, beside 5G in its best layer order.

Usage: python benchmarks/tables.py design FOLDER wide|contest [SECONDS]     (half an hour each)
       python benchmarks/tables.py show TABLE
       python benchmarks/tables.py contest TABLE                            (about eight minutes)

`design` saves a table and its map of gains in FOLDER, and `show` prints the gains that a saved
table's own run measured. `contest` measures the rest of what 3GPP asks of a graph for 6G.
"""

import gzip
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from common import BENCHMARK_SEED, DESIGN, crossing_of, table

from designer.channels.channel import checked_channel
from designer.codes.family import Family
from designer.codes.table import Table, length_at
from designer.decoding.asked import AskedDecoder
from designer.findings.performance import Crossing
from designer.formats.reading import load_table
from designer.optimizing.brief import Case
from designer.optimizing.rivals import Rival, at_its_best
from designer.running.run import Run
from designer.standards.nr import graph

DECODER = "--bits 8,8,12 --step 0.25 --offset 0.5 --scale 1"
COMMANDS = {
    "wide": "--k 720:3840 --rate 2/3,1/2,1/3,1/5 --information-columns 10 --iterations 5,10",
    "contest": "--k 2112:8448 --information-columns 44 --max-z 192 --single-edges "
    "--rate 948/1024,885/1024,797/1024,682.5/1024 --modulation 256qam --iterations 5,7,10,15 "
    "--target-fer 1e-2 --variant 1",
}
SECONDS = 1800
CONTEST_K, CONTEST_ITERATIONS, OUR_ITERATIONS = 8448, (5, 7, 10, 15), (3, 4, 5, 6, 7, 8, 10, 12, 15)
ORDERING_EFFORT, ERRORS = 2.5, {1e-2: 200, 1e-4: 30}


def design(folder: Path, name: str, seconds: str) -> None:
    options = f"{COMMANDS[name]} {DECODER} --against 5g --time-limit {seconds}".split()
    files = ["-o", f"{folder / name}.json", "--plot", f"{folder / name}.png"]
    subprocess.run([sys.executable, *DESIGN, "optimize", *options, *files], check=True)


def saved(path: Path) -> dict[str, Any]:
    return json.loads((gzip.open if path.suffix == ".gz" else open)(path).read())


def show(path: Path) -> None:
    def gain(case: dict[str, Any]) -> str:
        if case.get("gain_db") is None:
            return "none"
        return f"{case['gain_db']:+.2f} ±{np.ptp(case['gain_interval']) / 2:.2f}"

    def rows(cases: list[dict[str, Any]]) -> Iterator[list[Any]]:
        ordered = sorted(cases, key=lambda case: (case["iterations"], case["k"], case["n"]))
        for (iterations, k), group in groupby(
            ordered, lambda case: (case["iterations"], case["k"])
        ):
            own = list(group)
            gains = [case["gain_db"] for case in own if case.get("gain_db") is not None]
            yield [iterations, k, *map(gain, own), f"{np.mean(gains or np.nan):+.3f}"]

    document = saved(path)
    rates = [f"{above}/{below}" for above, below in document["table"]["rates"]]
    for grid in filter(None, (document.get("waterfall"), document)):
        table(["iterations", "k", *rates, "mean"], rows(grid["cases"]))


class Contest:
    """Each count is on the benchmark's own noise."""

    def __init__(self, path: Path) -> None:
        self.table: Table = load_table(path)
        self.cases = [case for case in saved(path)["cases"] if case["k"] == CONTEST_K]
        self.run = Run.checked(None, BENCHMARK_SEED)

    def lengths(self, k: int) -> list[int]:
        return [length_at(k, rate, 8) for rate in self.table.rates]

    def case(self, k: int, n: int, iterations: int) -> Case:
        assert self.table.decoder is not None
        decoder = replace(self.table.decoder, iterations=iterations)
        return Case(k, n, decoder, checked_channel("awgn", "256qam"), "information")

    def guess(self, k: int, n: int) -> float:
        """A little below the waterfall."""
        nearest = min(self.cases, key=lambda case: abs(case["rate"] - k / n))
        return nearest["performance"]["ebn0"] - 0.4

    def ours(self, case: Case, fer: float) -> Crossing:
        link = case.link(self.table.family(case.k, [case.n]).member())
        return crossing_of(link, fer, ERRORS[fer], self.guess(case.k, case.n))

    def theirs(self, case: Case, family: Family, fer: float) -> Crossing:
        rival = Rival("5g", (family.member(),))
        link, guess = at_its_best(case, 1e-2, AskedDecoder(), rival, ORDERING_EFFORT, self.run)
        return crossing_of(link, fer, ERRORS[fer], guess - 0.1)

    def gains(
        self, k: int, counts: tuple[int, ...], fer: float, punctured: tuple[int, ...] = (0, 1)
    ) -> Iterator[list[Any]]:
        for iterations in counts:
            row, gains = [], []
            for n in self.lengths(k):
                case = self.case(k, n, iterations)
                family = graph("1").family(k, [n]).with_punctured(punctured)
                ours, theirs = self.ours(case, fer), self.theirs(case, family, fer)
                assert ours.interval and theirs.interval
                gains.append(theirs.ebn0 - ours.ebn0)
                doubt = np.hypot(np.ptp(ours.interval), np.ptp(theirs.interval)) / 2
                row.append(f"{gains[-1]:+.2f} ±{doubt:.2f}")
            yield [k, fer, punctured, iterations, *row, f"{np.mean(gains):+.3f}"]

    def work(self) -> Iterator[list[Any]]:
        """Between two whole numbers of iterations, the Eb/N0 is read off a line in their log."""
        for n in self.lengths(CONTEST_K):
            needs = [self.ours(self.case(CONTEST_K, n, own), 1e-2).ebn0 for own in OUR_ITERATIONS]
            row = []
            for case in (case for case in self.cases if case["n"] == n):
                rival, logs = case["rival"], np.log(OUR_ITERATIONS)
                level = rival["performance"]["ebn0"]
                iterations = np.exp(np.interp(-level, np.negative(needs), logs, np.nan, np.nan))
                ours, theirs = iterations * case["edges"], case["iterations"] * rival["edges"]
                row.append(
                    f"{ours / CONTEST_K:.1f} / {theirs / CONTEST_K:.1f} ({ours / theirs:.2f})"
                )
            yield [n, *row]


def contest(path: Path) -> None:
    own = Contest(path)
    table(["n", *map(str, CONTEST_ITERATIONS)], own.work())
    headings = ["k", "FER", "punctured in 5G", "iterations", *map(str, own.table.rates), "mean"]
    table(headings, own.gains(CONTEST_K, CONTEST_ITERATIONS, 1e-2, punctured=(0, 26)))
    table(headings, own.gains(CONTEST_K // 2, CONTEST_ITERATIONS, 1e-2))
    table(headings, own.gains(CONTEST_K, (10,), 1e-4))


if __name__ == "__main__":
    step, path, rest = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    if step == "design":
        design(path, rest[0], rest[1] if rest[1:] else str(SECONDS))
    else:
        {"show": show, "contest": contest}[step](path)

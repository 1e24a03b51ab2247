"""`design optimize` beside the standard codes.

Usage: python benchmarks/optimizing.py design FOLDER [CASE[:SECONDS]...]
       python benchmarks/optimizing.py measure FOLDER [CASE...]
       python benchmarks/optimizing.py proposers [CASE...]
       python benchmarks/optimizing.py figure FOLDER PICTURE

`design` saves the codes in FOLDER, and takes 33 minutes. `measure` decodes them again on other
noise, beside the standard. `proposers` gives each of the two proposers a minute alone.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch

from common import BENCHMARK_SEED, crossing, decibels, lightest_weight, peak_megabytes, table
from inputs import standard_matrix

import designer
from designer.optimizing.proposing.choice import proposers_for
from designer.plots.curves import save_curves

MIN_SUM: dict[str, Any] = {"decoder": "min-sum", "schedule": "layered", "iterations": 15}
WIFI_RULES = {"z": 27, "no_puncture": True, "single_edges": True, "dual_diagonal": True}
ALONE_EFFORT = 60


@dataclass
class Case:
    """`rates` maps each frame error rate to the errors that are counted beside it."""

    n: int
    k: int
    standard: str | None
    seconds: float
    rates: dict[float, int]
    limits: dict[str, Any] = field(default_factory=dict)
    decoder: dict[str, Any] = field(default_factory=dict)

    def designed(self, **budget: Any) -> designer.Result:
        return designer.optimize(n=self.n, k=self.k, **self.limits, **self.decoder, **budget)


CASES = {
    "128-64": Case(128, 64, "ccsds", 100, {1e-4: 600, 1e-5: 80}),
    "640-320": Case(640, 320, "5g", 300, {1e-4: 200, 1e-5: 30}),
    "1440-960": Case(1440, 960, "5g", 300, {1e-4: 100, 1e-5: 15}),
    "2080-1040": Case(2080, 1040, "5g", 300, {1e-4: 70, 1e-5: 10}),
    "1944-1620": Case(1944, 1620, "wifi", 120, {1e-4: 60, 1e-5: 8}),
    "648-324-wifi-rules": Case(648, 324, "wifi", 120, {1e-4: 150, 1e-5: 15}, WIFI_RULES),
    "128-64-fer-1e-6": Case(128, 64, "ccsds", 60, {1e-6: 20}, {"target_fer": 1e-6}),
    "640-320-min-sum": Case(640, 320, "5g", 60, {1e-4: 150}, decoder=MIN_SUM),
    "64800-32400": Case(64800, 32400, None, 600, {}),
}
LONG_EBN0 = 0.7  # for the code that is too long to count down to a rate


def own_figure(result: designer.Result) -> list[Any]:
    found = result.details["performance"]
    return [f"{found['ebn0']}", found["ebn0_interval"] or "extrapolated"]


def design(folder: Path, names: list[str]) -> Iterator[list[Any]]:
    designer.optimize(n=96, k=48, effort=2)  # compiles
    for name, _, seconds in (name.partition(":") for name in names):
        limit = float(seconds or CASES[name].seconds)
        result = CASES[name].designed(time_limit=limit)
        designer.write(result, folder / f"{name}.json")
        yield [name, limit, *own_figure(result), peak_megabytes()]


def proposers(names: list[str]) -> Iterator[list[Any]]:
    for name in names:
        for place, title in enumerate(("threshold", "few iterations")):

            def alone(*arguments: Any, place: int = place) -> Any:
                return proposers_for(*arguments)[place : place + 1]

            with patch("designer.optimizing.session.proposers_for", alone):
                result = CASES[name].designed(effort=ALONE_EFFORT, threads=1)
            yield [name, title, *own_figure(result)]


def figures(name: str, code: designer.Code, case: Case) -> list[Any]:
    row: list[Any] = [name, code.ones / code.sent, lightest_weight(code, 2)]
    guess = 2.0
    for rate, errors in case.rates.items():
        found = crossing(code, rate, errors, guess, **case.decoder)
        row.append(f"{rate:g}: {decibels(found)}, {found.mean_iterations:.1f} iterations")
        guess = found.ebn0 - 0.1
    if not case.rates:
        counted = designer.simulate(code, ebn0=LONG_EBN0, max_frames=1000, seed=BENCHMARK_SEED)
        row.append(counted.points[0].progress())
    return row + [""] * (5 - len(row))


def measure(folder: Path, names: list[str]) -> Iterator[list[Any]]:
    """A name that ends in a colon leaves out the standard."""
    for name, colon, _ in (name.partition(":") for name in names):
        case, code = CASES[name], designer.read(folder / f"{name}.json")
        assert isinstance(code, designer.Code)
        yield figures(name, code, case)
        if case.standard and not colon:
            yield figures(case.standard, standard_matrix(case.standard, case.n, case.k), case)


def figure(folder: Path, picture: str) -> None:
    codes = {"design optimize": folder / "128-64.json", "CCSDS": standard_matrix("ccsds", 128, 64)}
    done = designer.simulate(codes, ebn0="1.5:0.5:4.5", max_frames=8_000_000, seed=BENCHMARK_SEED)
    save_curves(
        done.points, picture, "(128, 64) codes, sum-product with 100 iterations", limit=True
    )


if __name__ == "__main__":
    step, rest = sys.argv[1], sys.argv[2:]
    if step == "design":
        rows = design(Path(rest[0]), rest[1:] or list(CASES))
        table(["case", "seconds", "dB", "95%", "peak MB"], rows)
    elif step == "measure":
        rows = measure(Path(rest[0]), rest[1:] or list(CASES))
        table(["code", "edges per bit", "lightest word", "dB at a rate", "dB at a rate"], rows)
    elif step == "proposers":
        table(["case", "proposer", "dB", "95%"], proposers(rest or ["128-64", "640-320"]))
    else:
        figure(Path(rest[0]), rest[1])

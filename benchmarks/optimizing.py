"""`design optimize` beside the standard codes. About an hour in all.

Usage: python benchmarks/optimizing.py design FOLDER [CASE[:SECONDS]...]
       python benchmarks/optimizing.py measure FOLDER SHARED [CASE...]
       python benchmarks/optimizing.py figure FOLDER SHARED PICTURE

`design` saves the codes in FOLDER. `measure` decodes them again on other noise, beside the
standard.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from common import BENCHMARK_SEED, crossing, decibels, lightest_weight, peak_megabytes, table

import designer
from designer.plots.curves import save_curves

MIN_SUM: dict[str, Any] = {"schedule": "layered", "iterations": 15}
WIFI_RULES = {"z": 27, "no_puncture": True, "single_edges": True, "dual_diagonal": True}


@dataclass
class Case:
    """`rates` maps each frame error rate to the errors that are counted beside it."""

    n: int
    k: int
    standards: list[str]
    first_guess: float
    options: dict[str, Any] = field(default_factory=dict)
    decoder: dict[str, Any] = field(default_factory=dict)
    rates: dict[float, int] = field(default_factory=lambda: {1e-4: 200, 1e-5: 30})
    seconds: float = 300


CASES = {
    "128-64": Case(
        128,
        64,
        ["standards/ccsds_128_64.qc", "standards/nr_132_66.qc"],
        3.3,
        rates={1e-4: 600, 1e-5: 80},
    ),
    "640-320": Case(640, 320, ["standards/nr_640_320.qc"], 2.0),
    "1440-960": Case(1440, 960, ["standards/nr_1440_960.qc"], 2.2, rates={1e-4: 100, 1e-5: 15}),
    "2080-1040": Case(2080, 1040, ["standards/nr_2080_1040.qc"], 1.35, rates={1e-4: 70, 1e-5: 10}),
    "1944-1620": Case(1944, 1620, ["standards/wifi_1944_1620.qc"], 3.5, rates={1e-4: 60, 1e-5: 8}),
    "648-324-wifi-rules": Case(
        648, 324, ["files/wifi_N648_R12.qc"], 2.1, WIFI_RULES, rates={1e-4: 150, 1e-5: 15}
    ),
    "128-64-fer-1e-6": Case(
        128,
        64,
        ["standards/ccsds_128_64.qc"],
        4.0,
        {"target_fer": 1e-6},
        rates={1e-6: 20},
        seconds=60,
    ),
    "640-320-min-sum": Case(
        640,
        320,
        ["standards/nr_640_320.qc"],
        2.4,
        {"decoder": "min-sum", **MIN_SUM},
        {"rule": "min-sum", **MIN_SUM},
        {1e-4: 150},
        seconds=60,
    ),
    "64800-32400": Case(64800, 32400, [], 0.7, rates={}, seconds=600),
}


def design(folder: Path, names: list[str]) -> Iterator[list[Any]]:
    designer.optimize(n=96, k=48, effort=0.3)  # compiles
    for name, _, seconds in (name.partition(":") for name in names):
        case = CASES[name]
        limit = float(seconds or case.seconds)
        result = designer.optimize(n=case.n, k=case.k, time_limit=limit, **case.options)
        designer.write(result, folder / f"{name}.json")
        found = result.details["performance"]
        yield [
            name,
            limit,
            found["ebn0"],
            found["ebn0_interval"] or "extrapolated",
            peak_megabytes(),
        ]


def measure(folder: Path, shared: Path, names: list[str]) -> Iterator[list[Any]]:
    for name in names:
        case = CASES[name]
        for path in [folder / f"{name}.json", *(shared / standard for standard in case.standards)]:
            code = designer.read(path)
            assert isinstance(code, designer.Code)
            row: list[Any] = [path.stem, code.ones / code.sent, lightest_weight(code, 2)]
            guess = case.first_guess
            for rate, errors in case.rates.items():
                found = crossing(code, rate, errors, guess, **case.decoder)
                row += [f"{rate:g}: {decibels(found)}, {found.mean_iterations:.1f} iterations"]
                guess = (case.first_guess + 2 * found.ebn0) / 3
            if not case.rates:
                (point,) = designer.simulate(
                    code, ebn0=guess, max_frames=1000, seed=BENCHMARK_SEED
                ).points
                row += [f"{point.frame_errors} of {point.frames} lost at {guess} dB"]
            yield row + [""] * (5 - len(row))


def figure(folder: Path, shared: Path, picture: str) -> None:
    codes = {
        "design optimize": folder / "128-64.json",
        "CCSDS": shared / "standards/ccsds_128_64.qc",
    }
    done = designer.simulate(codes, ebn0="1.5:0.5:4.5", max_frames=8_000_000, seed=BENCHMARK_SEED)
    save_curves(
        done.points, picture, "(128, 64) codes, sum-product with 100 iterations", limit=True
    )


if __name__ == "__main__":
    step, folder, rest = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    if step == "design":
        table(["case", "seconds", "dB", "95%", "peak MB"], design(folder, rest or list(CASES)))
    elif step == "measure":
        rows = measure(folder, Path(rest[0]), rest[1:] or list(CASES))
        table(["code", "edges per bit", "lightest word", "dB at a rate", "dB at a rate"], rows)
    else:
        figure(folder, Path(rest[0]), rest[1])

"""The fixed-point decoder beside one in C++, and how a simulation scales. About a minute.

Usage: python benchmarks/fixed_point.py

It compiles baselines/decoder.cpp, which has the same arithmetic and a frame in each byte of a
vector, and prints its own nanoseconds for an edge, an iteration and a frame.
"""

import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from common import BENCHMARK_SEED, crossing_of, decibels, fastest, table
from distributed import LocalCluster
from inputs import built_baseline

import designer
from designer.codes.matrix.sliced_kernel import no_ones
from designer.decoding.asked import AskedDecoder
from designer.decoding.fixed_point import FixedPointDecoder
from designer.running.run import Run
from designer.simulation.layer_order import best_layer_order
from designer.simulation.link import Link
from designer.standards.base import Size
from designer.standards.standard import family_of

# The baseline's arithmetic. A setting left open would be chosen by counting, inside the timed call.
DECODER: dict[str, Any] = {
    "bits": (6, 6, 8), "iterations": 5, "step": 0.25, "scale": 1, "offset": 0.5,
}  # fmt: skip
EBN0, FRAMES, SCALING_FRAMES = 2.8, 6_400, 600_000


def speeds(link: Link, path: Path, baseline: Path | None) -> Iterator[list[Any]]:
    """Each is the fastest of three rounds, which take turns so that they share any slow spell."""
    spec = replace(AskedDecoder(**DECODER).spec(), early_stop=False)
    decoder = FixedPointDecoder(link.code, spec, link.member.layer_order)
    steps = decoder.quantised(link.llrs(EBN0, FRAMES, np.random.default_rng(0)))
    ties, updates = no_ones(FRAMES, link.code.n), FRAMES * spec.iterations * link.code.ones
    times: dict[str, list[float]] = {"baseline": [], "decoding": [], "a whole frame": []}
    for _ in range(3):
        if baseline:
            printed = subprocess.check_output([baseline, path, str(spec.iterations)], text=True)
            times["baseline"].append(float(printed.split()[0]))
        times["decoding"].append(np.median(rounds(decoder.run, steps, FRAMES, ties)) / updates)
        times["a whole frame"].append(
            np.median(rounds(link.batches, EBN0, FRAMES, link.generator(EBN0, 0, 0))) / updates
        )
    for name, found in times.items():
        if found:
            yield [name, min(found), min(found) / min(times["baseline"] or times["decoding"])]


def rounds(work: Any, *arguments: Any) -> list[float]:
    """In nanoseconds. Their median is like the baseline's mean over two seconds."""
    return [1e9 * fastest(1, work, *arguments) for _ in range(41)]


def scaling(path: Path) -> Iterator[list[Any]]:
    options = {"ebn0": EBN0, "min_errors": 10**9, "max_frames": SCALING_FRAMES, **DECODER}
    seconds = {
        f"{threads} threads": fastest(2, designer.simulate, path, threads=threads, **options)
        for threads in (1, 2)
    }
    with LocalCluster(2, 1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        options["scheduler"] = cluster.scheduler_address
        seconds["2 Dask processes"] = fastest(3, designer.simulate, path, **options)
    for name, took in seconds.items():
        yield [name, round(SCALING_FRAMES / took), seconds["1 threads"] / took]


def layer_orders(link: Link) -> Iterator[list[Any]]:
    best = best_layer_order(link, 5, Run.checked(None, BENCHMARK_SEED))
    for name, own in (("from the top", link), ("best", best)):
        yield [name, decibels(crossing_of(own, 1e-4, 100, 2.5))]


if __name__ == "__main__":
    code = family_of("5g", Size(2080, 1040))
    link = Link("5G", code.member(), AskedDecoder(**DECODER).spec(), errors_on="information")
    with tempfile.TemporaryDirectory() as folder:
        designer.write(link.code, path := Path(folder, "nr.qc"))
        baseline = built_baseline("decoder", folder, "-march=native")
        table(["part", "ns per edge and iteration", "ratio"], speeds(link, path, baseline))
        table(["workers", "frames/s", "ratio"], scaling(path))
    table(["layer order", "dB at 1e-4"], layer_orders(link))

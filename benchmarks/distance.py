"""The time to reach a light codeword, beside the information-set searches of `codedistance`.

Usage: python benchmarks/distance.py PEER_PYTHON [CAP_SECONDS]    (about five minutes)

PEER_PYTHON is a Python with `pip install codedistance`. Both sides run on one thread, and neither
is charged for compiling. Each is stopped at the moment that it reaches the weight.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np
from common import table, timed
from inputs import standard_matrix

import designer
from designer.analysis.distance import DistanceSearch
from designer.running.run import Run

SEEDS = 3
# (standard, n, k) -> the published weight
WEIGHTS = {
    ("ccsds", 128, 64): 14,
    ("tanner", 155, 64): 20,
    ("wimax", 576, 288): 13,
    ("wifi", 648, 324): 15,
    ("wifi", 1296, 648): 23,
    ("wifi", 1944, 972): 27,
}
PEER = """
import sys, time, numpy
from codedistance import distance
H, weight, cap, seeds = numpy.load(sys.argv[1]), *map(int, sys.argv[3:])
trial = distance.permMinRowsK
def run(matrix, seed):
    settings = {"iterCount": 100_000, "genCount": 1000}
    distance.codeDistance(matrix, None, 1, sys.argv[2], settings, seed)
def timed_trial(*arguments):
    found = trial(*arguments)
    if found[0] <= weight or time.perf_counter() - start > cap:
        raise StopIteration
    return found
distance.permMinRowsK = timed_trial
for seed in range(-1, seeds):
    start = time.perf_counter() - (cap if seed < 0 else 0)  # the first run only compiles
    try:
        run(H, seed + 1)
    except StopIteration:
        if seed >= 0:
            print(time.perf_counter() - start)
"""


def ours(code: designer.Code, weight: int, seed: int) -> float:
    search = DistanceSearch(code, Run(seed=seed))
    seconds = timed(search.find, 60, stop_at=weight)[1]
    assert search.words.lightest and search.words.lightest.weight <= weight
    return seconds


def rows(python: str, cap: int) -> Iterator[list[Any]]:
    tanner = designer.Code.from_shifts(
        [[[5**i * 2**j % 31] for j in range(5)] for i in range(3)], 31
    )
    ours(tanner, 20, 0)
    for (name, n, k), weight in WEIGHTS.items():
        code = tanner if name == "tanner" else standard_matrix(name, n, k)
        own, peers = median(ours(code, weight, seed) for seed in range(SEEDS)), []
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := f"{folder}/H.npy", code.to_sparse().toarray())
            for method in ("QDistRndMW", "QDistEvol"):
                command = [python, "-c", PEER, path, method, *map(str, (weight, cap, SEEDS))]
                peers.append(median(map(float, subprocess.check_output(command).split())))
        shown = [f"over {cap}" if seconds >= cap else seconds for seconds in peers]
        ratio = f"{'over ' * (min(peers) >= cap)}{min(peers) / own:.1f}"
        yield [f"{name} ({n}, {k})", weight, own, *shown, ratio]


if __name__ == "__main__":
    headings = ["code", "weight", "ours, s", "QDistRnd, s", "QDistEvol, s", "speed-up"]
    table(headings, rows(sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 12))

"""How lifts decode: beside random lifts, and beside the standards' own shifts.

Usage: python benchmarks/lift_quality.py random [SECONDS]     (a quarter of an hour)
       python benchmarks/lift_quality.py standards [SECONDS]  (ten minutes)
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from common import BENCHMARK_SEED, crossing, decibels, lightest_weight, table
from inputs import standard_matrix
from scipy.stats import fisher_exact

import designer
from designer.analysis.pexit import threshold_db
from designer.lifting.lifter import Lifter
from designer.running.run import Run

PROTOGRAPHS, RIVALS, ERRORS = 20, 5, 100
# The standard with n and k, how its protograph is lifted again, and an Eb/N0 on its waterfall
STANDARDS: list[tuple[str, int, int, dict[str, Any], float]] = [
    ("wifi", 648, 324, {"z": 27, "girth": "max"}, 1.9),
    ("5g", 640, 320, {"z": 40, "girth": "max"}, 1.8),
    ("ar4ja", 2048, 1024, {"z": 128, "prelift": 4}, 1.4),
]


def random_protograph(index: int, rng: np.random.Generator) -> designer.Protograph:
    """Even ones are regular."""
    while True:
        J = int(rng.integers(3, 7))
        L = J * int(rng.choice([2, 2, 3]))
        if index % 2 == 0:
            ends = rng.permutation(np.repeat(np.arange(J), 3 * L // J))
            matrix = np.array([np.bincount(rows, minlength=J) for rows in ends.reshape(L, 3)]).T
        else:
            degrees = rng.choice([2, 3, 3, 3, 4, 6], L)
            matrix = np.array([rng.multinomial(d, np.ones(J) / J) for d in degrees]).T
        found = designer.Protograph(matrix)
        if matrix.max() <= 2 and len(found.components()) == 1 and (threshold_db(found) or 9) < 2.5:
            return found


def random_lift(protograph: designer.Protograph, girth: int, z: int, seed: int) -> designer.Code:
    """The first lift of that girth from random shifts, with no thought for anything else."""
    lifter = Lifter(protograph, girth, z, Run(seed=seed))
    lifter.lift("anneal", 30)
    assert lifter.best
    return lifter.best.code


def against_random(seconds: float) -> Iterator[list[Any]]:
    rng = np.random.default_rng(1)
    for index in range(PROTOGRAPHS):
        protograph, is_tight, girth = random_protograph(index, rng), index % 4 < 2, 8
        least = designer.lift(protograph, girth=girth, method="anneal", effort=0.3).code
        assert least
        z = int(1.1 * least.z) + 1 if is_tight else max(4 * least.z, 1000 // protograph.L)
        ours = designer.lift(protograph, girth=girth, z=z, time_limit=seconds).code
        assert ours
        rivals = [random_lift(protograph, girth, z, seed) for seed in range(1, RIVALS + 1)]
        level = round(crossing(rivals[0], 1e-3, 20, 1.5).ebn0, 2)
        mine, *theirs = designer.simulate(
            [ours, *rivals], ebn0=level, min_errors=ERRORS, max_frames=200_000, seed=BENCHMARK_SEED
        ).points
        median = sorted(theirs, key=lambda point: point.fer)[RIVALS // 2]
        counts = [[p.frame_errors, p.frames - p.frame_errors] for p in (mine, median)]
        verdict = "level"
        if fisher_exact(counts).pvalue < 0.05:
            verdict = "better" if mine.fer < median.fer else "WORSE"
        kind = f"{'irregular' if index % 2 else 'regular'}, {'tight' if is_tight else 'roomy'}"
        size = f"{protograph.J}×{protograph.L}"
        yield [size, kind, z, level, mine.fer, median.fer, mine.fer / median.fer, verdict]


def against_standards(seconds: float) -> Iterator[list[Any]]:
    for name, n, k, options, guess in STANDARDS:
        standard = standard_matrix(name, n, k)
        base, M = standard.protograph, options.get("prelift", 1)
        # The standard's own pre-lift is undone, by adding up one row of each block.
        matrix = base.matrix[::M].reshape(base.J // M, base.L // M, M).sum(axis=2)
        original = designer.Protograph(matrix, {l // M for l in base.punctured})
        ours = designer.lift(original, time_limit=seconds, **options).code
        assert ours
        for which, code in ((f"{name} ({n}, {k})", standard), ("lifted again", ours)):
            found = crossing(code, 1e-4, ERRORS, guess)
            yield [which, code.k, code.girth, lightest_weight(code), decibels(found)]


if __name__ == "__main__":
    designer.lift(np.ones((3, 6)), girth=8, z=40, effort=1)  # compiles
    if sys.argv[1] == "random":
        headings = ["size", "kind", "z", "dB", "our FER", "median FER", "ratio", "at 95%"]
        table(headings, against_random(float(sys.argv[2]) if sys.argv[2:] else 30))
    else:
        rows = against_standards(float(sys.argv[2]) if sys.argv[2:] else 30)
        table(["code", "k", "girth", "lightest word", "dB at 1e-4"], rows)

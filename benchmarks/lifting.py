"""The lifter beside Algorithm 1: the median z of three seeds. Takes a quarter of an hour.

Usage: python benchmarks/lifting.py [SECONDS [PROTOGRAPH...]], as in `lifting.py 60 9x15`.
"""

import sys
from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np
from common import DATA, table

import designer

CASES = [("6x8", 12), ("6x12", 12), ("9x12", 14), ("9x15", 14), ("15x30", 14)]


def rows(seconds: float, chosen: list[str]) -> Iterator[list[Any]]:
    designer.lift(np.ones((3, 6)), girth=10, effort=1)  # compiles every method
    for name, girth in CASES:
        if chosen and name not in chosen:
            continue
        source = DATA / f"{name}.txt"
        results = [designer.lift(source, girth=girth, time_limit=seconds, seed=s) for s in range(3)]
        sizes = [result.code.z for result in results if result.code]
        greedy, middle = results[0].details["lift"]["greedy"], median(sizes)
        print(name, girth, sizes, [result.reason for result in results], file=sys.stderr)
        yield [
            name,
            girth,
            greedy["z_min"],
            greedy["z"],
            sizes,
            middle,
            greedy["z"] / middle,
        ]


if __name__ == "__main__":
    headings = ["protograph", "girth", "z_min", "greedy z", "seeds", "median", "gain"]
    table(headings, rows(float(sys.argv[1]) if sys.argv[1:] else 60, sys.argv[2:]))

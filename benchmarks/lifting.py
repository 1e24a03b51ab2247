"""The lifter beside Algorithm 1: the median z of three seeds. Takes half an hour.

Usage: python benchmarks/lifting.py [SECONDS [PROTOGRAPH...]], as in `lifting.py 60 9x15 all-ones`.
"""

import sys
from collections.abc import Iterator
from statistics import median
from typing import Any

import numpy as np
from common import DATA, table

import designer

# (protograph, girth, target z)
CASES = [
    ("6x8", 12, 56), ("6x12", 12, 280), ("9x12", 14, 155), ("9x15", 14, 500), ("15x30", 14, 940),
    ((3, 6), 10, 91), ((3, 6), 12, 271), ((3, 7), 12, 427), ((4, 6), 10, 199),
]  # fmt: skip


def rows(seconds: float, chosen: list[str]) -> Iterator[list[Any]]:
    designer.lift(np.ones((3, 6)), girth=10, effort=1)  # compiles every method
    for shape, girth, target in CASES:
        source = np.ones(shape) if isinstance(shape, tuple) else DATA / f"{shape}.txt"
        name = "all-ones {}×{}".format(*shape) if isinstance(shape, tuple) else str(shape)
        if chosen and name.split()[0] not in chosen:
            continue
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
            target,
            greedy["z"] / middle,
        ]


if __name__ == "__main__":
    headings = ["protograph", "girth", "z_min", "greedy z", "seeds", "median", "target", "gain"]
    table(headings, rows(float(sys.argv[1]) if sys.argv[1:] else 60, sys.argv[2:]))

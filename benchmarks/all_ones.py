"""Lifts of all-ones protographs beside the smallest published z.

Usage: python benchmarks/all_ones.py FOLDER [SECONDS [JxLxGIRTH...]]

Each of the 22 sizes takes 60 s unless told otherwise. Codes below the published z go into FOLDER.

In data/records.tsv, `sieve` is Tasdighi and Boutillon's integer ring sieve (arXiv 2003.08707), and
`several` is the least z in that paper and three later ones. Other tables may hold smaller values.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from common import DATA, table

import designer

SIZES = {
    8: "3x12 3x16 4x9 4x12 4x16 4x20 5x12 6x12",
    10: "3x8 3x10 3x13 3x18 4x7 4x9 4x12 5x7 6x8",
    12: "3x8 3x10 3x12 4x6 4x8",
}


def rows(folder: Path, seconds: float, cases: list[str]) -> Iterator[list[Any]]:
    with open(DATA / "records.tsv") as file:
        published = {
            "{J}x{L}x{girth}".format(**r): int(r["z"]) for r in csv.DictReader(file, delimiter="\t")
        }
    designer.lift(np.ones((3, 6)), girth=10, effort=1.5)  # compiles every method
    for case in cases:
        J, L, girth = map(int, case.split("x"))
        code = designer.lift(np.ones((J, L)), girth=girth, time_limit=seconds).code
        assert code
        if code.z < published[case]:
            designer.write(code, folder / f"{J}x{L}-girth{girth}.qc")
        yield [f"{J}×{L}", girth, published[case], code.z, code.z / published[case]]


if __name__ == "__main__":
    every = [f"{size}x{girth}" for girth, sizes in SIZES.items() for size in sizes.split()]
    found = rows(
        Path(sys.argv[1]),
        float(sys.argv[2]) if sys.argv[2:] else 60,
        sys.argv[3:] or every,
    )
    table(["size", "girth", "published z", "ours", "ratio"], found)

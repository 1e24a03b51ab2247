"""`design search` at girth 14 beside Algorithm 1 on a protograph of the paper's. Twenty minutes.

Usage: python benchmarks/searching.py FOLDER [SECONDS], which saves the codes in FOLDER.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import DATA, table

import designer

# (dv, dc, least n2, target n, the baseline's protograph)
CASES = [
    (3, 4, 0, 1668, "9x12"),
    (3, 5, 0, 6895, "9x15"),
    (3, 6, 0, 13546, "15x30"),
    (3, 6, 1, 17468, "15x30"),
]


def rows(folder: Path, seconds: float) -> Iterator[list[Any]]:
    designer.search(dv=3, dc=4, effort=1)  # compiles every method
    for dv, dc, least, target, name in CASES:
        baseline = designer.lift(DATA / f"{name}.txt", method="greedy").code
        result = designer.search(dv=dv, dc=dc, min_n2=least, time_limit=seconds, progress=print)
        assert result.code and baseline
        designer.write(result, folder / f"dv{dv}-dc{dc}-girth14{'-double' * least}.json")
        n = result.code.n
        yield [f"({dv},{dc})", least, baseline.n, n, target, n / target, baseline.n / n]


if __name__ == "__main__":
    headings = ["weights", "least n2", "Algorithm 1", "n", "target", "n / target", "gain"]
    table(headings, rows(Path(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else 300))

"""`design search` beside the lengths of Bocharova, Hug, Johannesson, Kudryashov and Satyukov.

Usage: python benchmarks/searching.py FOLDER [SECONDS [NAME...]], which saves the codes in FOLDER.

Each case takes 300 s unless told otherwise.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import table

import designer

# name -> (dc, girth, least n2, their n)
CASES = {
    "dv3-dc4-girth14": (4, 14, 0, 1_812),
    "dv3-dc5-girth14": (5, 14, 0, 9_720),
    "dv3-dc6-girth14": (6, 14, 0, 29_978),
    "dv3-dc6-girth14-double": (6, 14, 1, 29_978),
    "dv3-dc4-girth16": (4, 16, 0, 7_488),
    "dv3-dc6-girth16": (6, 16, 0, 227_032),
    "dv3-dc4-girth18": (4, 18, 0, 32_676),
}


def rows(folder: Path, seconds: float, names: list[str]) -> Iterator[list[Any]]:
    designer.search(dv=3, dc=4, effort=1)  # compiles every method
    for name in names:
        dc, girth, least, published = CASES[name]
        result = designer.search(
            dv=3, dc=dc, girth=girth, min_n2=least, time_limit=seconds, progress=print
        )
        assert result.code
        designer.write(result, folder / f"{name}.json")
        yield [name, published, result.code.n, result.code.n / published]


if __name__ == "__main__":
    found = rows(
        Path(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else 300, sys.argv[3:] or list(CASES)
    )
    table(["case", "published n", "ours", "ratio"], found)

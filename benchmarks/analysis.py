"""Girth beside networkx, rank beside the ldpc package, and how reading scales. Two minutes.

Usage: python benchmarks/analysis.py [peers | scaling]; networkx takes nearly all of the time.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ldpc.mod2
import networkx
import numpy as np
from common import DATA, fastest, peak_megabytes, table, timed

import designer
from designer.codes.matrix.cycles import girth
from designer.codes.matrix.rank import rank


def random_lift(name: str, z: int) -> designer.Code:
    matrix, rng = np.loadtxt(DATA / f"{name}.txt", dtype=int), np.random.default_rng(0)
    return designer.Code.from_shifts(
        [[rng.choice(z, n, False).tolist() for n in row] for row in matrix], z
    )


def against_peers() -> Iterator[list[Any]]:
    lifted = designer.lift(DATA / "9x12.txt", z=300, effort=1).code
    assert lifted
    for name, code in (
        ("9×12 lift", lifted),
        ("PEG, no circulants", designer.peg(n=4000, k=2000, dv=3)),
    ):
        matrix = code.to_sparse()
        graph = networkx.Graph((int(j), ~int(l)) for j, l in zip(*matrix.nonzero(), strict=True))
        for what, ours, peer, given in (
            ("girth", girth, networkx.girth, graph),
            ("rank", rank, ldpc.mod2.rank, matrix),
        ):
            answer, theirs = timed(peer, given)
            assert answer == ours(code)
            seconds = fastest(3, ours, code)
            yield [f"{name}, n = {code.n}", what, seconds, theirs, round(theirs / seconds)]


def reading() -> Iterator[list[Any]]:
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("alist", "mtx"):
            costs = []
            for z in (1_000, 10_000):
                designer.write(random_lift("15x30", z), path := Path(folder) / f"code.{suffix}")
                printed = subprocess.check_output([sys.executable, __file__, "read", path])
                costs.append([path.stat().st_size, *map(float, printed.split())])
            yield [suffix, *costs[0][1:], *(np.array(costs[1]) / costs[0]).tolist()]


def million_bits() -> None:
    rows = []
    for name, z in (("15x30", 33_334), ("6x8", 125_000)):
        code = random_lift(name, z)
        rows.append([name, code.n, *timed(girth, code), *timed(rank, code), peak_megabytes()])
    table(["protograph", "n", "girth", "seconds", "rank", "seconds", "peak MB"], rows)


def main(part: str = "all", path: str = "") -> None:
    """A part that reports memory runs in a process of its own, for a peak of its own."""
    if part == "read":
        designer.read(DATA / "6x8.txt")
        before = peak_megabytes()
        print(timed(designer.read, path)[1], peak_megabytes() - before)
    if part == "million":
        million_bits()
    if part in ("all", "peers"):
        table(["code", "figure", "seconds", "peer's seconds", "speed-up"], against_peers())
    if part in ("all", "scaling"):
        table(["format", "seconds", "MB", "size ×", "time ×", "memory ×"], reading())
        subprocess.run([sys.executable, __file__, "million"], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

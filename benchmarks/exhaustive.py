"""The ordered search and its canonical labelling, beside their peers.

Usage: python benchmarks/exhaustive.py speed
       python benchmarks/exhaustive.py labelling PEER_PYTHON
       python benchmarks/exhaustive.py open SECONDS

`speed` compiles baselines/exhaustive.cpp, whose `search` lists matrices in lexicographic order, and
whose `canon` labels each by brute force. PEER_PYTHON has pynauty. `open` gives the ordered search
each set that the atlases list as open, for that long.
"""

import csv
import ctypes
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from common import DESIGN, ROOT, fastest, table, timed
from inputs import built_baseline

import designer
from designer.constructions.steiner import steiner_triple_system
from designer.feasibility.exhaustive.canonical import canonical
from designer.feasibility.exhaustive.search import OrderedSearch
from designer.models.parameters import Parameters
from designer.solvers.budget import Budget

Rows = Iterator[list[Any]]
COUNTS = [(6, 12, 3), (7, 14, 7)]
PEER = """
import json, sys, time, pynauty
for matrix in json.load(sys.stdin):
    J, L, best = len(matrix), len(matrix[0]), 1e9
    for _ in range(5):
        start = time.perf_counter()
        beside = {j: [J + l for l in range(L) if matrix[j][l]] for j in range(J)}
        graph = pynauty.Graph(J + L, False, beside, [set(range(J)), set(range(J, J + L))])
        pynauty.canon_label(graph)
        _, digits, power, _, _ = pynauty.autgrp(graph)
        best = min(best, time.perf_counter() - start)
    print(best, round(digits * 10**power))
"""


def classes_by_baseline(library: Any, J: int, L: int, n2: int) -> int:
    def address(array: Any) -> Any:
        return array.ctypes.data_as(ctypes.c_void_p)

    rows, columns = np.full(J, 3 * L // J, np.int32), np.full(L, 3, np.int32)
    found, form = np.empty((4_000_000, J, L), np.int8), np.empty(L, np.uint64)
    limits = ctypes.c_long(2**62), ctypes.c_long(len(found))
    count = library.search(
        J, L, address(rows), address(columns), None, 12, n2, 2, *limits, address(found)
    )
    forms = set()
    for matrix in found[:count]:
        library.canon(J, L, address(matrix), address(form))
        forms.add(form.tobytes())
    return len(forms)


def classes_by_the_search_alone(parameters: Parameters) -> int:
    """The baseline's job: `solve` also checks each protograph and writes a result."""
    return sum(1 for _ in OrderedSearch(parameters).matrices(Budget()))


def speed(baseline: Path | None) -> Rows:
    designer.solve(J=6, L=12, dv=3, n2=0, girth=12, count="all")  # compiles
    for J, L, n2 in COUNTS:
        ours = partial(designer.solve, J=J, L=L, dv=3, n2=n2, girth=12, count="all", threads=1)
        seconds = fastest(5, ours)
        row: list[Any] = [f"{J}×{L}, n2 = {n2}", len(ours().protographs), seconds, "", ""]
        if baseline:
            classes, theirs = timed(classes_by_baseline, ctypes.CDLL(str(baseline)), J, L, n2)
            assert classes == row[1]
            row[-2:] = theirs, seconds / theirs
        yield row
        p = Parameters(J, L, 3, 3 * L // J, n2, 12)
        assert classes_by_the_search_alone(p) == row[1]
        alone = fastest(5, classes_by_the_search_alone, p)
        yield ["the same, unchecked", row[1], alone, row[3], alone / row[3] if baseline else ""]
    command = [
        sys.executable,
        *DESIGN,
        *["solve", "--J", "18", "--L", "24", "--dv", "3", "--girth", "20", "--n2"],
    ]
    run = partial(subprocess.run, [*command, "1"], capture_output=True)
    assert run().returncode == 1
    yield ["the command for 18×24, n2 = 1", 0, fastest(3, run), "", ""]
    size: dict[str, Any] = {"J": 18, "L": 24, "dv": 3, "girth": 20}
    found, seconds = timed(lambda: [designer.solve(**size, n2=n2) for n2 in range(1, 19)])
    assert not any(found)
    yield ["18×24, every n2 ≥ 1", 0, seconds, "", ""]


def labelling(peer_python: str) -> Rows:
    plane = np.array(
        [np.roll(np.bincount([0, 1, 3, 8, 12, 18], minlength=31), t) for t in range(31)]
    )
    matrices = {
        "7×14": designer.solve(J=7, L=14, dv=3, n2=0, girth=12).protograph,
        "18×24, girth 20": designer.solve(J=18, L=24, dv=3, n2=0, girth=20).protograph,
        "60×120": designer.solve(J=60, L=120, dv=3, n2=0).protograph,
        "S(2, 3, 15)": steiner_triple_system(15).to_matrix(),
        "PG(2, 5)": plane,
    }
    given = json.dumps([np.asarray(matrix).tolist() for matrix in matrices.values()])
    theirs = subprocess.run(
        [peer_python, "-c", PEER], input=given, text=True, capture_output=True, check=True
    )
    for (name, matrix), line in zip(matrices.items(), theirs.stdout.splitlines(), strict=True):
        seconds, order = line.split()
        assert canonical(np.asarray(matrix)).automorphisms == int(order)
        ours = fastest(5, canonical, np.asarray(matrix))
        yield [name, order, 1e3 * ours, 1e3 * float(seconds), ours / float(seconds)]


def open_sets() -> Iterator[dict[str, int]]:
    for path in sorted((ROOT / "instances" / "atlases").glob("*.csv")):
        dv, girth = map(int, re.findall(r"\d+", path.stem))
        for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
            for heading, entry in row.items():
                listed = re.search(r"open ([\d., ]+)", entry)
                for ends in re.findall(r"(\d+)(?:\.\.(\d+))?", listed[1] if listed else ""):
                    size = {"J": int(row["J"]), "dv": dv, "dc": int(heading[3:]), "girth": girth}
                    for n2 in range(int(ends[0]), int(ends[1] or ends[0]) + 1):
                        yield size | {"n2": n2}


def rerun(seconds: str) -> Rows:
    designer.solve(J=6, L=12, dv=3, n2=0, backend="exhaustive")  # compiles
    for size in open_sets():
        options: dict[str, Any] = size | {"backend": "exhaustive", "time_limit": float(seconds)}
        result, spent = timed(designer.solve, **options)
        yield [*size.values(), result.status, spent]


if __name__ == "__main__":
    step, rest = sys.argv[1], sys.argv[2:]
    if step == "speed":
        with tempfile.TemporaryDirectory() as folder:
            library = built_baseline("exhaustive", folder, "-shared", "-fPIC")
            table(["case", "classes", "seconds", "baseline's", "ratio"], speed(library))
    elif step == "labelling":
        table(["matrix", "group", "ours, ms", "nauty's, ms", "ratio"], labelling(*rest))
    else:
        table(["J", "dv", "dc", "girth", "n2", "answer", "seconds"], rerun(*rest))

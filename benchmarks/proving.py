"""Proofs of a distance, and proofs that a z is least.

Usage: python benchmarks/proving.py distances    (about three minutes, most of it the baseline's)
       python benchmarks/proving.py sizes

The codes are from Kasai, "Classical CPM-LDPC Codes Attaining the Minimum-Distance Bound". The
baseline is the search by clusters in C++, without our choice of the check to branch on.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from common import table, timed
from inputs import built_baseline

import designer

# The distance, z, and the shifts below a first row of zeros.
KASAI = {
    "(96, 26)": (24, 24, "0 1 2 4 / 0 7 15 5"),
    "(115, 26)": (30, 23, "0 1 3 10 14 / 0 17 8 11 6 / 0 10 14 12 4"),
    "(225, 92)": (24, 45, "0 1 3 10 14 / 0 40 31 33 30"),
    "(174, 61)": (28, 29, "0 18 24 11 10 26 / 0 3 12 19 13 28 / 0 26 16 24 25 27"),
    "(426, 215)": (24, 71, "0 47 24 69 39 55 / 0 61 41 19 13 58"),
}
BESIDE_THE_BASELINE = "(225, 92)"
ALL_ONES = ((4, 8), (5, 8), (6, 8), (7, 8), (4, 10), (5, 10), (4, 12))  # L and the girth


def code_of(z: int, shifts: str) -> designer.Code:
    rows = [[[int(shift)] for shift in row.split()] for row in shifts.split("/")]
    return designer.Code.from_shifts([[[0]] * len(rows[0]), *rows], z)


def baseline_seconds(code: designer.Code, distance: int) -> float | None:
    """Every weight is even, so it is only asked for those up to two below the distance."""
    blocks = " ".join(f"1 {block[0]}" for row in code.shifts for block in row)
    request = f"{code.J} {code.L} {code.z} {distance - 2} {blocks}"
    with tempfile.TemporaryDirectory() as folder:
        if (program := built_baseline("distance_proof", folder, "-march=native")) is None:
            return None
        said, seconds = timed(subprocess.check_output, program, input=request, text=True)
    assert said.split() == ["0", "0"]
    return seconds


def distances() -> Iterator[list[Any]]:
    designer.analyze(code_of(*KASAI["(115, 26)"][1:]), trapping_sets=(3, 3))  # compiles
    for name, (distance, z, shifts) in KASAI.items():
        code, beside = code_of(z, shifts), ""
        analysis, seconds = timed(designer.analyze, code, prove_distance=distance)
        proof, found = analysis.distance_proof, analysis.min_distance
        assert proof["proved"] and found["upper"] == distance
        if name == BESIDE_THE_BASELINE and (theirs := baseline_seconds(code, distance)):
            ours = timed(designer.analyze, code, prove_distance=distance, threads=1)[1]
            beside = f"{ours:.1f} s against {theirs:.1f} s: {theirs / ours:.1f} times as fast"
        count = found["count"] if found["count_proved"] else ""
        yield [name, distance, count, proof["method"], seconds, beside]


def sizes() -> Iterator[list[Any]]:
    designer.lift([[1] * 4] * 3, girth=8, method="exact")  # compiles
    for L, girth in ALL_ONES:
        options: dict[str, Any] = {"girth": girth, "method": "exact", "time_limit": 60}
        result, seconds = timed(designer.lift, [[1] * L] * 3, **options)
        assert result.lift is not None
        refuted = result.details.get("refuted_z", {"ordered_search": [], "sat": []})
        z = result.code.z if result.code else None
        yield [f"3×{L}", girth, z, result.lift.lower_bound, seconds, *refuted.values()]


if __name__ == "__main__":
    if sys.argv[1] == "distances":
        table(["code", "distance", "words", "method", "seconds", "on one thread"], distances())
    else:
        table(["size", "girth", "z", "proved", "seconds", "ordered search", "SAT"], sizes())

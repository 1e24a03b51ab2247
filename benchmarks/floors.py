"""Floor estimates beside counted errors, and our girth-14 codes beside PEG's. Ten minutes.

Usage: python benchmarks/floors.py counted | girth
"""

import sys
from collections.abc import Iterator
from typing import Any

from common import DATA, ROOT, rate_of, table
from inputs import standard_matrix

import designer


def against_counts() -> Iterator[list[Any]]:
    """Each Eb/N0 is past the code's waterfall, but low enough to count."""
    wimax, peg = standard_matrix("wimax", 576, 288), designer.peg(n=504, k=252, dv=3)
    wifi = standard_matrix("wifi", 1944, 1620)
    fixed = {"bits": "6,6,8", "step": 0.5, "offset": 0.5, "scale": 1, "iterations": 8}
    narrow = {"bits": "4,4,6", "step": 1.5, "offset": 0, "scale": 0.75, "iterations": 20}
    cases: list[tuple[str, Any, dict[str, Any]]] = [
        ("floor_2080_1040", DATA / "floor_2080_1040.qc", {"ebn0": 2.0}),
        ("Wi-Fi (1944, 1620)", wifi, {"ebn0": 4.2}),
        ("WiMAX (576, 288)", wimax, {"ebn0": 3.2}),
        ("PEG (504, 252)", peg, {"ebn0": 3.5}),
        ("PEG (504, 252), layered min-sum", peg,
         {"ebn0": 3.5, "decoder": "min-sum", "schedule": "layered", "iterations": 15}),
        ("WiMAX (576, 288), 6,6,8 bits", wimax, {"ebn0": 4.2, **fixed}),
        ("Wi-Fi (1944, 1620), 4,4,6 bits", wifi, {"ebn0": 4.5, **narrow}),
        ("WiMAX (576, 288), BSC", wimax, {"channel": "bsc", "p": 0.032}),
        ("Wi-Fi (1944, 1620), 6,6,8 bits, 3 reads", wifi, {"ebn0": 4.8, "reads": 3, **fixed}),
    ]  # fmt: skip
    for name, code, own in cases:
        options = {"min_errors": 30, "max_frames": 10**8, **own}
        (point,) = designer.simulate(code, floor=True, **options).points
        assert point.floor and point.floor.fer
        yield [name, point.level, rate_of(point), point.floor.text(), point.floor.fer / point.fer]


def against_peg() -> Iterator[list[Any]]:
    for name, levels in (("dv3-dc4-girth14", [3.0, 4.0]), ("dv3-dc5-girth14", [2.0, 3.0])):
        ours = designer.read(ROOT / "instances" / "codes" / f"{name}.json")
        assert isinstance(ours, designer.Code)
        peg = designer.peg(n=ours.n, k=ours.n - ours.m, dv=3)
        for which, code in (("ours", ours), ("PEG", peg)):
            points = designer.simulate(code, ebn0=levels, floor=True, max_frames=1).points
            floors = [f"{p.level:g} dB: {p.floor.text()}" for p in points if p.floor]
            yield [code.n, which, code.girth, *floors]


if __name__ == "__main__":
    if sys.argv[1] == "counted":
        table(["code", "dB or p", "counted (95%)", "estimate", "ratio"], against_counts())
    else:
        table(["n", "code", "girth", "estimate", "estimate"], against_peg())

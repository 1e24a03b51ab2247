"""Floor estimates beside counted errors, and our girth-14 codes beside PEG's. Five minutes.

Usage: python benchmarks/floors.py counted | girth
"""

import sys
from collections.abc import Iterator
from typing import Any

from common import DATA, ROOT, table
from inputs import standard_matrix

import designer


def against_counts() -> Iterator[list[Any]]:
    """Each Eb/N0 is past the code's waterfall, but low enough to count."""
    cases: list[tuple[str, Any, float, dict[str, Any]]] = [
        ("floor_2080_1040", DATA / "floor_2080_1040.qc", 2.0, {}),
        ("Wi-Fi (1944, 1620)", standard_matrix("wifi", 1944, 1620), 4.2, {}),
        ("WiMAX (576, 288)", standard_matrix("wimax", 576, 288), 3.2, {}),
        ("PEG (504, 252)", designer.peg(n=504, k=252, dv=3), 3.5, {}),
        ("PEG (504, 252), layered min-sum", designer.peg(n=504, k=252, dv=3), 3.5,
         {"decoder": "min-sum", "schedule": "layered", "iterations": 15}),
    ]  # fmt: skip
    for name, code, ebn0, decoder in cases:
        options = {"ebn0": ebn0, "min_errors": 30, "max_frames": 10**8, **decoder}
        (point,) = designer.simulate(code, floor=True, **options).points
        assert point.floor and point.floor.fer
        counted = "{:.1e} ({:.1e} to {:.1e})".format(point.fer, *point.fer_interval)
        yield [name, ebn0, counted, point.floor.text(), point.floor.fer / point.fer]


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
        table(["code", "dB", "counted (95%)", "estimate", "ratio"], against_counts())
    else:
        table(["n", "code", "girth", "estimate", "estimate"], against_peg())

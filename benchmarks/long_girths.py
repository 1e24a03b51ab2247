"""The smallest protographs that allow girth 18 and 20, with and without double edges.

Usage: python benchmarks/long_girths.py FOLDER [SECONDS], which saves each smallest one in FOLDER.

Each J up to 40 gets 60 s unless told otherwise, shared between its values of n2.
"""

import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from common import table

import designer
from designer.feasibility.decide import Decision, decide
from designer.models.parameters import Parameters
from designer.running.run import Run
from designer.solvers.budget import supervise


def decided(size: Parameters, has_doubles: bool, seconds: float) -> Decision:
    run = Run.checked(seconds, 0)
    decision = Decision(size, size.possible_n2()[1:] if has_doubles else [0])
    supervise(lambda: decide(decision, "auto", None, run), run.budget)
    return decision


def rows(folder: Path, seconds: float) -> Iterator[list[Any]]:
    designer.solve(J=15, dc=4, dv=3, n2=0, girth=20, backend="anneal")  # compiles
    for girth, dc, has_doubles in product((18, 20), (4, 6), (False, True)):
        refuted, found = 0, "none up to 40"
        for J in (J for J in range(3, 41) if J * dc % 3 == 0):
            decision = decided(Parameters(J, J * dc // 3, 3, dc, 0, girth), has_doubles, seconds)
            if decision.found is not None:
                name = f"dv3-dc{dc}-girth{girth}{'-double' * has_doubles}.txt"
                designer.write(decision.found, folder / name)
                found = f"{J}, with n2 = {decision.found.n2}" if has_doubles else str(J)
                break
            if not decision.undecided():
                refuted = J
        yield [girth, f"(3,{dc})", "≥ 1" if has_doubles else 0, refuted, found]


if __name__ == "__main__":
    found = rows(Path(sys.argv[1]), float(sys.argv[2]) if sys.argv[2:] else 60)
    table(["girth", "weights", "n2", "largest J refuted", "smallest J found"], found)

"""A bounded try for a balanced ternary design of Table II, under prescribed groups.

Usage: python benchmarks/ternary.py POINTS BLOCK_SIZE MINUTES FOLDER

It stops at the first design, which it saves in FOLDER, or after that much processor time. It keeps
a table there of the groups that it tried: each has no such design with up to `ruled out` orbits of
points, and `open` counts its actions that were tried and left undecided.
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import designer
from designer.constructions.groups import Group, groups_of_order
from designer.constructions.orbits import Action, OrbitSearch, actions
from designer.formats.text_tables import Table, write_tables
from designer.solvers.budget import Budget
from designer.solvers.problem import Status

# Groups of more than three elements a point have very many actions, and nearly all fail at once.
LARGEST, SMALLEST, MOST_ORBITS = 3.0, 0.4, 6
FIRST_EFFORT, SECOND_EFFORT = 0.5, 8.0
HEADINGS = ["order", "group", "actions", "ruled out", "open"]


class Try:
    def __init__(self, points: int, block_size: int, minutes: float, folder: Path) -> None:
        self.points, self.block_size, self.seconds = points, block_size, 60 * minutes
        self.stem = folder / f"{points}-points-blocks-of-{block_size}"
        self.tried, self.orbits_done = Counter[Group](), Counter[Group]()
        self.undecided: dict[Group, list[Action]] = {}

    def steps(self) -> Iterator[tuple[Action, float]]:
        """Few orbits first. Before going on to more, what is open gets a longer try."""
        orders = range(int(LARGEST * self.points), int(SMALLEST * self.points), -1)
        groups = [group for order in orders for group in groups_of_order(order)]
        for orbits in range(1, MOST_ORBITS + 1):
            # With many orbits, only the smaller groups have few enough actions.
            for group in groups if orbits <= 2 else groups[::-1]:
                for action in actions(group, self.points, orbits):
                    self.tried[group] += 1
                    self.undecided.setdefault(group, []).append(action)
                    yield action, FIRST_EFFORT
                self.orbits_done[group] = orbits
            if orbits == 2:
                yield from ((own, SECOND_EFFORT) for g in groups for own in self.open_of(g))

    def open_of(self, group: Group) -> list[Action]:
        return list(self.undecided.get(group, ()))

    def run(self) -> None:
        for action, effort in self.steps():
            if time.process_time() > self.seconds:
                break
            status, design = OrbitSearch(action, self.block_size).solve(effort, Budget())
            if design is not None:
                designer.write(designer.Protograph(design.to_matrix()), f"{self.stem}.txt")
                print(f"found with {action}")
                break
            if status is Status.INFEASIBLE:
                others = (own for own in self.undecided[action.group] if own is not action)
                self.undecided[action.group] = list(others)
        self.save()

    def save(self) -> None:
        rows = []
        for group in sorted(self.tried, key=lambda own: (own.order, own.name)):
            still_open = [len(action.stabilisers) for action in self.open_of(group)]
            ruled_out = min([self.orbits_done[group], *(orbits - 1 for orbits in still_open)])
            cells = group.order, group.name, self.tried[group], ruled_out, len(still_open)
            rows.append(list(map(str, cells)))
        write_tables(f"{self.stem}.csv", Table(HEADINGS, rows))
        left = sum(map(len, self.undecided.values()))
        print(
            f"{len(rows)} groups, {self.tried.total()} actions, {left} undecided, "
            f"{time.process_time() / 60:.1f} minutes"
        )


if __name__ == "__main__":
    Try(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), Path(sys.argv[4])).run()

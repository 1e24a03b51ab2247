"""How a seed reaches a solver: it changes the order in which the variables are handed over.

The solvers' own seeds do little on a quick solve. CP-SAT permutes variables only in presolve, and
CaDiCaL shuffles only when it rephases, so a solve that does neither is the same for every seed.
All of them break ties by a variable's number.
"""

from collections.abc import Iterable
from random import Random


class Numbering:
    """A permutation of the variables 1 to `count`. Slot 0 stays, and seed 0 moves nothing.

    The solver knows our variable v as `theirs[v]`, and its variable w is our `ours[w]`.
    """

    def __init__(self, count: int, seed: int) -> None:
        variables = list(range(1, count + 1))
        if seed != 0:
            Random(seed).shuffle(variables)
        self.ours = [0, *variables]
        self.theirs = [0] * (count + 1)
        for number, variable in enumerate(self.ours):
            self.theirs[variable] = number

    def to_solver(self, literals: Iterable[int]) -> list[int]:
        return _renamed(literals, self.theirs)

    def from_solver(self, literals: Iterable[int]) -> list[int]:
        return _renamed(literals, self.ours)


def _renamed(literals: Iterable[int], names: list[int]) -> list[int]:
    return [names[literal] if literal > 0 else -names[-literal] for literal in literals]

"""Section III: the patterns.

The generator lists thetas and dumbbells by their sizes, and the checker finds each again in its
matrix. Both rest on Theorem 1, that there are no other patterns, so this checks the lists that the
paper draws from that theorem and not the theorem itself.
"""

from collections.abc import Iterator

import numpy as np

from ..models.checker import shortest_inevitable_cycle
from ..models.isomorphism import are_isomorphic
from ..models.patterns import patterns
from . import published
from .bench import Bench
from .report import Row


def table_1(_bench: Bench) -> Iterator[Row]:
    for length, listed in published.TABLE_I.items():
        found = patterns(length)
        names = sorted(f"{p.name} {'M' if p.to_matrix().max() > 1 else 'S'}" for p in found)
        witnesses = [shortest_inevitable_cycle(p.to_matrix()) for p in found]
        lengths = {witness.length if witness else None for witness in witnesses}
        checker = "checker: length " + ", ".join(map(str, lengths))
        agrees = names == sorted(listed) and lengths == {length}
        yield Row(f"length {length}", ", ".join(sorted(listed)), checker, ", ".join(names), agrees)


def listed_matrices(_bench: Bench) -> Iterator[Row]:
    for length, listed in published.PATTERN_MATRICES.items():
        unmatched = patterns(length)
        for matrix in map(np.array, listed):
            same = [
                p
                for p in unmatched
                if any(are_isomorphic(p.to_matrix(), m) for m in (matrix, matrix.T))
            ]
            unmatched = [p for p in unmatched if p not in same]
            witness = shortest_inevitable_cycle(matrix)
            found = witness.length if witness else None
            name = same[0].name if same else "no such pattern"
            agrees = len(same) == 1 and found == length
            yield Row(
                f"length {length}", str(matrix.tolist()), f"checker: length {found}", name, agrees
            )
        for pattern in unmatched:
            yield Row(f"length {length}", "not listed", "-", pattern.name, False)

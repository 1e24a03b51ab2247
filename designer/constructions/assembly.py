"""Complete a design on the doubled rows to a whole protograph (section V of the paper).

The blocks are those of models/blocks.py. A design on the n2 doubled rows gives [B|T], a column for
each of its blocks. A block that is one point short of dv is a column of B, and takes its last edge
from a plain row, in G. Doubled column i has its double edge in row i and its other edges in plain
rows, in F. A doubled row may meet each plain row only once, so F must avoid the rows that G uses.
"""

from collections.abc import Sequence

import numpy as np

from ..models.arrays import Array
from .configurations import checked_configuration, cyclic_configuration
from .design import Block, Design, developed


def assemble(upper: Design, plain_rows: int, f: Sequence[Block], g: dict[Block, int]) -> Array:
    """f[i] holds the plain rows of doubled column i; g gives each block of B its plain row."""
    n2 = upper.points
    doubled = [(i, i, *(n2 + row for row in rows)) for i, rows in enumerate(f)]
    mixed = [(*block, n2 + row) for block, row in g.items()]
    top = upper.without_blocks(g).blocks
    return Design.of(n2 + plain_rows, [*doubled, *mixed, *top]).to_matrix()


def with_two_plain_rows(upper: Design, dc: int) -> Array:
    """Steps 2 and 3 of section V.A: a row of B meets one plain row in G, so the other in F."""
    pairs = [block for block in upper.blocks if len(block) == 2]
    g: dict[Block, int] = {pair: int(index >= len(pairs) // 2) for index, pair in enumerate(pairs)}
    f = np.full(upper.points, -1)
    for pair, row in g.items():
        f[list(pair)] = 1 - row
    missing_in_first = dc - len(pairs) // 2 - np.count_nonzero(f == 0)
    f[np.flatnonzero(f < 0)[:missing_in_first]] = 0
    return assemble(upper, 2, [(abs(row),) for row in f.tolist()], g)


def worked_example_15x30() -> Array:
    """The configuration 12_3 and a parallel class of six pairs, with three plain rows."""
    g: dict[Block, int] = {(i, i + 6): i % 3 for i in range(6)}
    upper = cyclic_configuration(12, 1).with_blocks(g)
    return assemble(upper, 3, [((i + 1) % 3,) for i in range(12)], g)


def worked_example_28x49() -> Array:
    """The configuration 21_4 and a parallel class of seven triples; F is every pair of 7 rows."""
    g: dict[Block, int] = {(i, i + 7, i + 14): i for i in range(7)}
    upper = checked_configuration(developed(21, [(0, 1, 4, 6)]), 4).with_blocks(g)
    # Row i meets plain row i mod 7 in G, so its pair in F lies on either side of that one.
    f = [((i + 1 + i // 7) % 7, (i - 1 - i // 7) % 7) for i in range(21)]
    return assemble(upper, 7, f, g)


def ring_with_triples(J: int) -> Array:
    """Example 2 (J = 6) and its kin, at girth 12: a ring of doubled columns and J/3 triples."""
    return developed(J, [(0, 0, 1), (0, J // 3, 2 * J // 3)]).to_matrix()

"""Whether the newest column completes one of the paper's patterns."""

from typing import Any

from ...compiling.jit import inner
from ...compiling.simd import lowest_bit
from ...models.arrays import Array


@inner
def _fits(board: Any, plans: Any, plan: int, node: int, images: Array) -> bool:
    is_row, line = plans.is_row[plan, node], images[node]
    for earlier in range(node):
        other = images[earlier]
        if plans.is_row[plan, earlier] == is_row:
            if other == line:
                return False
        elif plans.edges[plan, node, earlier]:
            entry = board.entries[line, other] if is_row else board.entries[other, line]
            if entry < plans.edges[plan, node, earlier]:
                return False
    return True


@inner
def completes_a_pattern(board: Any, plans: Any, column: int, scratch: Array) -> bool:
    """`untried` holds a set for a node that is a row, and a count for one that is a column."""
    images, untried = scratch[0], scratch[1]
    for plan in range(len(plans.sizes)):
        images[0], untried[1], node = column, board.column_rows[column], 1
        while node > 0:
            if untried[node] == 0:
                node -= 1
                continue
            if plans.is_row[plan, node]:
                images[node] = lowest_bit(untried[node])
                untried[node] &= untried[node] - 1
            else:
                untried[node] -= 1
                images[node] = board.row_columns[images[plans.parents[plan, node]], untried[node]]
            if _fits(board, plans, plan, node, images):
                node += 1
                if node == plans.sizes[plan]:
                    return True
                parent = images[plans.parents[plan, node]]
                if plans.is_row[plan, node]:
                    untried[node] = board.column_rows[parent]
                else:
                    untried[node] = board.row_sizes[parent]
    return False

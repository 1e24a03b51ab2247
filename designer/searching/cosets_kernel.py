"""Try random choices of a quotient's unknowns on the programs of coset_walks.py.

`tables` has the identity, and then two letters for each element of a pool. Unknown u is drawn from
the `pool` elements from number `firsts[u]` on, and `chosen[u]` is its number.
"""

from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import inlined, kernel, random_below
from ..models.arrays import Array, Scalar

UNMARKED = 2**32 - 1
_LAST_STAMP = 2**16 - 1
# Look-ups miss the cache. With no mark between them, many can wait at once.
_STEPS_AT_ONCE = 96


class Pools(NamedTuple):
    tables: Array
    firsts: Array
    pool: int


@kernel
def _run(
    program: Array, tables: Array, table_of: Array, elements: Array, marks: Array, stamp: Scalar,
    stops: Scalar,
) -> int:  # fmt: skip
    """The steps made before two marks agreed, if that `stops` it; or else all of them."""
    for start in range(0, len(program), _STEPS_AT_ONCE):
        batch = range(np.uint32(start), np.uint32(min(start + _STEPS_AT_ONCE, len(program))))
        for step in batch:
            table, source = table_of[program[step, 1]], elements[program[step, 0]]
            elements[step + np.uint32(1)] = tables[table, source]
        for step in batch:
            mark, element = program[step, 2], elements[step + np.uint32(1)]
            if mark != UNMARKED:
                if stops and marks[mark, element] == stamp:
                    return int(step)
                marks[mark, element] = stamp
    return len(program)


@inlined
def _choose(chosen: Array, table_of: Array, unknown: int, number: int) -> None:
    chosen[unknown] = number
    table_of[1 + 2 * unknown], table_of[2 + 2 * unknown] = 1 + 2 * number, 2 + 2 * number


@inlined
def _next_stamp(marks: Array, stamp: int) -> int:
    if stamp < _LAST_STAMP:
        return stamp + 1
    marks[:] = 0
    return 1


@kernel
def try_choices(
    programs: Any, pools: Any, most_choices: float, work: float, random: Array, chosen: Array
) -> tuple[bool, float, float]:
    """Returns whether `chosen` has the girth, the choices ruled out, and the steps made."""
    (whole, before_the_last, sieve, classes, is_split), (tables, firsts, pool) = programs, pools
    size, last = tables.shape[1], len(firsts) - 1 - is_split
    table_of = np.zeros(1 + 2 * len(firsts), np.uint32)
    elements = np.zeros(1 + max(len(whole), len(sieve), len(before_the_last)), np.uint32)
    marks, barred = np.zeros((classes, size), np.uint16), np.zeros((1, size), np.uint16)
    stamp, choices, spent = 0, 0.0, 0.0
    while spent < work and choices < most_choices:
        for unknown in range(last):
            _choose(chosen, table_of, unknown, firsts[unknown] + random_below(random, pool))
        choices += size * -np.expm1(-pool * pool / size) if is_split else pool
        stamp = _next_stamp(marks, stamp)
        steps = _run(before_the_last, tables, table_of, elements, marks, stamp, np.bool_(True))
        spent += 50 + steps
        if steps < len(before_the_last):
            continue
        if is_split:
            barred[:] = 0
            spent += _run(sieve, tables, table_of, elements, barred, np.int64(1), np.bool_(False))
            spent += pool * pool + size / 16
        for outer in range(firsts[-1], firsts[-1] + pool):
            _choose(chosen, table_of, len(firsts) - 1, outer)
            for inner in range(firsts[last], firsts[last] + pool if is_split else firsts[last] + 1):
                if is_split:
                    value = tables[1 + 2 * outer, tables[1 + 2 * inner, 0]]
                    if barred[0, value]:
                        continue
                    barred[0, value] = 1  # two products may agree
                    _choose(chosen, table_of, last, inner)
                stamp = _next_stamp(marks, stamp)
                steps = _run(whole, tables, table_of, elements, marks, stamp, np.bool_(True))
                spent += 20 + steps
                if steps == len(whole):
                    return True, choices, spent
    return False, choices, spent


@kernel
def fill_second_letter(first: Array, order: int, second: Array) -> None:
    """The inverse of a voltage, whose `order` is given as 1; or the least of each coset."""
    for element in range(len(first)):
        if order == 1:
            second[first[element]] = element
        else:
            least = member = np.uint32(element)
            for _ in range(order - 1):
                member = first[member]
                least = min(least, member)
            second[element] = least

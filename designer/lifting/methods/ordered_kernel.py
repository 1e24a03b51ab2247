"""Depth-first search of the shifts, one variable after another, for the least lift of its class.

Each form is tested at its last variable, where it bars the values that would make it vanish. The
search can be paused: all its state is in a `Cursor`.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import hot, kernel
from ...models.arrays import Array, Scalar

DEPTH, BRANCHES, ENTERING = range(3)  # the fields of Cursor.state


class Rows(NamedTuple):
    """Linear forms. Row r has the terms `starts[r]` to `starts[r + 1]`."""

    starts: Array
    variables: Array
    coefficients: Array


class System(NamedTuple):
    """The forms `form_starts[v]` to `form_starts[v + 1]` end at variable v.

    Such a form is its `constants` entry, its row of `forms`, and `last` times that variable.

    The symmetries `symmetry_starts[v]` to `symmetry_starts[v + 1]` map the variables up to v among
    themselves. From its `first_image`, each has v + 1 rows of `images`: the new value of each.
    """

    form_starts: Array
    forms: Rows
    last: Array
    constants: Array
    symmetry_starts: Array
    first_image: Array
    images: Rows


class Residues(NamedTuple):
    """Multiplying by a unit takes y to `least[y]` at best, and by `units` from `unit_starts[y]`.

    For a coefficient c, `divisors` and `inverses` hold gcd(c, z) and the matching multiple of -1/c.
    """

    least: Array
    unit_starts: Array
    units: Array
    divisors: Array
    inverses: Array


class Cursor(NamedTuple):
    """`is_barred[v, x]` says that x would close a walk, given the `values` before variable v."""

    state: Array
    values: Array
    is_barred: Array


@hot
def _value(rows: Any, row: int, values: Array, start: int, z: int) -> Scalar:
    total = start
    for term in range(rows.starts[row], rows.starts[row + 1]):
        total += rows.coefficients[term] * values[rows.variables[term]]
    return np.int64(np.uint64(total) % np.uint64(z))  # every term has been reduced mod z


@hot
def _bar_values(variable: int, system: Any, residues: Any, cursor: Any) -> None:
    z, is_barred = len(residues.least), cursor.is_barred[variable]
    for value in range(z):
        is_barred[value] = False
    for form in range(system.form_starts[variable], system.form_starts[variable + 1]):
        rest = _value(system.forms, form, cursor.values, system.constants[form], z)
        last = system.last[form]
        if last == z - 1:
            is_barred[rest] = True
        elif rest % residues.divisors[last] == 0:
            stride = z // residues.divisors[last]
            first = rest // residues.divisors[last] * residues.inverses[last] % stride
            for value in range(first, z, stride):
                is_barred[value] = True


@hot
def _has_a_lesser_image(variable: int, system: Any, residues: Any, values: Array) -> int:
    """0 unless a symmetry and a unit put these values earlier, and then how many were tried."""
    z, first = len(residues.least), system.symmetry_starts[variable]
    for symmetry in range(first, system.symmetry_starts[variable + 1]):
        row = system.first_image[symmetry]
        leading = _value(system.images, row, values, 0, z)
        if residues.least[leading] > values[0]:
            continue
        for index in range(residues.unit_starts[leading], residues.unit_starts[leading + 1]):
            for place in range(variable + 1):
                image = residues.units[index] * _value(system.images, row + place, values, 0, z) % z
                if image < values[place]:
                    return symmetry - first + 1
                if image > values[place]:
                    break
    return 0


@hot
def _search(system: Any, residues: Any, cursor: Any, share: Any, work: int) -> int:
    state, values, is_barred = cursor
    depth, entering, z = state[DEPTH], state[ENTERING] == 1, len(residues.least)
    while work > 0:
        if depth < 0 or depth == len(values):
            break
        if entering:
            _bar_values(depth, system, residues, cursor)
            work -= system.form_starts[depth + 1] - system.form_starts[depth] + 10
            values[depth], entering = -1, False
        values[depth] += 1
        while values[depth] < z and is_barred[depth, values[depth]]:
            values[depth] += 1
        if values[depth] == z:
            depth -= 1
            continue
        tried = _has_a_lesser_image(depth, system, residues, values)
        if tried > 0:
            work -= 3 * tried
            continue
        work -= 3 * (system.symmetry_starts[depth + 1] - system.symmetry_starts[depth])
        if depth == share.depth:
            state[BRANCHES] += 1
            if state[BRANCHES] % share.parts != share.part:
                continue
        depth, entering = depth + 1, True
    state[DEPTH], state[ENTERING] = depth, entering
    return work


@kernel
def search_in_order(system: Any, residues: Any, cursor: Any, share: Any, work: int) -> int:
    """Returns the work left. DEPTH ends at -1 if there is no lift, and past the last at a lift."""
    return _search(system, residues, cursor, share, work)

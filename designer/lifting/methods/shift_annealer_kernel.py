"""The lifting annealer's loop, and the index of forms by variable that it runs on.

The cost is the weight of the forms that vanish. A step picks a variable of such a form, weighs for
every value the forms that it would make vanish, and takes the lightest. If that gains nothing, the
form gets heavier for a while, as in the breakout method. `members` lists each variable's forms, in
the runs that `starts` marks, beside their `coefficients`.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import inlined, kernel, random_below
from ...models.arrays import Array, Scalar
from ..residues_kernel import division_tables

# A form starts at this weight, a rise is taken back after so many more, and a move may lose a
# little. On seven protographs, halving or doubling any of them made little difference.
WEIGHT, _MEMORY, _TOLERANCE = 24, 400, 2
_HEAVIEST = 255


class FormIndex(NamedTuple):
    """For a coefficient c, the last two hold gcd(c, z) and the matching multiple of -1/c."""

    starts: Array
    members: Array
    coefficients: Array
    divisors: Array
    inverses: Array


class Assignment(NamedTuple):
    """Of the variables, with each form's sum mod z."""

    values: Array
    sums: Array


@kernel
def index_forms(
    form_starts: Array, form_edges: Array, form_coefficients: Array, variable: Array,
    factor: Array, variables: int, z: int,
) -> FormIndex:  # fmt: skip
    """Runs 3v, 3v + 1 and 3v + 2 list variable v's forms with coefficient 1, -1 and other."""
    starts = np.zeros(3 * variables + 1, np.int64)
    members, coefficients = np.empty(0, np.uint32), np.empty(0, np.int32)
    net = np.zeros(variables, np.int64)
    for filling in range(2):
        for form in range(len(form_starts) - 2, -1, -1):
            for i in range(form_starts[form], form_starts[form + 1]):
                if factor[form_edges[i]]:
                    net[variable[form_edges[i]]] += form_coefficients[i] * factor[form_edges[i]]
            for i in range(form_starts[form], form_starts[form + 1]):
                v = max(variable[form_edges[i]], 0)
                c, net[v] = net[v], 0
                c = c + z if -z < c < 0 else c if 0 <= c < z else c % z
                if c:
                    run = 3 * v + (0 if c == 1 else 1 if c == z - 1 else 2)
                    starts[run] += 1 - 2 * filling
                    if filling:
                        members[starts[run]], coefficients[starts[run]] = form, c
        if not filling:
            starts = np.cumsum(starts)
            members, coefficients = np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.int32)
    divisors, inverses = division_tables(z)
    return FormIndex(starts, members, coefficients, divisors, inverses)


@inlined
def _times(a: Scalar, b: Scalar, z: int, reciprocal: float) -> Scalar:
    product = np.int64(a) * b
    rest = product - np.int64(product * reciprocal) * z
    return rest - z if rest >= z else rest


@kernel
def anneal_shifts(
    index: Any, forms: Any, state: Any, weights: Array, work: float, random: Array
) -> tuple[bool, int]:
    """Returns whether no form is zero, and the steps. The weights end as they began."""
    (starts, members, coefficients, divisors, inverses), (values, sums) = index, state
    (form_starts, form_edges, variable), z = forms, len(divisors)
    reciprocal, size = 1.0 / z, np.uint32(z)
    zeros, count = np.empty(2 * len(sums) + 1, np.uint32), 0
    for form in range(len(sums)):
        zeros[count] = form
        count += sums[form] == 0
    hits, mirrored = np.zeros(z, np.int32), np.zeros(z + 1, np.int32)
    raised, rises = np.empty(_MEMORY, np.uint32), 0
    steps, moved_last = 0, -1
    while count and work > 0:
        steps += 1
        form = zeros[random_below(random, count)]
        v, width = 0, form_starts[form + 1] - form_starts[form]
        if width:
            v = max(0, variable[form_edges[form_starts[form] + random_below(random, width)]])
        work -= 20
        if v == moved_last:
            moved_last = -1
            continue
        plus = members[starts[3 * v] : starts[3 * v + 1]]
        minus = members[starts[3 * v + 1] : starts[3 * v + 2]]
        other = members[starts[3 * v + 2] : starts[3 * v + 3]]
        factors = coefficients[starts[3 * v + 2] : starts[3 * v + 3]]
        effort = len(plus) + len(minus) + 3 * len(other)
        work -= effort + 2 * z + 100
        # hits[d] weighs the forms that adding d to the variable would make zero.
        for d in range(z):
            hits[d] = mirrored[d] = 0
        for i in range(len(plus)):
            mirrored[sums[plus[i]]] += weights[plus[i]]
        for i in range(len(minus)):
            hits[sums[minus[i]]] += weights[minus[i]]
        for i in range(len(other)):
            c, total, weight = np.uint32(factors[i]), sums[other[i]], weights[other[i]]
            if divisors[c] == 1:
                hits[np.uint32(_times(total, inverses[c], z, reciprocal))] += weight
            elif total % divisors[c] == 0:
                stride = z // divisors[c]
                for d in range(np.int64(total) // divisors[c] * inverses[c] % stride, z, stride):
                    hits[d] += weight
        present, fewest = hits[0] + mirrored[0], np.int32(2**30)
        for d in range(1, z):
            hits[d] += mirrored[np.uint32(z - d)]
            fewest = min(fewest, hits[d])
        if fewest >= present and weights[form] < _HEAVIEST:
            if rises >= len(raised):
                weights[raised[rises % len(raised)]] -= 1
            weights[form] += 1
            raised[rises % len(raised)] = form
            rises += 1
        moved_last = -1
        if fewest > present + _TOLERANCE or z == 1:
            continue
        choice = 1 + random_below(random, z - 1)
        while hits[choice] > fewest:
            choice = choice + 1 if choice < z - 1 else 1
        delta, moved_last = np.uint32(choice), v
        work -= effort
        values[v] = (values[v] + delta) % z
        for run, step in ((plus, delta), (minus, np.uint32(size - delta))):
            for i in range(len(run)):
                moved = np.uint32(sums[run[i]] + step)
                moved = min(moved, np.uint32(moved - size))
                sums[run[i]] = moved
                if moved == 0:
                    zeros[count] = run[i]
                    count += 1
        for i in range(len(other)):
            change = _times(factors[i], np.int64(delta), z, reciprocal)
            moved = np.uint32(sums[other[i]] + np.uint32(change))
            moved = min(moved, np.uint32(moved - size))
            sums[other[i]] = moved
            if moved == 0 and change:
                zeros[count] = other[i]
                count += 1
        kept = 0
        for i in range(count):
            zeros[kept] = zeros[i]
            kept += sums[zeros[i]] == 0
        count = kept
    for form in raised[: min(rises, len(raised))]:
        weights[form] -= 1
    return count == 0, steps

"""Depth-first search over the few free variables of a space, sieving each one's values.

`edges` and `nodes` are a space's Orbits. `dense[v, f]` is the coefficient of free variable v in
form f, and bit v of `masks[f]` says that it is not zero. `sums[level]` holds every form's value
over the variables already fixed, and `choices[level]` the values still to try for the next.
"""

from math import gcd
from typing import Any

import numpy as np

from ...compiling.jit import inlined, kernel, random_below
from ...models.arrays import Array, Scalar
from ..residues_kernel import gcd_and_inverse, orbit_factors

FOUND, EXHAUSTED, UNFINISHED = range(3)
MOST_VARIABLES = 30


@inlined
def _reduced(value: Scalar, z: Scalar, reciprocal: Scalar) -> Scalar:
    """value mod z for 0 <= value < 2^31, in operations that vectorise."""
    rest = np.int32(value - np.int32(np.int32(np.float32(value) * reciprocal) * z))
    rest = np.int32(rest + z) if rest < 0 else rest
    return np.int32(rest - z) if rest >= z else rest


@kernel
def free_variables(
    edges: Any, nodes: Any, ends: Array, z: int, multiplier: int
) -> tuple[Array, Array]:
    """The variables left after the changes at nodes have set as many as they can to zero.

    With a composite z, a change may only bring a variable to a multiple of its stride.
    """
    edge_factors = orbit_factors(edges.variable, edges.power, edges.length, z, multiplier)
    node_factors = orbit_factors(nodes.variable, nodes.power, nodes.length, z, multiplier)
    variables = edges.variable.max() + 1
    changes = np.zeros((nodes.variable.max() + 1, variables), np.int64)
    free = np.zeros(variables, np.bool_)
    for edge in range(len(edges.variable)):
        if edge_factors[edge] and edges.power[edge] == 0:
            free[edges.variable[edge]] = True
            for side in range(2):
                node = ends[side, edge]
                if nodes.variable[node] >= 0 and edge_factors[edge] == 1:
                    changes[nodes.variable[node], edges.variable[edge]] += (
                        1 - 2 * side
                    ) * node_factors[node]
    strides = np.ones(variables, np.int64)
    for i in range(len(changes)):
        pivot, least = -1, z
        for v in range(variables):
            divisor, _ = gcd_and_inverse(changes[i, v] % z, z)
            if free[v] and strides[v] == 1 and divisor < least:
                pivot, least = v, divisor
        if least == 1 and pivot >= 0:
            free[pivot] = False
            _, inverse = gcd_and_inverse(changes[i, pivot] % z, z)
            for k in range(i + 1, len(changes)):
                ratio = changes[k, pivot] * inverse % z
                for u in range(variables if ratio else 0):
                    changes[k, u] = (changes[k, u] - ratio * changes[i, u]) % z
        elif pivot >= 0:
            strides[pivot] = z
            while gcd(least, strides[pivot]) > 1:
                strides[pivot] //= gcd(least, strides[pivot])
    return np.flatnonzero(free), strides[free]


@kernel
def substitute(
    form_starts: Array, form_edges: Array, form_coefficients: Array, edges: Any, free: Array,
    z: int, multiplier: int,
) -> tuple[Array, Array]:  # fmt: skip
    """The forms over the free variables, a column each, and a bit mask of the variables in each."""
    factors = orbit_factors(edges.variable, edges.power, edges.length, z, multiplier)
    count = len(form_starts) - 1
    slot = np.full(len(factors), len(free), np.uint32)
    for edge in range(len(factors)):
        for i in range(len(free)):
            if edges.variable[edge] == free[i]:
                slot[edge] = i
    # Starting from a multiple of z keeps every sum positive.
    dense = np.full((len(free) + 1, count), 32 * z, np.int32)
    for form in range(count):
        for i in range(np.uint32(form_starts[form]), np.uint32(form_starts[form + 1])):
            used = np.uint32(form_edges[i])
            dense[slot[used], form] += form_coefficients[i] * factors[used]
    masks, modulus, reciprocal = np.zeros(count, np.int32), np.int32(z), np.float32(1 / z)
    for i in range(len(free)):
        line, bit = dense[i], np.int32(1 << i)
        for form in range(count):
            line[form] = _reduced(line[form], modulus, reciprocal)
            masks[form] |= bit if line[form] else np.int32(0)
    return dense[:-1], masks


@kernel
def _arrange(
    dense: Array, masks: Array, strides: Array, divisors: Array, inverses: Array
) -> tuple[Array, Array, Array]:
    """Order the variables, group the forms by their last one, and scale that coefficient to -1.

    Run 2i holds the forms that end at variable i, and run 2i + 1 those that can't be scaled.
    """
    k, count = dense.shape
    z, reciprocal = np.int32(len(divisors)), np.float32(1 / len(divisors))
    order, placed = np.zeros(k, np.int64), np.int32(0)
    # The rarest variable goes last, so that most forms prune the search before it gets there.
    # Those with a stride have few values, and come straight after the first.
    for level in range(k - 1, -1, -1):
        fewest, strided = 2 * count + 2, 1 <= level <= (strides > 1).sum()
        for v in range(k):
            bit, uses = np.int32(1 << v), (count + 1) * ((strides[v] > 1) != strided)
            for form in range(count):
                uses += masks[form] & (placed | bit) == bit
            if uses < fewest and not placed & bit:
                fewest, order[level] = uses, v
        placed |= np.int32(1 << order[level])
    levels, last = np.zeros(count, np.int32), np.zeros(count, np.int32)
    for level in range(k):
        line = dense[order[level]]
        for form in range(count):
            levels[form] = level if line[form] else levels[form]
            last[form] = line[form] if line[form] else last[form]
    starts, place = np.zeros(2 * k + 1, np.int64), np.empty(count, np.uint32)
    for form in range(count):
        unit = divisors[np.uint32(last[form])] == 1
        levels[form] = 2 * levels[form] + (not unit)
        last[form] = inverses[np.uint32(last[form])] if unit else 1
        starts[levels[form]] += 1
    starts = np.cumsum(starts)
    for form in range(count):
        starts[levels[form]] -= 1
        place[starts[levels[form]]] = form
    arranged, scaled = np.empty((k, count), np.int32), np.empty(count, np.int32)
    for level in range(k):
        line = dense[order[level]]
        for form in range(count):
            scaled[form] = _reduced(np.int32(line[form] * last[form]), z, reciprocal)
        for form in range(count):
            arranged[level, form] = scaled[place[form]]
    return arranged, starts, order


@inlined
def _add_multiple(
    out: Array, base: Array, line: Array, value: int, z: Scalar, reciprocal: Scalar
) -> None:
    for i in range(len(out)):
        out[i] = _reduced(np.int32(base[i] + np.int32(line[i] * value)), z, reciprocal)


@kernel
def sieve(
    dense: Array,
    masks: Array,
    strides: Array,
    division: Any,
    work: float,
    random: Array,
    solution: Array,
) -> tuple[int, float]:
    """Search in random order with the first variable at 1, which scaling by a unit allows.

    Returns FOUND with `solution` filled, EXHAUSTED or UNFINISHED, and the work spent.
    """
    (k, count), (divisors, inverses) = dense.shape, division
    if k == 0 or (masks == 0).any():
        return (FOUND if count == 0 else EXHAUSTED), 0.0
    forms, starts, order = _arrange(dense, masks, strides, divisors, inverses)
    z, reciprocal = np.int32(len(divisors)), np.float32(1 / len(divisors))
    sums = np.zeros((k + 1, count), np.int32)
    choices, left = np.ones((k, z), np.int32), np.zeros(k, np.int64)
    open_value = np.empty(z, np.uint8)
    level, left[0], spent = 0, 1, 0.0
    while level >= 0 and spent < work:
        if left[level] == 0:
            level -= 1
            continue
        pick = random_below(random, left[level])
        value = choices[level, pick]
        left[level] -= 1
        choices[level, pick] = choices[level, left[level]]
        solution[order[level]] = value
        valid = True
        for form in range(starts[2 * level + 1], starts[2 * level + 2]):
            valid &= (
                _reduced(np.int32(sums[level, form] + forms[level, form] * value), z, reciprocal)
                != 0
            )
        spent += starts[2 * level + 2] - starts[2 * level + 1]
        if not valid:
            continue
        if level == k - 1:
            return FOUND, spent
        base, line, out = sums[level], forms[level], sums[level + 1]
        for d in range(z):
            open_value[d] = 1
        begin, end = starts[2 * level + 2], starts[2 * level + 3]
        survivors: Scalar = 1
        # About z·ln z forms cover every value, so look for survivors before going through the rest.
        block = np.int64(z * (np.log(z) + 0.5))
        while begin < end and survivors:
            stop = min(end, begin + block)
            part = out[begin:stop]
            _add_multiple(part, base[begin:stop], line[begin:stop], value, z, reciprocal)
            for i in range(len(part)):
                open_value[np.uint32(part[i])] = 0
            survivors = np.uint8(0)
            for d in range(z):
                survivors |= open_value[d]
            spent += 1.1 * (stop - begin) + 120
            begin, block = stop, 2 * np.int64(z)
        if survivors:
            _add_multiple(out[end:], base[end:], line[end:], value, z, reciprocal)
            spent += 0.4 * (count - end) + 2 * z
            level += 1
            survivors = 0
            for d in range(0, z, strides[order[level]]):
                choices[level, survivors] = d
                survivors += open_value[d]
            left[level] = survivors
    return (UNFINISHED if level >= 0 else EXHAUSTED), spent

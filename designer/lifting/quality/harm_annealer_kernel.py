"""Heat bath on the weight of the vanishing forms; shift_annealer_kernel.py has the arrays."""

from typing import Any

import numpy as np

from ...compiling.jit import kernel, random_unit
from ...models.arrays import Array
from ..methods.shift_annealer_kernel import Assignment


@kernel
def redraw_shifts(
    index: Any,
    weights: Array,
    state: Any,
    variables: Array,
    temperatures: Array,
    must_move: bool,
    random: Array,
) -> None:
    """Redraw each of `variables` in turn, at its temperature. `weights` follows `members`."""
    (starts, members, coefficients, divisors, inverses), (values, sums) = index, state
    z = len(divisors)
    size = np.uint32(z)
    cost, mirrored = np.empty(z), np.empty(z + 1)
    for step in range(len(variables)):
        v = variables[step]
        plus, minus, other, end = starts[3 * v : 3 * v + 4]
        # cost[d] is the weight of the forms that adding d to the variable would make zero.
        cost[:], mirrored[:] = 0, 0
        for i in range(np.uint64(plus), np.uint64(minus)):
            mirrored[sums[members[i]]] += weights[i]
        for i in range(np.uint64(minus), np.uint64(other)):
            cost[sums[members[i]]] += weights[i]
        for i in range(np.uint64(other), np.uint64(end)):
            c, total = np.uint32(coefficients[i]), np.uint64(sums[members[i]])
            divisor = np.uint64(divisors[c])
            if divisor == 1:
                cost[total * np.uint64(inverses[c]) % size] += weights[i]
            elif total % divisor == 0:
                stride = size // divisor
                for d in range(total // divisor * np.uint64(inverses[c]) % stride, size, stride):
                    cost[d] += weights[i]
        mirrored[z] = mirrored[0]
        for shift in range(z):
            cost[shift] += mirrored[z - shift]
        if must_move and z > 1:
            cost[0] = np.inf
        least, mass = cost.min(), 0.0
        for shift in range(z):
            excess = (cost[shift] - least) / temperatures[step]
            if excess < 12:
                mass += np.exp(-excess)
            cost[shift] = mass
        delta = np.uint32(np.searchsorted(cost, random_unit(random) * mass, side="right") % z)
        if delta == 0:
            continue
        values[v] = (values[v] + delta) % z
        for begin, stop, change in ((plus, minus, delta), (minus, other, np.uint32(size - delta))):
            for i in range(np.uint64(begin), np.uint64(stop)):
                moved = np.uint32(sums[members[i]] + change)
                sums[members[i]] = min(moved, np.uint32(moved - size))
        for i in range(np.uint64(other), np.uint64(end)):
            sums[members[i]] = (sums[members[i]] + np.uint64(coefficients[i]) * delta) % size


@kernel
def redraw_each_alone(
    index: Any, weights: Array, sums: Array, variables: Array, temperature: float, short: int,
    random: Array,
) -> Array:  # fmt: skip
    """A change to each variable from one start, or 0 if one of the first `short` forms is 0."""
    changes, temperatures = np.zeros(len(variables), np.int64), np.full(1, temperature)
    for i in range(len(variables)):
        state = Assignment(np.zeros(variables.max() + 1, np.int64), sums.copy())
        redraw_shifts(index, weights, state, variables[i : i + 1], temperatures, True, random)
        if state.sums[:short].all():
            changes[i] = state.values[variables[i]]
    return changes

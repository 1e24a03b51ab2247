"""The equations that the column factors γ must avoid, in a lift with the shifts a_i·γ_j.

A short walk gives a linear equation in the γ of its columns. A *rule* is such an equation, read as
"candidate x may not follow the newest γ": `rules[r]` holds the coefficients of x and of γ, and the
number of a line of `rest`. That holds the coefficients of up to three further columns, negated.
"""

import numpy as np

from ...compiling.jit import kernel
from ...models.arrays import Array
from ..residues_kernel import gcd_and_inverse

MOST_COLUMNS_OF_A_WALK = 5


@kernel
def make_rules(crossings: Array, factors: Array, z: int) -> tuple[Array, Array]:
    """`crossings[w, c, i]` is walk w's net use of row i in its column c; x is 0 and γ is 1.

    There are no rules at all if some walk vanishes whatever the γ are.
    """
    rule_numbers, table_numbers = {(0, 0, 0): 0}, {(0, 0, 0): 0}
    rule_numbers.clear()
    own = np.zeros(MOST_COLUMNS_OF_A_WALK, np.int64)
    for walk in crossings:
        for column in range(MOST_COLUMNS_OF_A_WALK):
            total = 0
            for row in range(len(factors)):
                total += walk[column, row] * factors[row]
            own[column] = total % z
        if not own.any():
            rule_numbers.clear()
            break
        if own[0] == 0 or own[1] == 0:
            continue  # another rule has the same equation, with x and γ among its other columns
        scale = 1
        for column in range(MOST_COLUMNS_OF_A_WALK):
            divisor, inverse = gcd_and_inverse(own[column], z)
            if divisor == 1:
                scale = inverse
                break
        a, b, c = -own[2] * scale % z, -own[3] * scale % z, -own[4] * scale % z
        key = max(a, b, c), a + b + c - max(a, b, c) - min(a, b, c), min(a, b, c)
        if key not in table_numbers:
            table_numbers[key] = len(table_numbers)
        rule_numbers[own[0] * scale % z, own[1] * scale % z, table_numbers[key]] = 0
    rules, rest = (
        np.empty((len(rule_numbers), 3), np.int64),
        np.empty((len(table_numbers), 3), np.int64),
    )
    for number, rule in enumerate(rule_numbers):
        rules[number] = rule
    for key, number in table_numbers.items():
        rest[number] = key
    return rules, rest


@kernel
def orders(z: int, largest: int) -> Array:
    """Each residue's multiplicative order, or 0 if it has none up to `largest`."""
    found = np.zeros(z, np.int64)
    for base in range(1, z):
        power = base
        for order in range(1, largest + 1):
            if power == 1:
                found[base] = order
                break
            power = power * base % z
    return found


@kernel
def orbit_leaders(z: int, h: int, q: int) -> Array:
    """Marks the least member of each orbit of h that has the full length q."""
    is_seen, is_leader = np.zeros(z, np.bool_), np.zeros(z, np.bool_)
    for start in range(1, z):
        member, length = start, 0
        while not is_seen[member]:
            is_seen[member], member, length = True, member * h % z, length + 1
        is_leader[start] = length == q
    return is_leader

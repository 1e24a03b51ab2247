"""Grow a set of column factors γ, for an all-ones protograph with the shifts a_i·γ_j.

A short walk gives a linear equation in the γ of its columns. A *rule* is such an equation, read as
"candidate x may not follow the newest γ": `rules[r]` holds the coefficients of x and of γ, and the
number of a table. `rest[t]` holds table t's coefficients for up to three further columns, negated,
and `tables[t, v]` counts the ways that the columns already chosen give the value v. So a rule tests
a candidate with one look-up, and the candidates that pass stay good for every later column.

`terms[t, k, i]` is `rest[t, k]` times the i-th chosen γ. Columns are chosen in whole orbits of a
multiplier h of order q, and only one member of each orbit is a candidate.
"""

import numpy as np

from ..jit import inlined, kernel, random_below
from ..models.arrays import Array
from .shift_annealer_kernel import gcd_and_inverse

FOUND, EXHAUSTED, UNFINISHED = range(3)
MOST_COLUMNS_OF_A_WALK = 5
# Candidates are ranked by how many others they leave: fewer of them where there are many to sift.
_MOST_RANKED, _SIFTED_A_NODE = 60, 8000
# A node with no more candidates than this is searched in full.
_FEW = 16
# Elsewhere a descent tries the best 3 to 6. From 2 to 8 it made little difference.
_LEAST_WIDTH = 3
# After its first dead end, a descent backtracks for as long as it took, and at least this long.
_LEAST_BACKTRACKING = 4e6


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
    # The walks come shortest first; the longest rule out the most, so they go first.
    for number, rule in enumerate(rule_numbers):
        rules[len(rules) - 1 - number] = rule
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


@inlined
def _count(table: Array, value: int, sign: int) -> None:
    z = len(table)
    value -= z * (value >= z)
    table[np.uint32(value - z * (value >= z))] += sign


@kernel
def _enter(tables: Array, rest: Array, terms: Array, size: int, gamma: int, sign: int) -> int:
    """Add γ as column number `size`, or take it out again. Returns the work."""
    work = 0
    for t in range(1, len(tables)):
        table, first, second, third = tables[t], terms[t, 0], terms[t, 1], terms[t, 2]
        if sign > 0:
            for k in range(3):
                terms[t, k, size] = np.uint32(rest[t, k] * gamma) % np.uint32(len(table))
        work += 25
        if rest[t, 1] == 0:
            _count(table, first[size], sign)
        elif rest[t, 2] == 0:
            for i in range(size):
                _count(table, first[size] + second[i], sign)
                _count(table, first[i] + second[size], sign)
            work += 3 * size
        else:
            for i in range(size):
                for j in range(size):
                    if i != j:
                        _count(table, first[size] + second[i] + third[j], sign)
                        _count(table, first[i] + second[size] + third[j], sign)
                        _count(table, first[i] + second[j] + third[size], sign)
            work += 5 * size * size
    return work


@kernel
def _sift(
    tables: Array, rules: Array, gamma: int, candidates: Array, count: int, least: int
) -> tuple[int, int]:
    """Keep the candidates that may follow γ, unless fewer than `least` are left; and the work."""
    z, work = np.uint32(tables.shape[1]), 10
    for r in range(len(rules)):
        if count < max(least, 1):
            break
        of_x, table, kept = np.uint32(rules[r, 0]), rules[r, 2], 0
        offset = np.uint32(rules[r, 1] * gamma) % z
        for i in range(count):
            x = candidates[i]
            value = np.uint32((x if of_x == 1 else np.uint32(of_x * x) % z) + offset)
            candidates[np.uint32(kept)] = x
            kept += tables[table, min(value, np.uint32(value - z))] == 0
        work += count + 10
        count = kept
    return count, work


@kernel
def _rank(
    tables: Array, rules: Array, candidates: Array, scratch: Array, least: int, random: Array
) -> int:
    """Bring a sample to the front, those that leave the most others first. Returns the work."""
    count, work = len(candidates), 50
    scores = np.zeros(min(count, _MOST_RANKED, 1 + _SIFTED_A_NODE // count), np.int64)
    for i in range(len(scores)):
        other = i + random_below(random, count - i)
        gamma = candidates[other]
        candidates[other] = candidates[i]
        for k in range(count):
            scratch[k] = candidates[k]
        scratch[i] = scratch[count - 1]
        score, spent = _sift(tables, rules, gamma, scratch, count - 1, least)
        work, place = work + spent, i
        while place and scores[place - 1] < score:
            scores[place], candidates[place] = scores[place - 1], candidates[place - 1]
            place -= 1
        scores[place], candidates[place] = score, gamma
    return work


@kernel
def _add_orbit(
    tables: Array, rules: Array, rest: Array, terms: Array, chosen: Array, size: int, gamma: int,
    h: int, q: int, candidates: Array, count: int, least: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Returns the new size, the candidates left, and the work. The count is -1 on a conflict.

    The orbit is entered only as far as it is of use, which takes `least` candidates left.
    """
    z, end, work = tables.shape[1], size + q, 20
    chosen[size] = gamma
    for place in range(size + 1, end):
        chosen[place] = chosen[place - 1] * h % z
    while size < end:
        later = end - size - 1
        if later:
            kept, spent = _sift(tables, rules, chosen[size], chosen[size + 1 :], later, later)
            work += spent
            if kept < later:
                return size, -1, work
        if least > 0:
            count, spent = _sift(tables, rules, chosen[size], candidates, count, least)
            work += spent
        if count < least and not later:
            return size, count, work
        work += 2 * _enter(tables, rest, terms, size, chosen[size], 1)
        size += 1
    return size, count, work


@kernel
def _orbit_leaders(z: int, h: int, q: int, out: Array) -> int:
    """The least member of each full orbit, but for that of 1. Returns their number."""
    is_seen, count = np.zeros(z, np.bool_), 0
    for start in range(1, z):
        member, length = start, 0
        while not is_seen[member]:
            is_seen[member], member, length = True, member * h % z, length + 1
        if length == q and start > 1:
            out[count] = start
            count += 1
    return count


@kernel
def grow(
    rules: Array, rest: Array, z: int, h: int, q: int, has_zero: bool, wanted: int, work: float,
    random: Array, chosen: Array, reached: Array,
) -> tuple[int, float]:  # fmt: skip
    """Depth first, best first, with restarts. `chosen` has room for `wanted` + q columns.

    `reached[k]` counts the sets that were k orbits short. A descent that has begun goes on to its
    first dead end. Returns the state and the work spent.
    """
    tables, terms = (
        np.zeros((len(rest), z), np.int16),
        np.zeros((len(rest), 3, len(chosen)), np.int32),
    )
    tables[0, 0], spent = 1, 1e4 + 10.0 * z + len(rest) * z / 20
    depth = (wanted - has_zero + q - 1) // q
    lists, scratch = np.empty((depth + 1, z), np.uint32), np.empty(z, np.uint32)
    counts, tried, widths = (
        np.zeros(depth + 1, np.int64),
        np.zeros(depth + 1, np.int64),
        np.zeros(depth + 1, np.int64),
    )
    # Scaling by a unit lets the orbit of 1 come first.
    count, size = _orbit_leaders(z, h, q, lists[0, 1:]), 0
    lists[0, 0], counts[0], widths[0] = 1, count + 1, 1
    if has_zero:
        counts[0], _ = _sift(tables, rules, 0, lists[0], count + 1, 0)
        if counts[0] == 0 or lists[0, 0] != 1:
            return EXHAUSTED, spent
        chosen[0], size = 0, 1
        _enter(tables, rest, terms, 0, 0, 1)
    base, level, is_whole, width = size, 0, True, _LEAST_WIDTH
    descent_start, descent_end = spent, np.inf
    while spent < work or (descent_end == np.inf and descent_start < work):
        while size > base + level * q:
            size -= 1
            _enter(tables, rest, terms, size, chosen[size], -1)
        missing, first = depth - level, tried[level]
        if spent > descent_end:
            level, is_whole, tried[0] = 0, False, 0
            descent_start, descent_end, width = (
                spent,
                np.inf,
                _LEAST_WIDTH + random_below(random, 4),
            )
        elif first >= widths[level] or counts[level] - first < missing:
            if level == 0 and is_whole:
                return EXHAUSTED, spent
            backtracking = max(spent - descent_start, _LEAST_BACKTRACKING) if level else -1.0
            descent_end = min(descent_end, spent + backtracking)
            level = max(0, level - 1)
        else:
            tried[level] += 1
            count, below = counts[level] - first - 1, lists[level + 1]
            for i in range(count):
                below[i] = lists[level, first + 1 + i]
            size, count, effort = _add_orbit(
                tables, rules, rest, terms, chosen, size, int(lists[level, first]), h, q,
                below, count, missing - 1,
            )  # fmt: skip
            spent += effort
            if count < 0:
                # An orbit in conflict with itself was no real try.
                widths[level] += level > 0
                continue
            reached[missing - 1] += 1
            if missing == 1:
                return FOUND, spent
            if count >= missing - 1:
                level += 1
                counts[level], tried[level], widths[level] = count, 0, count
                if count > _FEW and missing > 3:
                    widths[level], is_whole = width, False
                if missing > 2:
                    spent += _rank(tables, rules, below[:count], scratch, missing - 2, random)
    return UNFINISHED, spent

"""One level of the beam search for column factors: from sets of columns to sets one orbit larger.

All sets of residues are bits, and `Tables` in beam.py says what the tables hold. `layers`
has a copy of every table for each number of columns. A table repeats with period z for a block and
a word past its end, so that a cyclic shift is read in windows with no seam.
"""

from math import lgamma
from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import hot, inlined, kernel, random_below, random_unit
from ...compiling.simd import WORDS, count_bits, load, lowest_bit, spread, store, window, without
from ...models.arrays import Array, Scalar

BITS = 64 * WORDS  # of a block, which is one vector
# A child whose size alone leaves it this far below the beam is not looked at more closely.
_MARGIN = 1.0


class Level(NamedTuple):
    """`missing` counts the orbits still to come, this one included."""

    h: int
    q: int
    missing: int
    most_tried: int
    noise: float


class Children(NamedTuple):
    parent: Array
    leader: Array
    size: Array  # of `candidates`
    score: Array
    candidates: Array


@inlined
def _times(scaled: Scalar, value: Scalar, z: Scalar) -> Scalar:
    """c·value mod z, where `scaled` is c·2^32/z rounded up. It is exact for z below 2^16."""
    return np.int64((np.uint64(np.uint32(scaled * value)) * np.uint64(z)) >> np.uint64(32))


@inlined
def _wrapped(value: Scalar, z: Scalar) -> Scalar:
    return value - z if value >= z else value


@inlined
def _has(word: Scalar, bit: Scalar) -> Scalar:
    return np.int64(word >> np.uint64(bit & 63)) & 1


@inlined
def _remove(words: Array, bit: Scalar) -> None:
    words[np.uint64(bit >> 6)] &= ~(np.uint64(1) << np.uint64(bit & 63))


@inlined
def _copy(source: Array, source_row: int, target: Array, target_row: int, blocks: int) -> None:
    for block in range(blocks):
        store(target, target_row * blocks + block, load(source, source_row * blocks + block))


@kernel
def _list(words: Array, out: Array) -> int:
    count = 0
    for index in range(len(words)):
        word = words[index]
        while word:
            out[np.uint64(count)] = 64 * index + lowest_bit(word)
            word &= word - np.uint64(1)
            count += 1
    return count


@inlined
def _count_common(rows: Array, row: int, words: Array) -> int:
    count, blocks = 0, len(words) // WORDS
    for block in range(blocks):
        count += count_bits(load(rows, row * blocks + block) & load(words, block))
    return count


@kernel
def _enter(tables: Any, layers: Array, size: int, gamma: Scalar, offsets: Array) -> int:
    """Make the next layer, in which γ is a column too. Returns the work."""
    (z, starts, sources, factors), (_, count, words) = tables[:4], layers.shape
    base, stride, blocks = 64 * size * count * words, BITS % z, words // WORDS
    for step in range(len(factors)):
        offsets[step] = _times(factors[step], gamma, z)
    for table in range(count):
        position = 0
        for block in range(blocks):
            members = spread(np.uint64(0))
            for step in range(np.uint64(starts[table]), np.uint64(starts[table + 1])):
                bit = base + sources[step] + _wrapped(offsets[step] + position, z)
                members = members | window(layers, bit)
            store(layers, ((size + 1) * count + table) * blocks + block, members)
            position = _wrapped(position + stride, z)
    return 30 + len(factors) * (1 + blocks)


@hot
def _first_clash(tables: Any, layers: Array, size: int, first: int, gamma: int, x: int) -> int:
    """The first test from `first` on that bars x after γ, or the number of tests."""
    z, of_x, of_gamma = tables.z, tables.of_x, tables.of_gamma
    first_table = np.uint64(layers.shape[1] - len(of_x))
    for test in range(first, len(of_x)):
        value = _wrapped(_times(of_x[test], x, z) + _times(of_gamma[test], gamma, z), z)
        word = layers[np.uint64(size), first_table + np.uint64(test), np.uint64(value >> 6)]
        if _has(word, value):
            return test
    return len(of_x)


@kernel
def _enter_together(
    tables: Any, layers: Array, size: Scalar, gammas: Array, offsets: Array
) -> tuple[bool, int]:
    """Whether columns that each fit also fit together, and the work. The last is not entered."""
    work = 0
    for k in range(len(gammas) - 1):
        for later in range(k + 1, len(gammas)):
            passed = _first_clash(tables, layers, size + k, 0, gammas[k], gammas[later])
            work += 20 + 3 * passed
            if passed < len(tables.of_x):
                return False, work
        work += _enter(tables, layers, size + k, gammas[k], offsets)
    return True, work


@kernel
def _sift(tables: Any, layers: Array, size: int, gamma: int, row: Array, offsets: Array) -> int:
    """Take out of `row` the candidates that may not follow γ. Returns the work."""
    z, of_x, of_gamma, shifted = tables.z, tables.of_x, tables.of_gamma, tables.shifted
    table_bits, work = 64 * layers.shape[2], 20 + shifted * (1 + len(row) // WORDS)
    base = ((size + 1) * layers.shape[1] - len(of_x)) * table_bits
    for test in range(shifted):
        offsets[test] = _times(of_gamma[test], gamma, z)
    for block in range(len(row) // WORDS):
        barred = spread(np.uint64(0))
        for test in range(shifted):
            bit = base + table_bits * test + _wrapped(offsets[test] + BITS * block, z)
            barred = barred | window(layers, bit)
        store(row, block, without(load(row, block), barred))
    if shifted < len(of_x):
        for i in range(_list(row, offsets)):
            passed = _first_clash(tables, layers, size, shifted, gamma, offsets[i])
            if passed < len(of_x):
                _remove(row, offsets[i])
            work += 5 + 2 * (len(of_x) - shifted)
    return work


@inlined
def _log_cliques(nodes: int, density: float, size: int) -> float:
    """The log of the cliques of this size to expect in a random graph."""
    choices = lgamma(nodes + 1) - lgamma(nodes - size + 1) - lgamma(size + 1)
    return float(choices + size * (size - 1) / 2 * np.log(density))


@kernel
def _trim(
    rows: Array, row_of: Array, child: Array, wanted: int, listed: Array
) -> tuple[int, int, int]:
    """Drop the candidates that go with too few others to be among `wanted` that all go together.

    Returns how many are left, the ordered pairs of them that go together, and the work.
    """
    work = 0
    while True:
        count = left = _list(child, listed)
        pairs = 0
        work += 20 + count * (4 + len(child) // 4)
        for i in range(count):
            partners = _count_common(rows, row_of[listed[i]], child)
            pairs += partners
            if partners < wanted - 1:
                _remove(child, listed[i])
                left -= 1
        if left == count or left < wanted:
            return left, pairs, work


@kernel
def expand(
    tables: Any, layers: Array, level: Any, beam: Any, children: Any, progress: Any, random: Array
) -> tuple[int, int, float]:
    """Give the nodes from `node` on their children, until the work or the room is used up.

    A child lacks the candidates that its elder siblings took, so no set is reached twice. With one
    orbit missing, the first child ends it. Returns the next node, the children, and the work spent.
    """
    z, factors, (columns, candidates) = tables.z, tables.factors, beam
    node, count, threshold, work = progress
    h, q, missing, most_tried, noise = level
    size, words, wanted = columns.shape[1], candidates.shape[1], missing - 1
    offsets, members = np.empty(max(len(factors), z), np.int64), np.empty(z, np.int64)
    rows, row_of = np.empty((most_tried, words), np.uint64), np.empty(z, np.int64)
    degrees, orbit = np.empty(most_tried, np.int64), np.empty(q, np.int64)
    # Copies, since a view of an array costs more than its few blocks do.
    own, row = np.empty(words, np.uint64), np.empty(words, np.uint64)
    first_node, blocks, spent = node, words // WORDS, 0.0
    while node < len(columns) and spent < work and count + most_tried <= len(children.score):
        same = 0
        while node > first_node and same < size and columns[node, same] == columns[node - 1, same]:
            same += 1
        for k in range(same, size):
            gamma = np.int64(columns[node, k])
            spent += _enter(tables, layers, k, gamma, offsets)
        spent += 100
        _copy(candidates, node, own, 0, blocks)
        total, kept = _list(own, members), 0
        for i in range(min(total, most_tried)):
            # A single try is the forced one, of the least candidate.
            other = i + random_below(random, total - i) if most_tried > 1 else i
            gamma, members[other] = members[other], members[i]
            orbit[0], fits = gamma, True
            if q > 1:
                for k in range(1, q):
                    orbit[k] = orbit[k - 1] * h % z
                fits, effort = _enter_together(tables, layers, size, orbit, offsets)
                spent += effort
            if not fits:
                _remove(own, gamma)
                continue
            if wanted == 0:
                children.parent[0], children.leader[0] = node, gamma
                return len(columns), 1, spent
            _copy(own, 0, row, 0, blocks)
            for k in range(q):
                spent += _sift(tables, layers, size + k, orbit[k], row, offsets)
            _copy(row, 0, rows, kept, blocks)
            members[kept], row_of[gamma] = gamma, kept
            kept += 1

        pairs = 0
        for i in range(kept):
            degrees[i] = _count_common(rows, i, own)
            pairs += degrees[i]
        others = total - 1 - (min(total, most_tried) - kept)
        density = (pairs + 0.5) / (kept * others + 1)
        for _ in range(kept):
            best = 0
            for i in range(kept):
                if degrees[i] > degrees[best]:
                    best = i
            if degrees[best] < wanted:
                break
            left, score = degrees[best], _log_cliques(degrees[best], density, wanted)
            if score < threshold - _MARGIN:
                break
            gamma, degrees[best] = members[best], -1
            _remove(own, gamma)
            for i in range(kept):
                degrees[i] -= _has(rows[i, np.uint64(gamma >> 6)], gamma)
            spent += 80 + 3 * kept
            for block in range(blocks):
                store(row, block, load(rows, best * blocks + block) & load(own, block))
            if total <= most_tried and wanted > 1:
                left, pairs, effort = _trim(rows, row_of, row, wanted, offsets)
                spent += effort
                if left < wanted:
                    continue
                score = _log_cliques(left, pairs / (left * (left - 1)), wanted)
            score += noise * (random_unit(random) - 0.5)
            if score > threshold:
                children.parent[count], children.leader[count] = node, gamma
                children.size[count], children.score[count] = left, score
                _copy(row, 0, children.candidates, count, blocks)
                count += 1
        node += 1
    return node, count, spent

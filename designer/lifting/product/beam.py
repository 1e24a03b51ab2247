"""A beam search for the column factors of one lift with the shifts a_i·γ_j.

Columns are added in whole orbits of a multiplier. Each set of columns keeps the candidates that
could still follow, and is scored by how many ways to finish it those would give in a random graph.
"""

from collections.abc import Generator
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from ...compiling.simd import WORDS
from ...models.arrays import Array
from .beam_kernel import BITS, Children, Level, expand
from .rules_kernel import orbit_leaders

_WORK_PER_CALL, _CALL_OVERHEAD = 2e7, 6e4
_LEAST_TRIED, _MOST_TRIED = 96, 1024
# A node costs about as much as trying this many candidates, on top of those that it has.
_TRIES_PER_NODE = 16
# Enough to make the first levels differ between passes, where scores say little.
_NOISE = 1.0


class Tables(NamedTuple):
    """How to keep, as columns are added, the values that bar a candidate.

    The first tables each hold the values that some coefficients give on any distinct columns. When
    γ is added, each step from `starts[t]` on ORs into table t the table at the bit `sources[step]`,
    read from `factors[step]`·γ on. The last tables belong to the tests, and are unions of the
    first: x may not follow γ if `of_x`·x + `of_gamma`·γ is in one. The first `shifted` tests have
    an `of_x` of 1, and so bar a shift of their table. Coefficients are scaled for `_times` in the
    kernel.
    """

    z: int
    starts: Array
    sources: Array
    factors: Array
    of_x: Array
    of_gamma: Array
    shifted: int


def _words(bits: int) -> int:
    return -(-bits // BITS) * WORDS


def _table_words(z: int) -> int:
    return _words(z + BITS + 64)


def _packed(marks: Array, words: int) -> Array:
    packed = np.zeros(8 * words, np.uint8)
    packed[: (len(marks) + 7) // 8] = np.packbits(marks, bitorder="little")
    return packed.view("<u8").astype(np.uint64, copy=False)


def make_tables(rules: Array, rest: Array, z: int) -> Tables:
    def name(coefficients: Array) -> Array:
        return np.sort(coefficients, axis=-1) @ np.array([z * z, z, 1])

    def scaled(coefficients: Array) -> Array:
        return (((coefficients % z << 32) + z - 1) // z).astype(np.uint32)

    parts = np.array(list(product((0, 1), repeat=3)))
    names = np.unique(name(rest[:, None] * parts))
    sums = np.stack([names // (z * z), names // z % z, names % z], axis=1)
    tests, test_of_rule = np.unique(rules[:, 0] * z + rules[:, 1], return_inverse=True)
    # A sum uses the new column in one of its terms, or not at all.
    owner, term = np.nonzero(np.diff(sums, prepend=0))
    shorter = np.searchsorted(names, name(sums[owner] * (np.arange(3) != term[:, None])))
    unchanged, count = np.arange(len(names)), len(names) + len(tests)
    in_next_layer = count + np.searchsorted(names, name(rest))[rules[:, 2]]
    targets = np.concatenate([owner, unchanged, len(names) + test_of_rule])
    sources = np.concatenate([shorter, unchanged, in_next_layer])
    factors = np.zeros(len(targets), np.int64)
    factors[: len(owner)] = -sums[owner, term]
    order = np.argsort(targets, kind="stable")
    return Tables(
        z,
        np.searchsorted(targets[order], np.arange(count + 1)),
        sources[order] * 64 * _table_words(z),
        scaled(factors[order]),
        scaled(tests // z),
        scaled(tests % z),
        int((tests // z == 1).sum()),
    )


class Orbits(NamedTuple):
    """The column factors are a `number` of orbits of h, which has order q, and perhaps zero."""

    h: int
    q: int
    number: int
    has_zero: bool


class Outcome(NamedTuple):
    """The last beam with any set lacked `missing` orbits, and `log_cliques` sums its scores."""

    columns: Array | None
    missing: int
    log_cliques: float
    saw_every_set: bool


def beam_pass(
    tables: Tables, orbits: Orbits, width: int, random: Array
) -> Generator[float, None, Outcome]:
    """Yields the work that it has done, now and then, so that it can be paused."""
    z, log_cliques, is_whole, most_candidates = tables.z, 0.0, True, 0
    layers = _first_layer(tables, 1 + orbits.number * orbits.q)
    is_leader = orbit_leaders(z, orbits.h, orbits.q)
    is_leader[0] = orbits.has_zero
    columns, candidates = np.zeros((1, 0), np.uint16), _packed(is_leader, _words(z))[None]
    yield 2 * _CALL_OVERHEAD + 25.0 * z
    for missing in range(orbits.number + orbits.has_zero, 0, -1):
        h, q = (orbits.h, orbits.q) if missing <= orbits.number else (1, 1)
        # Scaling by a unit lets the orbit of 1 come first.
        is_forced = missing >= orbits.number
        tried = 1 if is_forced else max(_LEAST_TRIED, min(4 * width // len(columns), _MOST_TRIED))
        level = Level(
            h,
            q,
            missing,
            z if missing == 1 and not is_forced else tried,
            0.0 if is_forced else _NOISE,
        )
        children, is_cut = yield from _next_beam(
            tables, layers, level, columns, candidates, width, random
        )
        if is_cut or (not is_forced and most_candidates > level.most_tried):
            is_whole = False
        if len(children.score) == 0:
            return Outcome(None, missing, log_cliques, is_whole)
        members = children.leader[:, None] * np.array([pow(h, k, z) for k in range(q)]) % z
        columns = np.hstack([columns[children.parent], members.astype(np.uint16)])
        candidates, most_candidates = children.candidates, int(children.size.max())
        if missing > 1:
            log_cliques = float(np.logaddexp.reduce(children.score))
    return Outcome(columns[0].astype(np.int64), 0, 0.0, False)


def _first_layer(tables: Tables, most_columns: int) -> Array:
    """With no columns only the empty sum, which is table 0, has a value; and the tests on it."""
    count, words = len(tables.starts) - 1, _table_words(tables.z)
    layers = np.empty((most_columns + 1, count, words), np.uint64)
    layers[0] = 0
    on_empty_sum = np.flatnonzero(tables.sources == count * 64 * words)
    holders = [0, *(np.searchsorted(tables.starts, on_empty_sum, side="right") - 1)]
    layers[0, holders] = _packed(np.arange(64 * words) % tables.z == 0, words)
    return layers


def _next_beam(
    tables: Tables, layers: Array, level: Level, columns: Array, candidates: Array, width: int,
    random: Array,
) -> Generator[float, None, tuple[Children, bool]]:  # fmt: skip
    """The best children, in the order of their parents, and whether any were dropped."""
    room = min(2 * width, len(columns) * level.most_tried) + level.most_tried
    parent, leader, size = np.empty((3, room), np.int64)
    bits = np.empty((room, candidates.shape[1]), np.uint64)
    children = Children(parent, leader, size, np.empty(room), bits)
    node, count, threshold = 0, 0, -inf
    while node < len(columns):
        beam, progress = (columns, candidates), (node, count, threshold, _WORK_PER_CALL)
        node, count, spent = expand(tables, layers, level, beam, children, progress, random)
        is_due = node == len(columns) or count + level.most_tried > room
        if is_due and count > 1:
            spent += 150.0 * count + _CALL_OVERHEAD / 2
            ranked = np.argsort(-children.score[:count])
            tries = np.minimum(children.size[ranked], _LEAST_TRIED)
            fitting = 1 + int(np.searchsorted(np.cumsum(1 + tries / _TRIES_PER_NODE), width))
            if fitting < count:
                count, threshold = fitting, float(children.score[ranked[fitting]])
                kept = np.sort(ranked[:fitting])
                for part in children:
                    part[:count] = part[kept]
        yield spent + _CALL_OVERHEAD
    return Children(*(part[:count] for part in children)), threshold > -inf

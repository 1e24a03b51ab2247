"""A canonical order of a matrix's lines, and the order of its group.

This is individualisation and refinement, after McKay, "Practical Graph Isomorphism" (1981), on the
rows alone: once they are in order, the columns are sorted. A column is a list: its kind, and then
its rows, rising, once for each edge and padded with J. A row's colour is the first place that rows
like it may take. Hashes only split colours, and matrices are compared in full, so a collision can
cost time but can't join two classes.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import inner, kernel
from ...models.arrays import Array, Scalar

_MOST_GENERATORS = 64
_CELL_BITS = np.uint64(10)  # hold the number of colours
_NONE = -1


class Levels(NamedTuple):
    """For each node on the current path of the search tree.

    `target` is the colour to split, and `chosen` the row that was last split off. `like_first` says
    whether the invariants so far equal the first leaf's, and `versus_best` compares the best's.
    """

    colours: Array
    target: Array
    chosen: Array
    invariant: Array
    on_first: Array
    like_first: Array
    versus_best: Array


class Leaf(NamedTuple):
    columns: Array
    colours: Array
    chosen: Array
    invariant: Array


class Labeller(NamedTuple):
    """`best` holds the answer. `factors` multiply to the number of the rows' symmetries.

    `counts` has how many factors and generators there are, and the refinements so far.
    """

    levels: Levels
    first: Leaf
    best: Leaf
    trial: Array
    unsorted: Array
    twins: Array
    orbits: Array
    generators: Array
    factors: Array
    counts: Array
    hashes: Array
    salts: Array
    scratch: Array


FACTORS, _GENERATORS, REFINEMENTS = range(3)


def new_labeller(J: int, L: int, width: int) -> Labeller:
    """For up to L columns, each a list of this width."""

    def numbers(*shape: int) -> Array:
        return np.zeros(shape, np.int64)

    def columns() -> Array:
        return np.zeros((L, width), np.int16)

    def leaf() -> Leaf:
        return Leaf(columns(), numbers(J + 1), numbers(J + 1), np.zeros(J + 1, np.uint64))

    levels = Levels(
        numbers(J + 1, J + 1), numbers(J + 1), numbers(J + 1), np.zeros(J + 1, np.uint64),
        *numbers(3, J + 1),
    )  # fmt: skip
    salts = np.arange(1, J + 2, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return Labeller(
        levels, leaf(), leaf(), columns(), columns(), numbers(J), numbers(2, J),
        numbers(_MOST_GENERATORS, J), numbers(2 * J), numbers(3), np.zeros(J + 1, np.uint64),
        _mixed.py_func(salts), numbers(3, max(J, L) + 2),  # type: ignore[attr-defined]
    )  # fmt: skip


@inner
def _mixed(value: Scalar) -> Scalar:
    value = (value ^ (value >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return value ^ (value >> np.uint64(29))


@inner
def find_twins(columns: Array, filled: int, twins: Array, hashes: Array) -> None:
    """`twins[j]` becomes the first row that equals row j."""
    for row in range(len(hashes)):
        hashes[row] = 0
    for column in range(filled):
        for slot in range(1, columns.shape[1]):
            hashes[columns[column, slot]] += _mixed(_mixed(np.uint64(column + 1)))
    for row in range(len(twins)):
        twins[row] = row
        for other in range(row):
            if hashes[other] == hashes[row] and _are_equal(columns, filled, row, other):
                twins[row] = other
                break


@inner
def _are_equal(columns: Array, filled: int, row: int, other: int) -> bool:
    for column in range(filled):
        difference = 0
        for slot in range(1, columns.shape[1]):
            difference += int(columns[column, slot] == row) - int(columns[column, slot] == other)
        if difference:
            return False
    return True


@inner
def _refine(columns: Array, filled: int, colours: Array, labeller: Any) -> Scalar:
    """Split colours by what their rows meet, until none splits. Returns a hash of the outcome."""
    hashes, salts, finer, J = labeller.hashes, labeller.salts, labeller.scratch[0], len(colours) - 1
    has_split = True
    while has_split:
        labeller.counts[REFINEMENTS] += 1
        for row in range(J + 1):
            hashes[row] = 0
        for column in range(filled):
            total = np.uint64(columns[column, 0])
            for slot in range(1, columns.shape[1]):
                total += salts[np.uint64(colours[np.uint64(columns[column, slot])])]
            total = _mixed(total)
            for slot in range(1, columns.shape[1]):
                hashes[np.uint64(columns[column, slot])] += total
        has_split = False
        for row in range(J):
            before, colour, own = 0, colours[row], hashes[row]
            for other in range(J):
                before += (colours[other] == colour) & (hashes[other] < own)
            finer[row] = colour + before
            has_split |= before > 0
        for row in range(J):
            colours[row] = finer[row]
    invariant = np.uint64(0)
    for row in range(J):
        invariant += _mixed(hashes[row] + salts[colours[row]])
    return invariant


@inner
def _note_factor(labeller: Any, factor: int) -> None:
    labeller.factors[labeller.counts[FACTORS]] = factor
    labeller.counts[FACTORS] += 1


@inner
def _enter(columns: Array, filled: int, level: int, labeller: Any) -> None:
    """Refine this level's colours, part those that hold only twins, and choose one to split."""
    levels, twins, J = labeller.levels, labeller.twins, len(labeller.twins)
    colours = levels.colours[level]
    invariant = _refine(columns, filled, colours, labeller)
    sizes, common_twin = labeller.scratch[0], labeller.scratch[1]
    for colour in range(J):
        sizes[colour] = 0
    for row in range(J):
        colour = colours[row]
        is_alike = sizes[colour] == 0 or common_twin[colour] == twins[row]
        common_twin[colour] = twins[row] if is_alike else _NONE
        sizes[colour] += 1
    for row in range(J):
        colour = colours[row]
        if common_twin[colour] != _NONE:
            if levels.on_first[level] and sizes[colour] > 1:
                _note_factor(labeller, sizes[colour])
            sizes[colour] -= 1
            colours[row] = colour + sizes[colour]
    target, unsettled = _NONE, 0
    for colour in range(J):
        unsettled += sizes[colour]
        if sizes[colour] and (target == _NONE or sizes[colour] < sizes[target]):
            target = colour
    levels.target[level], levels.chosen[level] = target, _NONE
    levels.invariant[level] = invariant << _CELL_BITS | np.uint64(unsettled)


@inner
def _relabel(columns: Array, filled: int, colours: Array, labeller: Any) -> None:
    """Into `trial`: each row renamed by its colour, and the columns sorted, by radix."""
    unsorted, width = labeller.unsorted, columns.shape[1]
    starts, order, next_order = labeller.scratch[0], labeller.scratch[1], labeller.scratch[2]
    buckets = len(colours)
    for column in range(filled):
        order[column], unsorted[column, 0] = column, columns[column, 0]
        buckets = max(buckets, columns[column, 0] + 1)
        for slot in range(1, width):
            name, place = colours[columns[column, slot]], slot
            while place > 1 and unsorted[column, place - 1] > name:
                unsorted[column, place] = unsorted[column, place - 1]
                place -= 1
            unsorted[column, place] = name
    for slot in range(width - 1, -1, -1):
        for bucket in range(buckets + 1):
            starts[bucket] = 0
        for column in range(filled):
            starts[unsorted[column, slot] + 1] += 1
        for bucket in range(buckets):
            starts[bucket + 1] += starts[bucket]
        for place in range(filled):
            bucket = unsorted[order[place], slot]
            next_order[starts[bucket]] = order[place]
            starts[bucket] += 1
        for place in range(filled):
            order[place] = next_order[place]
    for place in range(filled):
        for slot in range(width):
            labeller.trial[place, slot] = unsorted[order[place], slot]


@inner
def _compare(one: Array, other: Array, filled: int) -> int:
    for column in range(filled):
        for slot in range(one.shape[1]):
            if one[column, slot] != other[column, slot]:
                return 1 if one[column, slot] > other[column, slot] else -1
    return 0


@inner
def _keep(leaf: Any, filled: int, level: int, labeller: Any) -> None:
    levels = labeller.levels
    for column in range(filled):
        for slot in range(leaf.columns.shape[1]):
            leaf.columns[column, slot] = labeller.trial[column, slot]
    for row in range(len(leaf.colours)):
        leaf.colours[row] = levels.colours[level, row]
    for above in range(level + 1):
        leaf.chosen[above], leaf.invariant[above] = levels.chosen[above], levels.invariant[above]
        levels.versus_best[above] = 0


@inner
def _least(orbits: Array, row: int) -> int:
    while orbits[row] != row:
        row = orbits[row]
    return row


@inner
def _join(orbits: Array, images: Array) -> None:
    for row in range(len(orbits)):
        one, other = _least(orbits, row), _least(orbits, images[row])
        orbits[max(one, other)] = min(one, other)


@inner
def _note_symmetry(leaf: Any, level: int, labeller: Any) -> int:
    """The current leaf equals that one. Returns the level at which their paths part."""
    levels, J = labeller.levels, len(labeller.twins)
    row_at, known = labeller.scratch[0], labeller.counts[_GENERATORS]
    images = labeller.generators[min(known, _MOST_GENERATORS - 1)]
    labeller.counts[_GENERATORS] = min(known + 1, _MOST_GENERATORS)
    for row in range(J):
        row_at[levels.colours[level, row]] = row
    for row in range(J):
        images[row] = row_at[leaf.colours[row]]
    _join(labeller.orbits[0], images)
    parting = 0
    while levels.chosen[parting] == leaf.chosen[parting]:
        parting += 1
    return parting


@inner
def _next_row(level: int, labeller: Any) -> int:
    """Of the target colour, leaving out those that a known symmetry takes to an earlier one."""
    levels, J = labeller.levels, len(labeller.twins)
    colours = levels.colours[level]
    # While the search is below a node of the first path, every symmetry found keeps its colours.
    orbits = labeller.orbits[0 if levels.on_first[level] else 1]
    if not levels.on_first[level]:
        for row in range(J):
            orbits[row] = row
        for index in range(0 if levels.chosen[level] == _NONE else labeller.counts[_GENERATORS]):
            images, keeps_colours = labeller.generators[index], True
            for row in range(J):
                keeps_colours &= colours[images[row]] == colours[row]
            if keeps_colours:
                _join(orbits, images)
    for row in range(levels.chosen[level] + 1, J):
        if colours[row] == levels.target[level] and orbits[row] == row:
            return row
    return _NONE


@inner
def _after_leaf(columns: Array, filled: int, level: int, labeller: Any) -> int:
    """Returns the level to go on from."""
    levels, first, best = labeller.levels, labeller.first, labeller.best
    _relabel(columns, filled, levels.colours[level], labeller)
    if levels.on_first[level]:
        _keep(first, filled, level, labeller)
        _keep(best, filled, level, labeller)
        return level - 1
    equal, order = first, 0
    if not levels.like_first[level] or _compare(labeller.trial, first.columns, filled):
        equal, order = best, levels.versus_best[level]
        if order == 0:
            order = _compare(labeller.trial, best.columns, filled)
    if order == 0:
        return _note_symmetry(equal, level, labeller)
    if order > 0:
        _keep(best, filled, level, labeller)
    return level - 1


@inner
def label(columns: Array, filled: int, row_colours: Array, labeller: Any) -> None:
    """Of the first `filled` columns. A row takes only a place of its own colour."""
    levels, J = labeller.levels, len(row_colours)
    find_twins(columns, filled, labeller.twins, labeller.hashes)
    for row in range(J):
        levels.colours[0, row], labeller.orbits[0, row] = row_colours[row], row
    levels.colours[0, J], labeller.counts[FACTORS], labeller.counts[_GENERATORS] = J, 0, 0
    levels.on_first[0], levels.like_first[0], levels.versus_best[0] = True, True, 0
    level, is_new, has_leaf = 0, True, False
    while level >= 0:
        if is_new:
            _enter(columns, filled, level, labeller)
            is_new, invariant = False, levels.invariant[level]
            if has_leaf:
                levels.like_first[level] &= invariant == labeller.first.invariant[level]
                if levels.versus_best[level] == 0 and invariant != labeller.best.invariant[level]:
                    is_above = invariant > labeller.best.invariant[level]
                    levels.versus_best[level] = 1 if is_above else -1
            if levels.versus_best[level] < 0 and not levels.like_first[level]:
                level -= 1
            elif levels.target[level] == _NONE:
                level, has_leaf = _after_leaf(columns, filled, level, labeller), True
            continue
        chosen = _next_row(level, labeller)
        if chosen == _NONE:
            if levels.on_first[level]:
                orbit = 0
                for row in range(J):
                    orbit += _least(labeller.orbits[0], row) == labeller.first.chosen[level]
                _note_factor(labeller, orbit)
            level -= 1
            continue
        levels.chosen[level] = chosen
        for row in range(J + 1):
            colour = levels.colours[level, row]
            levels.colours[level + 1, row] = colour + (
                colour == levels.target[level] and row != chosen
            )
        levels.on_first[level + 1] = not has_leaf
        levels.like_first[level + 1] = levels.like_first[level]
        levels.versus_best[level + 1] = levels.versus_best[level]
        level, is_new = level + 1, True


@kernel
def label_whole(columns: Array, row_colours: Array, labeller: Any) -> None:
    label(columns, len(columns), row_colours, labeller)

"""The schedule of a block-serial layered decoder, and its clocks. docs/hardware.md has the rules.

`matrix` is a protograph of single edges, and `order` lists its rows as they are decoded.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiling.jit import kernel, random_below, random_unit
from ...models.arrays import Array
from ..few_iterations_kernel import move_layer

# Temperatures, in clocks for each iteration. At the first a new stall is often accepted.
_HOT, _COLD = 0.8, 0.05


class Schedule(NamedTuple):
    """Row i has the block columns of the i-th layer in its first `degrees[i]` places."""

    reads: Array
    writes: Array
    degrees: Array


@kernel
def _layers_to_the_next(matrix: Array, order: Array, layer: int, column: Any, step: int) -> int:
    """Going by `step`, and round from one iteration to the next, until a layer has this column."""
    distance = 1
    while not matrix[order[(layer + step * distance) % len(order)], column]:
        distance += 1
    return distance


@kernel
def schedule_of(matrix: Array, order: Array) -> Schedule:
    """A layer writes first what is needed first, and reads first what was written first."""
    layers, width = len(order), matrix.shape[1]
    degrees = np.array([matrix[row].sum() for row in order])
    reads, writes = np.zeros((2, layers, degrees.max()), np.int64)
    place_of_write, keys = np.zeros((layers, width), np.int64), np.empty(width, np.int64)
    for layer in range(layers):
        columns = np.flatnonzero(matrix[order[layer]])
        for i, column in enumerate(columns):
            keys[i] = _layers_to_the_next(matrix, order, layer, column, 1) * width + column
        for place, i in enumerate(np.argsort(keys[: len(columns)])):
            writes[layer, place], place_of_write[layer, columns[i]] = columns[i], place
    for layer in range(layers):
        columns = np.flatnonzero(matrix[order[layer]])
        for i, column in enumerate(columns):
            back = _layers_to_the_next(matrix, order, layer, column, -1)
            keys[i] = place_of_write[(layer - back) % layers, column] - back * width
        for place, i in enumerate(np.argsort(keys[: len(columns)])):
            reads[layer, place] = columns[i]
    return Schedule(reads, writes, degrees)


@kernel
def timeline(schedule: Any, iterations: int, latency: int) -> tuple[Array, Array]:
    """The clock of every read of a frame and of every write, from 0."""
    reads, writes, degrees = schedule
    read_at, written_at = np.empty((2, iterations * degrees.sum()), np.int64)
    readable_from = np.zeros(reads.max() + 1, np.int64)
    next_read = next_write = done = 0
    for _ in range(iterations):
        for layer in range(len(degrees)):
            for place in range(degrees[layer]):
                read_at[done + place] = max(next_read, readable_from[reads[layer, place]])
                next_read = read_at[done + place] + 1
            next_write = max(next_write, next_read - 1 + latency)
            for place in range(degrees[layer]):
                written_at[done + place] = next_write
                next_write += 1
                readable_from[writes[layer, place]] = next_write
            done += degrees[layer]
    return read_at, written_at


@kernel
def clocks_of(matrix: Array, order: Array, iterations: int, latency: int) -> int:
    return timeline(schedule_of(matrix, order), iterations, latency)[1][-1] + 1


@kernel
def annealed(
    matrix: Array, start: Array, iterations: int, latency: int, steps: int, random: Array
) -> Array:
    """The fastest order that it meets."""
    order, best = start.copy(), start.copy()
    now = least = clocks_of(matrix, order, iterations, latency)
    for step in range(steps):
        trial = order.copy()
        one, other = random_below(random, len(order)), random_below(random, len(order))
        if step % 2:
            move_layer(trial, one, other)
        else:
            trial[one], trial[other] = order[other], order[one]
        clocks = clocks_of(matrix, trial, iterations, latency)
        heat = iterations * _HOT * (_COLD / _HOT) ** (step / steps)
        if clocks - now <= -heat * np.log(1 - random_unit(random)):
            order, now = trial, clocks
        if now < least:
            best, least = order, now
    return best

"""The Eb/N0 at which PEXIT expects few enough wrong bits after a set number of iterations."""

from math import erfc
from typing import Any, NamedTuple

import numpy as np

from ..compiling.jit import hot, kernel, random_below, random_unit
from ..models.arrays import Array
from .pexit_kernel import Coarseness, Setting, update_row

LOWEST_DB, DB_PER_ROW, ROWS = -3.0, 0.5, 57
_HOT_DB, _COLD_DB, _STEPS_BETWEEN_BISECTIONS = 0.01, 0.0002, 100


class Length(NamedTuple):
    """It uses the first `rows`. `variances[i, l]` is column l's at the i-th Eb/N0 of the grid, and
    `weights[l]` the number of its bits whose errors count."""

    rows: int
    variances: Array
    weights: Array


class Decoding(NamedTuple):
    """A frame may be expected to keep `wrong_bits`. No message's variance exceeds `cap`.

    By the last iteration the channel has lost the share `late_fade` of its strength, since the few
    bits that are then still in doubt are the unlucky ones.
    """

    iterations: int
    layered: bool
    wrong_bits: float
    cap: float
    late_fade: float
    duals: Array
    coarseness: Coarseness


class Room(NamedTuple):
    """Three numbers for each column, and three for each cell."""

    channel: Array
    beliefs: Array
    updated: Array
    incoming: Array
    outgoing: Array
    before: Array


@kernel
def new_room(rows: int, columns: int) -> Room:
    bits, cells = np.empty((3, columns)), np.empty((3, rows * columns))
    return Room(bits[0], bits[1], bits[2], cells[0], cells[1], cells[2])


@hot
def margin(cells: Any, order: Array, length: Any, decoding: Any, db: float, room: Any) -> float:
    """Above 0 if few enough bits are wrong, on a scale that is nearly linear in decibels."""
    channel, beliefs, updated, incoming, _, _ = room
    place = min(max((db - LOWEST_DB) / DB_PER_ROW, 0.0), ROWS - 1.001)
    low, above = int(place), place - int(place)
    for column in range(len(beliefs)):
        at_low, at_high = length.variances[low, column], length.variances[low + 1, column]
        channel[column] = updated[column] = at_low + above * (at_high - at_low)
    for cell in range(cells.starts[length.rows]):
        incoming[cell] = 0
    faded, setting = 0.0, Setting(channel, decoding.coarseness, decoding.duals, decoding.cap)
    for iteration in range(decoding.iterations):
        fade = decoding.late_fade * ((iteration + 0.5) / decoding.iterations) ** 2
        for column in range(len(beliefs)):
            updated[column] -= (fade - faded) * channel[column]
            beliefs[column] = updated[column]
        faded = fade
        for row in order:
            if row < length.rows:
                source = updated if decoding.layered else beliefs
                update_row(cells, row, source, updated, room[3:], setting)
    wrong, counted = 1e-300, 0.0
    for column in range(len(beliefs)):
        if length.weights[column]:
            counted += length.weights[column]
            belief = max(updated[column] + faded * channel[column], 0.0)
            wrong += length.weights[column] * erfc(np.sqrt(belief / 8)) / 2
    return float(np.log(np.log(wrong / counted) / np.log(decoding.wrong_bits / counted)))


@kernel
def needed_db(
    cells: Any, order: Array, length: Any, decoding: Any, room: Any
) -> tuple[float, float]:
    """Where the margin is 0, and its slope there for each decibel."""
    low, high = LOWEST_DB, LOWEST_DB + DB_PER_ROW * (ROWS - 1)
    for _ in range(14):
        middle = (low + high) / 2
        if margin(cells, order, length, decoding, middle, room) > 0:
            high = middle
        else:
            low = middle
    rise = margin(cells, order, length, decoding, high, room)
    rise -= margin(cells, order, length, decoding, high - 0.1, room)
    return high, max(0.1, rise / 0.1)


@kernel
def anneal_order(
    cells: Any, order: Array, length: Any, decoding: Any, steps: int, random: Array
) -> None:
    """In place."""
    room, trial = new_room(len(cells.starts), len(length.weights)), order.copy()
    db, slope, now = 0.0, 1.0, 0.0
    for step in range(steps):
        if step % _STEPS_BETWEEN_BISECTIONS == 0:
            db, slope = needed_db(cells, order, length, decoding, room)
            now = margin(cells, order, length, decoding, db, room)
        trial[:] = order
        move_layer(trial, random_below(random, len(order)), random_below(random, len(order)))
        heat = _HOT_DB * (_COLD_DB / _HOT_DB) ** (step / steps)
        found = margin(cells, trial, length, decoding, db, room)
        if (now - found) / slope < -heat * np.log(1 - random_unit(random)):
            order[:], now = trial, found


@hot
def move_layer(order: Array, source: int, target: int) -> None:
    direction = 1 if target > source else -1
    for place in range(source, target, direction):
        order[place], order[place + direction] = order[place + direction], order[place]

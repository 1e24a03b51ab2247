"""The order of the layers with the fewest clocks. Annealing finds a good one, and CP-SAT the rest.

CP-SAT is asked for an order that may beat the best so far. Its model has only rules that every
schedule obeys, so it never rules out a faster order. It leaves out some waits, so each order that
it gives is counted and then excluded. When it has none left, the best is proved.
"""

from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ...compiling.jit import random_state
from ...models.arrays import Array
from ...running.run import Run
from ...solvers.backends import solve_problem
from ...solvers.budget import OutOfTime
from ...solvers.problem import Problem, Settings, Status
from .clocks_kernel import annealed, clocks_of

# Annealing settles within this many steps for each pair of layers. Each is timed as this much for a
# block, in an iteration and in making the schedule.
_STEPS_PER_PAIR, _EFFORT_PER_BLOCK, _ITERATIONS_OF_A_SCHEDULE = 150, 3e-9, 30
_ANNEALING_SHARE, _MOST_STARTS, _LONGEST_START = 0.4, 8, 0.5
# Within these, every order is counted in a second or two, which is far sooner than CP-SAT ends.
_MOST_LAYERS_LISTED, _MOST_ITERATIONS_LISTED = 8, 100
_LAYERS_BACK = 2  # a wait for a layer before these is rare, unless the latency is long
_MOST_LAYERS_SOLVED, _MOST_TURNS_SOLVED = 50, 1_000  # beyond these CP-SAT only uses up the time
# On this model a unit of CP-SAT's work takes five to ten seconds, so it gets a small share.
_SOLVING_SHARE, _EFFORT_OF_A_CALL = 0.12, 0.005


class Fastest(NamedTuple):
    order: Array
    is_proved: bool


def fastest_order(
    matrix: Array, start: Array, iterations: int, latency: int, effort: float, run: Run
) -> Fastest:
    """It is never slower than `start`, however little time there is."""

    def clocks(order: Array) -> int:
        return clocks_of(matrix, order, iterations, latency)

    best, is_proved = fast_order(matrix, start, iterations, latency, _ANNEALING_SHARE * effort, run)
    is_too_large = len(start) > _MOST_LAYERS_SOLVED or len(start) * iterations > _MOST_TURNS_SOLVED
    if is_proved or is_too_large or run.budget.expired:
        return Fastest(best, is_proved)
    model, left = Orders(matrix, iterations, latency, clocks(best)), _SOLVING_SHARE * effort
    with suppress(OutOfTime):
        while left > 0:
            model.beat(clocks(best))
            outcome = solve_problem(model.problem, "cpsat", run.budget, Settings(work=left))
            if outcome.status is not Status.FEASIBLE:
                return Fastest(best, is_proved=outcome.status is Status.INFEASIBLE)
            order = np.take(outcome.values, model.has_row).argmax(axis=1)
            model.exclude(order)
            best = min(best, order, key=clocks)
            left = min(left - _EFFORT_OF_A_CALL, 0.9 * left)
    return Fastest(best, is_proved=False)


def fast_order(
    matrix: Array, start: Array, iterations: int, latency: int, effort: float, run: Run
) -> Fastest:
    """Without CP-SAT."""

    def clocks(order: Array) -> int:
        return clocks_of(matrix, order, iterations, latency)

    if len(start) <= _MOST_LAYERS_LISTED and iterations <= _MOST_ITERATIONS_LISTED:
        return Fastest(min(map(np.array, permutations(start)), key=clocks), is_proved=True)
    best, rng = start, np.random.default_rng(run.seed)
    step_effort = matrix.sum() * (iterations + _ITERATIONS_OF_A_SCHEDULE) * _EFFORT_PER_BLOCK
    steps = int(min(_STEPS_PER_PAIR * len(start) ** 2, _LONGEST_START / step_effort)) + 1
    for _ in range(int(np.clip(effort / (steps * step_effort), 1, _MOST_STARTS))):
        if not run.budget.expired:
            best = annealed(matrix, best, iterations, latency, steps, random_state(rng))
    return Fastest(best, is_proved=False)


class Orders:
    """`has_row[p, j]` is the variable which says that row j is decoded at place p.

    A *turn* is one layer in one iteration. Each has the clock of its last read and its first write.
    """

    def __init__(self, matrix: Array, iterations: int, latency: int, most: int) -> None:
        self.problem, layers = Problem(), len(matrix)
        problem, self._most = self.problem, most
        self.has_row = np.array([[problem.boolean() for _ in matrix] for _ in matrix])
        for line in (*self.has_row.tolist(), *self.has_row.T.tolist()):
            problem.exactly("each row has one place", dict.fromkeys(line, 1), 1)
        degrees = [self._value_at(place, matrix.sum(axis=1)) for place in range(layers)]
        backs = range(1, _LAYERS_BACK + 1)
        waits = {(p, back): self._wait(matrix, p, back) for p in range(layers) for back in backs}
        turns = range(layers * iterations)
        last_read = [problem.integer(0, most) for _ in turns]
        first_write = [problem.integer(0, most) for _ in turns]
        self._at_least("the first reads", {last_read[0]: 1, degrees[0]: -1}, -1)
        for turn in turns:
            place, read, write = turn % layers, last_read[turn], first_write[turn]
            self._at_least("the latency", {write: 1, read: -1}, latency)
            if turn > 0:
                reading = {read: 1, last_read[turn - 1]: -1, degrees[place]: -1}
                self._at_least("one read in a clock", reading, 0)
                writing = {write: 1, first_write[turn - 1]: -1, degrees[place - 1]: -1}
                self._at_least("one write in a clock", writing, 0)
            for back in backs:
                if turn >= back:
                    waiting = {read: 1, first_write[turn - back]: -1, waits[place, back]: -1}
                    self._at_least("no stale read", waiting, 0)
        self._clocks = {first_write[-1]: 1, degrees[-1]: 1}

    def beat(self, clocks: int) -> None:
        self.problem.at_most("fewer clocks", self._clocks, clocks - 1)

    def exclude(self, order: Array) -> None:
        chosen = self.has_row[np.arange(len(order)), order]
        self.problem.clause("another order", (-chosen).tolist())

    def _at_least(self, rule: str, terms: dict[int, int], least: int) -> None:
        self.problem.between(rule, terms, least, None)

    def _value_at(self, place: int, values: Array) -> int:
        """A variable with the value of whichever row stands there."""
        variable = self.problem.integer(int(values.min()), int(values.max()))
        terms = dict(zip(self.has_row[place].tolist(), values.tolist(), strict=True))
        self.problem.exactly("a row's value", terms | {variable: -1}, 0)
        return variable

    def _wait(self, matrix: Array, place: int, back: int) -> int:
        """The least time from the first write of the layer `back` places earlier to the last read.

        If they share s columns, the last of those can be read s clocks after that write at the
        earliest. If they share none, there is no such wait, which a very negative one stands for.
        """
        shared = matrix @ matrix.T
        waits = np.where(shared > 0, shared, -self._most)
        earlier, wait = (place - back) % len(matrix), self.problem.integer(-self._most, self._most)
        slack = int(waits.max()) + self._most  # which lifts the rule if another row stands earlier
        for row, own in enumerate(waits):
            terms = dict(zip(self.has_row[place].tolist(), (-own).tolist(), strict=True))
            is_earlier = int(self.has_row[earlier, row])
            terms[is_earlier] = terms.get(is_earlier, 0) - slack
            self._at_least("the columns that two layers share", terms | {wait: 1}, -slack)
        return wait

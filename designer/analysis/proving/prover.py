"""Raise a proved lower bound on the distance, by one complete search after another.

Each search is cut into numbered parts. Those are the jobs for threads or a cluster, the measure of
progress, and all that a later run needs to know.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from math import ceil
from time import monotonic
from typing import Any

from ...codes.code import Code
from ...models.errors import CheckFailed
from ...running.cluster import Workers
from ...running.run import Run
from ...solvers.budget import Budget
from ..codewords import Codewords
from .choice import Choice
from .floors import all_weights_are_even
from .growing import Forecast, Growing
from .searches import CompleteSearch, PartDone

# A short search has parts of about this effort. A long one has fewer, as each part repeats the top
# of the search: 250 for an effort of 100, and ten times as many for each hundredfold.
_EFFORT_OF_A_PART, _PARTS_AT_AN_EFFORT_OF_1, _MOST_PARTS = 0.05, 25, 50_000
_LEAST_EFFORT_TO_SHARE = 4e-3  # below this, starting threads takes longer than the search
# A part that takes this many times its forecast is stopped, and the forecast is raised.
_PATIENCE, _LEAST_PATIENCE, _RAISE = 10, 5e-3, 4
_EFFORT_FOR_A_FORECAST = 0.3
_PARTS_PER_WORKER = 16  # in one batch, at whose end some workers wait


@dataclass
class _Stage:
    """One complete search. `spent` and `seconds` are those of the `timed` parts of this run."""

    search: CompleteSearch
    parts: int
    effort: float
    done: set[int] = field(default_factory=set)
    has_every_word: bool = True
    has_met_a_word: bool = False
    spent: float = 0.0
    seconds: float = 0.0
    timed: int = 0


def _run_part(
    search: CompleteSearch, parts: int, most_effort: float, part: int, budget: Budget
) -> PartDone:
    return search.search(part, parts, most_effort, budget)


class Prover:
    """No codeword is lighter than `lower`. The words that it meets go into `words`.

    With a `goal` it takes the shortest way there. Past that, it goes on to the distance itself, and
    then to the number of lightest words. `method` names the search that last raised the bound.
    """

    def __init__(self, code: Code, words: Codewords, run: Run) -> None:
        self.code, self.lower, self.goal = code, 0, 0
        self.has_every_lightest, self.method = False, ""
        self.choice, self._forecast = Choice(code, run.budget), Forecast()
        self._words, self._run = words, run
        self._stage: _Stage | None = None
        self._has_counted = False

    @property
    def is_finished(self) -> bool:
        """At a distance of 0 there is no count, since a sum of the words met is just as light."""
        lightest = self._words.lightest
        if lightest is None:
            return self.lower > self.code.sent
        is_exact = lightest.weight == self.lower
        return lightest.weight == 0 or (is_exact and self._has_counted)

    @property
    def has_decided_the_goal(self) -> bool:
        lightest = self._words.lightest
        is_refuted = lightest is not None and lightest.weight < self.goal
        return is_refuted or self.lower >= self.goal or self.is_finished

    def advance(
        self, effort: float, workers: Workers | None = None,
        on_part: Callable[[], None] = lambda: None,
    ) -> float:  # fmt: skip
        """Work for about `effort` on each worker, or until an open goal is decided; the effort."""
        workers, spent = workers or Workers(self._run.threads), 0.0
        had_a_goal = not self.has_decided_the_goal
        while spent < effort and not self.is_finished and not self._run.budget.expired:
            stage = self._stage = self._stage or self._next_stage(workers.count)
            if len(stage.done) < stage.parts:  # a resumed one may lack only its conclusion
                spent += self._run_batch(stage, effort - spent, workers, on_part)
            if len(stage.done) == stage.parts:
                self._conclude(stage)
            if had_a_goal and self.has_decided_the_goal:
                break
        return spent

    @cached_property
    def _is_even(self) -> bool:
        return all_weights_are_even(self.code)

    def _weights_to_the_goal(self) -> range:
        """In steps of two, as the searches on the way then cost little beside the last."""
        last = self.goal - 1
        if self._is_even and last % 2 == 1:
            last -= 1
        return range(last, self.lower - 1, -2)[::-1]

    def _next_stage(self, workers: int) -> _Stage:
        lightest = self._words.lightest
        weight, limit = self.lower, self.code.sent if lightest is None else lightest.weight
        if not self.has_decided_the_goal and (weights := self._weights_to_the_goal()):
            weight, limit = weights[0], weights[-1]
        search = self.choice.cheapest(weight, limit, self._forecast)
        effort = search.effort
        parts = ceil(min(effort / _EFFORT_OF_A_PART, _PARTS_AT_AN_EFFORT_OF_1 * effort**0.5))
        if effort > _LEAST_EFFORT_TO_SHARE:
            parts = workers * ceil(min(parts, _MOST_PARTS) / workers)
        return _Stage(search, max(parts, 1), effort)

    def _run_batch(
        self, stage: _Stage, effort: float, workers: Workers, on_part: Callable[[], None]
    ) -> float:
        """Which parts run is settled beforehand, so that timing changes no result."""
        each, budget = stage.effort / stage.parts, self._run.budget
        size = workers.count * ceil(min(effort / (each + 1e-9), _PARTS_PER_WORKER))
        batch = list(islice((part for part in range(stage.parts) if part not in stage.done), size))
        job = partial(_run_part, stage.search, stage.parts, _PATIENCE * each + _LEAST_PATIENCE)
        efforts, last, was_too_slow = [], monotonic(), False
        for part, found in workers.run(job, batch, budget):
            for bits in found.words:
                self._words.add(bits)
            efforts.append(found.effort)
            stage.has_met_a_word |= bool(found.words)
            stage.has_every_word &= found.has_every_word
            if found.is_finished:
                stage.done.add(part)
                stage.spent, stage.timed = stage.spent + found.effort, stage.timed + 1
                stage.seconds, last = stage.seconds + monotonic() - last, monotonic()
                on_part()
            else:
                was_too_slow = True
        if self._words.lightest is not None and self._words.lightest.weight < self.lower:
            raise CheckFailed("a codeword is lighter than the proved bound on the distance")
        self._revise_the_effort(stage, was_too_slow)
        return sum(sorted(efforts)) / min(workers.count, len(batch))

    def _revise_the_effort(self, stage: _Stage, was_too_slow: bool) -> None:
        if was_too_slow:
            stage.effort = _RAISE * max(stage.effort, _LEAST_PATIENCE)
            # With little to lose, choose the search and its parts anew.
            if len(stage.done) <= stage.parts / 2 and stage.spent < 1:
                self._stage = None
        elif stage.timed:
            stage.effort = round(stage.spent, 9) * stage.parts / stage.timed
        if isinstance(stage.search, Growing):
            self._forecast.efforts[stage.search.heaviest] = stage.effort + 1e-9

    def _conclude(self, stage: _Stage) -> None:
        lightest, heaviest = self._words.lightest, stage.search.heaviest
        self._stage, before = None, self.lower
        if lightest is not None and lightest.weight <= heaviest:
            if not stage.has_met_a_word:
                raise CheckFailed(f"the search by {stage.search.name} missed a known codeword")
            self.lower, self._has_counted = lightest.weight, True
            self.has_every_lightest = stage.has_every_word and lightest.weight > 0
        else:
            self.lower = max(self.lower, heaviest + 1)
            if self._is_even and self.lower % 2 == 1:
                self.lower += 1
        if self.lower > before:
            self.method = stage.search.name

    @property
    def is_worth_a_forecast(self) -> bool:
        """Whether enough of the search that is under way is done to tell its pace."""
        return self._stage is not None and self._stage.spent > _EFFORT_FOR_A_FORECAST

    def progress(self) -> str:
        stage = self._stage
        assert stage is not None
        return (
            f"no codeword is lighter than {self.lower}, and the search by {stage.search.name} up "
            f"to weight {stage.search.heaviest} has done {len(stage.done)} of {stage.parts} parts"
        )

    def effort_left(self) -> float:
        """An estimate for the goal, over all workers, from the parts so far."""
        stage = self._stage
        assert stage is not None
        whole = stage.spent / stage.timed * stage.parts
        effort, forecast = whole * (1 - len(stage.done) / stage.parts), self._forecast
        if isinstance(stage.search, Growing):
            forecast = Forecast(forecast.efforts | {stage.search.heaviest: whole})
        later = [weight for weight in self._weights_to_the_goal() if weight > stage.search.heaviest]
        while later:
            search = self.choice.cheapest(later[0], later[-1], forecast)
            effort += search.effort
            later = [weight for weight in later if weight > search.heaviest]
        return effort

    def seconds_left(self) -> float:
        assert self._stage is not None
        return self.effort_left() * self._stage.seconds / self._stage.spent

    def to_json(self) -> dict[str, Any]:
        """A search that has met a word is left out, since its parts did not all come up empty."""
        saved: dict[str, Any] = {"lower": self.lower, "method": self.method}
        saved["forecast"] = list(self._forecast.efforts.items())
        if (stage := self._stage) and not stage.has_met_a_word:
            saved["stage"] = {
                "search": stage.search.name, "heaviest": stage.search.heaviest,
                "parts": stage.parts, "done": sorted(stage.done),
            }  # fmt: skip
        return saved

    def restore(self, saved: dict[str, Any]) -> None:
        """From `to_json`, of the same code and the same source."""
        if saved["lower"] > self.lower:
            self.lower, self.method = saved["lower"], saved["method"]
        self._forecast.efforts = dict(saved["forecast"])
        if (stage := saved.get("stage")) and self.lower <= stage["heaviest"] < self.goal:
            searches = self.choice.every_search(
                stage["heaviest"], stage["heaviest"], self._forecast
            )
            search = next(own for own in searches if own.name == stage["search"])
            self._stage = _Stage(search, stage["parts"], search.effort, set(stage["done"]))

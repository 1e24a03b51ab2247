"""Decide whether any member of a design has a codeword below a weight."""

from collections.abc import Callable
from functools import partial
from math import inf

from ..codes.code import Code
from ..codes.family import Family
from ..findings.avoiding import DistanceProof
from ..findings.durations import in_words
from ..running.cluster import Workers
from ..running.run import Run
from ..solvers.problem import Status
from .distance import DistanceSearch
from .member_distance import MemberDistance
from .proving.notebook import Notebook
from .proving.prover import Prover


class DesignProof:
    """It can be cut off at any point. `members` has a search for each, the shortest first.

    With a `notebook`, it goes on from where an earlier run stopped.
    """

    def __init__(
        self, code: Code, distance: int, run: Run, notebook: Notebook | None = None
    ) -> None:
        self._family, self._distance = Family.of(code), distance
        self._run, self._notebook = run, notebook
        self.members = [MemberDistance(member, run) for member in self._family.members]
        self.spent, self.seconds_left, self._method = 0.0, inf, ""

    def decide(
        self, effort: float = inf, workers: Workers | None = None, *, gives_up: bool = False
    ) -> None:
        """If it `gives_up`, it stops once it is plain that the effort or the time won't do."""
        for index, member in enumerate(self.members):
            if index:
                member.inherit(self.members[index - 1])
            label = f"n = {self._family.lengths[index]}: " if len(self.members) > 1 else ""
            member.decide(self._distance, partial(self._settle, effort, workers, gives_up, label))
            if self.finding().status is Status.INFEASIBLE:
                break
        if self._notebook is not None and self.finding().status is not Status.UNKNOWN:
            self._notebook.discard()

    def finding(self, cause: str = "") -> DistanceProof:
        found = [member.finding() for member in self.members]
        return DistanceProof(
            self._distance,
            lower=min((own.lower for own in found if own.lower is not None), default=None),
            upper=min((own.upper for own in found if own.upper is not None), default=None),
            method=self._method,
            was_resumed=self._notebook is not None and self._notebook.was_resumed,
            cause=cause,
        )

    def _settle(
        self, effort: float, workers: Workers | None, gives_up: bool, label: str,
        search: DistanceSearch, weight: int,
    ) -> None:  # fmt: skip
        prover, notebook = search.prover, self._notebook
        prover.goal = weight
        if notebook is not None:
            notebook.restore(prover)
        on_part: Callable[[], None] = partial(self._note, prover, label)
        try:
            self.spent += search.decide(effort - self.spent, workers, on_part, gives_up=gives_up)
        finally:
            self._method = prover.method or self._method
            if notebook is not None:
                notebook.note(prover, now=not prover.has_decided_the_goal)

    def _note(self, prover: Prover, label: str) -> None:
        if self._notebook is not None:
            self._notebook.note(prover)
        if prover.is_worth_a_forecast:
            self.seconds_left = prover.seconds_left()
            self._run.progress(
                f"{label}{prover.progress()}; {in_words(self.seconds_left)} left to prove "
                f"distance {self._distance}"
            )

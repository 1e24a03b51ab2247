"""Find the shortest lift of some protographs that has nothing forbidden, and check it.

One plain search climbs to a first lift. Then every method of every protograph competes for a
shorter one. The best is checked by searches that played no part in choosing it, and its distance is
proved if that can be afforded.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import inf
from time import monotonic

import numpy as np

from ...analysis.design_proof import DesignProof
from ...codes.code import Code
from ...findings.avoiding import Avoided, Strength
from ...findings.base import Finding
from ...findings.distance import FarBelowBound, MinimumDistance
from ...running.run import Run
from ...solvers.budget import Budget, OutOfTime
from ...solvers.problem import Status
from ..methods.method import WORK_PER_EFFORT
from ..methods.portfolio import MethodFactory, descend
from ..quality.contest import distance_findings
from ..quality.cycle_harm import HarmfulCycles, harmful_cycles
from ..symmetry.automorphisms import symmetric_spaces
from ..symmetry.space import plain_space
from .critic import Habits
from .methods import Entrant, Find, Repairing, Vetted

# Shares of the effort or the time. The first check comes at the half, and shows what the last one
# will need. If a proof is out of reach, a search for a lighter word gets between two shares.
_FIRST_CHECK_AT, _SHARE_OF_A_PROOF, _LEAST_SHARE, _MOST_SHARE_OF_SEEKING = 0.5, 0.45, 0.02, 0.15
# After this share every method joins in, though there is no lift yet; sooner if z can't be raised.
_CLIMBING_SHARE, _SHARE_AT_ONE_SIZE = 0.4, 0.1
_MARGIN_FOR_THE_LAST_CHECK = 2.5  # as a shorter code takes longer to prove
# The walks that the annealer weighs. Those of the two lengths from the girth on are what matter.
_WALKS_PER_EDGE, _MOST_WALKS = 150, 40_000
_MOST_SPACES = 24
# At a lower girth, the repairing methods meet it at any size that they could otherwise use.
_LEAST_GIRTH_FOR_ITS_OWN_METHODS = 8


@dataclass(frozen=True)
class Checked:
    """`distances` are the findings on its distance that every lift has."""

    find: Find
    code: Code
    avoided: Avoided
    distances: tuple[Finding, ...]


class Competition:
    """`best` always holds the shortest lift that has been checked."""

    def __init__(self, entrants: Sequence[Entrant], method: str, effort: float, run: Run) -> None:
        self._entrants, self._method, self._effort, self._run = entrants, method, effort, run
        self._rng = np.random.default_rng(run.seed)
        self._finds: list[Find] = []  # each is shorter than the one before
        self.best: Checked | None = None
        self._confirming = 0.0  # the effort that a check has needed to find a word that was missed
        self._spent, self._began, self._seconds = 0.0, monotonic(), run.budget.remaining

    def offer(self, find: Find | None) -> None:
        if find is not None and (not self._finds or find.size < self._finds[-1].size):
            self._finds.append(find)
            protograph, shifts = find.entrant.subject.protograph, find.shifts
            self._run.progress(
                f"n = {find.size}: {protograph.J}×{protograph.L}, n2 = {protograph.n2}, "
                f"z = {shifts.z}, by {shifts.origin}"
            )

    def hold(self) -> None:
        """A find that fails its check is dropped, and the search goes on from the one before."""
        rounds, reserve = self._rounds(), 1 - _FIRST_CHECK_AT
        has_been_timed = False
        while True:
            is_over = self._search(rounds, until=1 - reserve)
            if not self._finds:
                return
            find, before = self._finds[-1], self._progress()
            is_last = has_been_timed or is_over
            allowed = 1 - before if is_last else min(_SHARE_OF_A_PROOF, 1 - before)
            if not self._check(find, allowed):
                self._finds.pop()
                rounds = self._rounds()
            elif is_last:
                return
            else:
                has_been_timed = True
                reserve = _MARGIN_FOR_THE_LAST_CHECK * (self._progress() - before) + _LEAST_SHARE
                if self.best is not None and not self.best.avoided.is_proved:
                    reserve = min(reserve, _MOST_SHARE_OF_SEEKING + 2 * _LEAST_SHARE)

    def check_briefly(self, run: Run) -> None:
        """After an early stop, so that the shortest find is not lost. `run` has a little time."""
        is_unchecked = self.best is None or self.best.avoided.is_unsearched
        if is_unchecked or self._run.budget.interrupted:
            self._run, self._effort, self._seconds = run, inf, run.budget.remaining
            self.best = None if is_unchecked else self.best
            while self._finds and not self._check(self._finds[-1], 0.5, is_final=True):
                self._finds.pop()

    def _progress(self) -> float:
        """The share of the effort or the time that is gone."""
        if self._run.budget.expired:
            return 1.0
        return max(self._spent / self._effort, (monotonic() - self._began) / self._seconds)

    def _search(self, rounds: Iterator[None], until: float) -> bool:
        """Whether nothing is left to try. It goes on past `until` while it has found nothing."""
        while self._progress() < (until if self._finds else 1.0):
            if next(rounds, StopIteration) is StopIteration:
                return True
        return False

    def _rounds(self) -> Iterator[None]:
        if not self._finds:
            is_fixed = all(len(own.lifter.sizes()) <= 1 for own in self._entrants)
            share = _SHARE_AT_ONE_SIZE if is_fixed else _CLIMBING_SHARE
            # The plain search of a few protographs, as the first might have no lift at all.
            for _ in self._descend(self._factories(self._entrants[:2], is_climbing=True)):
                yield
                if self._finds or self._progress() > share:
                    break
        yield from self._descend(self._factories(self._entrants, is_climbing=False))

    def _descend(self, factories: list[MethodFactory[Find]]) -> Iterator[None]:
        lengths = [
            (sizes.start * own.subject.protograph.L, sizes[-1] * own.subject.protograph.L + 1)
            for own in self._entrants
            if (sizes := own.lifter.sizes())
        ]
        if not lengths:
            return
        stop = self._finds[-1].size if self._finds else max(stop for _, stop in lengths)
        sizes, run = range(min(start for start, _ in lengths), stop), self._run
        seed, before = int(self._rng.integers(2**62)), 0.0
        for work, find in descend(factories, sizes, seed, run.threads, run.budget):
            self._spent, before = self._spent + (work - before) / WORK_PER_EFFORT, work
            self.offer(find)
            yield

    def _factories(
        self, entrants: Sequence[Entrant], is_climbing: bool
    ) -> list[MethodFactory[Find]]:
        """Without a first lift to aim below, every method climbs."""
        factories: list[MethodFactory[Find]] = []
        run, method, habits = self._run, self._method, Habits(confirming=self._confirming)
        for entrant in entrants:
            protograph, lifter = entrant.subject.protograph, entrant.lifter
            if lifter.girth >= _LEAST_GIRTH_FOR_ITS_OWN_METHODS or lifter.forms is None:
                own, _ = lifter.methods(method, self._effort / len(entrants))
                factories += [partial(Vetted, entrant, factory, run, habits) for factory in own]
            if lifter.forms is None:
                continue
            spaces = [] if method == "multiplier" else [plain_space(protograph)]
            if method != "anneal" and lifter.kept is None and not (is_climbing and spaces):
                symmetric = symmetric_spaces(protograph, self._rng, run.budget)
                viable = [space for space in symmetric if lifter.can_use(space)]
                spaces += viable[: max(2, _MOST_SPACES // len(entrants))]
            edges = int(protograph.matrix.sum())
            harmful = harmful_cycles(
                protograph, min(_WALKS_PER_EDGE * edges, _MOST_WALKS), run.budget
            )
            # Few short cycles mostly mean few light words. But the shortest lifts with double edges
            # had ten times the harm of annealed ones, so some methods pay no heed to it.
            guides = [harmful] if is_climbing else [harmful, HarmfulCycles.none(edges)]
            for space, cycles in product(spaces, guides):
                factories.append(
                    partial(Repairing, entrant, space, cycles, run, habits, not self._finds)
                )
        return factories

    def _check(self, find: Find, share: float, *, is_final: bool = False) -> bool:
        """False if it has a word that the search missed. `share` is of the whole effort or time."""
        if self.best is not None and self.best.find is find:
            return True
        (_, forbidden, design), lifter = find.entrant
        code = lifter.checked(find.shifts).code
        code = code if design is None else design.around(code)
        run = replace(self._run, seed=int(self._rng.integers(2**62)))
        proof, strength = self._attempt_a_proof(code, forbidden.distance or 0, share, run)
        if proof.finding().status is Status.INFEASIBLE:
            self._confirming = max(self._confirming, strength.effort * run.threads)
            return False
        findings = distance_findings(code, [], run, proof.members[-1].finding())
        lower = proof.finding().lower
        if isinstance(reported := findings[0], MinimumDistance):
            if reported.upper is not None and reported.upper < (forbidden.distance or 0):
                return False
            lower = reported.lower if len(proof.members) == 1 else lower
        if forbidden.distance is not None:  # the user has said what distance will do
            findings = [own for own in findings if not isinstance(own, FarBelowBound)]
        avoided = Avoided(forbidden, lower, strength)
        # Unless the run is being cut short, a proved code gives way only to another.
        if is_final or self.best is None or avoided.is_proved or not self.best.avoided.is_proved:
            self.best = Checked(find, code, avoided, tuple(findings))
        return True

    def _attempt_a_proof(
        self, code: Code, distance: int, share: float, run: Run
    ) -> tuple[DesignProof, Strength]:
        """If that is out of reach, it searches for a lighter word."""
        share, strength = max(share, 2 * _LEAST_SHARE), Strength()
        for_the_proof = Budget((share - _LEAST_SHARE) * self._seconds, run.budget)
        proof = DesignProof(code, distance, replace(run, budget=for_the_proof))
        with suppress(OutOfTime):
            proof.decide((share - _LEAST_SHARE) * self._effort, gives_up=True)
        if proof.finding().status is Status.UNKNOWN:
            whole = min(self._effort, self._seconds)
            least, most = _LEAST_SHARE * whole, min(_MOST_SHARE_OF_SEEKING, share) * whole
            strength = proof.members[0].look_below(distance, least, most, run)
        self._spent += proof.spent + strength.effort
        return proof, strength

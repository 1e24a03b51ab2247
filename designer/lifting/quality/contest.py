"""What follows once a girth is met: choosing a good lift of that size, and saying how good."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.member_distance import Blocks, MemberDistance
from ...analysis.permanent_bounds import code_distance_bound, protograph_distance_bound
from ...codes.code import Code
from ...codes.family import Member
from ...findings.base import Finding, NotComputed
from ...findings.distance import BoundOfProtograph, FarBelowBound, MinimumDistance
from ...models.arrays import Array
from ...models.protograph import MAX_CELLS
from ...running.run import Run, silent
from ...solvers.budget import OutOfTime, supervise
from ...solvers.race import run_all
from ..lifter import Lift, Lifter
from ..members import GivenDesign
from .cycle_harm import STRENGTHS, harmful_cycles, harmful_cycles_of_parts
from .harm_annealer import HarmAnnealer
from .polish import Polisher, RatedLift

if TYPE_CHECKING:
    from ...simulation.knockout import Knockout

# Annealing can avoid about this many walks for each edge and value of a shift; more say little.
_WALKS_PER_CHOICE = 25
_WALKS_PER_EFFORT, _FEWEST_WALKS, _MOST_WALKS = 40_000, 3_000, 1_000_000
# Lifts in a row that gain nothing before it stops, for each second of effort.
_PATIENCE_PER_EFFORT = 25
# Lifts differ mostly in their floors, which fewer frames than this would not reach.
_FEWEST_FRAMES, _SHORTEST_COUNTED = 200_000, 100
_COUNTING_SHARE, _EFFORT_PER_ONE, _ERRORS_PER_FINALIST = 0.55, 8e-9, 100
_EFFORT_PER_SEARCH, _MOST_TURNS = 2.0, 12
_WEIGHT_GIVEN_UP = 1
_FIRST_GUESS_DB = 2.5
_REPORT_EFFORT = 0.3
_FAR_BELOW = 0.5


def polish(
    lifter: Lifter, method: str, effort: float, run: Run, design: GivenDesign | None = None
) -> tuple[Lift, list[Array]]:
    """The best lift found with the size and girth of the lifter's, and light words of it.

    With a `design`, only lifts that suit it compete, and the words are its longest member's.
    """
    assert lifter.best is not None
    if method == "greedy" or lifter.forms is None or run.budget.expired:
        return lifter.best, []
    contest = _Contest(lifter, method, min(effort, run.budget.remaining), run, design)
    supervise(contest.hold, run.budget)
    if (best := contest.winner()) is None:
        return lifter.best, []
    lift = lifter.checked(best.shifts)
    words = [np.array(orbit.bits) for orbit in best.search.words]
    if design is not None and not design.is_plain:
        words = design.words_of_the_longest(words, lift.code)
    return lift, words


class _Contest:
    """Separate searches. Where counting errors is affordable, that picks among their lifts."""

    def __init__(
        self, lifter: Lifter, method: str, effort: float, run: Run, design: GivenDesign | None
    ) -> None:
        assert lifter.best is not None and lifter.forms is not None
        self._lifter, self._method, self._effort, self._run = lifter, method, effort, run
        self._first, self._short, self._design = lifter.best, lifter.forms, design
        self._parts = [] if design is None or design.is_plain else design.parts()
        self._polishers: list[Polisher] = []
        self._finalists: list[RatedLift] = []
        self._knockout: Knockout | None = None

    def hold(self) -> None:
        code, run, effort = self._first.code, self._run, self._effort
        frames = _COUNTING_SHARE * effort * run.threads / (code.ones * _EFFORT_PER_ONE + 1e-6)
        counts = frames >= _FEWEST_FRAMES and code.n >= _SHORTEST_COUNTED and code.J < code.L
        searching = effort * (1 - _COUNTING_SHARE) if counts else effort
        turns = int(np.clip(searching / _EFFORT_PER_SEARCH, 1, _MOST_TURNS)) if counts else 1
        searcher = run.share(1 - _COUNTING_SHARE) if counts else run
        with suppress(OutOfTime):
            for turn in range(turns):
                self._search(turn, searching / turns, searcher.share(1 / (turns - turn)))
        self._finalists = self._heaviest()
        if counts and len(self._finalists) > 1:
            self._count(_ERRORS_PER_FINALIST * len(self._finalists) / frames)

    def winner(self) -> RatedLift | None:
        if self._knockout is not None:
            return self._finalists[self._knockout.standing[0]]
        return next(iter(self._heaviest()), None)

    def _search(self, turn: int, effort: float, run: Run) -> None:
        lifter, first, z = self._lifter, self._first.shifts, self._first.code.z
        walks = min(_WALKS_PER_CHOICE * self._short.shape[1] * z, _WALKS_PER_EFFORT * effort)
        walks = int(np.clip(walks, _FEWEST_WALKS, _MOST_WALKS))
        model = STRENGTHS[turn % len(STRENGTHS)]
        if self._parts:
            cycles = harmful_cycles_of_parts(
                lifter.protograph, self._parts, walks, run.budget, model
            )
        else:
            cycles = harmful_cycles(lifter.protograph, walks, run.budget, model)
        fixed = None if lifter.kept is None else lifter.kept.by_edge(z)
        annealer = HarmAnnealer(self._short, cycles, z, fixed)
        # A word of a longer member is one of the shortest too, where it weighs no more.
        shortest = self._parts[0] if self._parts else None
        seeds = np.random.default_rng([run.seed, turn]).integers(2**62, size=run.threads).tolist()
        polishers = [
            Polisher(
                lifter.protograph, annealer, replace(run, seed=seed), effort / 60,
                self._suits_the_design, shortest,
            )
            for seed in seeds
        ]  # fmt: skip
        self._polishers += polishers

        def improve(polisher: Polisher) -> None:
            patience = 10 + _PATIENCE_PER_EFFORT * effort
            with suppress(OutOfTime):
                polisher.improve(effort / 10, patience / 10)
                # Where z is tight, the lift that met the girth may be the only way in.
                if polisher.leader is None:
                    polisher.consider(first)
                polisher.improve(effort - polisher.repair.spent, patience)

        with suppress(OutOfTime):
            if first.origin.method in ("multiplier", "exact"):
                polishers[0].consider(first)
                for shifts in lifter.others_like_the_best(effort / 4, run.budget):
                    polishers[0].consider(shifts)
        if self._method in ("auto", "anneal"):
            run_all([partial(improve, polisher) for polisher in polishers])

    def _suits_the_design(self, mother: Code) -> bool:
        return self._design is None or self._design.fault(mother) is None

    def _as_sent(self, finalist: RatedLift) -> Code:
        if self._design is None:
            return finalist.search.code
        return self._design.around(self._lifter.checked(finalist.shifts).code)

    def _heaviest(self) -> list[RatedLift]:
        """Each search's leader, by merit, unless its lightest word is well below the best's."""
        leaders = [p.leader for p in list(self._polishers) if p.leader is not None]
        leaders = list({leader.search.code: leader for leader in leaders}.values())
        heaviest = max((leader.weight for leader in leaders), default=0)
        leaders = [leader for leader in leaders if leader.weight >= heaviest - _WEIGHT_GIVEN_UP]
        return sorted(leaders, key=lambda leader: -leader.merit)

    def _count(self, fer: float) -> None:
        from ...simulation.crossing import CrossingSearch
        from ...simulation.knockout import Knockout
        from ...simulation.link import Link

        run, effort = (
            replace(self._run, progress=silent).for_choosing(),
            _COUNTING_SHARE * self._effort,
        )
        links = [Link.of(self._as_sent(finalist)) for finalist in self._finalists]
        pilot = CrossingSearch(links[0], fer, _FIRST_GUESS_DB, run)
        pilot.count(10, effort / 8)
        if (crossing := pilot.finding()) is not None:
            self._run.progress(
                f"decoding {len(links)} lifts at {crossing.ebn0:.2f} dB to choose one"
            )
            self._knockout = Knockout(links, round(crossing.ebn0, 2))
            self._knockout.play(min(effort * 7 / 8, run.budget.remaining), run)


def distance_findings(
    code: Code | Member, known_words: list[Array], run: Run, known: MinimumDistance | None = None
) -> list[Finding]:
    """The lightest codeword of a short search, beside the bound of the protograph.

    `known` is from an earlier search of the same code.
    """
    member = code if isinstance(code, Member) else Member.of(code)
    search, bounds = MemberDistance(member, run), list[BoundOfProtograph]()
    search.add(known_words)
    if known is not None:
        search.take_over(known)

    def work() -> None:
        blocks = Blocks.within(member)
        code, sends_once = blocks.code, member.copies.max() == 1
        if code.J * code.L <= MAX_CELLS // 10 and code.z > 1 and sends_once:
            bound = protograph_distance_bound(code.protograph, _REPORT_EFFORT / 3, run.budget)
            if bound.value is not None:
                # Above Singleton's bound it says nothing of a code of this size.
                if bound.value <= code.sent - (code.n - code.m) + 1:
                    bounds.append(BoundOfProtograph(bound.value, bound.exhaustive))
                if word := code_distance_bound(code, _REPORT_EFFORT / 3, run.budget)[1]:
                    search.add([blocks.in_member(word)])
        search.close_in(_REPORT_EFFORT)

    if not run.budget.expired:
        supervise(work, run.budget)
    distance = search.finding()
    if distance.upper is None and distance.lower in (0, 1):
        return [NotComputed(MinimumDistance, run.why_stopped())]
    findings: list[Finding] = [distance, *bounds]
    if bounds and (distance.upper or inf) < _FAR_BELOW * bounds[0].value:
        findings.append(FarBelowBound(distance.upper or 0, bounds[0].value))
    return findings

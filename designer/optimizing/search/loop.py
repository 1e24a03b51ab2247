"""Breed candidates, and count their errors until one is left.

1. Each generation builds new candidates, and tries them briefly where errors are cheap. At first
   they are drawn at random, and later most are variations on the best.
2. After each generation, the most promising get longer trials nearer the target.
3. The best few protographs are each lifted again several times, since lifts of one protograph
   differ by a fifth in their error rates.
4. Successive halving picks one, and the last few have their floors estimated.

No trial can count down to a low target. There, whatever comes near the lead has its floor estimated
at once, and the best of step 3 go back to the lifter with the sets on which their decoder fails.
"""

from collections.abc import Sequence
from itertools import cycle, islice, product
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from ...codes.family import Family
from ...models.arrays import Array
from ...running.halving import halving_rounds
from ..brief import Brief
from ..expectations import length_factor, minds_its_floor
from ..proposing.plans import Allowance, Design, Plan, Proposer
from .candidates import Candidate
from .jobs import HIGHEST_USEFUL_FER, Aim, Build, EstimateFloor, Mend, Outcome, Retest, Trial
from .pacing import Pacer
from .ranking import Ranking

# Shares of the search.
_RANDOM_UNTIL = 0.2
_RELIFTING_SHARE, _FLOOR_SHARE = 0.06, 0.02
# At a low target most errors are the floor's. These go to the floors of the new lifts, to mending
# the best of them, and to the floors in the last rounds.
_FIRST_FLOORS_SHARE, _MENDING_SHARE, _LAST_FLOORS_SHARE = 0.06, 0.12, 0.1
_HARMLESS_FLOOR = 0.1  # of the target; below it, the time for mending is better spent on counts
# A round of the finals leaves this much of its share unplanned, since effort is not quite time.
_SLACK_OF_A_ROUND = 0.12
# Members in a generation, and in the new lifts of a finalist. That makes about twenty generations
# in five minutes, whatever the number of lengths.
_MEMBERS_IN_A_GENERATION, _MEMBERS_RELIFTED = 12, 5
_BUILDS_PER_RETEST = 6  # which gives a fifth of a generation's effort to the longer trials
_PARENTS, _FINALISTS = 5, 4  # few, as most of the field is clearly behind after one trial
_FRESH_SHARE = 0.12  # of a later generation, so that the search can leave a poor shape
# The first proposer is the one whose model fits the decoder. The other's codes can lead at first
# and then gain little: left to take over the breeding, they ended 0.1 dB behind at n = 2,080.
_SHARE_OF_THE_SECOND = 0.15
_KEPT = 24  # in a saved search: the parents, and enough others to fit the steepness
# These errors tell a rate to about 15%, which is a hundredth or two of a decibel.
_FIRST_ERRORS, _DEEP_ERRORS = 50, 60
_RETEST = 4  # times as long as a first trial
# Likewise, the estimates of a parent's floor. A short one errs low, so it can rule a candidate out.
_FLOOR_EFFORTS = (1.5, 4.0)
_MOST_FIGURES_SHOWN = 9  # in a line of progress
_USUAL_ITERATIONS = 10  # of a frame in the waterfall, until one has been counted


class _Pace(NamedTuple):
    """`trial` is a first trial's effort for each case, if 500 s are spent in all.

    Before the finals, a candidate is counted `most_counts` times at most.
    """

    trial: float
    breeding_until: float
    most_counts: float


# That trial reaches a rate near 1e-2 in floating point. The finals get two fifths, as the last
# candidates differ by only a few hundredths of a decibel, which takes many errors to see.
_PACE_OF_A_FAMILY = _Pace(trial=0.35, breeding_until=0.6, most_counts=inf)
_PACE_FOR_A_FLOOR = _PACE_OF_A_FAMILY._replace(breeding_until=0.52)
# A table's score is the mean of many cases, so each needs fewer errors. With whole trials, half an
# hour would try only some 25 graphs, and the leader would take every retest.
_PACE_OF_A_TABLE = _Pace(trial=0.045, breeding_until=0.75, most_counts=5)


def _estimates(candidate: Candidate) -> int:
    return min(map(len, candidate.floors.values()), default=0)


class Search:
    """`leader` always holds the best candidate so far. A `start` gives way only to a better one."""

    def __init__(
        self, brief: Brief, pacer: Pacer, proposers: Sequence[Proposer], marks: Array | None,
        start: Family | None,
    ) -> None:  # fmt: skip
        self.leader: Candidate | None = None
        self.tried = 0
        self._brief, self._pacer, self._proposers, self._start = brief, pacer, proposers, start
        self._rng, self._ranking = pacer.new_generator("parents"), Ranking(brief, marks)
        self._candidates: list[Candidate] = []
        self._own: Candidate | None = None
        self._minds_floors = minds_its_floor(brief)
        pace = _PACE_FOR_A_FLOOR if self._minds_floors else _PACE_OF_A_FAMILY
        self._pace = pace = pace if brief.span is None else _PACE_OF_A_TABLE
        self._trial_effort = pace.trial * pacer.scale * length_factor(brief) * len(brief.cases)
        self._generation = max(_MEMBERS_IN_A_GENERATION // len(brief.sizes), 2 * pacer.workers)

    def hold(self) -> None:
        pacer, is_resumed = self._pacer, bool(self._candidates)
        if self._start is not None:
            design = Design(None, self._start, ((),) * len(self._brief.lengths))
            entered = self._entered(pacer.do([Retest(design, self._first_trial())]))
            self._own = entered[0] if entered else None
            self._rank(self._candidates)
            if self._own is not None:
                # That trial was blind. Forecasts compare fairly only from counts at like levels.
                self._retest([self._own], self._trial(_FIRST_ERRORS, self._trial_effort))
                self._rank(self._candidates)
        while self._proposers and pacer.goes_on(
            self._pace.breeding_until, has_leader=self.leader is not None
        ):
            self._breed(at_random=not is_resumed and pacer.progress() < _RANDOM_UNTIL)
            self._estimate_the_leaders()
            self._deepen()
            self._estimate_the_leaders()
        if self.leader is not None:
            self._finals()

    def contenders(self) -> list[Candidate]:
        """The leader, and then those to fall back on."""
        others = sorted(self._candidates, key=lambda candidate: candidate.cautious)
        return [] if self.leader is None else [self.leader, *others]

    def to_json(self) -> dict[str, Any]:
        planned = [own for own in self._candidates if own.design.plan is not None]
        return {"tried": self.tried, "kept": [own.to_json() for own in planned[:_KEPT]]}

    def restore(self, tried: int, candidates: list[Candidate]) -> None:
        self.tried, self._candidates = tried, candidates
        self._rank(self._candidates)

    def _breed(self, at_random: bool) -> None:
        has_parents = bool(self._distinct(1))
        if has_parents:
            plans = [self._new_plan(at_random) for _ in range(self._generation)]
        else:
            # The first generation is short, so that there soon is a code, and a level to aim at.
            turns = islice(cycle(self._proposers), 2 * self._pacer.workers)
            plans = [proposer.fresh() for proposer in turns]
        # Sparser graphs are easier to lift, but no help toward a distance.
        is_sparse = len(self._distinct(_PARENTS)) < _PARENTS and not self._brief.min_distance
        if not self._build(plans, lifting=0.0) and is_sparse:
            for proposer in self._proposers:
                proposer.ask_for_sparser()
        self._rank(self._candidates)

    def _new_plan(self, at_random: bool) -> Plan:
        """Each proposer breeds from its own best, so an early lead can't end the other's line."""
        rng, proposer = self._rng, self._proposers[0]
        if len(self._proposers) > 1 and rng.random() < _SHARE_OF_THE_SECOND:
            proposer = self._proposers[1]
        parents = self._distinct(_PARENTS, proposer)
        if at_random or not parents or rng.random() < _FRESH_SHARE:
            return proposer.fresh()
        # The power favours the better parents: the first of five gets a third.
        parent = parents[int(len(parents) * rng.random() ** 1.5)]
        return proposer.child(parent.design, self._ranking.behind_db(parent))

    def _proposer_of(self, candidate: Candidate) -> Proposer:
        return next(own for own in self._proposers if own.made(candidate.design))

    def _deepen(self) -> None:
        hopeful = sorted(self._candidates, key=lambda candidate: candidate.hopeful)
        hopeful = [own for own in hopeful if len(own.counts[0]) < self._pace.most_counts]
        count = max(self._generation // _BUILDS_PER_RETEST, self._pacer.workers // 2, 1)
        if hopeful:
            self._retest(hopeful[:count], self._trial(_DEEP_ERRORS, _RETEST * self._trial_effort))
            self._rank(self._candidates)

    def _estimate_the_leaders(self) -> None:
        """Until each parent has all its estimates, since one without looks better than it is."""
        while self._minds_floors:
            leaders = [own for own in (self._own, *self._distinct(_PARENTS)) if own]
            done = min(map(_estimates, leaders), default=len(_FLOOR_EFFORTS))
            if done >= len(_FLOOR_EFFORTS):
                return
            waiting = [own for own in leaders if _estimates(own) == done][: self._pacer.workers]
            self._estimate_floors(waiting, len(waiting) * _FLOOR_EFFORTS[done] * self._trial_effort)
            self._rank(self._candidates)
            if any(_estimates(own) == done for own in waiting):
                return  # out of time

    def _finals(self) -> None:
        brief, pacer = self._brief, self._pacer
        finalists, mended, for_floors = self._with_new_lifts(_RELIFTING_SHARE), [], 0.0
        if self._minds_floors and finalists:
            self._estimate_floors(finalists, _FIRST_FLOORS_SHARE * pacer.total)
            self._rank(finalists)
            if mended := self._mended(finalists[:_FINALISTS]):
                finalists = finalists[:_FINALISTS] + mended
                for_floors = _LAST_FLOORS_SHARE * pacer.total
        elif any(case.is_ideal for case in brief.cases):
            for_floors = _FLOOR_SHARE * pacer.total
        for rounds in halving_rounds(finalists, lambda candidate: candidate.cautious):
            if for_floors and (mended or len(finalists) <= 2 * _FINALISTS):
                now = for_floors / rounds if mended else for_floors
                self._estimate_floors(finalists, now)
                for_floors -= now
            if (left := (1 - pacer.progress()) * pacer.total) <= 0:
                return
            field = finalists + ([self._own] if self._own else [])
            for_counts = (1 - _SLACK_OF_A_ROUND) * max(left - for_floors, left / 10)
            trial = self._trial(_DEEP_ERRORS, for_counts / rounds / len(field))
            self._retest(field, Trial(trial.aims, inf, trial.effort))
            self._rank(finalists)

    def _with_new_lifts(self, share: float) -> list[Candidate]:
        brief, pacer, finalists = self._brief, self._pacer, self._distinct(_FINALISTS)
        if brief.span is not None:
            return self._distinct(2 * _FINALISTS)  # a table keeps only the winner's graph
        # Short trials flatter the second proposer's codes, so the first's must reach the long ones.
        favourites = self._distinct(_FINALISTS - 1, self._proposers[0]) if self._proposers else []
        finalists = list(dict.fromkeys(favourites + finalists))[:_FINALISTS]
        members = _MEMBERS_RELIFTED * min(1.0, pacer.scale) / length_factor(brief)
        plans = [self._proposer_of(own).relift(own.design) for own in finalists]
        plans *= ceil(members / len(brief.sizes))
        finalists += self._build(plans, lifting=share * pacer.total / max(1, len(plans)))
        return list({own.design.family: own for own in finalists}.values())

    def _mended(self, finalists: list[Candidate]) -> list[Candidate]:
        """What mending makes of those whose floor matters."""
        brief, pacer, jobs = self._brief, self._pacer, []
        count = max(_FINALISTS, pacer.workers)
        allowance = Allowance(pacer.scale, _MENDING_SHARE * pacer.total / count)
        for own in islice(cycle(finalists), count):
            latest = {place: floors[-1] for place, floors in own.floors.items()}
            worst = max(latest, key=lambda place: latest[place].fer, default=None)
            if worst is not None and latest[worst].fer > _HARMLESS_FLOOR * brief.target_fer:
                case, trial = brief.cases[worst], self._first_trial()
                jobs.append(Mend(own.design, case, latest[worst].ebn0, allowance, trial))
        return self._entered(pacer.do(jobs, pacer.run.share(0.6).budget))

    def _estimate_floors(self, candidates: list[Candidate], effort: float) -> None:
        assert self.leader is not None
        cases, levels = self._brief.cases, self.leader.ebn0s.round(2).tolist()
        places = [at for at, case in enumerate(cases) if case.is_ideal or self._minds_floors]
        wanted = list(product(candidates, places))
        each = effort / len(wanted)
        jobs = [EstimateFloor(own.design, cases[at], levels[at], each) for own, at in wanted]
        # Their effort is loosely counted, so the clock must leave most of the time for the counts.
        outcomes = self._pacer.do(jobs, self._pacer.run.share(0.4).budget)
        for (candidate, place), outcome in zip(wanted, outcomes, strict=True):
            if outcome and outcome.floor:
                candidate.floors.setdefault(place, []).append(outcome.floor)

    def _distinct(self, count: int, proposer: Proposer | None = None) -> list[Candidate]:
        """The best that this proposer made, or any, no two of which have the same degrees."""
        best: dict[bytes, Candidate] = {}
        makers = self._proposers if proposer is None else [proposer]
        for candidate in self._candidates:
            if any(maker.made(candidate.design) for maker in makers):
                matrix = candidate.design.family.mother.protograph.matrix
                degrees = np.concatenate([np.sort(matrix.sum(0)), np.sort(matrix.sum(1))])
                best.setdefault(degrees.tobytes(), candidate)
        return list(best.values())[:count]

    def _build(self, plans: list[Plan], lifting: float) -> list[Candidate]:
        brief, ebn0s = self._brief, None
        if self.leader is not None:
            ebn0s = [float(self.leader.ebn0s[brief.places_of(own)[-1]]) for own in brief.sizes]
        allowance, trial = Allowance(self._pacer.scale, lifting, ebn0s), self._first_trial()
        return self._entered(self._pacer.do([Build(plan, allowance, trial) for plan in plans]))

    def _entered(self, outcomes: list[Outcome | None]) -> list[Candidate]:
        new = [Candidate(o.design, list(o.counts)) for o in outcomes if o and o.design and o.counts]
        self._candidates += new
        self.tried += len(new)
        return new

    def _retest(self, candidates: list[Candidate], trial: Trial) -> None:
        """A long trial is split, so that every worker has a part."""
        parts = ceil(self._pacer.workers / len(candidates))
        owners = [candidate for candidate in candidates for _ in range(parts)]
        outcomes = self._pacer.do([Retest(own.design, trial.split(parts)) for own in owners])
        for owner, outcome in zip(owners, outcomes, strict=True):
            if outcome and outcome.counts:
                for counts, more in zip(owner.counts, outcome.counts, strict=True):
                    counts += more

    def _first_trial(self) -> Trial:
        trial = self._trial(_FIRST_ERRORS, self._trial_effort)
        has_leader = self.leader is not None
        return Trial(trial.aims, trial.errors, trial.effort, is_first=True, is_aimed=has_leader)

    def _trial(self, errors: float, effort: float) -> Trial:
        """At the Eb/N0 where the leader would just make these errors, or else at the target."""
        brief, aims = self._brief, []
        for place, forecaster in enumerate(self._ranking.forecasters):
            fer = errors * self._frame_effort(place) / (effort * brief.share_of(place))
            fer = float(np.clip(fer, brief.target_fer, HIGHEST_USEFUL_FER / 2))
            counts = self.leader.counts[place] if self.leader else []
            aims.append(Aim(forecaster.level(counts, fer), fer))
        return Trial(tuple(aims), errors, effort)

    def _frame_effort(self, place: int) -> float:
        if self.leader is not None and (counts := self.leader.counts[place][-1]).effort:
            return counts.effort / counts.frames
        return self._brief.cases[place].usual_effort(_USUAL_ITERATIONS)

    def _rank(self, candidates: list[Candidate]) -> None:
        self._ranking.update(self._candidates)
        candidates.sort(key=lambda candidate: candidate.cautious)
        if not candidates:
            return
        best, own = candidates[0], self._own
        if own is not None:
            # Each case must be better, and one case is less certain than the mean of them all.
            doubt = np.hypot(best.uncertainty, own.uncertainty) * len(best.ebn0s) ** 0.5
            if not (best.ebn0s + doubt <= own.ebn0s).all():
                best = own
        self.leader, family = best, best.design.family
        needs = "need " + ", ".join(f"{ebn0:.2f}" for ebn0 in best.ebn0s) + " dB"
        if len(best.ebn0s) > _MOST_FIGURES_SHOWN:
            needs = f"need a mean of {best.ebn0s.mean():.3f} dB"
        elif not (channel := self._brief.channel).has_ebn0:
            levels = map(channel.level_at, best.ebn0s, (case.rate for case in self._brief.cases))
            needs = "reach p = " + ", ".join(f"{p:.3g}" for p in levels)
        shape = f"{family.J}×{family.L}, z = {family.z}"
        self._pacer.report(f"{self.tried} codes tried; the best ({shape}) may {needs}")

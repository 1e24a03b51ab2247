"""The part of `analyze` that finds the distance of each member, and proves one that was asked."""

from contextlib import suppress
from math import inf

from ..codes.code import Code
from ..codes.family import Family
from ..findings.base import Finding, NotComputed
from ..findings.distance import MinimumDistance
from ..findings.durations import in_words
from ..findings.structure import RateMatching
from ..formats.sending import has_settings
from ..models.arrays import Array
from ..running.cluster import SchedulerLost, open_workers
from ..running.run import Run
from ..solvers.budget import OutOfTime
from .design_proof import DesignProof
from .member_distance import MemberDistance
from .proving.notebook import Notebook


class Distances:
    """Filled in place, so that a cut-off run keeps what it has."""

    def __init__(self, code: Code, goal: int | None, scheduler: str | None, run: Run) -> None:
        self._code, self._scheduler, self._run = code, scheduler, run
        self._proof = None if goal is None else DesignProof(code, goal, run, Notebook(code))
        self._found: list[Finding] = []
        self.has_a_goal = goal is not None
        self.loss: SchedulerLost | None = None

    def search(self, known_words: list[Array], effort: float) -> Finding:
        """`effort` is for each member. The words, and what it returns, are the longest's."""
        run, members = self._run, Family.of(self._code).members
        if self._proof is not None:
            self._proof.members[-1].add(known_words)
            self._decide(self._proof)
        for index, member in enumerate(members):
            if self._proof is not None:
                search = self._proof.members[index]
            else:
                search = MemberDistance(member, run.share(1 / (len(members) - index)))
                search.add(known_words if member is members[-1] else [])
            search.close_in(effort)
            self._found.append(search.finding())
        return self._found[-1]

    def findings(self) -> list[Finding]:
        """Those besides the longest member's distance."""
        code, findings = self._code, list[Finding]()
        if isinstance(code, Family) and has_settings(code):
            missing = [NotComputed(MinimumDistance, self._run.why_stopped())] * len(code.members)
            findings.append(RateMatching(code, (*self._found, *missing)[: len(code.members)]))
        if self._proof is not None:
            findings.append(self._proof.finding(self._cause(self._proof)))
        return findings

    def _decide(self, proof: DesignProof) -> None:
        try:
            with suppress(OutOfTime), open_workers(self._scheduler, self._run) as workers:
                proof.decide(workers=workers)
        except SchedulerLost as loss:
            self.loss = loss

    def _cause(self, proof: DesignProof) -> str:
        """Of a proof that is undecided."""
        if self.loss is None and not self._run.budget.expired:
            return "some bits are sent more often than others, and the proof counts each once"
        stop = "the cluster was lost" if self.loss else self._run.why_stopped()
        left = f", with {in_words(proof.seconds_left)} left" if proof.seconds_left < inf else ""
        return f"{stop}{left}; the same command goes on from here"

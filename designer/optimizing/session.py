"""One run of a search, from its first valid code to its best. It can be cut off at any point."""

import warnings
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..codes.decoder_spec import DecoderSpec
from ..codes.family import Family
from ..decoding.asked import AskedDecoder
from ..findings.base import Finding, Stop, Verdict
from ..findings.designs import BestDesign, NothingDesigned
from ..findings.result import Result
from ..formats.json_forms import read_family
from ..models.errors import CheckFailed
from ..running.cluster import SchedulerLost, open_workers
from ..running.run import Run
from ..simulation.arithmetic import settled_decoder
from ..simulation.link import Link
from ..solvers.budget import supervise
from .brief import Brief
from .checkpoint import Checkpoint
from .expectations import first_guesses_db
from .judging.checker import confirm_code, limits_broken
from .proposing.choice import proposers_for
from .proposing.first_code import first_family
from .proposing.plans import Design, Proposer
from .rivals import LEAST_RIVAL_EFFORT, MOST_RIVAL_EFFORT, Rival, at_its_best
from .search.candidates import Candidate
from .search.loop import Search
from .search.pacing import Pacer

_RIVAL_SHARE = 0.08  # of the search, for the rival's arithmetic and layer order
# Of the time for measuring, what goes first to choosing the decoder's open settings. That
# reaches an error rate of 2e-3 at the most effort, below which it would not look anyway.
_ARITHMETIC_SHARE, _MOST_ARITHMETIC_EFFORT = 0.12, 12.0
# A family is chosen under one step, and a finer one saturates sooner. One that won the short counts
# by the usual margin was no better at 1e-4, and had a floor near 1e-5. So it must halve the errors.
_MARGIN_OF_A_FINER_STEP = 2.0


@dataclass
class Session:
    """`saved` is the state of an earlier run.

    `rival_links` has one for each case, with about the Eb/N0 that it needs. The `rejected` turned
    out to have a word below the least distance.
    """

    brief: Brief
    asked: AskedDecoder
    rival: Rival | None = None
    start: Family | None = None
    checkpoint: Checkpoint | None = None
    saved: dict[str, Any] | None = None
    first: Family | None = None
    search: Search | None = None
    rival_links: list[tuple[Link, float]] = field(default_factory=list)
    rejected: list[Family] = field(default_factory=list)

    @property
    def tried(self) -> int:
        return self.search.tried if self.search else 0

    @property
    def sides(self) -> int:
        """How many codes are measured in each case."""
        return 1 if self.rival is None else 2

    @property
    def leader(self) -> Candidate | None:
        contenders = self.search.contenders() if self.search else []
        return next((own for own in contenders if own.design.family not in self.rejected), None)

    def best(self) -> tuple[Design, list[float]] | None:
        """With about the Eb/N0 that it needs in each case."""
        if leader := self.leader:
            return leader.design, leader.ebn0s.tolist()
        if (plain := self.start or self.first) is None or plain in self.rejected:
            return None
        return Design(None, plain, ((),) * len(plain.lengths)), first_guesses_db(self.brief)

    def rivals(self) -> list[tuple[Link, float]]:
        """None of them unless all were brought to their best, as a worse one would flatter us."""
        if self.rival and len(self.rival_links) < len(self.brief.cases):
            warnings.warn(
                f"{self.rival.name} was not measured, as the run ended first", stacklevel=1
            )
            return []
        return list(self.rival_links)

    def verdict(self, stop: Stop) -> Verdict:
        if leader := self.leader:
            return BestDesign(self.tried, is_the_start=leader.design.family is self.start)
        return NothingDesigned(stop, self.stand_in)

    def without_a_code(self, verdict: Verdict, *findings: Finding) -> Result:
        parameters = dict.fromkeys(("J", "L", "dv", "dc", "n2")) | {"girth": self.brief.girth}
        return Result.of(parameters, verdict, *findings)

    def final_decoder(self, family: Family, effort: float, run: Run) -> DecoderSpec:
        """The search ran under a first guess at any open settings, as it had no code to try."""
        brief, share = self.brief, run.share(2 * _ARITHMETIC_SHARE)
        if not self.asked.open_settings or run.budget.expired:
            return brief.decoder
        own = _ARITHMETIC_SHARE * min(effort, run.budget.remaining) * run.threads
        choose = partial(
            settled_decoder, self.asked, family.members, brief.channel, share,
            min(own, _MOST_ARITHMETIC_EFFORT), _MARGIN_OF_A_FINER_STEP,
        )  # fmt: skip
        return supervise(choose, share.budget) or brief.decoder

    def attach(self, checkpoint: Checkpoint | None) -> None:
        """The search goes on from what the checkpoint holds, if anything."""
        self.checkpoint, self.saved = checkpoint, checkpoint.load() if checkpoint else None
        if checkpoint is not None and self.saved is not None:
            self.brief = checkpoint.resumed_brief(self.saved, self.brief, self.asked.open_settings)

    def secure(self, run: Run) -> None:
        """A code to give if the search is cut off: a saved search's best, or else a plain one."""

        def work() -> None:
            if family := self._best_saved() or first_family(self.brief, run):
                confirm_code(self.brief, family)
                # Compiles what a result needs, which would else queue behind the search's kernels.
                family.design_json()
                self.first = family

        if self.start is None:
            supervise(work, run.budget)

    @property
    def stand_in(self) -> str | None:
        """What `best` gives while the search has no leader."""
        if self.best() is None:
            return None
        if self.start is not None:
            return "the start"
        if self.first == self._best_saved():
            return "the best code of the saved search"
        return "a first valid code, which is poor"

    def _best_saved(self) -> Family | None:
        kept = self.saved["kept"] if self.saved else []
        families = (read_family(entry["family"]) for entry in kept)
        return next((own for own in families if not limits_broken(self.brief, own)), None)

    def improve(self, effort: float, scheduler: str | None, run: Run) -> None:
        try:
            if not run.budget.expired:
                supervise(lambda: self._search(effort, scheduler, run), run.budget)
        except SchedulerLost as loss:
            if self.best() is None:
                raise
            warnings.warn(f"{loss}; going on with the best code so far", stacklevel=1)

    def _search(self, effort: float, scheduler: str | None, run: Run) -> None:
        brief, checkpoint, saved = self.brief, self.checkpoint, self.saved or {}
        effort -= self._prepare_rival(effort, run)
        marks = np.array([ebn0 for _, ebn0 in self.rival_links]) if self.rival else None
        with open_workers(scheduler, run) as workers:
            pacer = Pacer(brief, effort, workers, run.for_choosing(), saved.get("issued", 0))
            proposers = proposers_for(brief, pacer.new_generator("plans"), self.start)
            search = Search(brief, pacer, proposers, marks, self.start)
            if saved:
                self._restore(search, proposers, saved)
            self.search, tried_before = search, search.tried

            def state() -> dict[str, Any]:
                return {"issued": pacer.issued, **search.to_json()}

            def save(*, now: bool = False) -> None:
                # Until there is something new, a saved search stays as it is.
                if checkpoint is not None and search.tried > tried_before:
                    checkpoint.save(brief, state, now=now)

            pacer.on_report = save
            try:
                search.hold()
            finally:
                save(now=True)

    def _prepare_rival(self, effort: float, run: Run) -> float:
        """Returns the effort that was set aside for it."""
        if (rival := self.rival) is None:
            return 0.0
        cases, target = self.brief.cases, self.brief.target_fer
        share = _RIVAL_SHARE * min(effort, run.budget.remaining)
        share = min(share, MOST_RIVAL_EFFORT * len(cases))
        least = min(LEAST_RIVAL_EFFORT * len(cases), run.budget.remaining / 4)
        each = max(share, least) / len(cases)
        for case in cases:
            run.progress(f"preparing {rival.name} at n = {case.n}")
            self.rival_links.append(at_its_best(case, target, self.asked, rival, each, run))
        return share

    def _restore(self, search: Search, proposers: list[Proposer], saved: dict[str, Any]) -> None:
        assert self.checkpoint is not None
        try:
            kept = [Candidate.from_json(entry, proposers) for entry in saved["kept"]]
            # A search of format 1 may hold families that did not have to keep every limit.
            kept = [own for own in kept if not limits_broken(self.brief, own.design.family)]
            search.restore(int(saved["tried"]), kept)
            if search.leader is not None:
                confirm_code(self.brief, search.leader.design.family)
        except (CheckFailed, ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise self.checkpoint.source.error(
                None, f"the saved search is damaged ({error})"
            ) from None

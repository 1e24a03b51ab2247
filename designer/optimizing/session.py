"""One run of a search, from its first valid code to its best. It can be cut off at any point."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..cluster import SchedulerLost, open_workers
from ..decoding.asked import AskedDecoder
from ..family import Family
from ..models.errors import CheckFailed, InputError
from ..running import Run
from ..simulation.link import Link
from ..solvers.budget import supervise
from .brief import Brief
from .checker import confirm_code
from .checkpoint import Checkpoint
from .expectations import first_guesses_db
from .first_code import first_family
from .nested.search import FamilySearch
from .pacing import Pacer
from .rivals import Rival, at_its_best
from .tournament import Tournament

# For its arithmetic, its layer order, and about the Eb/N0 that it needs.
_RIVAL_SHARE, _MOST_RIVAL_EFFORT = 0.08, 8.0


@dataclass
class Session:
    """`saved` is the state of an earlier run. `rival_links` come with about the Eb/N0 they need."""

    brief: Brief
    asked: AskedDecoder
    rival: Rival | None = None
    start: Family | None = None
    checkpoint: Checkpoint | None = None
    saved: dict[str, Any] | None = None
    first: Family | None = None
    search: Tournament | FamilySearch | None = None
    rival_links: list[tuple[Link, float]] = field(default_factory=list)

    @property
    def tried(self) -> int:
        return self.search.tried if self.search else 0

    def best(self) -> tuple[Family, list[float]] | None:
        """With about the Eb/N0 that it needs at each length."""
        if self.search and (found := self.search.best):
            return found
        plain = self.start or self.first
        return (plain, first_guesses_db(self.brief)) if plain else None

    def rivals(self) -> list[tuple[Link, float]]:
        """None of them unless all were brought to their best, as a worse one would flatter us."""
        if self.rival and len(self.rival_links) < len(self.rival.members):
            warnings.warn(
                f"{self.rival.name} was not measured, as the run ended first", stacklevel=1
            )
            return []
        return list(self.rival_links)

    def attach(self, checkpoint: Checkpoint | None) -> None:
        """The search goes on from what the checkpoint holds, if anything."""
        self.checkpoint, self.saved = checkpoint, checkpoint.load() if checkpoint else None
        if checkpoint is not None and self.saved is not None:
            self.brief = checkpoint.resumed_brief(self.saved, self.brief, self.asked.open_settings)

    def secure(self, run: Run) -> None:
        def work() -> None:
            if family := first_family(self.brief, run):
                confirm_code(self.brief, family)
                self.first = family

        if self.start is None:
            supervise(work, run.budget)

    def improve(self, effort: float, scheduler: str | None, run: Run) -> None:
        try:
            if not run.budget.expired:
                supervise(lambda: self._search(effort, scheduler, run), run.budget)
        except SchedulerLost as loss:
            if self.best() is None:
                raise
            warnings.warn(f"{loss}; going on with the best code so far", stacklevel=1)

    def _search(self, effort: float, scheduler: str | None, run: Run) -> None:
        brief, rival = self.brief, self.rival
        for_rival = _RIVAL_SHARE * min(effort, run.budget.remaining) if rival else 0
        for member in rival.members if rival else ():
            assert rival is not None
            run.progress(f"preparing {rival.name} at n = {member.n}")
            own = min(for_rival / len(rival.members), _MOST_RIVAL_EFFORT)
            self.rival_links.append(at_its_best(brief, self.asked, rival, member, own, run))
        marks = np.array([ebn0 for _, ebn0 in self.rival_links]) if rival else None
        with open_workers(scheduler, run) as workers:
            issued = self.saved.get("issued") if self.saved else 0
            pacer = Pacer(
                brief,
                effort - for_rival,
                workers,
                run.for_choosing(),
                issued if type(issued) is int else 0,
            )
            search = (
                FamilySearch(brief, pacer, marks, self.start)
                if brief.is_nested
                else Tournament(brief, pacer)
            )
            if self.saved is not None:
                self._restore(search, self.saved)
            self.search, checkpoint = search, self.checkpoint

            def state() -> dict[str, Any]:
                return {"issued": pacer.issued, **search.to_json()}

            def save(*, now: bool = False) -> None:
                # Until there is something new, a saved search stays as it is.
                if checkpoint is not None and search.tried > tried_before:
                    checkpoint.save(brief, state, now=now)

            pacer.on_report, tried_before = save, search.tried
            try:
                search.hold()
            finally:
                save(now=True)

    def _restore(self, search: Tournament | FamilySearch, saved: dict[str, Any]) -> None:
        assert self.checkpoint is not None
        try:
            search.restore(saved)
            if found := search.best:
                confirm_code(self.brief, found[0])
        except (
            InputError,
            CheckFailed,
            ArithmeticError,
            LookupError,
            TypeError,
            ValueError,
        ) as error:
            raise self.checkpoint.source.error(
                None, f"the saved search is damaged ({error})"
            ) from None

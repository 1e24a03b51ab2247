"""Of several protographs, find the one that lifts to the smallest z."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf

from ..models.checker import shortest_inevitable_cycle
from ..models.parameters import MAX_GIRTH
from ..models.protograph import Protograph
from ..running.halving import halving_rounds
from ..running.run import Run, silent
from ..solvers.race import run_all
from .lifter import Lifter, TooManyWalks
from .walks.counts import WalkCounts

# A lift takes about this much however little it is given, and halving takes two for each entrant.
_LEAST_EFFORT, _TRIES_OF_EACH = 0.12, 2


class Choice:
    """Filled in place, so that a cut-off run can still report.

    `allowed` are the protographs with no pattern below `girth`, and `lifters` the ones tried.
    """

    def __init__(self, protographs: Sequence[Protograph], girth: int | None) -> None:
        self._protographs, self.girth = protographs, girth
        self.allowed: list[Protograph] | None = None
        self.lifters: list[Lifter] = []

    @property
    def leader(self) -> Lifter | None:
        return min(self.lifters, key=lambda lifter: _loss(lifter) or inf, default=None)

    @property
    def is_every_one_refuted(self) -> bool:
        if self.allowed is None or len(self.lifters) < len(self.allowed):
            return False
        return all(_loss(lifter) is None for lifter in self.lifters)

    def make(self, z: int | None, method: str, effort: float, run: Run) -> None:
        """If they are too many for the effort, those with the fewest short walks get it."""
        girth = self._settle_girth(run)
        assert self.allowed is not None
        walks = {}
        for protograph in self.allowed:
            run.budget.check()
            walks[protograph] = WalkCounts(protograph).closed_walks(girth)
        total = min(effort, run.budget.remaining) * run.threads
        most = max(2, int(total / _LEAST_EFFORT / _TRIES_OF_EACH))
        quiet = replace(run, threads=1, progress=silent)
        field = [Lifter(p, girth, z, quiet) for p in sorted(walks, key=walks.__getitem__)[:most]]
        for rounds in halving_rounds(field, _loss):
            each = max(total / rounds / len(field), _LEAST_EFFORT)
            total -= each * len(field)
            for start in range(0, len(field), run.threads):
                run.budget.check()
                now = field[start : start + run.threads]
                self.lifters += [lifter for lifter in now if lifter not in self.lifters]
                run_all([partial(_try, lifter, method, each) for lifter in now])
                if (leader := self.leader) and leader.best:
                    run.progress(f"z = {leader.best.code.z}, of {len(self.lifters)} protographs")
                    if z is not None:
                        return
        self.lifters = self.lifters or field

    def _settle_girth(self, run: Run) -> int:
        """Without a target, the largest that they all allow."""
        bounds = []
        for protograph in self._protographs:
            run.budget.check()
            witness = shortest_inevitable_cycle(protograph, below=self.girth or MAX_GIRTH)
            bounds.append(witness.length if witness else MAX_GIRTH)
        self.girth = girth = self.girth or min(bounds)
        both = zip(self._protographs, bounds, strict=True)
        self.allowed = [protograph for protograph, bound in both if bound >= girth]
        return girth


def _try(lifter: Lifter, method: str, effort: float) -> None:
    with suppress(TooManyWalks):  # the last lift says so, if it holds for the chosen one too
        lifter.lift(method, effort)


def _loss(lifter: Lifter) -> float | None:
    """None if no z is left to try."""
    if lifter.best:
        return lifter.best.code.z
    return 2.0**62 if lifter.sizes() else None

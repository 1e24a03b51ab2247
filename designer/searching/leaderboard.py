"""The shortest codes found so far, each checked before it is listed."""

from dataclasses import replace
from math import inf

from ..analysis.distance import DistanceSearch
from ..analysis.permanent_bounds import code_distance_bound
from ..codes.code import Code
from ..findings.distance import DistanceBound
from ..findings.searches import ShortCode
from ..lifting.lifter import checked_code
from ..lifting.methods.method import Shifts
from ..models.checker import confirm
from ..models.parameters import Parameters
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.budget import Budget
from .demands import Demands

_LISTED = 4
_DISTANCE_EFFORT = 0.4


class Leaderboard:
    """One entry for each protograph size, n2 and symmetry, shortest first."""

    def __init__(self, demands: Demands, run: Run) -> None:
        self._weights, self._girth = (demands.dv, demands.dc), demands.girth
        self._min_distance, self._run = demands.min_distance, run
        self.entries: list[ShortCode] = []

    @property
    def ceiling(self) -> float:
        return self.entries[0].code.n if self.entries else inf

    def offer(self, protograph: Protograph, shifts: Shifts, symmetry: int) -> bool:
        """False if the code was dropped for a light codeword."""
        p = protograph
        confirm(p, Parameters(p.J, p.L, *self._weights, p.n2, self._girth))
        entry = ShortCode(checked_code(p, shifts, self._girth), shifts.origin, symmetry)
        if self._min_distance is not None:
            entry = with_bound(entry, self._run.budget, give_up_at=self._min_distance - 1)
            self._run.budget.check()
            if entry.distance and (entry.distance.value or inf) < self._min_distance:
                return False
            if self._has_light_word(entry.code, self._min_distance - 1):
                return False
        if entry.code.n < self.ceiling:
            self._run.progress(
                f"n = {entry.code.n}: {p.J}×{p.L}, n2 = {p.n2}, z = {shifts.z}, by {shifts.origin}"
            )
        by_length = sorted([*self.entries, entry], key=lambda e: e.code.n)
        by_kind = {(e.code.J, e.code.protograph.n2, e.symmetry): e for e in reversed(by_length)}
        self.entries = [e for e in by_length if any(e is kept for kept in by_kind.values())][
            :_LISTED
        ]
        return True

    def _has_light_word(self, code: Code, heaviest: int) -> bool:
        search = DistanceSearch(code, self._run)
        search.find(_DISTANCE_EFFORT, stop_at=heaviest)
        self._run.budget.check()
        return search.words.lightest is not None and search.words.lightest.weight <= heaviest

    def add_distance_bounds(self, budget: Budget) -> None:
        for index, entry in enumerate(self.entries):
            if entry.distance is None:
                self.entries[index] = with_bound(entry, budget)


def with_bound(entry: ShortCode, budget: Budget, give_up_at: int = 0) -> ShortCode:
    bound, _ = code_distance_bound(entry.code, _DISTANCE_EFFORT, budget, give_up_at=give_up_at)
    if bound.value is None and not bound.exhaustive:
        return entry
    return replace(entry, distance=DistanceBound(bound.value, bound.exhaustive))

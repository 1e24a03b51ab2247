"""Decide one z, by the ordered search and by CP-SAT. Only these can show a z to be too small.

They take turns of growing length. The ordered search is far ahead on small protographs, and a SAT
solver checks its refutations for as long as it can keep up.
"""

from ...certificates.lift_formula import TooLarge, lift_formula
from ...findings.lifts import SizesRefuted
from ...models.errors import CheckFailed
from ...models.protograph import Protograph
from ...running.run import Run
from ...solvers.backends import solve_problem
from ...solvers.problem import Settings, Status
from ..parity import KeptParity
from ..walks.forms import Forms
from .method import Shifts
from .model import decide_size
from .ordered import MAX_ORDERED_Z, OrderedLifts

MAX_EXACT_FORMS = 50_000
_FIRST_TURN, _GROWTH = 0.5, 4
_SHARE_OF_THE_SOLVER = 0.1  # of a turn, as its unit of work takes several times as long as ours
# A check should take a second or two at most, and so should building its formula.
_LEAST_WORK_FOR_CADICAL, _MOST_WORK_OF_A_CHECK, _MOST_CLAUSES = 0.2, 1.0, 500_000


class ExactSearch:
    """With `kept`, a refutation holds only for lifts with those shifts."""

    def __init__(
        self, protograph: Protograph, girth: int, forms: Forms, kept: KeptParity | None
    ) -> None:
        self._girth = girth
        self._protograph, self._forms, self._kept = protograph, forms, kept
        self._ordered = OrderedLifts(protograph, forms, kept)
        self._by_ordered_search: list[int] = []
        self._by_solver: list[int] = []
        self._solver_keeps_up = True

    def finding(self) -> SizesRefuted:
        return SizesRefuted(tuple(self._by_ordered_search), tuple(self._by_solver))

    def decide(self, z: int, effort: float, seed: int, run: Run) -> tuple[Status, Shifts | None]:
        """Each of the two gets up to about `effort`. The seed is CP-SAT's."""
        if z > MAX_ORDERED_Z:
            return self._ask_cpsat(z, effort, seed, run)
        search, turn = self._ordered.at(z, run), min(_FIRST_TURN, effort)
        while True:
            status, shifts = search.run(turn)
            if status is Status.INFEASIBLE:
                self._by_ordered_search.append(z)
                self._check_refutation(z, effort, run)
            if status is not Status.UNKNOWN:
                return status, shifts
            is_last = turn >= effort
            status, shifts = self._ask_cpsat(
                z, turn * (1 if is_last else _SHARE_OF_THE_SOLVER), seed, run
            )
            if status is not Status.UNKNOWN or is_last:
                return status, shifts
            turn = min(_GROWTH * turn, effort)

    def _check_refutation(self, z: int, effort: float, run: Run) -> None:
        """CaDiCaL gets further than CP-SAT, and its formula shares nothing with the search.

        But that has no kept shifts, and a short run can't afford the start of its process.
        """
        if not self._solver_keeps_up:
            return
        work = min(_SHARE_OF_THE_SOLVER * effort, _MOST_WORK_OF_A_CHECK)
        if self._kept is None and work >= _LEAST_WORK_FOR_CADICAL:
            status = self._ask_cadical(z, work, run)
        else:
            status, _ = self._ask_cpsat(z, min(work, _LEAST_WORK_FOR_CADICAL), 0, run)
        if status is Status.FEASIBLE:
            raise CheckFailed(f"a solver finds a lift at z = {z}, which the ordered search refuted")
        self._solver_keeps_up = status is Status.INFEASIBLE

    def _ask_cadical(self, z: int, work: float, run: Run) -> Status:
        try:
            formula = lift_formula(self._protograph, self._girth, z, run.budget, _MOST_CLAUSES)
        except TooLarge:
            return Status.UNKNOWN
        status = solve_problem(formula, "sat", run.budget, Settings(work=work)).status
        if status is Status.INFEASIBLE:
            self._by_solver.append(z)
        return status

    def _ask_cpsat(self, z: int, work: float, seed: int, run: Run) -> tuple[Status, Shifts | None]:
        settings = Settings(seed, min(work, 1e9), relaxation=False)
        found = decide_size(self._protograph, self._forms, z, settings, run.budget, self._kept)
        if found[0] is Status.INFEASIBLE:
            self._by_solver.append(z)
        return found

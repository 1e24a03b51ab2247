"""Run the lifting methods on one protograph, and keep the best code that passes the check."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, count
from math import inf
from typing import NamedTuple

import numpy as np

from ..codes.code import Code
from ..codes.matrix.circulants import MAX_LENGTH, MAX_ONES
from ..findings.lifts import Origin
from ..findings.relifts import KeptParityFault
from ..models.errors import CheckFailed, InputError
from ..models.protograph import Protograph
from ..running.run import Run
from ..solvers.budget import Budget
from ..solvers.problem import Settings, Status
from .methods.exact import MAX_EXACT_FORMS, ExactSearch
from .methods.greedy import GreedyLift, greedy_lift
from .methods.growth import Growth
from .methods.method import WORK_PER_EFFORT, Shifts
from .methods.model import decide_size
from .methods.portfolio import MethodFactory, descend
from .methods.shift_annealer import ShiftAnnealer
from .methods.sieve import MOST_FREE_VARIABLES, Sieve, is_viable
from .parity import KeptParity, SplitForms, first_admitted
from .product.search import ProductSearch, fits_product_form
from .symmetry.automorphisms import symmetric_spaces
from .symmetry.space import ShiftSpace, plain_space, space_of_first_edges
from .walks.counts import WalkCounts
from .walks.forms import Forms, can_list, short_walk_forms

_MOST_SPACES = 10
_FEW_FORMS = 400
_WALKS_LISTED_PER_EFFORT = 150_000  # about a third of the budget
_FORM_ENTRIES_IN_MEMORY = 160_000_000
_EFFORT_BEFORE_PROOF = 0.5
_MOST_REDRAWS = 8


class TooManyWalks(InputError):
    """A method can't take this protograph at this girth."""


def checked_code(protograph: Protograph, shifts: Shifts, girth: int) -> Code:
    """The code, once a breadth-first search of its lifted graph has confirmed the girth."""
    try:
        shape = protograph.J, protograph.L
        code = Code(shape, shifts.z, *protograph.edges(), shifts.values, protograph.punctured)
    except InputError as error:
        raise CheckFailed(f"the lift by {shifts.origin} is malformed: {error}") from error
    if (code.girth or inf) < girth:
        raise CheckFailed(f"the lift by {shifts.origin} has girth {code.girth}, not {girth}")
    return code


def largest_z(protograph: Protograph) -> int:
    edges = max(1, int(protograph.matrix.sum()))
    return min(MAX_LENGTH // max(protograph.J, protograph.L), MAX_ONES // edges)


class Lift(NamedTuple):
    code: Code
    shifts: Shifts


class Lifter:
    """Its attributes always hold what is known so far, so a cut-off run can still report.

    With `kept`, `lower_bound` and `refuted` hold only for lifts that have those shifts.
    """

    def __init__(
        self, protograph: Protograph, girth: int, z: int | None, run: Run,
        kept: KeptParity | None = None,
    ) -> None:  # fmt: skip
        self.protograph, self.girth, self.wanted_z, self.run = protograph, girth, z, run
        self._counts = counts = WalkCounts(protograph)
        self.walks, self.lower_bound = counts.closed_walks(girth), counts.least_z(girth)
        self._counted_bound, self.kept = self.lower_bound, kept
        self.kept_fault: KeptParityFault | None = None
        self._split: SplitForms | None = None
        self.refuted = self.lacks_symmetry = False
        self.exact: ExactSearch | None = None
        self.greedy: GreedyLift | None = None
        self.best: Lift | None = None
        # The walks below the girth, unless they are too many to list.
        self.forms: Forms | None = None
        self.spent = 0.0
        self._factories: list[MethodFactory[Shifts]] = []
        self._rng = np.random.default_rng(run.seed)

    @property
    def bound_for_any_lift(self) -> int:
        return self.lower_bound if self.kept is None else self._counted_bound

    @property
    def kept_bound(self) -> int | None:
        """A larger bound on z that holds only with the kept shifts."""
        return self.lower_bound if self.lower_bound > self.bound_for_any_lift else None

    def sizes(self) -> range:
        """The values of z that would improve on what is known."""
        stop = self.best.code.z if self.best else largest_z(self.protograph) + 1
        if self.wanted_z is None:
            return range(self.lower_bound, stop)
        closed = self.refuted or self.best is not None
        return range(max(self.wanted_z, self.lower_bound), 0 if closed else self.wanted_z + 1)

    def prepare(self, method: str) -> None:
        """List the short walks, and see whether the kept shifts allow a lift at all."""
        if can_list(self.walks, self.girth):
            self.forms = short_walk_forms(self.protograph, self.girth, self.walks)
        if self.kept is not None:
            self._split = None if self.forms is None else self.kept.split(self.forms)
            self.kept_fault = self._fault_of(self.kept)
        if self.forms is None and method != "auto" and self.kept_fault is None:
            raise TooManyWalks(
                f"the {method} method needs a list of the short walks, and this protograph has too "
                f"many: about {self.walks:,.0f} below girth {self.girth}; use auto"
            )

    def admits(self, z: int) -> bool:
        """Whether the kept shifts, if there are any, allow this size."""
        return self._split is None or self._split.admits(z)

    def can_use(self, space: ShiftSpace) -> bool:
        return self.forms is not None and is_viable(space, self.forms, self._rng)

    def raise_bound(self, z: int) -> None:
        """To one that holds for any lift, and was shown in some other way."""
        self.lower_bound, self._counted_bound = (
            max(self.lower_bound, z),
            max(self._counted_bound, z),
        )

    def lift(self, method: str, effort: float) -> None:
        """`effort` is work, not time: what a thread does in about that long."""
        if not self.sizes():
            return
        self.prepare(method)
        if self.kept_fault is not None:
            return
        forms = self.forms
        if method == "exact" and forms is not None and forms.shape[0] > MAX_EXACT_FORMS:
            raise TooManyWalks(
                f"the exact method takes at most {MAX_EXACT_FORMS:,} short walks, and this "
                f"protograph has {forms.shape[0]:,} below girth {self.girth}"
            )
        if forms is not None:
            has_no_edges = forms.shape[1] == 0
            self._run_greedy(forms, keep=method in ("auto", "greedy") or has_no_edges)
        if method == "exact" and forms is not None:
            self._climb(forms, effort)
        elif self.sizes() and method != "greedy":
            self._descend(method, forms, effort)

    def others_like_the_best(self, effort: float, budget: Budget) -> Iterator[Shifts]:
        """Further lifts of the same size, by the methods that found it, from new seeds."""
        assert self.best is not None and self.forms is not None
        z, origin = self.best.shifts.z, self.best.shifts.origin
        for draw in range(1, _MOST_REDRAWS + 1):
            seed, shifts = int(self._rng.integers(1, 2**30)), None
            if origin.method == "exact":
                settings = Settings(seed, min(effort, 10) / _MOST_REDRAWS, relaxation=False)
                _, shifts = decide_size(self.protograph, self.forms, z, settings, budget, self.kept)
            else:
                for work, found in descend(self._factories, range(z, z + 1), seed, 1, budget):
                    shifts = found
                    if work / WORK_PER_EFFORT > min(effort, 10) / draw:
                        break
            if shifts is None:
                return
            yield shifts

    def checked(self, shifts: Shifts) -> Lift:
        code = checked_code(self.protograph, shifts, self.girth)
        if self.kept is not None:
            self.kept.confirm(code)
        return Lift(code, shifts)

    def _fault_of(self, kept: KeptParity) -> KeptParityFault | None:
        """What rules the kept shifts out at the wanted z, or else at every large one."""
        z = self.wanted_z or kept.large_z
        if not kept.is_encodable_at(z):
            return KeptParityFault(self.wanted_z, None)
        has_settled_cycle = self._split is not None and not self._split.admits(z)
        if has_settled_cycle or kept.girth_at(z) < self.girth:
            return KeptParityFault(self.wanted_z, self.girth)
        return None

    def _offer(self, shifts: Shifts | None) -> None:
        if shifts is not None and shifts.z in self.sizes():
            self.best = self.checked(shifts)
            self.run.progress(f"z = {shifts.z}, n = {self.best.code.n}, by {shifts.origin}")

    def _run_greedy(self, forms: Forms, keep: bool) -> None:
        split = self._split
        self.greedy = greedy = greedy_lift(
            self.protograph, forms, self._rng, self.run.budget, split
        )
        if not keep or greedy is None:
            return
        sums = forms @ greedy.shifts

        def works(z: int) -> bool:
            if z not in self.sizes() or not (sums % z).all():
                return False
            return split is None or split.admits(z)

        # The smallest z may be one at which the kept shifts are not encodable.
        sizes = chain([greedy.sizes.z], count(greedy.sizes.z_min))
        z = first_admitted([self.wanted_z] if self.wanted_z else sizes, works)
        if z is not None:
            self._offer(Shifts(z, greedy.shifts, Origin("greedy")))

    def _climb(self, forms: Forms, effort: float) -> None:
        """Refute z from the lower bound upward, until one works or can't be decided."""
        self.exact = self.exact or ExactSearch(self.protograph, self.girth, forms, self.kept)
        while sizes := self.sizes():
            self.run.budget.check()
            seed = 0 if self.wanted_z is None else 1 + self.run.seed % 2**30
            status, shifts = self.exact.decide(sizes[0], effort, seed, self.run)
            self._offer(shifts)
            if status is not Status.INFEASIBLE:
                return
            self.run.progress(f"z = {sizes[0]} is too small")
            if self.wanted_z is not None:
                self.refuted = True
            # A z may fail where a smaller one works, so only an unbroken run raises the bound.
            if sizes[0] == self.lower_bound:
                self.lower_bound += 1

    def _descend(self, method: str, forms: Forms | None, effort: float) -> None:
        factories, entries = self.methods(method, effort)
        threads = max(1, min(self.run.threads, _FORM_ENTRIES_IN_MEMORY // max(1, entries)))
        self._factories, self.lacks_symmetry = factories, not factories
        provable = method == "auto" and forms is not None and forms.shape[0] <= _FEW_FORMS
        for work, shifts in descend(
            factories, self.sizes(), self.run.seed, threads, self.run.budget
        ):
            self._offer(shifts)
            self.spent = done = work / WORK_PER_EFFORT
            if provable and forms is not None and done >= _EFFORT_BEFORE_PROOF:
                self._climb(forms, min(effort, 10) / 40)
                provable = False
            # Growth needs a whole pass for its first code, so the budget waits for that one.
            waiting = forms is None and self.best is None and self.wanted_z is None
            if not self.sizes() or (done >= effort * (30 if waiting else 1)):
                return

    def methods(self, method: str, effort: float) -> tuple[list[MethodFactory[Shifts]], int]:
        """The methods that fit, and about how many table entries a thread needs for them."""
        protograph, forms = self.protograph, self.forms
        factories: list[MethodFactory[Shifts]] = []
        entries = 0
        if forms is None:
            factories.append(partial(Growth, protograph, self.girth, self.walks, kept=self.kept))
            entries += MAX_LENGTH // 4
        elif (split := self._split) is not None:
            free = space_of_first_edges(split.kept.free_edges, protograph.L - protograph.J)
            factories.append(partial(ShiftAnnealer, free, split.forms, split=split))
            entries += forms.nnz
        elif method != "multiplier":
            factories.append(partial(ShiftAnnealer, plain_space(protograph), forms))
            entries += forms.nnz
        if self.kept is not None:
            return factories, entries  # the other methods tie every shift to a multiplier
        if method in ("auto", "multiplier") and fits_product_form(protograph, self.girth):
            factories.append(partial(ProductSearch, protograph, self.girth))
        walks_left = _WALKS_LISTED_PER_EFFORT * max(
            1.0, effort if effort < inf else self.run.budget.remaining
        )
        for space in self._spaces() if method in ("auto", "multiplier") else []:
            self.run.budget.check()
            walks = self.walks / space.order
            affordable = walks <= walks_left or not factories
            fits = can_list(walks + entries / self.girth / 2, self.girth)
            if len(factories) >= 2 * _MOST_SPACES or not (affordable and fits):
                continue
            if self._counts.rotates_short_walk(space, self.girth):
                continue
            own = short_walk_forms(protograph, self.girth, self.walks, space)
            walks_left -= walks
            if own is not None and is_viable(space, own, self._rng):
                entries += own.nnz
                if space.free_variables <= MOST_FREE_VARIABLES:
                    factories.append(partial(Sieve, protograph, space, own))
                if space.free_variables > MOST_FREE_VARIABLES // 2:
                    factories.append(partial(ShiftAnnealer, space, own))
        return factories, entries

    def _spaces(self) -> list[ShiftSpace]:
        spaces = symmetric_spaces(self.protograph, self._rng, self.run.budget)
        spaces.sort(key=lambda space: space.free_variables)
        return spaces
